"""What an analysis is of, and the same in words."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from refimpl.lattices import CELLS
from triadyn.model.catalogue import RULES

_OWN = {
    "graph": "your graph",
    "family": "your graphs, one a size",
    "function": "your function's graphs, a new one for each run",
    "complete": "complete graphs",
}
_BOUNDARIES = {"staggered": "periodic in staggered rows", "open": "open at the edges"}


@dataclass(frozen=True)
class Subject:
    over: str  # the option that varies
    model: Mapping[str, Any]  # what is known of the others
    source: str | None  # the folder or the file
    seed: int | None  # of the runs
    frozen: bool  # whether the states are frozen ones, or all those at the end of their runs

    @property
    def is_sweep(self) -> bool:
        """Only a sweep tells its whole model, and its seed."""
        return self.seed is not None

    @property
    def threshold(self) -> str:
        return f"{self.over}_c"

    @property
    def length(self) -> str:
        """The symbol of the size."""
        counts_nodes = self.model.get("topology") == "complete" or "degree" in self.model
        return "N" if counts_nodes or self.over == "degree" else "L"

    @property
    def described(self) -> dict[str, Any] | None:
        """The model as the theory takes it, if that can say how it depends on what varies."""
        known = self.over == "p" and self.is_sweep
        return {"positive": None, **self.model, "size": None} if known else None

    def model_in_words(self) -> str:
        model = self.model
        if not self.is_sweep:
            values = ", ".join(self._values(*model))
            return f"the table gives only {values}" if values else "not stated by the table"
        start = "given start" if model.get("start") == "given" else "random start"
        if model.get("positive") is not None:
            start += f", {100 * model['positive']:g}% positive"
        rule = f"{model['rule']} rule" if model["rule"] in RULES else "your own rule"
        kept = self._values("keep") if model.get("keep") != 1 else []
        parts = [
            [self._topology(), *self._values("degree", "rewire"), *kept],
            [rule, *self._values("k", "p", "temperature")],
            [start],
        ]
        if model.get("average"):
            parts.append(["averaged over the times {:g} to {:g}".format(*model["average"])])
        elif isinstance(limit := model.get("max_time"), int | float):
            parts.append([f"to time {limit:g}"])
        return "; ".join(map(", ".join, parts))

    def runs_in_words(self, outcomes: pd.DataFrame) -> str:
        sizes, values = (sorted(set(outcomes[name])) for name in ("size", self.over))
        total, ends = outcomes["runs"].sum(), outcomes[["frozen", "jammed", "cut_off"]].sum()
        text = f"{total:,} at {self.length} = {listed(sizes)} and {self.over} = {listed(values)}"
        if not self.frozen:  # the rest were meant to stop
            ends = ends.drop("cut_off")
        if ends["frozen"] == total or not ends.any():
            return text
        counts = (f"{count:,} {end.replace('_', ' ')}" for end, count in ends.items() if count)
        return f"{text}; {', '.join(counts)}"

    def _topology(self) -> str:
        kind, boundary = self.model["topology"], self.model.get("boundary")
        if kind not in CELLS:
            return _OWN.get(kind, f"{kind} graphs, a new one for each run")
        return f"{kind} lattice" + f", {_BOUNDARIES.get(boundary or '', boundary)}" * bool(boundary)

    def _values(self, *names: str) -> list[str]:
        known = ((name, self.model[name]) for name in names if name in self.model)
        return [f"{name} = {shown(value)}" for name, value in known]


def shown(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def listed(values: list[Any]) -> str:
    """
    >>> listed([0.1, 0.2]), listed(list(range(10)))
    ('0.1, 0.2', '0 to 9 (10 values)')
    """
    if len(values) <= 6:
        return ", ".join(map(shown, values))
    return f"{shown(values[0])} to {shown(values[-1])} ({len(values)} values)"
