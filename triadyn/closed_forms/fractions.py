"""The negative and the frustrated share. A run's print-out uses these, so they import little."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice
from refimpl.theory import free_faces, ising, mean_field
from triadyn.closed_forms.prediction import (
    FLAT,
    MEAN_FIELD,
    MEASURED,
    PROVED,
    Case,
    Prediction,
    unknown,
)

_ROUNDING = 1e-13


def predicted_negative_fraction(described: Mapping[str, Any]) -> Prediction:
    """The mean share of negative links at infinite size, for `Model.describe`."""
    case = Case.of(described)
    if symmetry := _symmetry(case):
        return Prediction(0.5, f"at any size and time, as {symmetry}", PROVED, "any")
    if case.rule in ("constrained", "heat-bath"):
        return unknown("it is known only after a random start with half the links positive")
    if case.rule != "local" or case.p is None:
        return unknown("no closed form is known for a rule of your own")
    if reason := case.lacks("triangular", "complete"):
        return unknown(reason)
    return (_complete if case.topology == "complete" else _triangular)(case, case.p)


def negative_fraction_curve(
    described: Mapping[str, Any], low: float = 0, high: float = 1, of: str = "frozen"
) -> tuple[Array, Array]:
    """Return values of p, and the predicted negative fraction at each, or NaN if unknown."""
    corners = [p for p in (ising.P_C, 0.5) if low < p < high]
    ps = np.union1d(np.linspace(low, high, 401), corners)
    found = (predicted_negative_fraction({**described, "p": p}) for p in ps.tolist())
    return ps, np.array([each.value if each.of in (of, "any") else np.nan for each in found])


def predicted_frustrated_fraction(described: Mapping[str, Any]) -> Prediction:
    """The heat bath's stationary share of frustrated cycles, at the model's own size."""
    case = Case.of(described)
    if case.temperature is None:
        return unknown("it is given for the heat bath only")
    if reason := case.lacks(*FLAT):
        return unknown(reason)
    faces, where = None, "at any size" if case.boundary == "open" else "at infinite size"
    if case.size and case.boundary != "open":
        faces = Lattice.named(case.topology, case.size, case.boundary).faces
        where = "at this size"
    share = free_faces.frustrated_fraction(case.temperature, faces)
    return Prediction(share, f"in the stationary state, {where}", PROVED, "stationary")


def _symmetry(case: Case) -> str | None:
    """A change of signs that leaves the start and the rule as they are, on any graph."""
    if case.positive != 0.5 or case.keep == 0:
        return None
    local = case.rule == "local"
    if case.rule in ("constrained", "heat-bath") or (local and case.k == 3 and case.p == 1 / 3):
        return "the rule cannot tell if all the signs at one node are reversed"
    if local and case.k % 2 == 0 and case.p == 0.5:
        return "the rule cannot tell if all signs are reversed"
    return None


def _triangular(case: Case, p: float) -> Prediction:
    if p > ising.P_C + _ROUNDING:
        return unknown(
            f"above p_c = {ising.P_C:.11f} the lattice freezes before it reaches the Ising law, "
            "and no closed form is known"
        )
    if p == 0:
        return unknown("at p = 0 the moves cannot be reversed, so there is no Ising law")
    if case.positive != 0.5:
        return unknown("it is measured only after a random start with half the links positive")
    if case.boundary == "open":
        return unknown("it is given only on a torus, as open edges widen the finite-size gap")
    note = "the Ising value, which frozen states approach as L grows"
    slowly = ", slowly so near p_c" if p > 0.44 else ""
    return Prediction(ising.wall_fraction(min(p, ising.P_C)), note + slowly, MEASURED, "frozen")


def _complete(case: Case, p: float) -> Prediction:
    if case.positive in (None, 0, 1):
        return unknown("it is known only after a random start with links of both signs")
    if case.k % 2 == 0 and p == 0.5:
        return unknown("for even k at p = 1/2, nothing drives the share to one value")
    share = mean_field.stationary_negative_fraction(case.k, p)
    if case.k % 2 and p <= 0.5:
        note = "as N grows, in the stationary state; not that of runs that freeze"
        return Prediction(share, note, MEAN_FIELD, "stationary")
    return Prediction(share, "as N grows, all links end with one sign", MEAN_FIELD, "any")
