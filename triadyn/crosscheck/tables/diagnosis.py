"""Find out why a table or a curve disagrees, by simulating each of the usual causes.

There are dozens of variants to try, and most are far off. So each is first screened with a few
runs and then with more, and only one that survives gets the full tests. Effort is counted in
`Sample.work` and not in seconds, so that a seed fixes the outcome.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from triadyn.common.progress import Status
from triadyn.crosscheck.causes import candidates
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.causes.variants import Conventions, Variant
from triadyn.crosscheck.sampling import Sample, Sampler
from triadyn.crosscheck.statistics.compare import bonferroni
from triadyn.crosscheck.tables.fitting import least_squares
from triadyn.crosscheck.tables.measurements import Measurements, Point
from triadyn.engines.estimates import Estimate

# If a run costs more than this, ...
_MAX_WORK_FOR_ALL = 3e5  # only boundaries, other values of p, and units and columns are tried
_MAX_WORK_TO_FIT = 3e6  # no option is fitted
_MAX_WORK_TO_SIMULATE = 3e7  # only other units and meanings of columns are tried

# Each screen has a number of runs, and a z-score. A variant is ruled out if one of its means lies
# more than that many standard errors from the user's.
_SCREENS = ((24, 6.0), (150, 4.7), (700, 4.4))
_LAST_Z_SCORE = 5.0  # the same for the full sample
_MIN_RUNS, _RUNS_PER_USER_RUN = 2000, 4  # the size of the full sample
_GOOD_P_VALUE = 0.5  # once a cause fits this well, its other forms are not tried
_TEMPERATURE_RANGE = 64  # the fit looks from 1/8 of the given temperature to 8 times it

# A variant may never freeze, so its runs are cut off at a multiple of ...
_TIMES_OUR_LONGEST = 50  # our longest run
_TIMES_THEIR_LONGEST = 3  # or the user's longest run
_TIMES_THEIR_MEAN = 30  # or the user's mean time


class Diagnosis:
    """The search for causes. `samples` holds our runs of the model itself, for each point."""

    def __init__(
        self, measurements: Measurements, samples: list[Sample], sampler: Sampler, status: Status
    ) -> None:
        self._points, self._samples = measurements.points, samples
        self._model, self._is_curve = self._points[0].model, measurements.subject == "curve"
        self._sampler, self._status = sampler, status
        pairs = list(zip(self._points, samples, strict=True))
        self._variances = [point.variances(sample) for point, sample in pairs]
        user_runs = max(max(point.user_runs(sample)) for point, sample in pairs)
        wanted_runs = max(_RUNS_PER_USER_RUN * user_runs, _MIN_RUNS)
        self._runs = int(min(wanted_runs, *map(len, samples)))
        self._work = sum(sample.work for sample in samples)

    def search(self, p_value: float) -> Findings:
        """Try the causes of a disagreement that has this p-value."""
        model, findings = self._model, Findings(p_value)
        boundaries, others = self._candidates(findings)
        findings.fits += self._try([*boundaries, *others])
        # Many programs use the L by L torus for our staggered one, and may have a bug as well.
        is_staggered = model.boundary == "staggered" and not model.draws_graphs
        if is_staggered and boundaries and not findings.is_explained:
            findings.fits += self._try(other.combined_with(boundaries[0]) for other in others)
        if len(self._points) == 1 and self._work <= _MAX_WORK_TO_FIT:
            self._fit_options(findings)
        if not findings.is_explained and not self._is_curve:
            findings.fits += self._try_constant_factor()
        return findings

    def _candidates(self, findings: Findings) -> tuple[list[Variant], list[Variant]]:
        """Return the other boundaries, and all other variants, as far as we can afford them."""
        model = self._model
        boundaries = list(candidates.of_boundary(model))
        if self._is_curve:
            columns = candidates.of_curve_columns()
        else:
            columns = candidates.of_final_columns(model)
        others = [
            *candidates.of_unit(),
            *columns,
            *candidates.of_rule(model),
            *candidates.of_order(model),
            *candidates.of_start(model),
        ]
        if self._work <= _MAX_WORK_FOR_ALL:
            return boundaries, others
        findings.remarks.append(
            "runs are long here, so few causes were tried: a small size tries all"
        )
        if self._work <= _MAX_WORK_TO_SIMULATE:
            return boundaries, [
                each for each in others if each.is_another_p or not each.changes_runs
            ]
        return [], [each for each in others if not each.changes_runs]

    def _try(self, variants: Iterable[Variant]) -> list[Fit]:
        """Test the variants. Those with one text are forms of one cause, and the best counts."""
        fits: dict[str, Fit] = {}
        for variant in variants:
            best = fits.get(variant.text)
            if best and best.p_value >= _GOOD_P_VALUE:
                continue
            self._status.text = f"trying the cause: {variant.cause}"
            p_value = self._p_value(variant)
            if best is None or p_value >= best.p_value:
                fits[variant.text] = Fit(variant.cause, variant.text, p_value, variant.is_another_p)
        return list(fits.values())

    def _p_value(self, variant: Variant) -> float:
        """Return the corrected p-value of the data under a variant, or 0 if it is screened out."""
        screens = [(runs, z_score) for runs, z_score in _SCREENS if runs < self._runs]
        for runs, max_z_score in [*screens, (self._runs, _LAST_Z_SCORE)]:
            samples = []
            for i, point in enumerate(self._points):
                sample = self._sample(i, variant, runs)
                if (
                    len(sample) < 2
                    or point.largest_z_score(sample, self._variances[i]) > max_z_score
                    or self._is_invisible(i, variant, sample)
                ):
                    return 0.0
                samples.append(sample)
        pairs = zip(self._points, samples, strict=True)
        outcomes = [outcome for point, sample in pairs for outcome in point.outcomes(sample)]
        return bonferroni([outcome.p_value for outcome in outcomes])

    def _is_invisible(self, i: int, variant: Variant, sample: Sample) -> bool:
        """Return whether a variant alters nothing measured at point `i`, so it is no cause."""
        quantities = self._points[i].quantities
        if variant.conventions.clusters != Conventions().clusters:
            return not any(quantity.name in ("largest", "p_inf") for quantity in quantities)
        return not variant.changes_runs and all(
            np.array_equal(quantity.ours(sample), quantity.ours(self._samples[i]), equal_nan=True)
            for quantity in quantities
        )

    def _sample(self, i: int, variant: Variant, runs: int) -> Sample:
        """Return runs of a variant at point `i`. They are the model's own where those will do.

        The sample is empty if the variant would need impossibly long runs, which rules it out.
        """
        point, own = self._points[i], self._samples[i]
        has_cut_runs = not own.has_ended.all()
        # In another unit, a time limit or the time of a curve means another number of attempts.
        needs_other_times = variant.unit != "links" and (has_cut_runs or point.times)
        if not variant.changes_runs and not needs_other_times:
            return own.as_written_by(variant)

        model, scale = variant.model(point.model), 1.0  # `scale` turns the user's times into ours
        if variant.unit != "links":
            sizes = self._sampler.sample(model, 1, [0]) if variant.change else own
            attempts = np.mean(sizes.attempts_per(variant.unit))
            scale = float(attempts / sizes.attempts_per("links").mean())
        longest = _TIMES_OUR_LONGEST * max(float(own.columns["time"].max()), 1)
        lag = variant.lag * min(np.diff(point.times), default=0.0)
        times = [max(time + lag, 0.0) * scale for time in point.times]
        if times and times[-1] > longest:  # the unit is far too long for this curve
            return replace(own, columns={name: column[:0] for name, column in own.columns.items()})
        if not times:
            limit = math.inf if model.max_time is None else model.max_time * scale
            # If the limit cuts runs off, it cut the user's too, and must stay as it is.
            if not has_cut_runs or limit == math.inf:
                limit = min(limit, longest, _ample_time(point) * scale + 1)
            model = model.changed(max_time=limit)
        return self._sampler.sample(model, runs, times, variant).as_written_by(variant)

    def _fit_options(self, findings: Findings) -> None:
        """Fit p or the temperature, and for a curve also the start."""
        model = self._model
        if model.rule_name == "local":  # a user's rule may not be defined for every p
            self._fit("p", float, findings)
        if given := model.temperature:
            self._fit("temperature", lambda x: given * _TEMPERATURE_RANGE ** (x - 0.5), findings)
        if self._is_curve and model.positive is not None:
            self._fit("positive", float, findings)

    def _fit(self, option: str, value_at: Callable[[float], float], findings: Findings) -> None:
        """Fit one option. `value_at` maps the interval from 0 to 1 onto its values."""

        def simulate(x: float, runs: int) -> Sample:
            return self._sample(0, candidates.at_value(option, value_at(x)), runs)

        self._status.text = f"fitting {option}"
        best = least_squares(self._points[0], self._variances[0], simulate, self._runs)
        if best is not None:
            value = value_at(best.value)
            estimate = Estimate(value, abs(value_at(best.value + (best.error or 0)) - value))
            p_value = self._p_value(candidates.at_value(option, value))
            findings.add_estimate(option, estimate, p_value)

    def _try_constant_factor(self) -> list[Fit]:
        """Try scaling our times to the user's mean. This must come last, as it alters the points.

        Any one mean time is off by some factor, so there must be more data to bear the factor out.
        """
        point, own = self._points[0], self._samples[0]
        time = next((quantity for quantity in point.quantities if quantity.name == "time"), None)
        if time is None or len(point.quantities) == 1:
            return []
        is_one_mean = len(self._points) == 1 and time.error is not None
        ours = time.readings(own)[0]
        if is_one_mean or not ours.any() or not time.mean > 0:
            return []
        factor = time.mean / float(ours.mean())
        # A fitted factor cannot make the two grids of times coincide, so we allow half a step.
        margin = factor / float(own.attempts_per("links").mean()) / 2
        self._points = [_with_blurred_times(each, margin) for each in self._points]
        return self._try([candidates.constant_factor(factor)])


def _ample_time(point: Point) -> float:
    """Return a time, in the user's unit, that runs like the user's will hardly exceed."""
    limits = [
        each.values.high.max() * (_TIMES_THEIR_LONGEST if each.error is None else _TIMES_THEIR_MEAN)
        for each in point.quantities
        if each.name == "time"
    ]
    return max(limits, default=math.inf)


def _with_blurred_times(point: Point, margin: float) -> Point:
    quantities = [
        replace(each, values=each.values.widened(margin), grid="") if each.name == "time" else each
        for each in point.quantities
    ]
    return replace(point, quantities=quantities)
