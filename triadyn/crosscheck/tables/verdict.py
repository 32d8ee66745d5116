"""The verdict on a table, means or a curve."""

import math
from typing import Any

import numpy as np
from scipy import stats

from triadyn.common.progress import working
from triadyn.crosscheck.causes.findings import Findings
from triadyn.crosscheck.engines import TRIAL_RUNS, affordable_runs, as_row
from triadyn.crosscheck.report import FALSE_ALARM
from triadyn.crosscheck.sampling import Sample, Sampler
from triadyn.crosscheck.statistics.distributions import Distributions, exact_distributions
from triadyn.crosscheck.tables.diagnosis import Explainer
from triadyn.crosscheck.tables.measurements import Evidence, Point
from triadyn.io.tables.runs import FLAGS

_EXACT_LINKS = 16  # a larger chain takes longer than many runs
_FEWEST, _MOST, _MOST_VALUES = 5000, 400_000, 10**6


class FileCheck:
    def __init__(self, evidence: Evidence, sampler: Sampler, runs: int | None) -> None:
        self.evidence, self.source, self._sampler = evidence, evidence.source, sampler
        self.samples = [self._sample(point, runs) for point in evidence.points]
        self._exact = [self._exact_laws(point) for point in evidence.points]
        pairs = zip(evidence.points, self.samples, strict=True)
        self._behind = [point.runs_behind(sample) for point, sample in pairs]

    def _sample(self, point: Point, runs: int | None) -> Sample:
        model, mend = point.model, "give the file's time limit as `max_time`, or use `curve`"
        needs_limit = model.max_time is None and not point.times
        if needs_limit and not model.can_freeze:
            raise ValueError(f"the {model.rule_name} rule never freezes: {mend}")
        trial = self._sampler.sample(model, TRIAL_RUNS, point.times)
        ended = trial.columns["frozen"] | trial.columns["jammed"]
        if needs_limit and (self.evidence.has_cut_runs or not ended.all()):
            raise ValueError(f"some runs do not freeze: {mend}")
        has_only_time = all(each.name == "time" for each in point.quantities)
        if has_only_time and not (point.times or ended.any()):
            raise self.source.lacks("a column beside time, which is just the limit", "negative")
        if runs is None:
            # Our sample should be the larger one, so that the file's size sets the power.
            theirs = int(np.median(point.runs_behind(trial)))
            flips, links, time = (trial.columns[n].mean() for n in ("flips", "links", "time"))
            affordable = affordable_runs(model, flips, links, time * links)
            runs = max(min(_FEWEST, affordable), min(4 * theirs, 10 * affordable, _MOST))
            runs = min(runs, _MOST_VALUES // max(len(point.times), 1))
        return self._sampler.sample(model, runs, point.times)

    def _exact_laws(self, point: Point) -> Distributions:
        if point.model.topology.links > _EXACT_LINKS or self.evidence.subject != "table":
            return {}
        return exact_distributions(point.model, point.model.time_limit) or {}

    def rows(self) -> list[dict[str, Any]]:
        rows, evidence = [], self.evidence
        for point, sample, exact, behind in zip(
            evidence.points, self.samples, self._exact, self._behind, strict=True
        ):
            outcomes = point.outcomes(sample, exact)
            for each, runs, outcome in zip(point.quantities, behind, outcomes, strict=True):
                against = "exact" if each.exact in exact else point.model.kernel
                name = each.name + each.where
                rows.append(as_row(evidence.subject, against, name, round(runs), outcome))
        return rows

    @property
    def runs(self) -> float:
        """The user's, at a typical point."""
        return float(np.median([max(behind) for behind in self._behind]))

    @property
    def is_enough(self) -> bool:
        is_inferred = self._has_only_errors()  # and so only roughly known
        return self.runs >= self.evidence.fewest / (3 if is_inferred else 1)

    def _has_only_errors(self) -> bool:
        first = self.evidence.points[0].quantities[0]
        return first.error is not None and first.runs is None

    def notes(self) -> list[str]:
        notes, count = list(self.evidence.notes), sum(map(len, self._behind))
        error = math.sqrt(1 / self.runs + (0 if self._exact[0] else 1 / len(self.samples[0])))
        shift = (stats.norm.isf(FALSE_ALARM / count / 4) + stats.norm.isf(0.1)) * error
        runs = f"{self.runs:.0f} run{'s' * (round(self.runs) != 1)}"
        if self._has_only_errors():
            runs = f"errors like those of {runs}"
            if self.runs < 3:
                notes.append("the errors are as large as one run's spread: give those of the mean")
        notes.append(
            f"with {runs}, a mean that is off by {shift:.2g} standard deviations is caught 9 times "
            "in 10"
        )
        frozen = np.concatenate([sample.columns["frozen"] for sample in self.samples])
        if self.evidence.subject == "means" and 0 < frozen.mean() < 1:
            notes.append(f"our means are over the {frozen.mean():.1%} of runs that freeze")
        jammed = np.mean([sample.columns["jammed"].mean() for sample in self.samples])
        if self.evidence.subject == "table" and jammed and not self.source.found.keys() & {*FLAGS}:
            notes.append(
                f"{jammed:.1%} of runs jam, and their time is that of the last flip: if yours go "
                "on, add a column jammed"
            )
        return notes

    def details(self, _rows: list[dict[str, Any]]) -> dict[str, Any]:
        def draw(figure: Any) -> None:
            from triadyn.crosscheck.picture import draw_file

            draw_file(self.evidence, self.samples, figure)

        return {"_fewest": self.evidence.fewest, "_picture": draw}

    def confirm(self) -> Findings:
        return Findings(1.0)

    def explain(self, p_value: float) -> Findings:
        shown, self._sampler.progress = self._sampler.progress, False
        with working("looking for the cause", shown) as status:
            return Explainer(self.evidence, self.samples, self._sampler, status).explain(p_value)
