"""`check`: every engine against the others and the exact chain, and a user's runs against ours."""

from typing import Unpack

import numpy as np
import pandas as pd

from triadyn.checking.bench import Bench
from triadyn.checking.laws import OBSERVABLES
from triadyn.checking.report import FALSE_ALARM, MIN_ROWS, Check
from triadyn.common import checks
from triadyn.common.options import public
from triadyn.files.output import PathLike
from triadyn.files.runs import as_runs, read_runs
from triadyn.model.description import make_model
from triadyn.model.options import RunOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike

COLUMNS = (*OBSERVABLES, "frozen", "size", "p")


@public
def check(
    graph: GraphLike,
    *,
    against: pd.DataFrame | PathLike | None = None,
    runs: int | None = None,
    reference_runs: int | None = None,
    rng: Seed = None,
    workers: int | None = None,
    progress: bool = True,
    **options: Unpack[RunOptions[float]],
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
    for name, count in (("runs", runs), ("reference_runs", reference_runs)):
        checks.integer(name, MIN_ROWS if count is None else count, least=MIN_ROWS)
    model = make_model(graph, **options)
    table = None if against is None else _rows_for(against, model.size, model.p, model.encoding)
    seed = seed_from(rng)
    bench = Bench(model, seed, workers, progress)
    bench.plan(table, runs)
    bench.compare_engines(reference_runs)
    hints = [] if table is None else bench.compare_table(table)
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
        seed=seed,
    )


def _rows_for(
    against: pd.DataFrame | PathLike, size: int, p: float, encoding: str | None
) -> pd.DataFrame:
    if not isinstance(against, pd.DataFrame):
        against = read_runs(against, columns=COLUMNS, encoding=encoding)
    table = as_runs(against, COLUMNS)
    if not set(OBSERVABLES) & set(table):
        raise ValueError(f"the table needs one of the columns {', '.join(OBSERVABLES)}")
    for name, value in (("size", size), ("p", p)):
        if name in table and table[name].nunique() > 1:  # the table of a sweep
            table = table[np.isclose(table[name], value, rtol=0, atol=1e-6)]
    if table.empty:
        raise ValueError(f"the table has no runs with size {size} and p {p:g}")
    return table
