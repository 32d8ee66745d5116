"""The self-test, which compares our engines with each other and with the exact chain.

The model's default kernel is compared with every other fast kernel that can run it, and with the
reference. On a small graph, each of them is also compared with the exact chain.
"""

import math
from typing import Any

from triadyn.crosscheck.sampling import (
    REFERENCE_ATTEMPTS_PER_LINK,
    TRIAL_RUNS,
    Sampler,
    affordable_runs,
)
from triadyn.crosscheck.statistics.compare import Values, compare
from triadyn.crosscheck.statistics.distributions import (
    Distributions,
    exact_distributions,
    sampled_distributions,
)
from triadyn.model.description import Model
from triadyn.simulation.result import Result

# The default effort is counted in work and not in seconds, so that a seed fixes the outcome.
_MAX_FAST_RUNS = 20_000
_MAX_LISTED_CYCLES = 10**6
_ATTEMPTS_IF_ENDLESS = 2000  # runs that do not freeze are cut off after about this many
_REFERENCE_ATTEMPTS = 10**6  # in all its runs together
_REFERENCE_RUNS = (100, 2000)  # the fewest and the most
_MAX_REFERENCE_LINKS, _MAX_REFERENCE_CYCLES = 5000, 10**5
_REFERENCE_ATTEMPTS_PER_CYCLE = 3  # listing a cycle costs as much as these
_FAST_PER_REFERENCE_RUN = 10


class SelfTest:
    """The comparisons of our engines on one model. The constructor makes them.

    Attributes
    ----------
    rows : list of dict
        Rows for `Check.comparisons`.
    notes : list of str
        What was left out or cut short, and why.
    """

    def __init__(
        self, model: Model, sampler: Sampler, runs: int | None, reference_runs: int | None
    ) -> None:
        self._model, self._sampler = model, sampler
        self.rows: list[dict[str, Any]] = []
        self.notes: list[str] = []
        trial = self._trial()
        flips, attempts = trial.runs["flips"].mean(), trial.runs["time"].mean() * trial.links
        affordable = affordable_runs(model, flips, trial.links, attempts)
        self._runs = runs or min(affordable, _MAX_FAST_RUNS)
        self._default = self._sample(self._runs)
        self._compare_engines(exact_distributions(self._model, trial.max_time), reference_runs)

    def _trial(self) -> Result:
        """Make a few runs. If they have no time limit and do not end, give the model a limit."""
        model = self._model
        if model.can_freeze or model.max_time is not None:
            trial = self._sample(TRIAL_RUNS)
            if model.max_time is not None or trial.frozen + trial.jammed == TRIAL_RUNS:
                return trial
        links = max(model.topology.links * model.keep, 1)
        self._model = model.changed(max_time=float(math.ceil(_ATTEMPTS_IF_ENDLESS / links)))
        self.notes.append(f"runs do not freeze, so all are cut at time {self._model.max_time:g}")
        return self._sample(TRIAL_RUNS)

    def _compare_engines(self, exact: Distributions | None, reference_runs: int | None) -> None:
        default, others = self._default, {}
        for kernel in self._model.fast_kernels()[1:]:
            if default.kernel == "complete" and default.cycles > _MAX_LISTED_CYCLES:
                self.notes.append("the graph kernel is left out: there are too many cycles to list")
            else:
                others[kernel] = self._sample(self._runs, kernel=kernel)
        if default.kernel != "reference":
            if runs := reference_runs or self._affordable_reference_runs():
                others["reference"] = self._sample(runs, kernel="reference")
            else:
                self._compare_reference_early()
        if not (self.rows or others or exact):
            others[f"{default.kernel} again"] = self._sample(self._runs)
            self.notes.append("no second engine ran, so the kernel is only compared with itself")
        for name, result in others.items():
            self._compare(name, result, default.kernel, sampled_distributions(default.runs))
        if exact:
            for name, result in ({default.kernel: default} | others).items():
                self._compare(name, result, "exact", exact)

    def _affordable_reference_runs(self) -> int:
        """Return how many whole runs the reference should make, or 0 if it can afford too few."""
        default, links = self._default, max(self._default.links, 1)
        cycles = min(default.cycles, 10**9)  # the true number may be too large for a float
        set_up = REFERENCE_ATTEMPTS_PER_LINK * links + _REFERENCE_ATTEMPTS_PER_CYCLE * cycles
        runs = int(_REFERENCE_ATTEMPTS / (default.runs["time"].mean() * links + set_up))
        fewest, most = _REFERENCE_RUNS
        return min(runs, most) if runs >= fewest else 0

    def _compare_reference_early(self) -> None:
        """Compare the reference on runs that are cut off early, unless even those are too slow."""
        default, runs = self._default, _REFERENCE_RUNS[0]
        if default.links > _MAX_REFERENCE_LINKS or default.cycles > _MAX_REFERENCE_CYCLES:
            self.notes.append("the reference is left out as too slow: `reference_runs` forces it")
            return
        limit = min(_REFERENCE_ATTEMPTS / runs / max(default.links, 1), default.max_time)
        reference = self._sample(runs, kernel="reference", max_time=limit)
        fast = self._sample(min(self._runs, _FAST_PER_REFERENCE_RUN * runs), max_time=limit)
        self._compare("reference", reference, default.kernel, sampled_distributions(fast.runs))
        self.notes.append(f"the reference is slow here, so it is compared at time {limit:.3g}")

    def _sample(self, runs: int, kernel: str | None = None, **changes: Any) -> Result:
        model = self._model.changed(**changes).on_kernel(kernel or self._model.kernel)
        return self._sampler.result(model, runs)

    def _compare(self, subject: str, result: Result, against: str, expected: Distributions) -> None:
        """Add a row for each observable that has an `expected` distribution."""
        for name in sorted(expected):
            outcome = compare(Values.exactly(result.runs[name]), expected[name])
            self.rows.append(outcome.as_row(subject, against, name, len(result.runs)))
