"""The result of `simulate`: its tables, its estimates, and how it prints."""

import math
import textwrap
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from refimpl.arrays import Array
from triadyn.closed_forms.fractions import (
    predicted_frustrated_fraction,
    predicted_negative_fraction,
)
from triadyn.closed_forms.prediction import Prediction
from triadyn.common import checks, counts
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.common.wording import spell_options
from triadyn.engines.batch import Columns, Request
from triadyn.engines.choice import engine_for
from triadyn.engines.estimates import Estimate, as_json
from triadyn.model.description import Model
from triadyn.model.topology import Topology
from triadyn.model.words import rule_in_words, start_in_words, topology_in_words

if TYPE_CHECKING:
    import igraph as ig
    import networkx as nx
    import pandas as pd

Line = tuple[str, object]  # a printed line has a label and a value

_TITLE_WIDTH = 60  # in characters


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(Displayed):
    """A result holds the runs that `simulate` made, and the estimates computed from them.

    A run is *frozen* when no cycle is frustrated, which is an absorbing state. It is *jammed* when
    some cycles are frustrated but the rule allows no flip, and *cut off* if it reaches the time
    limit first. Estimates cover only the frozen runs unless they say otherwise, and are None where
    they are undefined. Print a result to see a summary.

    Attributes
    ----------
    runs : pandas.DataFrame
        The table of runs, with one row for each run.
    series : pandas.DataFrame or None
        The time series, with one row for each run and each of the `times`, if any were given.
    frozen, jammed : int
        How many runs froze, and how many jammed.
    time : Estimate or None
        The mean freezing time, in attempts per link.
    flips : Estimate or None
        The mean number of flips.
    negative_fraction : Estimate or None
        The mean fraction of links that end negative.
    p_inf : Estimate or None
        The mean fraction of all links that lie in the largest cluster of negative links.
    binder, susceptibility : Estimate or None
        The Binder cumulant and the susceptibility of that fraction.
    unfrozen_negative_fraction : Estimate or None
        The mean negative fraction at the time limit, over the runs that were cut off.
    unfrozen_frustrated : Estimate or None
        The mean number of frustrated cycles that those runs have left.
    changed : Estimate or None
        The mean number of links whose final sign differs from the one that they were given.
    changed_to_factions : Estimate or None
        The same, over the frozen runs that end as two factions.
    stationary_negative_fraction, stationary_frustrated_fraction : Estimate or None
        With `average`, the time averages of the fractions of negative links and of frustrated
        cycles, over all runs.
    energy, magnetisation : Estimate or None
        Under a rule with a temperature, minus the mean product of a cycle's signs, and the mean
        sign of a link. They are time averages with `average`, and otherwise taken at the limit.
    observables : dict of str to Estimate or None
        The mean of each of your observables. It covers all runs with `average`, or with a rule that
        never freezes.
    wrapping : list of (Estimate or None), or None
        With `wrapping`, item n is the probability that ``wraps`` is n. That is the largest number
        of independent directions in which one negative cluster winds around the torus. It covers
        the same runs as `observables`.
    topology, geometry : str
        The name of the graph's kind, and a description of its shape.
    nodes : int
        The number of nodes.
    links, cycles : int or float
        The numbers of links and of k-cycles. Where each run draws its graph, these are means.
    size, k : int
        The size of the graph, and the length of the cycles.
    rule, update, start, engine : str
        The options of these names, with their defaults. The engine is "fast" or "reference".
    keep, max_time : float
        The probability to keep a link, and the time limit, which may be infinite.
    p, temperature, positive, degree, rewire : float or None
        The options of these names, or None for one that the model does not use.
    boundary : str or None
        The boundary of a lattice.
    average : list of float or None
        The first and the last time of the time averages.
    seed : int
        The seed that gives these runs again, when it is passed as `rng`.
    kernel : str
        The compiled code that made the runs, which is "lattice", "flat", "complete" or "graph".
        Otherwise it is "reference".
    version : str
        The version of triadyn that made the runs.

    Examples
    --------
    >>> import triadyn
    >>> result = triadyn.simulate("triangular", size=9, p=0.4, runs=20, rng=1)
    >>> result.frozen, result.links, result.k
    (20, 216, 3)
    >>> print(result.negative_fraction)
    0.416 +/- 0.010
    >>> result.runs[["run", "frozen", "flips", "negative"]].head(2)
       run  frozen  flips  negative
    0    0    True    714        98
    1    1    True    320       100
    """

    # These are the keys of `Model.describe`, so a new option of the model needs a field here.
    topology: str
    k: int
    rule: str
    p: float | None
    temperature: float | None
    update: str
    size: int
    boundary: str | None
    start: str
    positive: float | None
    keep: float
    degree: float | None
    rewire: float | None
    max_time: float
    average: list[float] | None
    engine: str

    geometry: str
    nodes: int
    links: float
    cycles: float
    seed: int
    kernel: str
    version: str

    frozen: int
    jammed: int
    time: Estimate | None
    flips: Estimate | None
    negative_fraction: Estimate | None
    p_inf: Estimate | None
    binder: Estimate | None
    susceptibility: Estimate | None
    unfrozen_negative_fraction: Estimate | None
    changed: Estimate | None
    changed_to_factions: Estimate | None
    stationary_negative_fraction: Estimate | None
    stationary_frustrated_fraction: Estimate | None
    unfrozen_frustrated: Estimate | None = None
    energy: Estimate | None = None
    magnetisation: Estimate | None = None
    observables: dict[str, Estimate | None]
    wrapping: list[Estimate | None] | None = None

    _model: Model
    _runs: Columns
    _series: Columns | None
    _first_state: Array  # whether each link is negative at the end of run 0

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """The table of runs, with one row for each run."""
        return _frame(self._runs)

    @cached_property
    def series(self) -> "pd.DataFrame | None":
        """The time series, with one row for each run and time, or None without `times`."""
        return None if self._series is None else _frame(self._series)

    @public
    def graph(self, run: int = 0) -> "nx.Graph":
        """Return the final state of a run as a networkx graph.

        Only the state of run 0 is kept. Any other run is made again, from the same random numbers.

        Parameters
        ----------
        run : int, default 0
            The number of the run.

        Returns
        -------
        networkx.Graph
            A new graph with your node labels, whose links have the attribute ``sign``.

        Examples
        --------
        >>> import triadyn
        >>> result = triadyn.simulate("square", size=4, p=0.5, runs=3, rng=1)
        >>> triadyn.is_frozen(result.graph(2), k=4)
        True
        """
        topology, is_negative = self._final_state(run)
        return topology.graph(is_negative)

    def igraph(self, run: int = 0) -> "ig.Graph":
        """Return the final state of a run as an igraph graph.

        Parameters
        ----------
        run : int, default 0
            The number of the run.

        Returns
        -------
        igraph.Graph
            The same graph as from `graph`, with your labels in the vertex attribute ``name``.

        Examples
        --------
        >>> import triadyn
        >>> result = triadyn.simulate("square", size=4, p=0.5, runs=3, rng=1)
        >>> sorted(set(result.igraph().es["sign"]))
        [-1, 1]
        """
        import igraph as ig

        return ig.Graph.from_networkx(self.graph(run), vertex_attr_hashable="name")

    def to_dict(self) -> dict[str, Any]:
        """Return the summary that ``triadyn run --json`` prints.

        Returns
        -------
        dict
            The attributes other than the tables, as plain values. ``runs`` is the number of runs,
            and ``two_factions`` the number that end as two factions.

        Examples
        --------
        >>> import triadyn
        >>> summary = triadyn.simulate("square", size=4, p=0.5, runs=3, rng=1).to_dict()
        >>> summary["runs"], list(summary["time"])
        (3, ['value', 'error'])
        """
        summary: dict[str, Any] = {}
        for field in fields(self):
            if not field.name.startswith("_"):
                value = getattr(self, field.name)
                summary[field.name] = as_json(value) if isinstance(value, Estimate) else value
        if self.wrapping:
            summary["wrapping"] = [as_json(probability) for probability in self.wrapping]
        return summary | {
            "cycles": counts.as_json(self.cycles),
            "max_time": self.max_time if math.isfinite(self.max_time) else None,
            "average": copy(self.average),
            "observables": {name: as_json(mean) for name, mean in self.observables.items()},
            "runs": self._run_count,
            "two_factions": self._two_factions,
        }

    @property
    def _run_count(self) -> int:
        return len(self._runs["run"])

    @property
    def _two_factions(self) -> int:
        return int(self._runs["two_factions"].sum())

    def _final_state(self, run: int) -> tuple[Topology, Array]:
        """Return the graph of a run, and whether each of its links ends negative."""
        run = checks.integer("run", run, least=0)
        if run >= self._run_count:
            raise ValueError(
                f"`run` must be below {self._run_count}, the number of runs, not {run}"
            )
        if run == 0:
            return self._model.graph_of(self.seed, 0), self._first_state
        request = Request(states=range(run, run + 1))
        batch = engine_for(self._model).batch(self.seed, run, run + 1, request)
        return batch.graphs[run], batch.states[run]

    def _title(self, last_line: str) -> str:
        """Return the title of a picture: the graph, the rule, and what the picture shows."""
        described = self._model.describe()
        graph = textwrap.fill(topology_in_words(described), _TITLE_WIDTH)
        return f"{graph}\n{rule_in_words(described)}\n{last_line}"

    def _lines(self) -> list[Line]:
        return [
            *self._model_lines(),
            *self._ending_lines(),
            *self._frozen_lines(),
            *self._unfrozen_lines(),
            *self._wrapping_lines(),
            *self._observable_lines(),
        ]

    def _model_lines(self) -> Iterator[Line]:
        described = self._model.describe()
        anew = ", anew in each run" if self.keep < 1 else ""
        yield "graph", topology_in_words(described, self.geometry) + anew
        links = round(self.links, 1)
        cycles = counts.as_text(round(self.cycles, 1))
        on_average = ", on average" if self._model.draws_graphs else ""
        yield "with", f"{self.nodes} nodes, {links} links, {cycles} {self.k}-cycles{on_average}"
        yield "rule", rule_in_words(described)
        yield "start", start_in_words(described)
        yield "engine", f"fast ({self.kernel} kernel)" if self.engine == "fast" else self.engine
        yield "seed", self.seed

    def _ending_lines(self) -> Iterator[Line]:
        if self._model.can_freeze:
            yield "frozen", f"{self.frozen} of {self._run_count} runs"
        if self.jammed or self.rule == "constrained":
            yield "jammed", f"{self.jammed} of {self._run_count} runs"
        yield "two factions", f"{self._two_factions} of {self._run_count} runs"

    def _frozen_lines(self) -> Iterator[Line]:
        if not self.frozen:
            return
        yield "freezing time", self.time
        yield "flips", self.flips
        yield "negative fraction", self.negative_fraction
        yield from self._theory_line(predicted_negative_fraction, "frozen")
        yield "P_inf", self.p_inf
        yield "Binder cumulant", self.binder
        yield "susceptibility", self.susceptibility
        if self.changed:
            yield "links changed", self.changed
            yield "  to two factions", self.changed_to_factions or "no run ends as two factions"

    def _unfrozen_lines(self) -> Iterator[Line]:
        cut_off = self._run_count - self.frozen - self.jammed
        if self.average:
            yield "time average", "from {:g} to {:g}, over all runs".format(*self.average)
            yield "  negative fraction", self.stationary_negative_fraction
            yield from self._theory_line(predicted_negative_fraction, "stationary")
            yield "  frustrated fraction", self.stationary_frustrated_fraction
            yield from self._theory_line(predicted_frustrated_fraction, "stationary")
            yield from self._thermal_lines("")
        elif cut_off:
            yield "cut off", f"{cut_off} runs at time {self.max_time:g}"
            yield "  negative fraction", f"{self.unfrozen_negative_fraction} at that time"
            yield from self._theory_line(predicted_negative_fraction, "stationary")
            if self.unfrozen_frustrated:
                yield "  frustrated cycles", f"{self.unfrozen_frustrated} at that time"
            yield from self._thermal_lines(" at that time")
            window = f"{self.max_time / 2:g}:{self.max_time:g}"
            advice = f"for time averages of a stationary state, give `average={window}`"
            yield "", spell_options(advice)

    def _thermal_lines(self, when: str) -> Iterator[Line]:
        for label, value in (("energy", self.energy), ("magnetisation", self.magnetisation)):
            if value:
                yield f"  {label}", f"{value}{when}"

    @property
    def _counted_runs(self) -> str:
        """The runs over which `observables` and `wrapping` are averaged, in words."""
        is_stationary = self.average or not self._model.can_freeze
        return f"all runs at time {self.max_time:g}" if is_stationary else "the frozen runs"

    def _wrapping_lines(self) -> Iterator[Line]:
        if self.wrapping is None:
            return
        if self.wrapping[0] is None:
            yield "wrapping", "undefined, because no run froze"
            return
        yield "wrapping", f"over {self._counted_runs}"
        for directions, probability in enumerate(self.wrapping):
            yield f"  P(wraps = {directions})", probability

    def _observable_lines(self) -> Iterator[Line]:
        for name, mean in self.observables.items():
            yield name, f"{mean or 'undefined'}, over {self._counted_runs}"

    def _theory_line(self, predict: Callable[..., Prediction], states: str) -> Iterator[Line]:
        """Yield the theoretical value, if one is known for "frozen" or "stationary" `states`."""
        prediction = predict(self._model.describe())
        if prediction.of in (states, "any"):
            yield "    in theory", f"{prediction.value:.7g} ({spell_options(prediction.note)})"


def _frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd  # it is slow to load, and a command that only prints does not need it

    return pd.DataFrame(columns)
