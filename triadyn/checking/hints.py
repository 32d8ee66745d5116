"""The usual causes of a disagreement. Each is named only if the data bear it out."""

import math
from collections.abc import Callable, Collection, Mapping

import numpy as np

from triadyn.checking.compare import Law, Values, compare
from triadyn.checking.laws import Laws
from triadyn.simulating.result import Result

_FITS = 0.001  # a mended column explains the disagreement if its p-value is above this


def usual_causes(
    table: Mapping[str, Values],
    failed: Collection[str],
    laws: Laws,
    ours: Result,
    mirrored: Callable[[], Laws],
) -> list[str]:
    """`mirrored` gives the laws at 1 - p."""
    hints = []
    if "time" in failed:
        hints += _of_time(table["time"], laws["time"], ours, alone=len(failed) == 1)
    for name in ("negative", "largest"):
        if name in failed:
            hints += _of_count(name, table[name].middle, laws[name], ours.links)
    if len(hints) < len(failed) and ours.p != 0.5:
        other = mirrored()
        if all(compare(values, other[name]).p_value > _FITS for name, values in table.items()):
            return ["the table fits 1 - p: p is the chance to flip a negative link to positive"]
    explained = any(hint.startswith("largest") for hint in hints)
    if "negative" in table and set(failed) - {"time"} == {"largest"} and not explained:
        hints.append(
            "negative agrees and largest does not: a cluster is negative links joined through "
            "shared nodes (not faces), across the torus too, and its size counts links"
        )
    return hints


def _of_time(times: Values, law: Law, ours: Result, alone: bool) -> list[str]:
    mean, n = float(times.middle.mean()), len(times.low)
    if not (mean > 0 and law.mean > 0):
        return []
    if compare(times, law).p_value_of_mean > _FITS:
        return [
            "the mean time agrees and its distribution does not: are idle attempts replaced by "
            "their mean, or is time continuous? It should count whole attempts"
        ] * alone
    factor = mean / law.mean
    error = factor * math.sqrt(law.variance * (1 / n + 1 / (law.runs or math.inf))) / law.mean
    named = {
        "attempts are divided by the cycles, not the links": ours.links / (ours.cycles or 1),
        "attempts are divided by the nodes, not the links": ours.links / ours.nodes,
        "attempts are not divided by the links": ours.links,
    }

    def fits(by: float, blur: float) -> bool:
        scaled = Values(times.low / by * (1 - blur), times.high / by * (1 + blur))
        return compare(scaled, law).p_value > _FITS

    for cause, value in named.items():
        if fits(value, 1e-9):
            return [f"time is off by a constant factor of {value:.4g}, as when {cause}"]
    flips = Law.of(ours.runs["flips"] / ours.links)
    if compare(times, flips).p_value > _FITS:
        return ["time counts only the flips: idle attempts count too"]
    if alone and fits(factor, 3 * error / factor):
        return [f"time is off by a constant factor of about {factor:.3g}: it is attempts / links"]
    return []


def _of_count(name: str, values: np.ndarray, law: Law, links: float) -> list[str]:
    if values.max() <= 1 and (values % 1).any():
        return [f"{name} holds shares: it should count links"]
    if name == "negative" and compare(Values.exactly(links - values), law).p_value > _FITS:
        return ["negative counts the positive links"]
    if compare(Values.exactly(values / 2), law).p_value > _FITS:
        return [f"{name} counts each link twice"]
    return []
