"""The result of `exact`."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

from refimpl.arrays import Array
from refimpl.clock import attempts_by
from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.markov.chain import Chain
from triadyn.plots.signed_graph import SignedGraph

MAX_ATTEMPTS = 10**6  # the most that `Solution.time_distribution` follows


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Solution(Displayed):
    """The exact solution of the dynamics on a small graph, as `exact` returns it.

    Means are over the runs that freeze, and are None if no run does.

    Attributes
    ----------
    geometry : str
        The graph in words.
    nodes, links, cycles : int
        The numbers of nodes, links and k-cycles.
    k : int
        The length of the cycles.
    rule : str
        The name of the rule.
    p, temperature : float or None
        The parameter of the rule.
    update : str
        The order of the updates.
    frozen_states : int
        The number of frozen states, whether or not this start reaches them.
    freezes, jams : float
        The probabilities that a run freezes and that it jams. Any other run moves for ever.
    time, time_variance : float or None
        The mean and the variance of the freezing time, in attempts per link.
    negative_fraction : float or None
        The mean fraction of the links that end negative.
    paradise : float or None
        The probability that a run which freezes ends with every link positive.
    p_inf : float or None
        The mean fraction of the links that end in the largest negative cluster.
    stationary_negative_fraction, stationary_frustrated_fraction : float or None
        Under a rule with a temperature, the mean fractions of negative links and frustrated cycles.
    energy, magnetisation : float or None
        Under such a rule, minus the mean product of a cycle's signs, and the mean sign of a link.
    states : pandas.DataFrame
        The probability of each final state.

    Examples
    --------
    >>> import triadyn
    >>> solution = triadyn.exact("complete", size=4, p=0.3)
    >>> solution.freezes, round(solution.paradise, 6)
    (1.0, 0.104135)
    >>> list(solution.states.columns)
    ['state', 'probability', 'negative', 'largest']
    """

    geometry: str
    nodes: int
    links: int
    k: int
    cycles: int
    rule: str
    p: float | None
    temperature: float | None
    update: str
    frozen_states: int = 0
    freezes: float = 0.0
    jams: float = 0.0
    time: float | None = None
    time_variance: float | None = None
    negative_fraction: float | None = None
    paradise: float | None = None
    p_inf: float | None = None
    stationary_negative_fraction: float | None = None
    stationary_frustrated_fraction: float | None = None
    energy: float | None = None
    magnetisation: float | None = None
    _chain: Chain
    _states: Array
    _probability: Array

    @cached_property
    def states(self) -> pd.DataFrame:
        """A table with a row for each frozen state, and the probability that a run ends in it.

        Bit i of ``state`` is 1 if link i is negative. The columns ``negative`` and ``largest``
        count the negative links, and those in the largest cluster. Under a rule with a temperature
        the table has every state, with its stationary probability.
        """
        columns = {"state": self._states, "probability": self._probability}
        return pd.DataFrame(columns | self._chain.observables(self._states))

    @public
    def graph(self, state: int) -> nx.Graph:
        """Return the signed graph of a state.

        Parameters
        ----------
        state : int
            A number from the column ``state`` of `states`.

        Returns
        -------
        networkx.Graph
            A new graph, whose links have the attribute ``sign``.

        Examples
        --------
        >>> import triadyn
        >>> solution = triadyn.exact("complete", size=3, p=0.5)
        >>> list(solution.graph(0b011).edges(data="sign"))
        [(0, 1, -1), (0, 2, -1), (1, 2, 1)]
        """
        if checks.integer("state", state, least=0) >= 2**self.links:
            raise ValueError(f"state must be below 2^{self.links}, not {state}")
        graph = SignedGraph(self._chain.graph)
        for i, link in enumerate(graph.edges):
            graph.edges[link]["sign"] = -1 if (state >> i) & 1 else 1
        return graph

    @public
    def time_distribution(self, max_time: float) -> pd.DataFrame:
        """Return the exact distribution of the freezing time.

        Parameters
        ----------
        max_time : float
            The last time to include. It may span at most a million attempts.

        Returns
        -------
        pandas.DataFrame
            A row for the start and for each attempt, with its ``time`` and the ``probability``
            that a run freezes just then.

        Examples
        --------
        A single triangle starts balanced half of the time, and otherwise needs one attempt:

        >>> import triadyn
        >>> solution = triadyn.exact("complete", size=3, p=0.5)
        >>> solution.time_distribution(max_time=1)["probability"].round(9).tolist()
        [0.5, 0.5, 0.0, 0.0]
        """
        attempts = attempts_by(checks.duration("max_time", max_time), self.links)
        if attempts > MAX_ATTEMPTS:
            raise ValueError(f"max_time must be at most {MAX_ATTEMPTS / self.links:g} here")
        frozen = np.flatnonzero(self._chain.dynamics.frozen)
        cumulative = [each[frozen].sum() for each in islice(self._chain.evolve(), attempts + 1)]
        probability = np.diff(cumulative, prepend=0)
        time = np.arange(attempts + 1) / max(self.links, 1)
        return pd.DataFrame({"time": time, "probability": probability})

    def to_dict(self) -> dict[str, Any]:
        """Return the model and the results as plain data.

        Returns
        -------
        dict
            What ``triadyn exact --json`` prints: every attribute except `states`.
        """
        return {name: value for name, value in vars(self).items() if name in _LABELS}

    def _lines(self) -> list[tuple[str, object]]:
        values = ((label, getattr(self, name)) for name, label in _LABELS.items())
        return [(label, value) for label, value in values if value is not None]


# The attributes that go into JSON, with the labels under which they are printed.
_LABELS = {
    "geometry": "graph",
    "nodes": "nodes",
    "links": "links",
    "k": "k",
    "cycles": "k-cycles",
    "rule": "rule",
    "p": "p",
    "temperature": "temperature",
    "update": "update",
    "frozen_states": "frozen states",
    "freezes": "P(freezes)",
    "jams": "P(jams)",
    "time": "mean time",
    "time_variance": "variance of time",
    "negative_fraction": "negative fraction",
    "paradise": "P(all positive)",
    "p_inf": "P_inf",
    "stationary_negative_fraction": "stationary negative fraction",
    "stationary_frustrated_fraction": "stationary frustrated fraction",
    "energy": "energy",
    "magnetisation": "magnetisation",
}
