"""The first step of an analysis: check a sweep or a table, and select the runs of one model.

The selected runs may differ only in their size and in one option. Runs that differ in anything
else belong to different models, and pooling them would give a wrong answer with no sign of it. So
such a table is refused, with advice on how to pick one model from it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from refimpl.lattices import CELLS
from triadyn.io.output import PathLike
from triadyn.io.tables.runs import as_runs, is_ours
from triadyn.model.words import value_in_words
from triadyn.scaling import order_parameters
from triadyn.scaling.findings import DataDescription
from triadyn.scaling.fits import slopes
from triadyn.scaling.measurements import MIN_RUNS, TIME_AVERAGES
from triadyn.scaling.options import AXES
from triadyn.sweeps.stored import Sweep, open_sweep

_REQUIRED = ("size", "links")
_OPTIONAL = (
    *("largest", "negative", "clusters", "sum_squares"),
    *("frozen", "jammed", "time", "flips", *TIME_AVERAGES),
)
_CONSTANT = ("topology", "boundary", "rule", "k")  # if a table has these, they must not vary
_MAX_DIRECTIONS = 3  # in which a cluster can wrap
_MAX_RARE_FRACTION = 0.1  # of the values of a swept column, which may have too few runs


@dataclass(frozen=True)
class Selection:
    """The runs of one model, and what goes with them.

    In `runs`, `clusters` and `masses`, the column p holds whichever option the analysis is over.
    `runs` also has the columns order_parameter, and is_used, which marks the runs to average.
    """

    description: DataDescription
    runs: pd.DataFrame
    clusters: pd.DataFrame | None
    masses: pd.DataFrame | None
    outcomes: pd.DataFrame  # at each point, how many runs froze, jammed and were cut off
    notes: list[str]


def select(
    data: Sweep | pd.DataFrame | PathLike,
    clusters: pd.DataFrame | None,
    masses: pd.DataFrame | None,
    over: str | None,
    sizes: Iterable[int] | None,
    picked: Mapping[str, list[float] | None],
    of: str,
    wrapping: bool,
) -> Selection:
    """Read the runs, and keep those at the given sizes and at the picked values of the options.

    The arguments are those of `analyse`.
    """
    if not isinstance(data, Sweep | pd.DataFrame) and Path(data).is_dir():
        data = open_sweep(data)
    source = None
    seed = None
    parameters = {}
    observables: tuple[str, ...] = ()
    if isinstance(data, Sweep):
        source = str(data.path)
        seed = data.seed
        parameters = data.manifest["parameters"]
        observables = tuple(data.manifest["observables"])
        clusters, masses = data.clusters, data.masses
        data = data.runs
    elif not isinstance(data, pd.DataFrame):
        source = str(data)

    of = order_parameters.standard_name(of, observables)
    runs, notes = _read_runs(data, over, [name for name in picked if picked[name]], of)
    runs, without_value = order_parameters.with_order_parameter(runs, of)
    notes += without_value
    varied = _varying_options(runs)
    for name, values in {"size": sizes, **picked}.items():
        if values is not None:
            runs = _runs_at(runs, name, list(values))
    if runs.empty:
        raise ValueError("there is nothing to analyse: no runs")
    _require_one_kind(runs)
    axis = _choose_axis(runs, over)
    if over is None and axis != "p" and runs[axis].nunique() > 1:
        notes.append(f"the analysis is over {axis}, the only option that varies")
    fixed = _fixed_options(runs, axis)
    model = {
        name: value
        for name, value in (parameters | fixed).items()
        if name != axis and value not in (None, "")
    }

    runs = runs.assign(p=runs[axis], jammed=runs.get("jammed", False))
    runs["frozen"] = runs.get("frozen", True) & ~runs["jammed"]
    outcomes = _count_outcomes(runs).rename(columns={"p": axis})
    # Runs that were all meant to stop at one time are a fair sample, whether they froze or not.
    stop_at_one_time = "temperature" in runs or any(name in runs for name in TIME_AVERAGES)
    only_frozen = not (stop_at_one_time and outcomes["cut_off"].any())
    runs["is_used"] = runs["frozen"] if only_frozen else True
    if only_frozen:
        runs = runs.drop(columns=list(TIME_AVERAGES), errors="ignore")
        clusters = _matching_rows(clusters, axis, fixed, varied)
        masses = _matching_rows(masses, axis, fixed, varied)
    else:
        runs = runs.rename(columns={"time": "time_at_stop"})  # it is no freezing time
        clusters = masses = None  # a sweep stores them for its frozen runs only
        notes.append("these are not frozen states: each run counts as it was when it stopped")
    dimension, counts_nodes = _meaning_of_size(runs, model, axis)
    # A user's observable that is called wraps may mean something else.
    uses_wraps = wrapping and of == "p_inf" and "wraps" not in observables
    description = DataDescription(
        over=axis,
        model=model,
        source=source,
        seed=seed,
        frozen=only_frozen,
        of=of,
        dimension=dimension,
        counts_nodes=counts_nodes,
        directions=_wrapping_directions(runs, model) if uses_wraps else 0,
        observables=observables,
    )
    return Selection(description, runs, clusters, masses, outcomes, notes)


def _read_runs(
    data: pd.DataFrame | PathLike, over: str | None, picked: list[str], of: str
) -> tuple[pd.DataFrame, list[str]]:
    """Return the checked table without its blank columns, and notes on the columns it ignores.

    In another program's table, a column such as degree or k may be a measurement, and not our
    option of that name. Only p, and the columns that the user names in `over` or `picked`, are
    certain to be options. Any other is ignored if it does not look like one.
    """
    doubtful = [name for name in (*AXES, *_CONSTANT) if name not in ("p", over, *picked)]
    standard = (*_REQUIRED, *AXES, *_OPTIONAL, *_CONSTANT)
    others = [name for name in ("wraps", *order_parameters.columns_for(of)) if name not in standard]
    optional = [*doubtful, "flips", "wraps"]
    runs = as_runs(data, dict.fromkeys([*standard, *others]), optional=optional, free=others)
    _check_required_columns(runs)
    is_foreign = not is_ours(runs.columns)
    if len(runs):
        runs = runs.dropna(axis="columns", how="all")

    notes = []
    if is_foreign and "p" in _varying_options(runs) and over in (None, "p"):
        for name in doubtful:
            if name in runs and _looks_measured(runs, name):
                del runs[name]
                notes.append(f"the column {name} is ignored: it looks measured, and not swept")
    for name in runs.filter(AXES):
        try:
            runs[name] = _as_option(runs, name)
        except ValueError:  # for example, the column positive may count the positive links
            if name not in doubtful:
                raise
            del runs[name]
            notes.append(f"the column {name} is ignored: its values cannot be those of the option")
    return runs, notes


def _check_required_columns(runs: pd.DataFrame) -> None:
    if absent := [name for name in _REQUIRED if name not in runs]:
        raise ValueError(f"the table lacks the columns {', '.join(absent)}")
    if "largest" in runs and ((runs["largest"] > runs["links"]) | (runs["largest"] % 1 > 0)).any():
        raise ValueError("largest must count links: a whole number, and at most links")
    if (runs["size"] < 1).any() or (runs["size"] % 1).any():
        raise ValueError("size must be a whole number, 1 or more")


def _looks_measured(runs: pd.DataFrame, name: str) -> bool:
    """Return whether a column varies as a measurement would, such as a mean degree.

    A swept option takes several values at the same size and p, with many runs at each. A
    measurement either follows from the size and p, or has many values that few runs share.
    """
    if runs[name].nunique() <= 1:
        return False
    runs_per_value = runs.groupby(["size", "p", name]).size()
    follows_from_point = len(runs_per_value) == runs.groupby(["size", "p"]).ngroups
    return follows_from_point or (runs_per_value < MIN_RUNS).mean() > _MAX_RARE_FRACTION


def _as_option(table: pd.DataFrame, name: str) -> pd.Series:
    """Check and round a column's values as the option does, so that they match typed values."""
    values = table[name].dropna().unique()
    return table[name].map({value: AXES[name].check(name, value) for value in values})


def _varying_options(runs: pd.DataFrame) -> list[str]:
    return [name for name in AXES if name in runs and runs[name].nunique() > 1]


def _fixed_options(runs: pd.DataFrame, axis: str) -> dict[str, Any]:
    """Return the one value of each option apart from `axis`, as a plain Python object."""
    names = [name for name in (*_CONSTANT, *AXES) if name in runs and name != axis]
    return {name: runs[name].head(1).tolist()[0] for name in names}


def _runs_at(runs: pd.DataFrame, name: str, values: list[Any]) -> pd.DataFrame:
    """Keep the runs at these values of a column. Every value must have some."""
    if name not in runs:
        raise ValueError(f"the runs have no values of {name}: leave out `{name}`")
    present = set(runs[name].tolist())
    if absent := set(values) - present:
        raise ValueError(
            f"there are no runs of {name} {min(absent)}, only of {value_in_words(sorted(present))}"
        )
    return runs[runs[name].isin(values)]


def _require_one_kind(runs: pd.DataFrame) -> None:
    """Refuse runs that differ in something that no option of `analyse` can pick."""
    for name in _CONSTANT:
        if name in runs and runs[name].nunique(dropna=False) > 1:
            raise ValueError(
                f"the runs differ in {name}, so they are of several models: make a table of each, "
                "or rename the column if it means something else"
            )
    if runs.filter(TIME_AVERAGES).isna().any(axis=None):
        raise ValueError("only some runs have time averages: make a table of each kind")


def _choose_axis(runs: pd.DataFrame, over: str | None) -> str:
    """Return the option to analyse over, and refuse the runs if another option varies too."""
    present = [name for name in AXES if name in runs]
    if over is not None and over not in present:
        if not present:
            remedy = "add them"
        elif len(present) == 1:
            remedy = f"give `over={present[0]}`"
        else:
            remedy = "leave out `over`"
        raise ValueError(f"the runs have no values of {over}: {remedy}")
    if not present:
        raise ValueError(f"the table lacks a column for what varies: one of {', '.join(AXES)}")

    varying = _varying_options(runs)
    axis = over or max(varying or present, key=lambda name: runs[name].nunique())
    if others := [name for name in varying if name != axis]:
        ranges = [f"{name} = {value_in_words(sorted(set(runs[name])))}" for name in varying]
        if axis in varying:
            commonest = [f"`{name}={runs[name].mode()[0]:.15g}`" for name in others]
            remedy = " with ".join([f"`over={axis}`", *commonest])
        else:
            remedy = f"`over={others[0]}`"
        raise ValueError(
            f"the runs vary in {' and in '.join(ranges)}, and only the option that is analysed may "
            f"vary: give, for example, {remedy}"
        )
    return axis


def _matching_rows(
    table: pd.DataFrame | None, axis: str, fixed: Mapping[str, Any], varied: list[str]
) -> pd.DataFrame | None:
    """Return the rows of a table of clusters or masses that belong to the selected runs.

    `varied` lists the options that varied before any runs were picked. The table needs a column for
    each of them, or the rows of different models could not be told apart.
    """
    if table is None:
        return None
    if absent := [name for name in (axis, *varied) if name not in table]:
        raise ValueError(f"`clusters` and `masses` need the column {absent[0]}, like the runs")
    for name in AXES:
        if name in fixed and name in table:
            table = table[_as_option(table, name) == fixed[name]]
    return table.assign(p=_as_option(table, axis))


def _count_outcomes(runs: pd.DataFrame) -> pd.DataFrame:
    flags = runs.assign(runs=1, cut_off=~(runs["frozen"] | runs["jammed"]))
    points = flags.groupby(["size", "p"], as_index=False)
    return points[["runs", "frozen", "jammed", "cut_off"]].sum()


def _meaning_of_size(runs: pd.DataFrame, model: Mapping[str, Any], axis: str) -> tuple[int, bool]:
    """Return the power d in links ~ size^d, and whether the size counts nodes."""
    topology = model.get("topology")
    if topology in CELLS:
        return CELLS[topology].dimensions, False
    if topology == "complete" or (runs["links"] == runs["size"] * (runs["size"] - 1) / 2).all():
        return 2, True
    is_random_graph = "degree" in model or axis == "degree"
    links = runs.groupby("size")["links"].mean().clip(lower=1)
    if len(links) == 1:  # one size cannot show the power, so a lattice is taken to be the paper's
        return (1, True) if is_random_graph else (2, False)
    dimension = round(float(slopes(np.log(links.index.to_numpy(float)), np.log(links.to_numpy()))))
    return dimension, is_random_graph or dimension == 1


def _wrapping_directions(runs: pd.DataFrame, model: Mapping[str, Any]) -> int:
    """Return the number of directions in which a cluster can wrap, or 0 if that is not recorded."""
    if "wraps" not in runs or runs["wraps"].isna().all():
        return 0
    if not runs["wraps"].dropna().isin(range(_MAX_DIRECTIONS + 1)).all():
        raise ValueError(
            f"wraps must count directions, from 0 to {_MAX_DIRECTIONS}: "
            "give `wrapping=False` if the column means something else"
        )
    topology = model.get("topology")
    return CELLS[topology].dimensions if topology in CELLS else int(runs["wraps"].max())
