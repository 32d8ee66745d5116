"""Find the `Scope` of a table or a curve that agrees, by testing it against rival models too.

On each side of the given p or temperature we come closer, step by step, until the data no longer
exclude the value. The last value that they did exclude bounds the range that fits.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from refimpl.arrays import Array
from triadyn.crosscheck.causes import candidates
from triadyn.crosscheck.causes.candidates import with_options
from triadyn.crosscheck.causes.variants import NEVER_FLIPS, Columns, Variant
from triadyn.crosscheck.report import FALSE_ALARM
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.scope import (
    EXCLUSION_LEVEL,
    GROSS_P,
    GROSS_TEMPERATURE,
    Scope,
    range_in_words,
    rounded_up,
)
from triadyn.crosscheck.statistics.compare import detectable_shift
from triadyn.crosscheck.tables import state_columns
from triadyn.crosscheck.tables.measurements import Measurements
from triadyn.crosscheck.tables.trials import Trials
from triadyn.model.description import Model

_P_STEPS = (1, 0.5, GROSS_P, 0.1, 0.05, 0.025, 0.01)
_TEMPERATURE_FACTORS = (8, GROSS_TEMPERATURE, 1.4, 1.2, 1.1, 1.05, 1.02)
_MAX_WORK_FOR_RANGE = 3e6  # if a run costs more, only the nearest gross rivals and 1 - p are tried
_MAX_WORK_FOR_SLIGHT = 3e5  # and above this, no slight differences are tried

# An *effect* is the shift of a mean, in standard deviations of one run.
_MIN_GROSS_EFFECT = 0.25  # with less in every column, a rival is nearly the same process
_RUNS_FOR_EFFECTS = 500
_SIGNIFICANT = 3.5  # a smaller effect, in its own standard errors, may be noise
_BETTER_COLUMN = 2  # a column is advised if its effect is this many times that in the file
_TINY_VARIANCE = 1e-18  # keeps a division by zero away


class _Rival(NamedTuple):
    """The model at other values of its parameter."""

    variant: Variant
    value: float  # for a file with several points, the shift of p or the factor of the temperature
    is_gross: bool
    is_mirror: bool = False  # whether it is 1 - p


class _Effects(NamedTuple):
    """How far a rival moves the means. An effect that may be noise counts only in `largest`."""

    in_file: float  # the largest effect on a quantity of the file
    by_column: dict[str, float]  # that on each column that such a file could have
    largest: float


class RivalTests:
    """The tests of the rivals against one file."""

    def __init__(self, measurements: Measurements, trials: Trials) -> None:
        self._measurements, self._trials = measurements, trials
        self._models = [point.model for point in trials.points]
        self._is_one_point = len(self._models) == 1
        self._option = "p" if self._models[0].temperature is None else "temperature"

    def scope(self) -> Scope:
        """Test the rivals, and say what the data have excluded or what they have not."""
        if not self._is_excluded(NEVER_FLIPS):
            return self._inconclusive("a program that never flips", self._effects(NEVER_FLIPS))
        excluded = "the data exclude a program that never flips"
        if self._models[0].options[self._option] is not None:
            if not self._trials.can_follow_any_variant:
                return Scope(
                    False,
                    f"the curve goes on too long to be repeated at another {self._option}: give a "
                    "`max_time` by which most runs have frozen",
                )
            bounds: list[float | None] = []
            for side in (-1, 1):
                bound, survivors = self._bound(side)
                for rival in survivors:
                    effects = self._effects(rival.variant)
                    if effects.largest >= _MIN_GROSS_EFFECT:
                        return self._inconclusive(rival.variant.text, effects)
                bounds.append(bound)
            excluded += f", {self._confinement(*bounds)}"
        untested = self._untested()
        text = excluded + (f"; they cannot test {untested}" if untested else "")
        return Scope(True, text, tuple(self._slight_differences_that_fit()))

    def _slight_differences_that_fit(self) -> Iterator[tuple[str, str]]:
        if self._trials.work <= _MAX_WORK_FOR_SLIGHT:
            for variant in candidates.slight(self._models[0]):
                # We warn of any that would not have been told DISAGREE.
                if self._trials.p_value(variant) >= FALSE_ALARM:
                    yield variant.cause, variant.text.partition(" (")[0]

    def _is_excluded(self, variant: Variant) -> bool:
        return self._trials.p_value(variant) < EXCLUSION_LEVEL

    def _bound(self, side: int) -> tuple[float | None, list[_Rival]]:
        """Return the end of the range that fits on one side, and the gross rivals that survive."""
        rivals = list(self._of_p(side) if self._option == "p" else self._of_temperature(side))
        rivals = [rival for rival in rivals if self._is_defined(rival.variant)]
        if self._trials.work > _MAX_WORK_FOR_RANGE:
            nearest = [rival for rival in rivals if rival.is_gross][-1:] or rivals[:1]
            rivals = [rival for rival in rivals if rival in nearest or rival.is_mirror]
        bound = None
        survivors: list[_Rival] = []
        for rival in rivals:
            if survivors and not rival.is_gross:
                break
            if self._is_excluded(rival.variant):
                if not survivors:  # beyond a survivor, a nearer value cannot narrow the range
                    bound = rival.value
            elif rival.is_gross:
                survivors.append(rival)
            else:
                break
        return bound, survivors

    def _is_defined(self, variant: Variant) -> bool:
        """Return whether the variant's model exists. A user's rule may refuse some values of p."""
        try:
            for model in self._models:
                variant.model(model)
        except ValueError:
            return False
        return True

    def _of_p(self, side: int) -> Iterator[_Rival]:
        """Yield the rivals on one side of p, the furthest first.

        They include 1 - p, which is a common mistake, and for even k has the same freezing times.
        """
        if self._is_one_point:
            p = self._models[0].options["p"]
            values = {_clipped(p + side * step) for step in _P_STEPS} | {_clipped(1 - p)}
            for value in sorted(values, reverse=side > 0):
                if (distance := round(side * (value - p), 9)) > 0:
                    variant = with_options("p", f"p = {value:.3g}", p=value)
                    yield _Rival(variant, value, distance >= GROSS_P, value == _clipped(1 - p))
            return
        if side < 0 and any(abs(1 - 2 * each.options["p"]) >= GROSS_P for each in self._models):
            mirror = with_options("p", "1 - p", p=lambda model: 1 - model.p)
            # It is no shift of p, so it gets the furthest value, which bounds nothing.
            yield _Rival(mirror, value=-1, is_gross=True, is_mirror=True)
        for step in _P_STEPS:
            shift = side * step
            variant = with_options("p", f"p shifted by {shift:+g}", p=_shifted_p(shift))
            yield _Rival(variant, shift, step >= GROSS_P)

    def _of_temperature(self, side: int) -> Iterator[_Rival]:
        """Yield the rivals on one side of the temperature, the furthest first."""
        if side < 0 and not any(model.temperature for model in self._models):
            return
        for factor in _TEMPERATURE_FACTORS:
            scaled = _scaled_temperature(factor**side)
            if self._is_one_point:
                value = scaled(self._models[0])
                text = f"the temperature {value:.3g}"
            else:
                value = factor**side
                text = f"{value:.3g} times the temperature"
            variant = with_options("temperature", text, temperature=scaled)
            yield _Rival(variant, value, factor >= GROSS_TEMPERATURE)

    def _confinement(self, low: float | None, high: float | None) -> str:
        name = "p" if self._option == "p" else "the temperature"
        if not self._is_one_point:
            name = "a common shift of p" if self._option == "p" else f"a common factor in {name}"
        if low is None and high is None:
            return f"but do not confine {name}, which has little effect here"
        return f"and confine {name} to {range_in_words(low, high)}"

    def _untested(self) -> str:
        """List what the file's columns do not depend on."""
        measurements = self._measurements
        names = {quantity.name for point in measurements.points for quantity in point.quantities}
        if measurements.subject in ("curve", "averages"):
            is_curve = measurements.subject == "curve"
            counted = {state_columns.counted_by(name) for name in names}
            aspects = {
                "the unit of time": is_curve,
                "how the state is approached": is_curve,
                "the fraction of negative links": "links" in counted,
                "the frustration": "cycles" in counted,
                "the clusters": False,
            }
        else:
            aspects = {
                "the unit of time": "time" in names and self._models[0].can_freeze,
                "the final signs": bool(names - {"time", "flips", "frozen", "jammed"}),
                "the clusters": bool(names & {"largest", "p_inf"}),
            }
        untested = [aspect for aspect, is_tested in aspects.items() if not is_tested]
        if len(untested) < 2:
            return "".join(untested)
        return f"{', '.join(untested[:-1])} or {untested[-1]}"

    def _inconclusive(self, rival: str, effects: _Effects) -> Scope:
        """Say that this rival fits too, and which column or how many runs would decide."""
        in_file, by_column, _ = effects
        remedies = []
        column = max(by_column, key=lambda name: by_column[name])
        if by_column[column] > _BETTER_COLUMN * in_file:
            remedies.append(f"add the column {column}")
        if in_file:
            remedies.append(f"give about {self._runs_to_see(in_file)} runs")
        if not remedies:
            remedies.append(
                "start far from the stationary state, for instance with `positive=0.8`, or check "
                "a `log`"
            )
        return Scope(False, f"{rival} would give these data too: {', or '.join(remedies)}")

    def _effects(self, variant: Variant) -> _Effects:
        """Compare runs of a rival with those of the model, at every point."""
        in_file, by_column, largest = 0.0, dict[str, float](), 0.0
        for i, point in enumerate(self._trials.points):
            own = self._trials.samples[i]
            other = self._trials.sample(i, variant, min(_RUNS_FOR_EFFECTS, len(own)))
            noise = _SIGNIFICANT * math.sqrt(1 / len(own) + 1 / len(other))
            for quantity in point.quantities:
                effect = _effect(quantity.readings(own)[0], quantity.readings(other)[0])
                in_file = max(in_file, effect if effect > noise else 0)
            of_other = self._possible_columns(other)
            for name, values in self._possible_columns(own).items():
                effect = _effect(values, of_other[name])
                by_column[name] = max(by_column.get(name, 0), effect if effect > noise else 0)
                largest = max(largest, effect)
        return _Effects(in_file, by_column, largest)

    def _possible_columns(self, sample: Sample) -> Columns:
        """Return our values of each column that a file of this kind may have."""
        columns = sample.columns
        if "negative_at" not in columns:
            return {name: columns[name] for name in ("time", "negative", "largest", "flips")}
        series = {
            f"{name}_fraction": columns[f"{name}_at"][..., 0] for name in ("negative", "frustrated")
        }
        if self._measurements.subject == "averages":
            return {name: values.mean(axis=1) for name, values in series.items()}
        return series

    def _runs_to_see(self, effect: float) -> int:
        """Return how many runs exclude a rival with this effect, in the normal approximation."""
        pairs = zip(self._trials.points, self._trials.samples, strict=True)
        runs = [each for point, sample in pairs for each in point.effective_runs(sample)]
        needed = (detectable_shift(EXCLUSION_LEVEL, len(runs)) / effect) ** 2
        return rounded_up(max(needed, 2 * float(np.median(runs))))


def _clipped(p: float) -> float:
    return round(min(max(p, 0), 1), 9)


def _shifted_p(shift: float) -> Callable[[Model], float]:
    return lambda model: _clipped(model.options["p"] + shift)


def _scaled_temperature(factor: float) -> Callable[[Model], float]:
    """Return a function that scales the temperature, or that raises it if it is 0."""

    def scaled(model: Model) -> float:
        temperature: float = model.options["temperature"]
        return temperature * factor if temperature > 0 else max(factor - 1, 0)

    return scaled


def _effect(own: Array, other: Array) -> float:
    """Return the effect between two samples.

    The runs lie along the first axis. Along any other, such as time, the largest effect counts.
    """
    if min(len(own), len(other)) < 2:
        return 0.0
    variance = np.maximum(np.maximum(own.var(axis=0), other.var(axis=0)), _TINY_VARIANCE)
    return float(np.max(np.abs(own.mean(axis=0) - other.mean(axis=0)) / np.sqrt(variance)))
