"""Test a table of runs, a table of means or a curve against our own runs of the model."""

import math
from contextlib import AbstractContextManager
from typing import Any

import numpy as np

from triadyn.common.progress import Status, working
from triadyn.crosscheck.causes.findings import Findings
from triadyn.crosscheck.report import FALSE_ALARM, MIN_ROWS
from triadyn.crosscheck.sampling import TRIAL_RUNS, Sample, Sampler, affordable_runs
from triadyn.crosscheck.scope import Scope
from triadyn.crosscheck.statistics.compare import detectable_shift
from triadyn.crosscheck.statistics.distributions import Distributions, exact_distributions
from triadyn.crosscheck.tables.diagnosis import Diagnosis
from triadyn.crosscheck.tables.measurements import Measurements, Point
from triadyn.crosscheck.tables.rivals import RivalTests
from triadyn.crosscheck.tables.trials import RUNS_PER_USER_RUN, Trials
from triadyn.io.tables.runs import FLAGS

_MAX_EXACT_LINKS = 16  # a larger chain takes longer than many runs
_USUAL_RUNS, _MAX_RUNS = 5000, 400_000
_MAX_SHARING_POINTS = 10  # up to this many points share the usual number of runs
_MAX_OVERSPENDING = 10  # to match the user's runs, we make up to this many times the affordable
_MAX_CURVE_VALUES = 10**6  # runs times the number of times
_INFERRED_RUNS_FACTOR = 3  # a number of runs that is inferred from errors may be this far off
_MAX_ERROR_RATIO = 3  # a stated error may be this many times what our runs' spread implies
_MIN_RIVAL_RUNS = 200  # of a rival model, however few runs the file has
_GIVE_LIMIT = (
    "give the file's time limit as `max_time`, or use `curve`, or `average` for time averages"
)


class TableCheck:
    """The comparisons of a user's measurements. The constructor makes our runs.

    `run` uses this class and `logs.verdict.LogCheck` through the same methods.
    """

    def __init__(self, measurements: Measurements, sampler: Sampler, runs: int | None) -> None:
        self._measurements, self._points, self._sampler = measurements, measurements.points, sampler
        self.source = measurements.source
        self.models = [point.model for point in self._points]
        self._samples = [self._sample(point, runs) for point in self._points]
        self._exact = [self._exact_distributions(point) for point in self._points]
        pairs = zip(self._points, self._samples, strict=True)
        self._user_runs = [point.user_runs(sample) for point, sample in pairs]

    def _sample(self, point: Point, runs: int | None) -> Sample:
        """Make our runs for one point, after a few trial runs have shown that they compare."""
        model, remedy = point.model, _GIVE_LIMIT
        has_no_limit = model.max_time is None and not point.times
        if has_no_limit and not model.can_freeze:
            raise ValueError(f"the {model.rule_name} rule never freezes: {remedy}")
        trial = self._sampler.sample(model, TRIAL_RUNS, point.times)
        if has_no_limit and (self._measurements.has_cut_runs or not trial.has_ended.all()):
            raise ValueError(f"some runs do not freeze: {remedy}")
        has_only_time = all(quantity.name == "time" for quantity in point.quantities)
        if has_only_time and not (point.times or trial.has_ended.any()):
            what = "a column beside time, which is just the limit"
            raise self.source.missing_columns(what, "negative")
        return self._sampler.sample(
            model, runs or _default_runs(point, trial, len(self._points)), point.times
        )

    def _exact_distributions(self, point: Point) -> Distributions:
        if point.model.topology.links > _MAX_EXACT_LINKS or self._measurements.subject != "table":
            return {}
        return exact_distributions(point.model, point.model.time_limit) or {}

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows for `Check.comparisons`, one for each quantity."""
        rows, subject = [], self._measurements.subject
        for point, sample, exact, user_runs in zip(
            self._points, self._samples, self._exact, self._user_runs, strict=True
        ):
            outcomes = point.outcomes(sample, exact)
            for quantity, runs, outcome in zip(point.quantities, user_runs, outcomes, strict=True):
                against = "exact" if quantity.exact(exact) else point.model.kernel
                name = quantity.name + quantity.where
                rows.append(outcome.as_row(subject, against, name, round(runs)))
        return rows

    @property
    def _typical_user_runs(self) -> float:
        return float(np.median([max(runs) for runs in self._user_runs]))

    @property
    def _are_runs_inferred(self) -> bool:
        """Whether the file gives errors, but not the number of runs."""
        first = self._points[0].quantities[0]
        return first.error is not None and first.runs is None

    @property
    def is_enough(self) -> bool:
        """Whether the file has enough runs for the verdict "agree"."""
        allowance = _INFERRED_RUNS_FACTOR if self._are_runs_inferred else 1
        return self._typical_user_runs >= self._measurements.min_runs / allowance

    def notes(self) -> list[str]:
        """Return remarks on how the file was read, and on what the comparison can show."""
        notes, subject = list(self._measurements.notes), self._measurements.subject
        frozen = np.concatenate([sample.columns["frozen"] for sample in self._samples]).mean()
        if subject == "means" and 0 < frozen < 1:
            notes.append(f"our means are over the {frozen:.1%} of runs that freeze")
        jammed = np.mean([sample.columns["jammed"].mean() for sample in self._samples])
        if subject == "table" and jammed and not self.source.has_any(*FLAGS):
            notes.append(
                f"{jammed:.1%} of runs jam, and their time is that of the last flip: if yours go "
                "on, add a column jammed"
            )
        if subject == "averages" and self._are_runs_inferred:
            notes.append(
                "with no column runs, your errors are taken on trust: those from a single run "
                "must allow for the correlation between its times"
            )
        return notes

    def scope(self) -> Scope:
        """Say what the data have excluded, given that they pass every comparison."""
        if misfit := self._misfit_of_errors():
            return Scope(False, misfit)
        with self._working("testing what else would agree"):
            trials = Trials(self._points, self._samples, self._sampler, _MIN_RIVAL_RUNS)
            return RivalTests(self._measurements, trials).scope()

    def _misfit_of_errors(self) -> str | None:
        """Say so if the errors in some column are far larger than the number of runs allows."""
        ratios: dict[str, list[float]] = {}
        for point, sample in zip(self._points, self._samples, strict=True):
            for quantity, runs in zip(point.quantities, point.effective_runs(sample), strict=True):
                if quantity.error and quantity.runs:
                    ratios.setdefault(quantity.name, []).append(math.sqrt(quantity.runs / runs))
        for name, each in ratios.items():
            if (ratio := np.median(each)) > _MAX_ERROR_RATIO:
                return (
                    f"the errors of {name} do not fit the column runs, being {ratio:.3g} times too "
                    f"large: if they are standard deviations, call their column {name}_std"
                )
        return None

    def _note_on_power(self) -> str:
        """Say how small a shift of a mean would be caught, in the normal approximation."""
        pairs = zip(self._points, self._samples, strict=True)
        counts = [each for point, sample in pairs for each in point.effective_runs(sample)]
        runs, comparisons = float(np.median(counts)), len(counts)
        error = math.sqrt(1 / runs + (0 if self._exact[0] else 1 / len(self._samples[0])))
        shift = detectable_shift(FALSE_ALARM, comparisons) * error
        data = "1 run" if round(runs) == 1 else f"{runs:.0f} runs"
        if self._points[0].quantities[0].error is not None:
            data = f"errors like those of {data}"
        return (
            f"with {data}, a mean that is off by {shift:.2g} standard deviations is caught 9 times "
            "in 10"
        )

    def details(self, _rows: list[dict[str, Any]]) -> dict[str, Any]:
        """Return the fields of `Check` that belong to this kind of file."""

        def draw(figure: Any) -> None:
            from triadyn.crosscheck.picture import draw_measurements

            draw_measurements(self._measurements, self._samples, figure)

        return {"_min_runs": self._measurements.min_runs, "_picture": draw}

    def confirm(self) -> Findings:
        """Return the remarks that hold only if the file agrees, as they rest on our spread."""
        remarks = [self._note_on_power()]
        if self._are_runs_inferred and self._typical_user_runs < _INFERRED_RUNS_FACTOR:
            remarks.append(
                "the errors are as large as one run's spread: if they are standard deviations, "
                "call their columns NAME_std, and add a column runs"
            )
        return Findings(1.0, remarks=remarks)

    def explain(self, p_value: float) -> Findings:
        """Search for the cause of a disagreement that has this p-value."""
        with self._working("looking for the cause") as status:
            trials = Trials(self._points, self._samples, self._sampler)
            return Diagnosis(trials, status).search(p_value)

    def _working(self, text: str) -> AbstractContextManager[Status]:
        """Show one status line from now on, in place of a progress bar for each variant."""
        shows_progress, self._sampler.progress = self._sampler.progress, False
        return working(text, shows_progress)


def _default_runs(point: Point, trial: Sample, points: int) -> int:
    """Choose our number of runs, from the user's number and from the cost of the trial runs."""
    user_runs = int(np.median(point.user_runs(trial)))
    flips, links, time = (trial.columns[name].mean() for name in ("flips", "links", "time"))
    affordable = affordable_runs(point.model, flips, links, time * links)
    to_match_user = min(RUNS_PER_USER_RUN * user_runs, _MAX_OVERSPENDING * affordable, _MAX_RUNS)
    usual = min(_USUAL_RUNS, affordable) // min(points, _MAX_SHARING_POINTS)
    runs = max(usual, to_match_user, MIN_ROWS)
    return min(runs, _MAX_CURVE_VALUES // max(len(point.times), 1))
