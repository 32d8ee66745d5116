"""What `simulate` returns."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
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

if TYPE_CHECKING:
    import igraph as ig
    import networkx as nx
    import pandas as pd

_LABELS = {
    "time": "freezing time",
    "flips": "flips",
    "negative_fraction": "negative share",
    "p_inf": "P_inf",
    "binder": "Binder cumulant",
    "susceptibility": "susceptibility",
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Result(Displayed):
    """The runs of `simulate`. Estimates cover the frozen runs, and are None where undefined.

    The model's options are attributes too: `topology`, `size`, `p`, `k`, `keep` and so on.
    """

    geometry: str  # in words
    nodes: int
    links: float  # where each run draws its graph, this and `cycles` are means over the runs
    cycles: float
    max_time: float
    seed: int
    kernel: str
    version: str
    frozen: int  # how many runs froze
    jammed: int
    time: Estimate | None
    flips: Estimate | None
    negative_fraction: Estimate | None
    p_inf: Estimate | None
    binder: Estimate | None
    susceptibility: Estimate | None
    unfrozen_negative_fraction: Estimate | None  # at `max_time`, over the runs cut off there
    changed: Estimate | None  # links that end with another sign than they were given
    changed_to_factions: Estimate | None  # the same, over the frozen runs that are two factions
    stationary_negative_fraction: Estimate | None  # with `average`, over all runs
    stationary_frustrated_fraction: Estimate | None
    observables: dict[str, Estimate | None]  # over the frozen runs, or all if stationary
    _model: Model
    _runs: Columns
    _series: Columns | None
    _first: Array  # the final state of run 0

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in (described := self._model.describe()):
            raise AttributeError(f"a Result has no attribute {name!r}")
        return described[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._model.describe()})

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row a run."""
        return _frame(self._runs)

    @cached_property
    def series(self) -> "pd.DataFrame | None":
        """A row for each run and each of `times`."""
        return self._series and _frame(self._series)

    @public
    def graph(self, run: int = 0) -> "nx.Graph":
        """The final state of a run, with your node labels and a ``sign`` on each link."""
        topology, is_negative = self._final(run)
        return topology.graph(is_negative)

    def igraph(self, run: int = 0) -> "ig.Graph":
        """`graph`, for igraph. Your labels are the vertex attribute ``name``."""
        import igraph as ig

        return ig.Graph.from_networkx(self.graph(run), vertex_attr_hashable="name")

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn run --json`` prints."""
        found = {name: getattr(self, name) for name in self.__dataclass_fields__ if name[0] != "_"}
        return {
            **self._model.describe(),
            **{name: as_json(v) if isinstance(v, Estimate) else v for name, v in found.items()},
            "cycles": counts.as_json(self.cycles),
            "max_time": self.max_time if math.isfinite(self.max_time) else None,
            "observables": {name: as_json(found) for name, found in self.observables.items()},
            "runs": self._count(),
            "two_factions": self._count("two_factions"),
        }

    def _count(self, column: str | None = None) -> int:
        return int(self._runs[column].sum()) if column else len(self._runs["run"])

    def _final(self, run: int) -> tuple[Topology, Array]:
        """Only the first state is kept; any other is made again from its stream."""
        if (run := checks.integer("run", run, least=0)) >= self._count():
            raise ValueError(f"`run` must be below {self._count()}, the number of runs, not {run}")
        if run == 0:
            return self._model.graph_of(self.seed, 0), self._first
        request = Request(states=range(run, run + 1))
        batch = engine_for(self._model).batch(self.seed, run, run + 1, request)
        return batch.graphs[run], batch.states[run]

    def _lines(self) -> list[tuple[str, object]]:
        kernel = f" ({self.kernel} kernel)" if self.engine == "fast" else ""
        links, cycles = round(self.links, 1), counts.as_text(round(self.cycles, 1))
        means = ", on average" * self._model.draws_graphs
        return [
            (self.topology, self.geometry),
            *[("keep", f"{self.keep:g}, drawn anew in each run")] * (self.keep < 1),
            ("with", f"{self.nodes} nodes, {links} links, {cycles} {self.k}-cycles{means}"),
            ("rule", self.rule),
            *self._model.rule_parameters().items(),
            (
                "start",
                "given" if self.positive is None else f"random, {self.positive * 100:g}% positive",
            ),
            ("engine", self.engine + kernel),
            ("seed", self.seed),
            *self._endings(),
            *self._of_frozen_runs(),
            *self._of_other_runs(),
            *self._own(),
        ]

    def _endings(self) -> Iterator[tuple[str, object]]:
        if self._model.can_freeze:
            yield "frozen", f"{self.frozen} of {self._count()} runs"
        if self.jammed or self.rule == "constrained":
            yield "jammed", f"{self.jammed} of {self._count()} runs"
        yield "two factions", f"{self._count('two_factions')} of {self._count()} runs"

    def _of_frozen_runs(self) -> Iterator[tuple[str, object]]:
        if self.frozen:
            for name, label in _LABELS.items():
                yield label, getattr(self, name)
                if name == "negative_fraction":
                    yield from self._in_theory(predicted_negative_fraction, "frozen")
            if self.changed:
                yield "links changed", self.changed
                yield "  to two factions", self.changed_to_factions or "no run ends so"

    def _of_other_runs(self) -> Iterator[tuple[str, object]]:
        if self.average:
            yield "time average", "from {:g} to {:g}, over all runs".format(*self.average)
            yield "  negative share", self.stationary_negative_fraction
            yield from self._in_theory(predicted_negative_fraction, "stationary")
            yield "  frustrated share", self.stationary_frustrated_fraction
            yield from self._in_theory(predicted_frustrated_fraction, "stationary")
        elif cut := self._count() - self.frozen - self.jammed:
            yield "cut off", f"{cut} runs at time {self.max_time:g}"
            yield "  negative share", f"{self.unfrozen_negative_fraction} at that time"
            yield from self._in_theory(predicted_negative_fraction, "stationary")
            window = f"{self.max_time / 2:g}:{self.max_time:g}"
            yield (
                "",
                spell_options(f"for time averages of a stationary state, give `average={window}`"),
            )

    def _own(self) -> Iterator[tuple[str, object]]:
        at_the_end = self.average or not self._model.can_freeze
        runs = f"all runs at time {self.max_time:g}" if at_the_end else "the frozen runs"
        for name, found in self.observables.items():
            yield name, f"{found or 'undefined'}, over {runs}"

    def _in_theory(self, share: Callable[..., Prediction], of: str) -> Iterator[tuple[str, object]]:
        known = share(self._model.describe())
        if known.of in (of, "any"):
            yield "    in theory", f"{known.value:.7g} ({spell_options(known.note)})"


def _frame(columns: Columns) -> "pd.DataFrame":
    import pandas as pd  # slow to load, and a run that only prints does without it

    return pd.DataFrame(columns)
