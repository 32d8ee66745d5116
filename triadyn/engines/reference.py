"""The reference engine, which runs `refimpl.dynamics` and measures with `refimpl` alone."""

from itertools import islice

import networkx as nx
import numpy as np

from refimpl.arrays import Array
from refimpl.balance import census, factions, sector
from refimpl.clock import attempts_by
from refimpl.clusters import cluster_sizes
from refimpl.cycles import Cycle, k_cycles
from refimpl.dynamics import State
from refimpl.graphs import random_signs
from refimpl.wrapping import wraps
from triadyn.engines.batch import Batch, Request, one_row
from triadyn.engines.engine import Engine
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology

_ATTEMPTS_PER_HEARTBEAT = 1000


class ReferenceEngine(Engine):
    """The reference engine makes one run at a time, attempt by attempt, in plain Python."""

    def _runs(self, seed: int, start: int, stop: int, request: Request) -> Batch:
        model = self.model
        graph, rng = model.graph_of(seed, start), stream(f"{model.stream_name(seed)}/{start}")
        signed, cycles = graph.shared(("reference", model.k), lambda: self._with_cycles(graph))
        if model.positive is not None:
            signed = random_signs(signed, model.positive, rng)
        numbers = None if graph.node_ranks is None else dict(enumerate(graph.node_ranks.tolist()))
        state = State(signed, cycles, model.rule, model.update, numbers)
        events = state.evolve(rng)
        attempts = flips = 0

        def advance_to(time: float) -> Array:
            """Run on until a time, or until the run ends, and return which links are negative."""
            nonlocal attempts, flips
            until = attempts_by(model.last_update_by(time), graph.links)
            for event in islice(events, until - attempts):
                attempts = event.attempt
                if event.link is not None:
                    flips += 1
                if attempts % _ATTEMPTS_PER_HEARTBEAT == 0:
                    request.heartbeat()
            return np.array([state.graph[u][v]["sign"] < 0 for u, v in graph.ends.tolist()], bool)

        negative_at, census_at = [], []
        for time in request.times:
            negative_at.append(advance_to(time).sum())
            census_at.append(census(state.graph, cycles, model.k))
        is_negative = advance_to(model.time_limit)
        frozen = state.is_frozen()
        sizes = np.array(cluster_sizes(state.graph), np.int64)
        has_sector = frozen and not model.draws_graphs and graph.torus and graph.torus.k == model.k
        final_sector = sector(state.graph) if has_sector else None
        directions = wraps(state.graph)
        columns = one_row(
            links=graph.links,
            cycles=len(cycles),
            frozen=frozen,
            jammed=state.is_jammed(),
            attempts=attempts,
            flips=flips,
            negative=is_negative.sum(),
            largest=int(sizes.max(initial=0)),
            clusters=len(sizes),
            sum_squares=int((sizes**2).sum()),
            two_factions=factions(state.graph) is not None,
            changed=(is_negative != graph.given).sum() if model.positive is None else -1,
            sector=-1 if final_sector is None else final_sector,
            frustrated=len(state.frustrated),
            wraps=-1 if directions is None else directions,
        )
        return Batch(
            columns,
            np.array([negative_at], np.int64),
            np.array(census_at, np.int64).reshape(1, -1, model.k + 1),
            states={start: is_negative} if start in request.states else {},
            graphs={start: graph} if start in request.states else {},
            cluster_sizes=sizes if request.cluster_sizes else sizes[:0],
        )

    def _with_cycles(self, graph: Topology) -> tuple[nx.Graph, list[Cycle]]:
        """Build the graph and list its cycles. Nodes are numbered, so labels cannot alter a run."""
        numbered = graph.bare().graph()
        return numbered, k_cycles(numbered, self.model.k, self.model.budget)
