"""The samples and comparisons of one `check`."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from triadyn.checking.compare import Values, compare
from triadyn.checking.hints import usual_causes
from triadyn.checking.laws import OBSERVABLES, Laws, exact_laws, sampled_laws
from triadyn.checking.report import FALSE_ALARM, MIN_ROWS
from triadyn.model.description import Model
from triadyn.model.seeds import seed_from
from triadyn.simulating.result import Result
from triadyn.simulating.run import run_model

# Default efforts, counted in work rather than seconds so that a seed fixes the outcome.
_FAST_FLIPS, _FAST_RUNS, _FAST_CYCLES = 10**8, 20_000, 10**6
_REFERENCE_ATTEMPTS, _REFERENCE_RUNS = 10**6, (100, 2000)
_REFERENCE_LINKS, _REFERENCE_CYCLES = 5000, 10**5
_TRIAL_RUNS = 8


class Bench:
    """Call `plan`, `compare_engines` and `compare_table` in turn; they fill `rows` and `notes`."""

    def __init__(self, model: Model, seed: int, workers: int | None, progress: bool):
        self.model = model
        self._seeds = np.random.default_rng(seed)
        self._options: dict[str, Any] = {"workers": workers, "progress": progress}
        self.rows: list[dict[str, Any]] = []
        self.notes: list[str] = []

    def plan(self, table: pd.DataFrame | None, runs: int | None) -> None:
        """Settle the time limit and the number of runs, with the help of a few trial runs."""
        trial = self._sample(_TRIAL_RUNS)
        links, table_rows = max(trial.links, 1), 0 if table is None else len(table)
        table_is_cut = table is not None and "frozen" in table and not table["frozen"].all()
        if self.model.max_time is None and (table_is_cut or trial.frozen < _TRIAL_RUNS):
            if table is not None:
                raise ValueError("some runs do not freeze: give the table's time limit as max_time")
            self.model = self.model.changed(max_time=float(math.ceil(2000 / links)))
            self.notes.append(f"runs do not freeze, so all are cut at time {self.model.max_time:g}")
            trial = self._sample(_TRIAL_RUNS)
        affordable = int(_FAST_FLIPS / (trial.runs["flips"].mean() + links))
        self._runs = runs or min(max(affordable, MIN_ROWS), _FAST_RUNS)
        # Our sample should be the larger one, so that the table's size sets the power.
        self._ours = self._sample(runs or int(np.clip(4 * table_rows, self._runs, 10 * self._runs)))
        self._exact = exact_laws(self.model, trial.max_time)

    def compare_engines(self, reference_runs: int | None) -> None:
        model, ours = self.model, self._ours
        samples = {}
        for kernel in model.fast_kernels()[1:]:
            if ours.kernel == "complete" and ours.cycles > _FAST_CYCLES:
                self.notes.append("the graph kernel is left out: there are too many cycles to list")
            else:
                samples[kernel] = self._sample(self._runs, kernel=kernel)
        if reference := self._reference(reference_runs):
            samples["reference"] = reference
        if not (self.rows or samples or self._exact):
            samples[f"{ours.kernel} again"] = self._sample(self._runs)
            self.notes.append("no second engine ran, so the kernel is only compared with itself")
        for name, result in samples.items():
            self._compare_runs(name, result, ours.kernel, sampled_laws(ours.runs))
        if self._exact:
            for name, result in ({ours.kernel: ours} | samples).items():
                self._compare_runs(name, result, "exact", self._exact)

    def compare_table(self, table: pd.DataFrame) -> list[str]:
        """Returns hints at the cause of a disagreement."""
        ours = self._ours
        laws = self._exact or sampled_laws(ours.runs)
        readers = dict.fromkeys(OBSERVABLES, Values.exactly) | {"time": Values.rounded}
        as_read = {name: read(table[name]) for name, read in readers.items() if name in table}
        values = dict(as_read)
        if "time" in values and self.model.keep == 1:
            values["time"] = values["time"].on_grid(max(self.model.topology.links, 1))
        self._compare("table", values, "exact" if self._exact else ours.kernel, laws)
        level = FALSE_ALARM / len(self.rows)
        error = math.sqrt(1 / len(table) + (0 if self._exact else 1 / len(ours.runs)))
        shift = (stats.norm.isf(level / 4) + stats.norm.isf(0.1)) * error
        self.notes.append(
            f"with {len(table)} rows, a mean that is off by {shift:.2g} standard deviations is "
            "caught 9 times in 10"
        )
        failed = [row["observable"] for row in self.rows[-len(values) :] if row["p_value"] < level]

        def mirrored() -> Laws:
            # At 1 - p the runs may never freeze, so they get little more time than the table's.
            limit = min(ours.max_time, 3 * float(table.get("time", ours.runs["time"]).max()))
            runs = min(self._runs, 2000, max(int(_FAST_FLIPS / (limit * ours.links + 1)), MIN_ROWS))
            return sampled_laws(self._sample(runs, p=1 - self.model.p, max_time=limit).runs)

        return usual_causes(as_read, failed, laws, ours, mirrored) if failed else []

    def _reference(self, runs: int | None) -> Result | None:
        """Whole runs if they are affordable. Else it is compared here at an early time, or not."""
        ours, (fewest, most) = self._ours, _REFERENCE_RUNS
        links = max(ours.links, 1)
        set_up = 20 * links + 3 * min(ours.cycles, 10**9)  # a run's overhead, in attempts
        affordable = int(_REFERENCE_ATTEMPTS / (ours.runs["time"].mean() * links + set_up))
        if runs or affordable >= fewest:
            return self._sample(runs or min(affordable, most), kernel="reference")
        if links > _REFERENCE_LINKS or ours.cycles > _REFERENCE_CYCLES:
            self.notes.append("the reference is left out as too slow: reference_runs forces it")
            return None
        limit = min(_REFERENCE_ATTEMPTS / fewest / links, ours.max_time)
        early = self._sample(fewest, kernel="reference", max_time=limit)
        fast = self._sample(min(self._runs, 10 * fewest), max_time=limit)
        self._compare_runs("reference", early, ours.kernel, sampled_laws(fast.runs))
        self.notes.append(f"the reference is slow here, so it is compared at time {limit:.3g}")
        return None

    def _sample(self, runs: int, kernel: str | None = None, **changes: Any) -> Result:
        """Runs of the model with some `changes`, from a seed of their own."""
        model = self.model.changed(**changes).on_kernel(kernel or self.model.kernel)
        return run_model(model, runs, seed_from(self._seeds), **self._options)

    def _compare_runs(self, subject: str, result: Result, against: str, laws: Laws) -> None:
        sample = {name: Values.exactly(result.runs[name]) for name in sorted(laws)}
        self._compare(subject, sample, against, laws)

    def _compare(
        self, subject: str, sample: Mapping[str, Values], against: str, laws: Laws
    ) -> None:
        for name, values in sample.items():
            outcome = dict(vars(compare(values, laws[name])))
            del outcome["p_value_of_mean"]
            names = {"subject": subject, "against": against, "observable": name}
            self.rows.append(names | {"runs": len(values.low)} | outcome)
