"""From a sweep or a table to the runs of one model, which vary in the size and one option."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from triadyn.io.output import PathLike
from triadyn.io.tables.runs import as_runs, is_ours
from triadyn.scaling.bootstrap import AVERAGES, MIN_RUNS
from triadyn.scaling.options import AXES
from triadyn.scaling.subject import Subject, listed
from triadyn.sweeps.stored import Sweep, open_sweep

Blocks = tuple[pd.DataFrame | None, pd.DataFrame | None]  # clusters and masses

_REQUIRED = ("size", "links", "largest")
_MEASURED = ("frozen", "jammed", "time", "negative", "clusters", "sum_squares", *AVERAGES)
_KINDS = ("topology", "boundary", "rule", "k")  # if a table has them, they must not vary


@dataclass(frozen=True)
class Selection:
    """In `runs` and `blocks`, the column p holds whichever option the analysis is over."""

    subject: Subject
    runs: pd.DataFrame
    blocks: Blocks
    outcomes: pd.DataFrame
    notes: list[str]


def select(
    data: Sweep | pd.DataFrame | PathLike,
    blocks: Blocks,
    over: str | None,
    sizes: Iterable[int] | None,
    picked: Mapping[str, list[float] | None],
) -> Selection:
    if not isinstance(data, Sweep | pd.DataFrame) and Path(data).is_dir():
        data = open_sweep(data)
    source, seed, model = None if isinstance(data, pd.DataFrame) else str(data), None, {}
    if isinstance(data, Sweep):
        source, seed, blocks = str(data.path), data.seed, (data.clusters, data.masses)
        data, model = data.runs, data.manifest["parameters"]
    runs, notes = _checked(data, over, [name for name in picked if picked[name]])
    varied = [name for name in AXES if name in runs and runs[name].nunique() > 1]
    for name, values in {"size": None if sizes is None else list(sizes), **picked}.items():
        runs = runs if values is None else _at(runs, name, values)
    if runs.empty:
        raise ValueError("there is nothing to analyse: no runs")
    axis = _axis(runs, over)
    if over is None and axis != "p" and runs[axis].nunique() > 1:
        notes.append(f"the analysis is over {axis}, the only option that varies")
    fixed = {n: runs[n].iloc[:1].tolist()[0] for n in (*_KINDS, *AXES) if n in runs and n != axis}
    model = {
        n: value for n, value in (model | fixed).items() if n != axis and value not in (None, "")
    }
    runs = runs.assign(p=runs[axis], jammed=runs.get("jammed", False))
    runs["frozen"] = runs.get("frozen", True) & ~runs["jammed"]
    outcomes = _outcomes(runs).rename(columns={"p": axis})
    # Runs that were all meant to stop at one time are a fair sample, whether they froze or not.
    timed = "temperature" in runs or any(name in runs for name in AVERAGES)
    frozen = not (timed and outcomes["cut_off"].any())
    if frozen:
        runs = runs.drop(columns=list(AVERAGES), errors="ignore")
        clusters, masses = (_matching(table, axis, fixed, varied) for table in blocks)
    else:
        runs = runs.drop(columns="time", errors="ignore").assign(frozen=True, jammed=False)
        clusters = masses = None  # they count frozen runs only
        notes.append("these are not frozen states: each run counts as it was when it stopped")
    subject = Subject(axis, model, source, seed, frozen)
    return Selection(subject, runs, (clusters, masses), outcomes, notes)


def _checked(
    data: pd.DataFrame | PathLike, over: str | None, picked: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    """Without the blank columns. `over` and the `picked` columns are surely options."""
    unnamed = [name for name in (*AXES, *_KINDS) if name not in ("p", over, *picked)]
    runs, notes = as_runs(data, (*_REQUIRED, *AXES, *_MEASURED, *_KINDS), optional=unnamed), []
    if absent := [name for name in _REQUIRED if name not in runs]:
        raise ValueError(f"the table lacks the columns {', '.join(absent)}")
    if (runs["largest"] > runs["links"]).any() or (runs["largest"] % 1).any():
        raise ValueError("largest must count links: a whole number, and at most links")
    if (runs["size"] < 1).any() or (runs["size"] % 1).any():
        raise ValueError("size must be a whole number, 1 or more")
    is_foreign = not is_ours(runs.columns)
    runs = runs.dropna(axis="columns", how="all") if len(runs) else runs
    if is_foreign and "p" in runs and runs["p"].nunique() > 1 and over in (None, "p"):
        for name in [name for name in unnamed if name in runs and _describes_runs(runs, name)]:
            del runs[name]
            notes.append(f"the column {name} is ignored: it looks measured, and not swept")
    for name in runs.filter(AXES):
        try:
            runs[name] = _rounded(runs, name)
        except ValueError:  # such as a count of positive links
            if name not in unnamed:
                raise
            del runs[name]
            notes.append(f"the column {name} is ignored: its values cannot be those of the option")
    return runs, notes


def _describes_runs(runs: pd.DataFrame, name: str) -> bool:
    """Like a mean degree: it follows from the size and p, or many of its values are rare."""
    if runs[name].nunique() <= 1:
        return False
    counts = runs.groupby(["size", "p", name]).size()
    follows = len(counts) == runs.groupby(["size", "p"]).ngroups
    return follows or (counts < MIN_RUNS).mean() > 0.1


def _rounded(table: pd.DataFrame, name: str) -> pd.Series:
    values = table[name].dropna().unique()
    return table[name].map({value: AXES[name].check(name, value) for value in values})


def _at(runs: pd.DataFrame, name: str, values: list[Any]) -> pd.DataFrame:
    if name not in runs:
        raise ValueError(f"the runs have no values of {name}: leave out `{name}`")
    present = sorted(set(runs[name].tolist()))
    for value in sorted(set(values) - set(present)):
        raise ValueError(f"there are no runs of {name} {value}, only of {listed(present)}")
    return runs[runs[name].isin(values)]


def _axis(runs: pd.DataFrame, over: str | None) -> str:
    """The option to analyse over. Runs that differ in another are of different models."""
    for name in _KINDS:
        if name in runs and runs[name].nunique(dropna=False) > 1:
            raise ValueError(
                f"the runs differ in {name}, so they are of several models: make a table of each, "
                "or rename the column if it means something else"
            )
    if runs.filter(AVERAGES).isna().any(axis=None):
        raise ValueError("only some runs have time averages: make a table of each kind")
    given = [name for name in AXES if name in runs]
    if over is not None and over not in given:
        mend = f"give `over={given[0]}`" if len(given) == 1 else "leave out `over`"
        raise ValueError(f"the runs have no values of {over}: {mend if given else 'add them'}")
    if not given:
        raise ValueError(f"the table lacks a column for what varies: one of {', '.join(AXES)}")
    varying = [name for name in given if runs[name].nunique() > 1]
    axis = over or max(varying or given, key=lambda name: runs[name].nunique())
    if others := [name for name in varying if name != axis]:
        found = (f"{name} = {listed(sorted(set(runs[name])))}" for name in varying)
        mend = " ".join(f"`{name}={runs[name].mode()[0]:.15g}`" for name in others)
        mend = f"`over={axis}` {mend}" if axis in varying else f"`over={others[0]}`"
        raise ValueError(
            f"the runs vary in {' and in '.join(found)}, and only the option that is analysed may "
            f"vary: give, for example, {mend.replace('` `', '` with `')}"
        )
    return axis


def _matching(
    table: pd.DataFrame | None, axis: str, fixed: Mapping[str, Any], varied: list[str]
) -> pd.DataFrame | None:
    """The rows of a table of clusters or masses that go with the selected runs."""
    if table is None:
        return None
    if absent := [name for name in dict.fromkeys([axis, *varied]) if name not in table]:
        raise ValueError(f"`clusters` and `masses` need the column {absent[0]}, like the runs")
    for name in AXES.keys() & fixed.keys() & set(table):
        table = table[_rounded(table, name) == fixed[name]]
    return table.assign(p=_rounded(table, axis))


def _outcomes(runs: pd.DataFrame) -> pd.DataFrame:
    ends = runs.assign(runs=1, cut_off=~(runs["frozen"] | runs["jammed"]))
    return ends.groupby(["size", "p"], as_index=False)[
        ["runs", "frozen", "jammed", "cut_off"]
    ].sum()
