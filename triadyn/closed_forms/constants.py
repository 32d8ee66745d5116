"""Critical points and statistical weights.

They depend on the rule, the order of updates and the graph, but not on the starting signs. Each
function takes the dictionary that `Model.describe` returns.
"""

from collections.abc import Mapping
from typing import Any

from refimpl.theory import ising, mean_field, weights
from triadyn.closed_forms.prediction import (
    LATTICES_2D,
    MEAN_FIELD,
    PROVED,
    Parameters,
    Prediction,
    unknown,
)

_SMALLEST_P = 1e-100  # the weights hold powers of 1/p, which must fit in a float
_CRITICAL_POINTS = {
    "triangular": Prediction(ising.P_C, "the critical point of the Ising weights", PROVED),
    "square": Prediction(0.5, "the critical point of the eight-vertex weights", PROVED),
    "complete": Prediction(0.5, "as N grows; above it all links end positive", MEAN_FIELD),
}


def p_c(described: Mapping[str, Any]) -> Prediction:
    """Predict the critical value of p under the local rule."""
    model = Parameters.of(described)
    if reason := model.why_not_local() or model.why_not_one_of(*_CRITICAL_POINTS):
        return unknown(reason)
    return _CRITICAL_POINTS[model.topology]


def coupling(described: Mapping[str, Any]) -> Prediction:
    """Predict the coupling K of the Ising model that the triangular lattice maps to."""
    model = Parameters.of(described)
    if reason := model.why_not_local() or model.why_not_one_of("triangular"):
        return unknown(reason)
    assert model.p is not None
    if model.p in (0, 1):
        return unknown("it is infinite at p = 0 and at p = 1")
    return Prediction(ising.coupling(model.p), "K, with exp(-2K) = (1 - p) / (2p)", PROVED)


def face_weights(described: Mapping[str, Any]) -> Prediction:
    """Predict the statistical weight of a lattice's face, for each number of negative links."""
    model = Parameters.of(described)
    if reason := model.why_not_local() or model.why_not_one_of(*LATTICES_2D):
        return unknown(reason)
    assert model.p is not None
    if model.p < _SMALLEST_P:
        return unknown("they are infinite at p = 0, and overflow next to it")
    note = f"for 0 to {model.k} negative links; frustration moves between faces in detailed balance"
    return Prediction(weights.face_weights(model.k, model.p), note, PROVED)


def critical_temperature(described: Mapping[str, Any]) -> Prediction:
    """Predict the temperature at which two factions melt on a complete graph.

    The transition is of first order and has hysteresis, so this is a spinodal temperature.
    """
    model = Parameters.of(described)
    if reason := model.why_not_boltzmann() or model.why_not_one_of("complete"):
        return unknown(reason)
    if model.k != 3:
        return unknown("a closed form is known only for k = 3")
    if model.size is None or model.size < 3:
        return unknown("it grows with N, as (N - 2) / 1.71649: give a `size` of 3 or more")
    note = "for large N, two factions melt here on heating, and form again only at a lower one"
    return Prediction(mean_field.spinodal_temperature(model.size), note, MEAN_FIELD)
