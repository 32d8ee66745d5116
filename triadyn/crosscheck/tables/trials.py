"""Test a user's measurements against variants of the model.

Most variants are far off. So each is first screened with a few runs and then with more, and only
one that survives gets the full tests. Effort is counted in `Sample.work` and not in seconds, so
that a seed fixes the outcome.
"""

import math
from dataclasses import replace

import numpy as np

from triadyn.crosscheck.causes.variants import Conventions, Variant
from triadyn.crosscheck.sampling import Sample, Sampler
from triadyn.crosscheck.statistics.compare import bonferroni
from triadyn.crosscheck.tables.measurements import Point

# Each screen has a number of runs, and a z-score. A variant is ruled out if one of its means lies
# more than that many standard errors from the user's.
_SCREENS = ((24, 6.0), (150, 4.7), (700, 4.4))
_LAST_Z_SCORE = 5.0  # the same for the full sample
_HOPELESS_P_VALUE = 1e-4  # after the last screen, which makes the full tests too
_MIN_RUNS = 2000  # in the full sample
RUNS_PER_USER_RUN = 4  # our sample should be the larger, so that the file's size sets the power

# A p-value that is neither hopeless nor clear is found again, from so many times the runs.
_CLEAR_P_VALUE, _REFINEMENT = 0.1, 5
_MAX_WORK_TO_REFINE = 3e7  # in all those runs together

# A variant may never freeze, so its runs are cut off at a multiple of ...
_TIMES_OUR_LONGEST = 50  # our longest run
_TIMES_THEIR_LONGEST = 3  # or the user's longest run
_TIMES_THEIR_MEAN = 30  # or the user's mean time
_CHEAP_ATTEMPTS = 10**5  # but a curve is always followed for this many attempts


class Trials:
    """The tests of variants against the user's `points`. `samples` holds the model's own runs.

    The full sample of a variant has at least `min_runs`, unless the model's own has fewer.
    """

    def __init__(
        self,
        points: list[Point],
        samples: list[Sample],
        sampler: Sampler,
        min_runs: int = _MIN_RUNS,
    ) -> None:
        self.points, self.samples, self._sampler = points, samples, sampler
        self.rng = sampler.rng
        pairs = list(zip(points, samples, strict=True))
        self.variances = [point.variances(sample) for point, sample in pairs]
        user_runs = max(max(point.user_runs(sample)) for point, sample in pairs)
        wanted_runs = max(RUNS_PER_USER_RUN * user_runs, min_runs)
        # Drawing a small graph costs far more than a run on it, so we then only match the user.
        if points[0].model.draws_graphs:
            wanted_runs = min(wanted_runs, max(user_runs, _MIN_RUNS))
        self.runs = int(min(wanted_runs, *map(len, samples)))  # of a full sample
        self.work = sum(sample.work for sample in samples)

    def p_value(self, variant: Variant) -> float:
        """Return the corrected p-value of the data under a variant, or 0 if it is screened out."""
        screens = [(runs, z_score) for runs, z_score in _SCREENS if runs < self.runs]
        for runs, max_z_score in [*screens, (self.runs, _LAST_Z_SCORE)]:
            samples = []
            for i, point in enumerate(self.points):
                sample = self.sample(i, variant, runs)
                if (
                    len(sample) < 2
                    or point.largest_z_score(sample, self.variances[i]) > max_z_score
                    or self.is_invisible(i, variant, sample)
                ):
                    return 0.0
                samples.append(sample)
            # A variant may have the right means and yet a wrong distribution.
            is_last_screen = screens and runs == screens[-1][0]
            if is_last_screen and self._p_value_of(samples) < _HOPELESS_P_VALUE:
                return 0.0
        return self._p_value_of(samples)

    def refined_p_value(self, variant: Variant) -> float:
        """Return `p_value`, from more runs if it is doubtful, since part of it is our own noise."""
        p_value, runs = self.p_value(variant), _REFINEMENT * self.runs
        is_doubtful = _HOPELESS_P_VALUE <= p_value < _CLEAR_P_VALUE and variant.changes_runs
        is_cheap = runs * self.work <= _MAX_WORK_TO_REFINE
        if not (is_doubtful and is_cheap) or variant.model(self.points[0].model).draws_graphs:
            return p_value
        return self._p_value_of([self.sample(i, variant, runs) for i in range(len(self.points))])

    @property
    def can_follow_any_variant(self) -> bool:
        """Whether a variant that never freezes can be simulated to the end of every curve."""
        ends = [max(point.times, default=0) for point in self.points]
        return all(end <= self._longest_curve(i) for i, end in enumerate(ends))

    def _longest_curve(self, i: int) -> float:
        own = self.samples[i]
        return max(_longest_time(own), _CHEAP_ATTEMPTS / float(own.attempts_per("links").mean()))

    def _p_value_of(self, samples: list[Sample]) -> float:
        pairs = zip(self.points, samples, strict=True)
        outcomes = [outcome for point, sample in pairs for outcome in point.outcomes(sample)]
        return bonferroni([outcome.p_value for outcome in outcomes])

    def is_invisible(self, i: int, variant: Variant, sample: Sample) -> bool:
        """Return whether a variant alters nothing measured at point `i`, so it is no cause."""
        quantities = self.points[i].quantities
        if variant.conventions.clusters != Conventions().clusters:
            return not any(quantity.name in ("largest", "p_inf") for quantity in quantities)
        if self.points[i].times and (variant.unit != "links" or variant.time_factor != 1):
            return False
        return not variant.changes_runs and all(
            np.array_equal(quantity.ours(sample), quantity.ours(self.samples[i]), equal_nan=True)
            for quantity in quantities
        )

    def sample(self, i: int, variant: Variant, runs: int) -> Sample:
        """Return runs of a variant at point `i`. They are the model's own where those will do.

        The sample is empty if the variant would need impossibly long runs, which rules it out.
        """
        point, own = self.points[i], self.samples[i]
        has_cut_runs = not own.has_ended.all()
        # In another unit, a time limit or the time of a curve means another number of attempts.
        has_other_unit = variant.unit != "links" or variant.time_factor != 1
        needs_other_times = has_other_unit and (has_cut_runs or point.times)
        if not variant.changes_runs and not needs_other_times:
            return own.as_written_by(variant)

        model = variant.model(point.model)
        scale = 1 / variant.time_factor  # turns the user's times into ours
        if variant.unit != "links":
            sizes = self._sampler.sample(model, 1, [0]) if variant.change else own
            attempts = np.mean(sizes.attempts_per(variant.unit))
            scale *= float(attempts / sizes.attempts_per("links").mean())
        longest = _longest_time(own)
        lag = variant.lag * min(np.diff(point.times), default=0.0)
        times = [max(time + lag, 0.0) * scale for time in point.times]
        may_never_end = variant.flips and (variant.changes_runs or has_cut_runs)
        if times and may_never_end and times[-1] > self._longest_curve(i):
            return replace(own, columns={name: column[:0] for name, column in own.columns.items()})
        if not times:
            limit = math.inf if model.max_time is None else model.max_time * scale
            # If the limit cuts runs off, it cut the user's too, and must stay as it is.
            if not has_cut_runs or limit == math.inf:
                limit = min(limit, longest, _ample_time(point) * scale + 1)
            model = model.changed(max_time=limit)
        return self._sampler.sample(model, runs, times, variant).as_written_by(variant)


def _longest_time(own: Sample) -> float:
    return _TIMES_OUR_LONGEST * max(float(own.columns["time"].max()), 1)


def _ample_time(point: Point) -> float:
    """Return a time, in the user's unit, that runs like the user's will hardly exceed."""
    limits = [
        each.values.high.max() * (_TIMES_THEIR_LONGEST if each.error is None else _TIMES_THEIR_MEAN)
        for each in point.quantities
        if each.name == "time"
    ]
    return max(limits, default=math.inf)
