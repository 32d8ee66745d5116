"""Fit a constant factor between the user's times and ours, and compare it with the usual units."""

import copy
import math
from dataclasses import replace

import numpy as np

from triadyn.crosscheck.causes import candidates
from triadyn.crosscheck.causes.findings import GOOD_P_VALUE, Findings, Fit
from triadyn.crosscheck.causes.variants import Variant
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.tables.fitting import best_of, least_squares
from triadyn.crosscheck.tables.measurements import Point
from triadyn.crosscheck.tables.trials import Trials
from triadyn.engines.estimates import Estimate

_MIN_TIMES = 3  # a curve needs so many times after the start to bear a factor out
_SMALLEST_FACTOR, _LARGEST_FACTOR_PER_LINK = 1 / 16, 4  # the range of the scan for a curve
_SCAN_STEP = 2.0  # the ratio of neighbouring factors in the scan
_FIT_RANGE = 8.0  # the ratio of the largest factor to the smallest in the fit that follows
_MAX_RELATIVE_ERROR = 0.25  # a factor with a larger error says nothing
_MAX_ERRORS_TO_UNIT = 3  # a unit whose factor is further from the fitted one is not named
_MAX_RELATIVE_GAP = 0.2  # nor is one from which the true factor may be this far


def add_time_factor(trials: Trials, findings: Findings) -> None:
    """Add the statement that time is off by a factor, and drop the units that are only near it."""
    is_curve = any(quantity.time is not None for quantity in trials.points[0].quantities)
    factor = _factor_of_curve(trials) if is_curve else _factor_of_table(trials)
    if factor is None or not factor.error or factor.error > _MAX_RELATIVE_ERROR * factor.value:
        return
    own = trials.samples[0]
    links = float(np.mean(own.attempts_per("links")))
    if not is_curve:
        # A fitted factor cannot make the two grids of times coincide, so we allow half a step.
        trials = copy.copy(trials)
        trials.points = [_blurred(point, factor.value / links / 2) for point in trials.points]
    p_value = trials.p_value(Variant(time_factor=factor.value))

    if p_value < GOOD_P_VALUE:
        return
    is_named = False
    for unit in candidates.of_unit():
        of_unit = links / float(np.mean(own.attempts_per(unit.unit)))
        gap, error = abs(math.log(of_unit / factor.value)), factor.error / factor.value
        # Many mistakes give a small factor, but few one as large as the number of links.
        is_singled_out = gap + 2 * error <= _MAX_RELATIVE_GAP or unit.unit == "nothing"
        is_near = gap <= _MAX_ERRORS_TO_UNIT * error
        if is_near and any(fit.cause == unit.cause for fit in findings.reported):
            if is_singled_out:
                is_named = True
                continue
            findings.remarks.append(
                f"the factor would be {of_unit:.3g} if {unit.text}: more runs would tell"
            )
        findings.fits = [fit for fit in findings.fits if fit.cause != unit.cause]
    if is_named:
        return
    text = (
        f"time is off by a constant factor of about {factor} (yours over ours), which does not "
        "tell why: the unit of time, the size and the way of picking can all change the pace"
    )
    findings.fits.append(Fit("time factor", text, p_value, is_general=True))


def _factor_of_curve(trials: Trials) -> Estimate | None:
    """Stretch our curve until it fits the user's."""
    point, variances = trials.points[0], trials.variances[0]
    if len({quantity.time for quantity in point.quantities if quantity.time}) < _MIN_TIMES:
        return None

    def simulate(factor: float, runs: int) -> Sample:
        return trials.sample(0, Variant(time_factor=float(factor)), runs)

    largest = _LARGEST_FACTOR_PER_LINK * float(np.mean(trials.samples[0].attempts_per("links")))
    steps = math.ceil(math.log(largest / _SMALLEST_FACTOR, _SCAN_STEP))
    rough = best_of(_SMALLEST_FACTOR * _SCAN_STEP ** np.arange(steps), point, variances, simulate)

    def factor_at(x: float) -> float:
        return float(rough * _FIT_RANGE ** (x - 0.5))

    best = least_squares(
        point,
        variances,
        lambda x, runs: simulate(factor_at(x), runs),
        trials.runs,
        is_correlated=True,
    )
    if best is None or not 0 < best.value < 1:
        return None
    factor = factor_at(best.value)
    return Estimate(factor, factor * math.log(_FIT_RANGE) * (best.error or 0))


def _factor_of_table(trials: Trials) -> Estimate | None:
    """Divide the user's mean time by ours.

    Any one mean time is off by some factor, so there must be more data to bear the factor out.
    """
    point = trials.points[0]
    names = [quantity.name for quantity in point.quantities]
    if "time" not in names or len(names) == 1:
        return None
    position = names.index("time")
    time = point.quantities[position]
    is_one_mean = len(trials.points) == 1 and time.error is not None
    ours = time.readings(trials.samples[0])[0]
    if is_one_mean or not ours.any() or not time.mean > 0:
        return None
    factor, user_runs = time.mean / float(ours.mean()), point.user_runs(trials.samples[0])[position]
    their_variance = time.error**2 if time.error else factor**2 * ours.var() / user_runs
    error = math.sqrt(their_variance + factor**2 * ours.var() / len(ours)) / float(ours.mean())
    return Estimate(factor, error)


def _blurred(point: Point, margin: float) -> Point:
    """Return the point with each of its times uncertain by `margin`."""
    quantities = [
        replace(each, values=each.values.widened(margin), grid="") if each.name == "time" else each
        for each in point.quantities
    ]
    return replace(point, quantities=quantities)
