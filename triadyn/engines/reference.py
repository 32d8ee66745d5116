"""The reference engine: it drives `refimpl.dynamics`, and measures with `refimpl` alone."""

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
from triadyn.engines.batch import Batch, Request, one_row
from triadyn.engines.engine import Engine
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology

_ATTEMPTS_A_HEARTBEAT = 1000


class ReferenceEngine(Engine):
    def _runs(
        self, graphs: list[Topology], name: str, start: int, stop: int, request: Request
    ) -> Batch:
        model, graph, rng = self.model, graphs[0], stream(f"{name}/{start}")
        signed, cycles = graph.shared(("reference", model.k), lambda: self._prepare(graph))
        if model.positive is not None:
            signed = random_signs(signed, model.positive, rng)
        state = State(signed, cycles, model.rule)
        events, attempts, flips = state.evolve(rng), 0, 0

        def is_negative_at(time: float) -> Array:
            nonlocal attempts, flips
            for event in islice(events, attempts_by(time, graph.links) - attempts):
                attempts, flips = event.attempt, flips + (event.link is not None)
                if attempts % _ATTEMPTS_A_HEARTBEAT == 0:
                    request.heartbeat()
            return np.array([state.graph[u][v]["sign"] < 0 for u, v in graph.ends.tolist()], bool)

        negative_at, census_at = [], []
        for time in request.times:
            negative_at.append(is_negative_at(time).sum())
            census_at.append(census(state.graph, cycles, model.k))
        is_negative, frozen = is_negative_at(model.time_limit), state.is_frozen()
        sizes = np.array(cluster_sizes(state.graph), np.int64)
        on_faces = frozen and not model.draws_graphs and graph.torus and graph.torus.k == model.k
        twists = sector(state.graph) if on_faces else None
        columns = one_row(
            links=graph.links,
            cycles=len(cycles),
            frozen=frozen,
            jammed=state.is_jammed(),
            attempts=attempts,
            flips=flips,
            negative=is_negative.sum(),
            largest=sizes.max(initial=0),
            clusters=len(sizes),
            sum_squares=(sizes**2).sum(),
            two_factions=factions(state.graph) is not None,
            changed=(is_negative != graph.given).sum() if model.positive is None else -1,
            sector=-1 if twists is None else twists,
        )
        return Batch(
            columns,
            np.array([negative_at], np.int64),
            np.array(census_at, np.int64).reshape(1, -1, model.k + 1),
            states={start: is_negative} if start in request.states else {},
            cluster_sizes=sizes if request.cluster_sizes else sizes[:0],
        )

    def _prepare(self, graph: Topology) -> tuple[nx.Graph, list[Cycle]]:
        """Nodes go by their numbers, so that labels cannot change a run."""
        numbered = graph.bare().graph()
        return numbered, k_cycles(numbered, self.model.k, self.model.budget)
