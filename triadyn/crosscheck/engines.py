"""The self-test: every engine against the others, and against the exact chain."""

import math
from typing import Any

from triadyn.crosscheck.report import MIN_ROWS
from triadyn.crosscheck.sampling import Sampler
from triadyn.crosscheck.statistics.compare import Outcome, Values, compare
from triadyn.crosscheck.statistics.distributions import (
    Distributions,
    exact_distributions,
    sampled_distributions,
)
from triadyn.model.description import Model
from triadyn.simulation.result import Result

TRIAL_RUNS = 8
# Default efforts, counted in work rather than seconds so that a seed fixes the outcome.
_FAST_FLIPS, _FAST_RUNS, _FAST_CYCLES = 10**8, 20_000, 10**6
_REFERENCE_ATTEMPTS, _REFERENCE_RUNS = 10**6, (100, 2000)
_REFERENCE_LINKS, _REFERENCE_CYCLES = 5000, 10**5


def as_row(
    subject: str, against: str, observable: str, runs: int, found: Outcome
) -> dict[str, Any]:
    row = {"subject": subject, "against": against, "observable": observable, "runs": runs}
    return row | {name: value for name, value in vars(found).items() if name != "p_value_of_mean"}


def affordable_runs(model: Model, flips: float, links: float, attempts: float) -> int:
    """How many runs of this size take about a second."""
    work = flips + links * (100 if model.draws_graphs else 1)
    work += 0 if model.rule_name == "local" else attempts / 4
    work += 300 * (attempts + 20 * links) if model.engine == "reference" else 0
    return max(int(_FAST_FLIPS / (work + 1)), MIN_ROWS)


class SelfTest:
    """It fills `rows` and `notes` as it is made."""

    def __init__(
        self, model: Model, sampler: Sampler, runs: int | None, reference_runs: int | None
    ) -> None:
        self._model, self._sampler = model, sampler
        self.rows: list[dict[str, Any]] = []
        self.notes: list[str] = []
        trial = self._trial()
        flips, attempts = trial.runs["flips"].mean(), trial.runs["time"].mean() * trial.links
        self._runs = runs or min(affordable_runs(model, flips, trial.links, attempts), _FAST_RUNS)
        self._ours = self._sample(self._runs)
        self._compare_engines(exact_distributions(self._model, trial.max_time), reference_runs)

    def _trial(self) -> Result:
        model = self._model
        if model.can_freeze or model.max_time is not None:
            trial = self._sample(TRIAL_RUNS)
            if model.max_time is not None or trial.frozen + trial.jammed == TRIAL_RUNS:
                return trial
        links = max(model.topology.links * model.keep, 1)
        self._model = model.changed(max_time=float(math.ceil(2000 / links)))
        self.notes.append(f"runs do not freeze, so all are cut at time {self._model.max_time:g}")
        return self._sample(TRIAL_RUNS)

    def _compare_engines(self, exact: Distributions | None, reference_runs: int | None) -> None:
        ours, samples = self._ours, {}
        for kernel in self._model.fast_kernels()[1:]:
            if ours.kernel == "complete" and ours.cycles > _FAST_CYCLES:
                self.notes.append("the graph kernel is left out: there are too many cycles to list")
            else:
                samples[kernel] = self._sample(self._runs, kernel=kernel)
        if ours.kernel != "reference" and (reference := self._reference(reference_runs)):
            samples["reference"] = reference
        if not (self.rows or samples or exact):
            samples[f"{ours.kernel} again"] = self._sample(self._runs)
            self.notes.append("no second engine ran, so the kernel is only compared with itself")
        for name, result in samples.items():
            self._compare(name, result, ours.kernel, sampled_distributions(ours.runs))
        for name, result in ({ours.kernel: ours} | samples).items() if exact else ():
            self._compare(name, result, "exact", exact or {})

    def _reference(self, runs: int | None) -> Result | None:
        """Whole runs if they are affordable. Else it is compared here at an early time, or not."""
        ours, (fewest, most) = self._ours, _REFERENCE_RUNS
        links = max(ours.links, 1)
        set_up = 20 * links + 3 * min(ours.cycles, 10**9)  # a run's overhead, in attempts
        affordable = int(_REFERENCE_ATTEMPTS / (ours.runs["time"].mean() * links + set_up))
        if runs or affordable >= fewest:
            return self._sample(runs or min(affordable, most), kernel="reference")
        if links > _REFERENCE_LINKS or ours.cycles > _REFERENCE_CYCLES:
            self.notes.append("the reference is left out as too slow: `reference_runs` forces it")
            return None
        limit = min(_REFERENCE_ATTEMPTS / fewest / links, ours.max_time)
        early = self._sample(fewest, kernel="reference", max_time=limit)
        fast = self._sample(min(self._runs, 10 * fewest), max_time=limit)
        self._compare("reference", early, ours.kernel, sampled_distributions(fast.runs))
        self.notes.append(f"the reference is slow here, so it is compared at time {limit:.3g}")
        return None

    def _sample(self, runs: int, kernel: str | None = None, **changes: Any) -> Result:
        model = self._model.changed(**changes).on_kernel(kernel or self._model.kernel)
        return self._sampler.result(model, runs)

    def _compare(self, subject: str, result: Result, against: str, laws: Distributions) -> None:
        for name in sorted(laws):
            outcome = compare(Values.exactly(result.runs[name]), laws[name])
            self.rows.append(as_row(subject, against, name, len(result.runs), outcome))
