"""What `exact` returns."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from refimpl import exact as solver
from refimpl.arrays import Array
from refimpl.clock import attempts_by
from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.markov.chain import Chain
from triadyn.plots.signed_graph import SignedGraph

MAX_ATTEMPTS = 10**6  # of `Solution.time_distribution`


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Solution(Displayed):
    """Exact results. Means are over the runs that freeze, and None if none does."""

    geometry: str
    nodes: int
    links: int
    k: int
    cycles: int
    rule: str
    p: float | None
    temperature: float | None
    frozen_states: int = 0  # all there are, whether or not this start reaches them
    freezes: float = 0.0  # a probability
    jams: float = 0.0
    time: float | None = None
    time_variance: float | None = None
    negative_fraction: float | None = None
    paradise: float | None = None  # the probability that every link ends positive
    p_inf: float | None = None
    stationary_negative_fraction: float | None = None  # of the heat bath
    stationary_frustrated_fraction: float | None = None
    _chain: Chain
    _states: Array
    _probability: Array

    @cached_property
    def states(self) -> pd.DataFrame:
        """A row a frozen state, with the probability that a run ends in it.

        Under the heat bath: every state, with its stationary probability.
        """
        columns = {"state": self._states, "probability": self._probability}
        return pd.DataFrame(columns | self._chain.observables(self._states))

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
        values = ((label, getattr(self, name)) for name, label in _LABELS.items())
        return [(label, value) for label, value in values if value is not None]


_LABELS = {
    "geometry": "graph",
    "nodes": "nodes",
    "links": "links",
    "k": "k",
    "cycles": "k-cycles",
    "rule": "rule",
    "p": "p",
    "temperature": "temperature",
    "frozen_states": "frozen states",
    "freezes": "P(freezes)",
    "jams": "P(jams)",
    "time": "mean time",
    "time_variance": "variance of time",
    "negative_fraction": "negative share",
    "paradise": "P(all positive)",
    "p_inf": "P_inf",
    "stationary_negative_fraction": "stationary negative share",
    "stationary_frustrated_fraction": "stationary frustrated share",
}
