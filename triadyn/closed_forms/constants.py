"""Critical points and weights, which depend on the rule and the graph but not on the start."""

from collections.abc import Mapping
from typing import Any

from refimpl.theory import ising, mean_field, weights
from triadyn.closed_forms.prediction import FLAT, MEAN_FIELD, PROVED, Case, Prediction, unknown

_LOCAL_ONLY = unknown("it is given for the local rule only")
_CRITICAL = {
    "triangular": Prediction(ising.P_C, "the critical point of the Ising weights", PROVED),
    "square": Prediction(0.5, "the weights lie on the eight-vertex critical surface", PROVED),
    "complete": Prediction(0.5, "as N grows; above it all links end positive", MEAN_FIELD),
}


def p_c(described: Mapping[str, Any]) -> Prediction:
    if (case := Case.of(described)).rule != "local":
        return _LOCAL_ONLY
    return unknown(reason) if (reason := case.lacks(*_CRITICAL)) else _CRITICAL[case.topology]


def coupling(described: Mapping[str, Any]) -> Prediction:
    if (case := Case.of(described)).p is None:
        return _LOCAL_ONLY
    if reason := case.lacks("triangular"):
        return unknown(reason)
    if case.p in (0, 1):
        return unknown("it is infinite at p = 0 and at p = 1")
    return Prediction(ising.coupling(case.p), "K, with exp(-2K) = (1 - p) / (2p)", PROVED)


def face_weights(described: Mapping[str, Any]) -> Prediction:
    if (case := Case.of(described)).p is None:
        return _LOCAL_ONLY
    if reason := case.lacks(*FLAT):
        return unknown(reason)
    if case.p < 1e-100:
        return unknown("they are infinite at p = 0, and overflow next to it")
    note = f"for 0 to {case.k} negative links; frustration moves between faces in detailed balance"
    return Prediction(weights.face_weights(case.k, case.p), note, PROVED)


def critical_temperature(described: Mapping[str, Any]) -> Prediction:
    if (case := Case.of(described)).temperature is None:
        return unknown("it is given for the heat bath only")
    if reason := case.lacks("complete"):
        return unknown(reason)
    if case.k != 3:
        return unknown("a closed form is known only for k = 3")
    if (case.size or 0) < 3:
        return unknown("it grows with N, as (N - 2) / 1.71649: give a `size` of 3 or more")
    note = "for large N, two factions melt here on heating, and form again only at a lower one"
    return Prediction(mean_field.spinodal_temperature(case.size or 0), note, MEAN_FIELD)
