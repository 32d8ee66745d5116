"""The predicted fractions of negative links and of frustrated cycles.

Each public function takes the dictionary that `Model.describe` returns. Every printed result of a
simulation shows these predictions, so this module must import nothing that is slow to load.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice
from refimpl.theory import free_faces, ising, mean_field
from triadyn.closed_forms.prediction import (
    LATTICES_2D,
    MEAN_FIELD,
    MEASURED,
    PROVED,
    THERMAL_RULES,
    Parameters,
    Prediction,
    unknown,
)

_ROUNDING = 1e-13  # a p that exceeds p_c by no more than this was meant to be p_c
_NEAR_P_C = 0.44  # above this p, the triangular lattice converges slowly with its size
_CURVE_POINTS = 401
_GAUGE_INVARIANT_RULES = ("constrained", *THERMAL_RULES)  # they look only at frustration


def predicted_negative_fraction(described: Mapping[str, Any]) -> Prediction:
    """Predict the mean fraction of negative links at infinite size."""
    model = Parameters.of(described)
    if symmetry := _sign_symmetry(model):
        return Prediction(0.5, f"at any size and time, as {symmetry}", PROVED, "any")
    if model.rule in _GAUGE_INVARIANT_RULES:
        return unknown("it is known only after a random start with half the links positive")
    if model.rule != "local" or model.p is None:
        return unknown("no closed form is known for a rule of your own")
    if reason := model.why_not_local() or model.why_not_one_of("triangular", "complete"):
        return unknown(reason)
    if model.topology == "complete":
        return _on_complete_graph(model, model.p)
    return _on_triangular_lattice(model, model.p)


def negative_fraction_curve(
    described: Mapping[str, Any], low: float = 0, high: float = 1, of: str = "frozen"
) -> tuple[Array, Array]:
    """Return values of p from `low` to `high`, and the predicted negative fraction at each.

    `of` is the kind of state, "frozen" or "stationary". The fraction is NaN wherever there is no
    prediction for that kind.
    """
    # A curve ends or has a kink at a critical point, so the grid must hold those exactly.
    critical_points = [p for p in (ising.P_C, 0.5) if low < p < high]
    grid = np.union1d(np.linspace(low, high, _CURVE_POINTS), critical_points)
    predictions = [predicted_negative_fraction({**described, "p": p}) for p in grid.tolist()]
    fractions = [each.value if each.of in (of, "any") else np.nan for each in predictions]
    return grid, np.array(fractions)


def predicted_frustrated_fraction(described: Mapping[str, Any]) -> Prediction:
    """Predict a thermal rule's stationary fraction of frustrated cycles, at the model's size."""
    model = Parameters.of(described)
    if reason := model.why_not_boltzmann() or model.why_not_one_of(*LATTICES_2D):
        return unknown(reason)
    if not model.temperature:
        return unknown("it is derived for T > 0, as at T = 0 the dynamics is not ergodic")
    torus_faces = None
    if model.boundary == "open":
        where = "at any size"
    elif model.size:
        where = "at this size"
        torus_faces = Lattice.named(model.topology, model.size, model.boundary).faces
    else:
        where = "at infinite size"
    fraction = free_faces.frustrated_fraction(model.temperature, torus_faces)
    return Prediction(fraction, f"in the stationary state, {where}", PROVED, "stationary")


def _sign_symmetry(model: Parameters) -> str | None:
    """Describe a reversal of signs that leaves the start and the rule unchanged, if there is one.

    Such a symmetry makes each link as likely to be negative as positive, on any graph. Reversing
    the signs at one node (a gauge transformation) changes no cycle's balance, so it is a symmetry
    of every rule that looks only at frustration. The local rule on triads does so at p = 1/3,
    where it picks each link of a frustrated triad with the same probability. The order of
    the updates does not depend on the signs, so all this holds in every order.
    """
    if model.positive != 0.5 or model.keep == 0:
        return None
    is_local = model.rule == "local"
    picks_uniformly = is_local and model.k == 3 and model.p == 1 / 3
    if model.rule in _GAUGE_INVARIANT_RULES or picks_uniformly:
        return "the rule cannot tell if all the signs at one node are reversed"
    if is_local and model.k % 2 == 0 and model.p == 0.5:
        return "the rule cannot tell if all signs are reversed"
    return None


def _on_triangular_lattice(model: Parameters, p: float) -> Prediction:
    """Predict the local rule's negative fraction as the density of Ising domain walls."""
    if p > ising.P_C + _ROUNDING:
        return unknown(
            f"above p_c = {ising.P_C:.11f} the lattice freezes before it reaches the Ising "
            "distribution, and no closed form is known"
        )
    if p == 0:
        return unknown("at p = 0 the moves cannot be reversed, so there is no Ising distribution")
    if model.positive != 0.5:
        return unknown("it is measured only after a random start with half the links positive")
    if model.boundary == "open":
        return unknown("it is given only on a torus, as open edges add to the finite-size effects")
    note = "the Ising value, which frozen states approach as L grows"
    if p > _NEAR_P_C:
        note += ", but only slowly at this p"
    return Prediction(ising.wall_fraction(min(p, ising.P_C)), note, MEASURED, "frozen")


def _on_complete_graph(model: Parameters, p: float) -> Prediction:
    """Predict the local rule's negative fraction by mean-field theory."""
    if model.positive in (None, 0, 1):
        return unknown("it is known only after a random start with links of both signs")
    if model.k % 2 == 0 and p == 0.5:
        return unknown("for even k at p = 1/2, nothing drives the fraction to one value")
    fraction = mean_field.stationary_negative_fraction(model.k, p)
    if model.k % 2 == 1 and p <= 0.5:
        note = "as N grows, in the stationary state; not that of runs that freeze"
        return Prediction(fraction, note, MEAN_FIELD, "stationary")
    return Prediction(fraction, "as N grows, all links end with one sign", MEAN_FIELD, "any")
