"""Planning the sweep that would improve an analysis most."""

import math
import shlex
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from refimpl.lattices import CELLS
from triadyn.common.options import declared_options
from triadyn.model.catalogue import RULES, TOPOLOGIES
from triadyn.model.options import ModelOptions
from triadyn.scaling import jumps
from triadyn.scaling.bootstrap import Undefined, error
from triadyn.scaling.estimator import Estimator
from triadyn.scaling.findings import DataDescription, NextSweep
from triadyn.scaling.fits import MAX_ERRORS, slopes
from triadyn.scaling.interpolation import local_curve
from triadyn.scaling.measurements import SizeData
from triadyn.scaling.options import AXES

_STEPS = 10  # in the range of the next sweep
_MIN_SIZES = 3
_MIN_RUNS = 400
_EVEN_DEGREE = ("watts-strogatz", "barabasi-albert")
_PERCOLATING_RATIO = 0.8  # of P_inf at the largest size and at the smallest
_THREE_TIMES_AS_WIDE = 3 / 2  # times the width of a range, this gives the half-width of the next
_SHARP_JUMP = 0.002  # a jump whose grid error is a smaller fraction of p_c needs no finer grid

# The cost on one core is roughly this many seconds for each link, flip and attempt of a run. The
# attempts count only in runs that do not freeze, since the others mostly skip their idle attempts.
_SECONDS_PER_LINK = 6e-8
_SECONDS_PER_FLIP = 1e-8
_SECONDS_PER_ATTEMPT = 1.5e-8


def next_sweep(
    estimator: Estimator, transition: str | None, universality: dict[str, bool | None]
) -> NextSweep | None:
    """Choose the sizes, the range and the runs to add, or return None if all is decided."""
    by_size = estimator.by_size
    sizes = [data.size for data in by_size]
    runs = int(by_size[-1].runs.max())
    if len(np.unique(np.concatenate([data.p for data in by_size]))) < 2:
        return None  # nothing varies, so there is no range to start from

    if estimator.jump:
        position = jumps.positions(by_size, estimator.jump)[-1]
        if position.grid_error <= max(position.error, _SHARP_JUMP * position.value):
            return None
        purpose, centre = "place the jump more precisely", position.value
        half_width = MAX_ERRORS * max(position.grid_error, position.error)
        if estimator.jump.moves:
            sizes = [position.size]
    elif estimator.best_threshold:
        threshold = estimator.fit(estimator.best_threshold)
        is_decided = transition and universality and None not in universality.values()
        # The grid is fine enough if it gives less than half of the squared error.
        is_fine_enough = 2 * threshold.grid_error**2 < threshold.whole_error**2
        if is_decided and is_fine_enough and len(sizes) >= _MIN_SIZES:
            return None
        purpose = "reduce the errors"
        centre = threshold.replicates[0]
        half_width = max(MAX_ERRORS * threshold.whole_error, _critical_width(estimator, centre))
        sizes, runs = _with_larger(sizes, estimator.description), max(2 * runs, _MIN_RUNS)
    else:
        purpose, centre, half_width = _where_to_look(by_size)
        sizes, runs = _with_larger(sizes, estimator.description), max(runs, _MIN_RUNS)

    values = _round_grid(estimator.description, centre, half_width)
    if len(values) < 2:
        return None
    return NextSweep(
        purpose=purpose,
        sizes=sizes,
        values=values,
        runs=runs,
        seconds=_seconds(by_size, sizes, values, runs),
        command=_command(estimator.description, sizes, values, runs),
    )


def _critical_width(estimator: Estimator, p_c: float) -> float:
    """Return the distance in p over which the largest size passes through half its transition."""
    for data in estimator.using(estimator.best_ratio)[::-1]:
        with suppress(Undefined):
            curve = local_curve(data, data.dimensionless, p_c)
            slope = abs(curve.slope(np.full(len(data.dimensionless), p_c))[0])
            return float(min(2 / slope, np.ptp(data.p) / 2))
    return 0.0


def _where_to_look(by_size: Sequence[SizeData]) -> tuple[str, float, float]:
    """Return the purpose, the centre and the half-width of a range, if there is no threshold yet.

    The order parameter changes fastest near a transition. If it does so at an end of the range, or
    hardly changes at all, the transition probably lies outside.
    """
    with_curve = [data for data in by_size if len(data.p) > 1] or list(by_size)
    data = with_curve[-1]
    low, high, change = jumps.largest_step(data)
    first, last = min(each.p[0] for each in by_size), max(each.p[-1] for each in by_size)
    mean = np.abs(data.order_parameter[0])
    # A steep part must stand out from both the average step and the noise.
    usual_change = np.ptp(mean) / len(mean) + MAX_ERRORS * error(data.order_parameter).max()
    if first < low and high < last and change > 2 * usual_change:
        return "resolve the steepest part", (low + high) / 2, _THREE_TIMES_AS_WIDE * (high - low)

    width = last - first
    centre = (first + last) / 2
    if data.description.is_percolation and len(with_curve) > 1:
        # Where the negative links percolate, P_inf hardly falls with the size.
        of_smallest = np.interp(data.p, with_curve[0].p, with_curve[0].order_parameter[0])
        percolates = mean > _PERCOLATING_RATIO * of_smallest
        towards_less, towards_more = last + width, first - width
        if mean[-1] > mean[0]:
            towards_less, towards_more = towards_more, towards_less
        if percolates.all():
            centre = towards_less
        elif not percolates.any():
            centre = towards_more
    return "cover a wider range", centre, _THREE_TIMES_AS_WIDE * width


def _with_larger(sizes: list[int], description: DataDescription) -> list[int]:
    """Add at least one size with about four times the links, and keep only the largest three."""
    larger = list(sizes)
    while len(larger) == len(sizes) or len(larger) < _MIN_SIZES:
        # The links grow as size^dimension, so this is about 4^(1 / dimension).
        factor = {1: 4, 2: 2}.get(description.dimension, 1.5)
        size = round(factor * larger[-1])
        if (size - larger[-1]) % 2 and not description.counts_nodes:
            size -= 1  # odd sizes stay odd, as the paper's are, and even ones stay even
        larger.append(max(size, larger[-1] + 1))
    return larger[-_MIN_SIZES:]


def _round_grid(description: DataDescription, centre: float, half_width: float) -> list[float]:
    """Cover a range with multiples of a round step, as far as the option allows them."""
    exact_step = 2 * half_width / _STEPS
    power = 10.0 ** math.floor(math.log10(exact_step))
    step = min(
        (factor * power for factor in (1, 2, 5, 10)), key=lambda s: abs(np.log(s / exact_step))
    )
    if description.over == "degree" and description.model.get("topology") in _EVEN_DEGREE:
        return []  # there is no finer grid
    values = []
    for multiple in range(
        math.floor((centre - half_width) / step), math.ceil((centre + half_width) / step) + 1
    ):
        with suppress(ValueError):
            values.append(
                AXES[description.over].check(description.over, round(multiple * step, 12))
            )
    return values


def _seconds(
    by_size: Sequence[SizeData], sizes: list[int], values: list[float], runs: int
) -> float | None:
    """Guess the time of a sweep, by continuing the cost of a run as a power of the size."""
    if not by_size[0].description.is_sweep:
        return None
    costs = []
    for data in by_size:
        cost_by_p = []
        for rows in data.rows:
            cost = _SECONDS_PER_LINK * rows["links"] + _SECONDS_PER_FLIP * rows["flips"]
            if "time_at_stop" in rows:
                cost += _SECONDS_PER_ATTEMPT * rows["time_at_stop"] * rows["links"]
            cost_by_p.append(cost.mean())
        costs.append(max(np.interp(values, data.p, cost_by_p).mean(), _SECONDS_PER_LINK))
    power = float(by_size[0].description.dimension)
    if len(by_size) > 1:
        last_two = np.log([data.size for data in by_size[-2:]]), np.log(costs[-2:])
        power = max(power, float(slopes(*last_two)))
    per_run = costs[-1] * (np.array(sizes) / by_size[-1].size) ** power
    return float(per_run.sum() * len(values) * runs)


def _command(
    description: DataDescription, sizes: list[int], values: list[float], runs: int
) -> str | None:
    """Write the command that extends the sweep, unless it needs a user's graphs or functions."""
    model = dict(description.model)
    is_named = model.get("topology") in TOPOLOGIES and model.get("rule") in RULES
    if not description.is_sweep or not is_named or description.observables:
        return None
    topology = model.pop("topology")
    words = ["triadyn", "sweep", topology, "--size", ",".join(map(str, sizes))]
    words += [f"--{description.over}", f"{values[0]:g}:{values[-1]:g}:{values[1] - values[0]:g}"]
    defaults = {name: option.default for name, option in declared_options(ModelOptions).items()}
    defaults |= {"start": "random", "positive": 0.5, "max_time": "default", "engine": "fast"}
    defaults["k"] = len(CELLS[topology].faces[0]) if topology in CELLS else 3
    for name, value in model.items():
        if name != "size" and value != defaults[name]:
            words += [f"--{name.replace('_', '-')}", _as_typed(value)]
    return shlex.join([*words, "--runs", str(runs), "--out", str(description.source)])


def _as_typed(value: object) -> str:
    """Write a value of a sweep's manifest as its flag takes it."""
    if isinstance(value, list | tuple):  # the two ends of a time average
        return ":".join(map(_as_typed, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "inf" if value == "none" else str(value)
