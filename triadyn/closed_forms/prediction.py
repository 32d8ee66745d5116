"""What a closed form is asked about, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from refimpl.lattices import CELLS

PROVED, MEASURED, MEAN_FIELD = "proved", "measured", "mean field"
FLAT = tuple(name for name, cell in CELLS.items() if cell.dimensions == 2)


@dataclass(frozen=True)
class Prediction:
    """A value with its `basis` and a `note` on where it holds; or None, with the reason."""

    value: Any
    note: str
    basis: str | None = None
    of: str | None = None  # the states that have a share: "frozen", "stationary" or "any"

    def __str__(self) -> str:
        if self.value is None:
            return f"none: {self.note}"
        values = self.value if isinstance(self.value, list) else [self.value]
        return f"{', '.join(f'{value:.10g}' for value in values)} ({self.basis}: {self.note})"


def unknown(reason: str) -> Prediction:
    return Prediction(None, reason)


@dataclass(frozen=True)
class Case:
    """The options that decide whether a closed form holds. A `size` of None is infinite."""

    topology: str
    k: int
    keep: float
    positive: float | None  # None for a given start
    rule: Any = "local"
    p: float | None = None
    temperature: float | None = None
    size: int | None = None
    boundary: str | None = None

    @classmethod
    def of(cls, described: Mapping[str, Any]) -> "Case":
        """From `Model.describe`, or from the parameters of a sweep."""
        return cls(**{f.name: described[f.name] for f in fields(cls) if f.name in described})

    def lacks(self, *topologies: str) -> str | None:
        """Why this is not a whole one of these topologies; for a lattice, with its faces."""
        if self.topology not in topologies:
            return f"a closed form is known only for these topologies: {', '.join(topologies)}"
        if self.keep < 1:
            return "no closed form is known with links removed"
        if self.topology in CELLS and self.k != (sides := len(CELLS[self.topology].faces[0])):
            return f"a closed form is known only for the lattice's faces, with k = {sides}"
        return None
