"""Why a table or a curve disagrees: simulate each suspect, and keep those that the data fit."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from refimpl.arrays import Array
from triadyn.common.progress import Status
from triadyn.crosscheck.causes import candidates as suspects
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.causes.variants import Habits, Variant
from triadyn.crosscheck.report import corrected
from triadyn.crosscheck.sampling import Sample, Sampler
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables.measurements import Evidence, Point
from triadyn.engines.estimates import Estimate

# Efforts are counted in `Sample.work`, not in seconds, so that a seed fixes the outcome.
_ALL_SUSPECTS, _FEW_SUSPECTS = 3e5, 3e7
_SCREENS = ((24, 6.0), (150, 4.7), (700, 4.4))  # runs, and the misfit at which a suspect is dropped
_HOPELESS = 8.0


class Explainer:
    def __init__(
        self, evidence: Evidence, bases: list[Sample], sampler: Sampler, status: Status
    ) -> None:
        self._points, self._bases, self._sampler = evidence.points, bases, sampler
        self._is_curve, self._status = evidence.subject == "curve", status
        pairs = list(zip(self._points, bases, strict=True))
        self._variances = [point.variances(base) for point, base in pairs]
        theirs = max(max(point.runs_behind(base)) for point, base in pairs)
        self._runs = int(min(min(map(len, bases)), max(4 * theirs, 2000)))
        self._work = sum(base.work for base in bases)

    def explain(self, p_value: float) -> Findings:
        model, found = self._points[0].model, Findings(p_value)
        boundaries = list(suspects.of_boundary(model))
        columns = (
            suspects.of_curve_columns() if self._is_curve else suspects.of_final_columns(model)
        )
        others = [
            *suspects.of_unit(),
            *columns,
            *suspects.of_rule(model),
            *suspects.of_start(model),
        ]
        if self._work > _ALL_SUSPECTS:
            found.remarks.append(
                "runs are long here, so few causes were tried: a small size tries all"
            )
            is_cheap = self._work <= _FEW_SUSPECTS
            boundaries = boundaries * is_cheap
            others = [v for v in others if not v.changes_runs or (is_cheap and v.is_another_p)]
        found.fits += self._fitting([*boundaries, *others])
        is_paired = model.boundary == "staggered" and boundaries and not model.draws_graphs
        if is_paired and not found.is_explained:
            found.fits += self._fitting(other.on(boundaries[0]) for other in others)
        if len(self._points) == 1 and self._work <= 10 * _ALL_SUSPECTS:
            self._fit_options(found)
        if not found.is_explained and not self._is_curve:
            found.fits += self._fitting(self._constant_factor())
        return found

    def _fitting(self, variants: Iterable[Variant]) -> list[Fit]:
        fits: dict[str, Fit] = {}
        for variant in variants:
            if variant.text not in fits or fits[variant.text].p_value < 0.5:
                self._status.text = f"trying the cause: {variant.cause}"
                fit = Fit(variant.cause, variant.text, self._test(variant), variant.is_another_p)
                fits[fit.text] = max(fit, fits.get(fit.text, fit), key=lambda each: each.p_value)
        return list(fits.values())

    def _test(self, variant: Variant) -> float:
        """The corrected p-value of the data under a variant; 0 if it is far off."""
        for runs, limit in (*(each for each in _SCREENS if each[0] < self._runs), (self._runs, 5)):
            samples = []
            for i, point in enumerate(self._points):
                samples.append(sample := self._sample(i, variant, runs))
                if len(sample) < 2 or point.misfit(sample, self._variances[i]) > limit:
                    return 0.0
                if self._is_unchanged(i, variant, sample):
                    return 0.0
        pairs = zip(self._points, samples, strict=True)
        return corrected([o.p_value for point, sample in pairs for o in point.outcomes(sample)])

    def _is_unchanged(self, i: int, variant: Variant, sample: Sample) -> bool:
        """A variant that touches nothing measured differs from the model by chance alone."""
        point, base = self._points[i], self._bases[i]
        names = {each.name for each in point.quantities}
        if variant.habits.clusters != Habits().clusters:
            return not names & {"largest", "p_inf"}
        return not variant.changes_runs and all(
            np.array_equal(each.table(sample), each.table(base), True) for each in point.quantities
        )

    def _sample(self, i: int, variant: Variant, runs: int) -> Sample:
        point, base = self._points[i], self._bases[i]
        is_cut = not (base.columns["frozen"] | base.columns["jammed"]).all()
        if not variant.changes_runs and (variant.unit == "links" or not (is_cut or point.times)):
            return base.read_as(variant)
        model, scale = variant.model(point.model), 1.0
        if variant.unit != "links":
            like = self._sampler.sample(model, 1, [0]) if variant.change else base
            scale = float(np.mean(like.count(variant.unit)) / like.count("links").mean())
        longest = max(50 * float(base.columns["time"].max()), 50)
        lag = variant.lag * min(np.diff(point.times), default=0.0)
        times = [max(time + lag, 0.0) * scale for time in point.times]
        if times and times[-1] > longest:  # the unit is far too long for this curve
            return replace(base, columns={n: c[:0] for n, c in base.columns.items()})
        if not times:  # a variant may never freeze, so it gets little more time than the data took
            taken = [
                q.values.high.max() * (3 if q.error is None else 30)
                for q in point.quantities
                if q.name == "time"
            ]
            limit = min(longest, max(taken, default=math.inf) * scale + 1)
            given = math.inf if model.max_time is None else model.max_time * scale
            model = model.changed(
                max_time=given if is_cut and given < math.inf else min(given, limit)
            )
        return self._sampler.sample(model, runs, times, variant).read_as(variant)

    def _fit_options(self, found: Findings) -> None:
        model = self._points[0].model
        scales: dict[str, Callable[[float], float]] = {}  # from a place in [0, 1] to a value
        if model.p is not None:
            scales["p"] = float
        if model.temperature is not None:
            scales["temperature"] = lambda place: model.temperature * 64 ** (place - 0.5)
        if self._is_curve and model.positive is not None:
            scales["positive"] = float
        for name, scale in scales.items():
            self._status.text = f"fitting {name}"
            if not (place := self._fit(name, scale)):
                continue
            value, error = scale(place.value), place.error or 0
            estimate = Estimate(value, abs(scale(place.value + error) - value))
            p_value = self._test(suspects.with_options(name, "", **{name: value}))
            found.add_estimate(name, estimate, p_value)

    def _fit(self, name: str, scale: Callable[[float], float]) -> Estimate | None:
        """Least squares on the means: a scan, then straight lines through ever closer pairs."""
        point, (of_run, of_mean) = self._points[0], self._variances[0]
        theirs = np.array([each.mean for each in point.quantities])

        def at(place: float, runs: int) -> tuple[Array, Array]:
            variant = suspects.with_options(name, "", **{name: scale(place)})
            return _centred(point, self._sample(0, variant, runs))

        places = np.linspace(0, 1, 11)
        costs = [np.sum((at(place, 48)[0] - theirs) ** 2 / of_run) for place in places]
        place, reach = float(places[np.argmin(costs)]), 0.06
        for runs in (min(250, self._runs), min(1000, self._runs), self._runs):
            low, high = max(place - reach, 0), min(place + reach, 1)
            (below, noise), (above, more_noise) = at(low, runs), at(high, runs)
            slope, noise = (above - below) / (high - low), np.vstack([noise, more_noise])
            weights = slope / of_mean / max(np.sum(slope**2 / of_mean), 1e-300)
            step = float(weights @ (theirs - (below + above) / 2))
            place = float(np.clip((low + high) / 2 + np.clip(step, -2 * reach, 2 * reach), 0, 1))
            spread = noise.std(axis=0)
            counts = np.array([len(each.values.low) for each in point.quantities])
            errors = np.where(counts > 1, spread / np.sqrt(counts), np.sqrt(of_mean))
            # Our runs show how the user's means are correlated.
            own = float(np.var(noise / np.maximum(spread, 1e-300) @ (weights * errors)))
            ours = float(np.var(noise @ weights)) / len(noise)
            left = theirs - below - slope * (place - low)
            misfit = np.abs(left / np.sqrt(of_mean + of_run / runs)).max()
            if not weights.any() or (runs > 250 and misfit > _HOPELESS):
                return None
            # Wide enough for the slope to stand out of the noise, and no wider.
            reach = float(np.clip(8 * math.sqrt(ours), reach / 4, 0.15))
        return Estimate(place, math.sqrt(own + ours))

    def _constant_factor(self) -> Iterable[Variant]:
        """Any error in a mean time is some factor, so other columns must bear it out."""
        point, base = self._points[0], self._bases[0]
        times = [each for each in point.quantities if each.name == "time"]
        is_free = len(self._points) > 1 or (times and times[0].error is None)
        if times and is_free and len(point.quantities) > 1 and times[0].readings(base)[0].any():
            factor = times[0].mean / float(times[0].readings(base)[0].mean())
            if factor > 0:
                text = (
                    f"time is off by a constant factor of about {factor:.3g}: look at its unit, "
                    "and at how cycles are picked"
                )
                self._points = [_off_grid(each, factor, base) for each in self._points]
                yield Variant(
                    "time factor", text, reading=lambda c: c | {"time": c["time"] * factor}
                )


def _centred(point: Point, sample: Sample) -> tuple[Array, Array]:
    """The mean of each quantity, and by run how far it lies from that."""
    table = np.ma.masked_invalid([each.table(sample).mean(axis=1) for each in point.quantities]).T
    return table.mean(axis=0).filled(0), (table - table.mean(axis=0)).filled(0)


def _off_grid(point: Point, factor: float, base: Sample) -> Point:
    """A fitted factor cannot bring the two grids of times together, so allow half a step."""
    blur, quantities = factor / float(base.count("links").mean()) / 2, []
    for each in point.quantities:
        values = Values(each.values.low - blur, each.values.high + blur)
        quantities.append(replace(each, values=values, grid="") if each.name == "time" else each)
    return replace(point, quantities=quantities)
