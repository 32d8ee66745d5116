"""The input and the output of every closed form: a model's parameters, and a prediction."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from refimpl.lattices import CELLS

# How well a prediction is established. "Measured" means that simulations approach the formula, but
# that there is no proof that they must.
PROVED = "proved"
MEASURED = "measured"
MEAN_FIELD = "mean field"

THERMAL_RULES = ("heat-bath", "metropolis")
LATTICES_2D = tuple(name for name, cell in CELLS.items() if cell.dimensions == 2)


@dataclass(frozen=True)
class Prediction:
    """The value that theory gives for one quantity, or the reason why it gives none.

    Attributes
    ----------
    value : float, list of float or None
        The value, or None if it is not known.
    note : str
        Where the value holds, or why there is none.
    basis : str or None
        `PROVED`, `MEASURED` or `MEAN_FIELD`, if there is a value.
    of : str or None
        For a fraction, the states that it describes: "frozen", "stationary" or "any".
    """

    value: Any
    note: str
    basis: str | None = None
    of: str | None = None

    def __str__(self) -> str:
        """Write the value with its basis and its note, or else the reason."""
        if self.value is None:
            return f"none: {self.note}"
        values = self.value if isinstance(self.value, list) else [self.value]
        numbers = ", ".join(f"{value:.10g}" for value in values)
        return f"{numbers} ({self.basis}: {self.note})"


def unknown(reason: str) -> Prediction:
    """Return a prediction that has no value, for this reason."""
    return Prediction(None, reason)


@dataclass(frozen=True)
class Parameters:
    """The options of a model that decide whether a closed form holds."""

    topology: str
    k: int
    keep: float
    positive: float | None  # None if the starting signs are given, and not random
    rule: Any = "local"
    p: float | None = None
    temperature: float | None = None
    update: str = "random"  # an older sweep does not record it
    size: int | None = None  # None stands for an infinite size
    boundary: str | None = None

    @classmethod
    def of(cls, described: Mapping[str, Any]) -> "Parameters":
        """Take the options from the result of `Model.describe`, or from a sweep's parameters."""
        names = [field.name for field in fields(cls)]
        return cls(**{name: described[name] for name in names if name in described})

    def why_not_local(self) -> str | None:
        """Return why the results for the local rule do not apply, or None if they do."""
        if self.rule != "local":
            return "it is given for the local rule only"
        if self.update != "random":
            return f"it is derived for cycles picked at random, not for {self.update} updates"
        return None

    def why_not_boltzmann(self) -> str | None:
        """Return why the dynamics may miss the Boltzmann distribution at T > 0, or None.

        Updating one link at a time leaves that distribution unchanged, in any order. It is also
        reached from every start if each update can leave its link with either sign, as in the heat
        bath, or if the links are picked at random.
        """
        if self.rule not in THERMAL_RULES:
            return "it is given for the heat bath and the Metropolis rule only"
        if self.update == "synchronous":
            return "synchronous updates do not sample the Boltzmann distribution"
        if self.rule == "metropolis" and self.update != "random":
            return (
                f"with {self.update} updates the Metropolis rule need not be ergodic, so it may "
                "not reach the Boltzmann distribution"
            )
        return None

    def why_not_one_of(self, *topologies: str) -> str | None:
        """Return why a closed form for these topologies does not apply, or None if it does.

        It applies only if no link is removed and, on a lattice, if the cycles are the faces.
        """
        if self.topology not in topologies:
            return f"a closed form is known only for these topologies: {', '.join(topologies)}"
        if self.keep < 1:
            return "no closed form is known with links removed"
        if self.topology in CELLS:
            sides = len(CELLS[self.topology].faces[0])
            if self.k != sides:
                return f"a closed form is known only for the lattice's faces, with k = {sides}"
        return None
