"""`check`: every engine against the others and the exact chain, and a user's runs against ours."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from refimpl import checks
from refimpl.cycles import BUDGET
from refimpl.graphs import Seed
from triadyn.checking.compare import Values, compare
from triadyn.checking.hints import usual_causes
from triadyn.checking.laws import OBSERVABLES, Laws, exact_laws, sampled_laws
from triadyn.checking.report import FALSE_ALARM, MIN_ROWS, Check
from triadyn.engines import Engine
from triadyn.files.output import PathLike
from triadyn.files.runs import checked_runs, read_runs
from triadyn.model import Model, fast_kernels, make_model, propensity, seed_from
from triadyn.simulation import Result, run_engine
from triadyn.topology import GraphLike, as_topology

COLUMNS = (*OBSERVABLES, "frozen", "size", "p")

# Default efforts, counted in work rather than seconds so that a seed fixes the outcome.
_FAST_FLIPS = 10**8
_REFERENCE_ATTEMPTS = 10**6
_REFERENCE_LINKS = 5000


def check(
    graph: GraphLike,
    *,
    p: float,
    size: int | None = None,
    k: int | None = None,
    against: pd.DataFrame | PathLike | None = None,
    runs: int | None = None,
    reference_runs: int | None = None,
    rng: Seed = None,
    keep: float = 1.0,
    start: str | None = None,
    positive: float | None = None,
    sign: str | None = None,
    max_time: float | None = None,
    workers: int | None = None,
    budget: float = BUDGET,
    progress: bool = True,
) -> Check:
    """Compare the distributions of time, negative links and the largest cluster.

    Parameters
    ----------
    against
        Your own runs, with any of the columns time, negative and largest.
    runs, reference_runs
        Runs of each fast kernel, and of the reference. By default, some seconds' worth.

    The other parameters are those of `simulate`.

    Examples
    --------
    >>> check("complete", size=4, p=0.3, runs=500, reference_runs=100, rng=1).agree
    True
    """
    p, topology = propensity(p), as_topology(graph, size, sign)
    for name, count in (("runs", runs), ("reference_runs", reference_runs)):
        checks.integer(name, MIN_ROWS if count is None else count, least=MIN_ROWS)
    model = make_model(
        topology, k=k, keep=keep, start=start, positive=positive, max_time=max_time, budget=budget
    )
    table = None if against is None else _rows_for(against, topology.size, p)
    bench = _Bench(model, p, seed_from(rng), workers, progress)
    bench.plan(table, runs)
    ours = bench.compare_engines(reference_runs)
    hints = [] if table is None else bench.compare_table(table, ours)
    comparisons = pd.DataFrame(bench.rows)
    comparisons["agree"] = comparisons["p_value"] * len(comparisons) >= FALSE_ALARM
    agree = bool(comparisons["agree"].all())
    return Check(
        agree=None if agree and table is not None and len(table) < MIN_ROWS else agree,
        p_value=min(1.0, float(comparisons["p_value"].min()) * len(comparisons)),
        false_alarm=FALSE_ALARM,
        comparisons=comparisons,
        hints=hints,
        notes=bench.notes,
        seed=bench.seed,
    )


def _rows_for(against: pd.DataFrame | PathLike, size: int, p: float) -> pd.DataFrame:
    is_table = isinstance(against, pd.DataFrame)
    table = checked_runs(against, COLUMNS) if is_table else read_runs(against, columns=COLUMNS)
    if not set(OBSERVABLES) & set(table):
        raise ValueError(f"the table needs one of the columns {', '.join(OBSERVABLES)}")
    for name, value in (("size", size), ("p", p)):
        if name in table and table[name].nunique() > 1:  # the table of a sweep
            table = table[np.isclose(table[name], value, rtol=0, atol=1e-6)]
    if table.empty:
        raise ValueError(f"the table has no runs with size {size} and p {p:g}")
    return table


class _Bench:
    """Makes the samples, each from its own seed, and collects comparisons and notes."""

    def __init__(self, model: Model, p: float, seed: int, workers: int | None, progress: bool):
        self.model, self.p, self.seed = model, p, seed
        self._seeds = np.random.default_rng(seed)
        self._options: dict[str, Any] = {"workers": workers, "progress": progress}
        self.rows: list[dict[str, Any]] = []
        self.notes: list[str] = []

    def sample(self, runs: int, p: float | None = None, **changes: Any) -> Result:
        engine = Engine(replace(self.model, **changes))
        return run_engine(
            engine, self.p if p is None else p, runs, seed_from(self._seeds), **self._options
        )

    def plan(self, table: pd.DataFrame | None, runs: int | None) -> None:
        """Settle the time limit and the number of runs, with the help of a few trial runs."""
        links = max(self.model.topology.links * self.model.keep, 1)
        if (
            self.model.max_time is None
            and table is not None
            and not table.get("frozen", np.True_).all()
        ):
            raise ValueError("the table has runs that are not frozen: give their limit as max_time")
        trial = self.sample(8)
        if self.model.max_time is None and trial.frozen < len(trial.runs):
            if table is not None:
                raise ValueError("runs do not freeze here: give the table's time limit as max_time")
            self.model = replace(self.model, max_time=float(math.ceil(2000 / links)))
            self.notes.append(f"runs do not freeze, so all are cut at time {self.model.max_time:g}")
            trial = self.sample(8)
        self._attempts = float((trial.runs["time"] * trial.runs["links"]).mean())
        affordable = int(_FAST_FLIPS / (trial.runs["flips"].mean() + links))
        self.runs = runs or min(max(affordable, MIN_ROWS), 20_000)
        self._table_runs = runs or max(
            self.runs, min(0 if table is None else 4 * len(table), 10 * self.runs)
        )
        self.exact = exact_laws(self.model, self.p, trial.max_time)

    def compare_engines(self, reference_runs: int | None) -> Result:
        """Returns the runs of the fastest kernel."""
        model = self.model
        first, *others = fast_kernels(model.topology, model.k, model.keep)
        ours = self.sample(self._table_runs)
        if first == "complete" and ours.cycles > 10**6:
            self.notes.append("the graph kernel is left out: there are too many cycles to list")
            others = []
        samples = {kernel: self.sample(self.runs, kernel=kernel) for kernel in others}
        links, laws = max(ours.links, 1), sampled_laws(ours.runs)
        affordable = int(_REFERENCE_ATTEMPTS / (self._attempts + 20 * links + 3 * ours.cycles))
        if reference_runs or affordable >= 2 * MIN_ROWS:
            samples["reference"] = self.sample(
                reference_runs or min(affordable, 2000), kernel="reference"
            )
        elif links <= _REFERENCE_LINKS and ours.cycles <= 20 * _REFERENCE_LINKS:
            limit = min(_REFERENCE_ATTEMPTS / (2 * MIN_ROWS) / links, ours.max_time)
            early = self.sample(2 * MIN_ROWS, kernel="reference", max_time=limit)
            fast = self.sample(min(self.runs, 1000), max_time=limit)
            self._add("reference", early.runs, first, sampled_laws(fast.runs))
            self.notes.append(f"the reference is slow here, so it is compared at time {limit:.3g}")
        else:
            self.notes.append("the reference is left out as too slow: reference_runs forces it")
        if not self.rows and not samples and not self.exact:
            samples[f"{first} again"] = self.sample(self.runs)
            self.notes.append("no second engine ran, so the kernel is only compared with itself")
        for name, result in samples.items():
            self._add(name, result.runs, first, laws)
        for name, result in ({first: ours} | samples if self.exact else {}).items():
            self._add(name, result.runs, "exact", self.exact or {})
        return ours

    def compare_table(self, table: pd.DataFrame, ours: Result) -> list[str]:
        """Returns the hints."""
        laws = self.exact or sampled_laws(ours.runs)
        values = {name: Values.exactly(table[name]) for name in OBSERVABLES if name in table}
        raw = dict(values)
        if "time" in values:
            raw["time"] = values["time"] = Values.rounded(table["time"])
            if self.model.keep == 1:
                values["time"] = raw["time"].on_grid(max(self.model.topology.links, 1))
        self._compare("table", values, "exact" if self.exact else ours.kernel, laws)
        level = FALSE_ALARM / len(self.rows)
        error = math.sqrt(1 / len(table) + (0 if self.exact else 1 / len(ours.runs)))
        shift = (stats.norm.isf(level / 4) + stats.norm.isf(0.1)) * error
        self.notes.append(
            f"with {len(table)} rows, a mean that is off by {shift:.2g} standard deviations is "
            "caught 9 times in 10"
        )
        failed = [row["observable"] for row in self.rows[-len(values) :] if row["p_value"] < level]

        def mirrored() -> Laws:
            # At 1 - p the runs may never freeze, so they get little more time than the table's.
            limit = min(ours.max_time, 3 * float(table.get("time", ours.runs["time"]).max()))
            runs = min(self.runs, 2000, max(int(_FAST_FLIPS / (limit * ours.links + 1)), MIN_ROWS))
            return sampled_laws(self.sample(runs, 1 - self.p, max_time=limit).runs)

        return usual_causes(raw, failed, laws, ours, mirrored) if failed else []

    def _add(self, subject: str, runs: pd.DataFrame, against: str, laws: Laws) -> None:
        self._compare(
            subject, {name: Values.exactly(runs[name]) for name in sorted(laws)}, against, laws
        )

    def _compare(
        self, subject: str, sample: Mapping[str, Values], against: str, laws: Laws
    ) -> None:
        for name, values in sample.items():
            outcome = dict(vars(compare(values, laws[name])))
            del outcome["p_value_of_mean"]
            names = {"subject": subject, "against": against, "observable": name}
            self.rows.append(names | {"runs": len(values.low)} | outcome)
