"""`exact`: the Markov chain of a small graph, solved."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, Unpack

import networkx as nx
import numpy as np
import pandas as pd

from refimpl import chain
from refimpl import exact as solver
from refimpl.cycles import k_cycles
from refimpl.record import Array, attempts_by
from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.description import Model, make_model, warn_of_no_cycles
from triadyn.model.options import SystemOptions
from triadyn.model.sources import GraphLike, as_topology, is_named
from triadyn.plots.signed_graph import SignedGraph

_ONE_GRAPH = "the exact chain is for one graph, not an ensemble: draw a graph, and give that"
MAX_ATTEMPTS = 10**6  # of `Solution.time_distribution`


class Chain:
    """A model's transition matrix and start."""

    def __init__(self, model: Model) -> None:
        self.graph, self.links = model.topology.graph(), model.topology.links
        self.cycles = k_cycles(self.graph, model.k, model.budget)
        self.flips, self.frozen = chain.transitions(self.graph, self.cycles, model.rule)
        if model.positive is None:
            self.start = chain.given_start(self.graph)
        else:
            self.start = chain.random_start(self.links, model.positive)

    def observables(self, states: Array) -> dict[str, Array]:
        negative = np.bitwise_count(states).astype(np.int64)
        return {"negative": negative, "largest": chain.largest_clusters(self.graph, states)}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Solution(Displayed):
    """Exact results. Means are over the runs that freeze, and None if none does."""

    nodes: int
    links: int
    cycles: int
    p: float
    k: int
    frozen_states: int  # all there are, whether or not this start reaches them
    freezes: float  # a probability
    time: float | None
    time_variance: float | None
    negative_fraction: float | None
    paradise: float | None  # the probability that every link ends positive
    p_inf: float | None
    _chain: Chain
    _absorption: solver.Absorption

    @cached_property
    def states(self) -> pd.DataFrame:
        """A row a frozen state, with the probability that a run ends in it."""
        frozen = self._absorption.frozen
        columns = {"state": frozen, "probability": self._absorption.probability}
        return pd.DataFrame(columns | self._chain.observables(frozen))

    @public
    def graph(self, state: int) -> nx.Graph:
        """The signed graph of a number in the column ``state``."""
        if checks.integer("state", state, least=0) >= 2**self.links:
            raise ValueError(f"state must be below 2^{self.links}, not {state}")
        graph = SignedGraph(self._chain.graph)
        for i, link in enumerate(graph.edges):
            graph.edges[link]["sign"] = -1 if state >> i & 1 else 1
        return graph

    @public
    def time_distribution(self, max_time: float) -> pd.DataFrame:
        """The probability of freezing at each attempt's ``time``, up to `max_time`."""
        attempts = attempts_by(checks.duration("max_time", max_time), self.links)
        if attempts > MAX_ATTEMPTS:
            raise ValueError(f"max_time must be at most {MAX_ATTEMPTS / self.links:g} here")
        steps = islice(
            solver.evolve(self._chain.flips, self._chain.frozen, self._chain.start), attempts + 1
        )
        probability = np.diff([frozen for _, frozen in steps], prepend=0)
        time = np.arange(attempts + 1) / max(self.links, 1)
        return pd.DataFrame({"time": time, "probability": probability})

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn exact --json`` prints."""
        return {name: value for name, value in vars(self).items() if name in _LABELS}

    def _lines(self) -> list[tuple[str, object]]:
        return [(label, getattr(self, name)) for name, label in _LABELS.items()]


_LABELS = {
    "nodes": "nodes",
    "links": "links",
    "k": "k",
    "cycles": "k-cycles",
    "p": "p",
    "frozen_states": "frozen states",
    "freezes": "P(freezes)",
    "time": "mean time",
    "time_variance": "variance of time",
    "negative_fraction": "negative share",
    "paradise": "P(all positive)",
    "p_inf": "P_inf",
}


@public
def exact(graph: GraphLike, **options: Unpack[SystemOptions[float]]) -> Solution:
    """Solve the dynamics on a graph of up to 21 links.

    >>> round(exact("complete", size=4, p=0.3).time, 9)
    0.895591743
    """
    if is_named(graph, options) and "degree" in TOPOLOGIES[graph].needs:
        raise ValueError(_ONE_GRAPH)
    topology = as_topology(graph, **options)
    if topology.is_drawn:
        raise ValueError(_ONE_GRAPH)
    chain.check_size(topology.links)
    model = make_model(topology, **options)
    system = Chain(model)
    if not system.cycles:
        warn_of_no_cycles(model.k)
    ending, links = solver.solve(system.flips, system.frozen, system.start), max(topology.links, 1)
    observed = system.observables(ending.frozen)

    def if_frozen(value: Any) -> float | None:
        return float(value) if ending.freezes > 0 else None

    weights = ending.probability / (ending.freezes or 1)
    return Solution(
        nodes=topology.nodes,
        links=topology.links,
        cycles=len(system.cycles),
        p=model.p,
        k=model.k,
        frozen_states=len(ending.frozen),
        freezes=ending.freezes,
        time=if_frozen(ending.mean_attempts / links),
        time_variance=if_frozen(ending.variance_attempts / links**2),
        negative_fraction=if_frozen(weights @ observed["negative"] / links),
        paradise=if_frozen(weights @ (ending.frozen == 0)),
        p_inf=if_frozen(weights @ observed["largest"] / links),
        _chain=system,
        _absorption=ending,
    )
