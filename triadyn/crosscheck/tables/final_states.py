"""Read a user's table of how runs ended: a row for each run, or means with their errors."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Columns
from triadyn.crosscheck.columns import OPTIONS, VARIED, Source
from triadyn.crosscheck.report import MIN_ROWS
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables.curve_detection import is_curve
from triadyn.crosscheck.tables.measurements import (
    MIN_RUNS,
    USE_AVERAGE,
    Measurements,
    Point,
    Quantity,
    fraction_values,
    split_by_point,
)
from triadyn.io.tables.runs import FLAGS
from triadyn.io.text.names import SOURCE, TARGET, column_name
from triadyn.model.description import Model

_COUNTS = ("flips", "negative", "largest")
_FRACTIONS = ("negative_fraction", "positive_fraction", "p_inf")  # of the links
_NUMBERS = ("time", *_COUNTS, *_FRACTIONS)
_OBSERVABLES = (*_NUMBERS, *FLAGS)
_ERRORS = tuple(f"{name}_error" for name in _OBSERVABLES)
COLUMNS = (*_OBSERVABLES, *_ERRORS, *OPTIONS, "run", "runs")
_STATE_TITLES = {"frustratedfraction", "energy", "magnetisation", "magnetization"}

_IS_CURVE = "this is a curve, with a row for each time, and no table of runs: give it as `curve`"

Selection = Callable[[Columns], Array]  # marks the runs that count


def read_table(source: Source, model: Model, free: Collection[str]) -> Measurements:
    """Read runs, or means if there are errors. The `free` options are taken from the file."""
    titles = [column_name(cell) for cell in source.table.header]
    has_links = any(map(SOURCE.fullmatch, titles)) and any(map(TARGET.fullmatch, titles))
    if has_links and not source.has_any(*_COUNTS, *_FRACTIONS):
        raise ValueError("this is a log of flips, and no table of runs: give it as `log`")
    if not source.has_any(*_NUMBERS):
        if _STATE_TITLES & {*titles}:
            raise ValueError(f"it has no final state: {USE_AVERAGE}, and a curve as `curve`")
        what = f"one of the columns {', '.join(_NUMBERS)}"
        missing = source.missing_columns(what, "time", "negative")
        raise ValueError(f"{missing}; a curve goes by `curve`, and a log of flips by `log`")
    if source.has_any(*_ERRORS):
        return _read_means(source, model)
    return _read_runs(source, model, free)


def _compute(name: str, runs: Columns, selection: Selection | None = None) -> Array:
    """Return an observable of our runs, with NaN for those outside the selection."""
    if name in _FRACTIONS:
        fraction = runs["largest" if name == "p_inf" else "negative"] / runs["links"].clip(min=1)
        values = 1 - fraction if name == "positive_fraction" else fraction
    else:
        values = runs[name]
    return np.where(selection(runs), values, np.nan) if selection else values


def _read_runs(source: Source, model: Model, free: Collection[str]) -> Measurements:
    source.ignore("runs")
    frame = source.read()
    source.ignore("run")
    can_jam = model.rule_name == "constrained"
    if not can_jam and "jammed" in frame and not frame["jammed"].any():
        source.ignore("jammed")

    notes: list[str] = []
    points, has_cut_runs = [], False
    for point_model, rows, where in split_by_point(frame, model, free, notes):
        if is_curve(rows, source):
            raise ValueError(_IS_CURVE)
        quantities = {
            name: _column_of_runs(name, rows[name], where)
            for name in _OBSERVABLES
            if name in source.found
        }
        if "frozen" in rows and ("jammed" in rows or not can_jam):
            has_ended = rows["frozen"] | rows.get("jammed", False)
            has_cut_runs |= not has_ended.all()
        if "frozen" in rows and not (can_jam or has_cut_runs):
            del quantities["frozen"]  # it says nothing that time does not
        if can_jam and "time" in rows and ("frozen" in rows or "jammed" in rows):
            quantities = _without_jammed_times(quantities, rows, notes)
        points.append(Point(point_model, list(quantities.values())))
    if _look_like_means(points, frame):
        raise ValueError(
            "it has one row for each model, so these look like means: add the standard error of "
            "each as NAME_error, or NAME_std with a column runs, or give a row for each run"
        )
    return Measurements(source, "table", points, list(dict.fromkeys(notes)), MIN_ROWS, has_cut_runs)


def _column_of_runs(name: str, column: pd.Series, where: str) -> Quantity:
    if name in _FRACTIONS:
        values, grid = fraction_values(name, column), "links"
    elif name == "time":
        values, grid = Values.rounded(column), "time"
    else:
        is_whole = not (column.astype(float) % 1).any()
        values, grid = Values.exactly(column) if is_whole else Values.rounded(column), ""
    return Quantity(name, values, partial(_compute, name), grid, where=where, has_exact=True)


def _without_jammed_times(
    quantities: dict[str, Quantity], rows: pd.DataFrame, notes: list[str]
) -> dict[str, Quantity]:
    """Leave out the times of jammed runs, because programs differ in when they give one up."""
    flag, wanted = ("jammed", False) if "jammed" in rows else ("frozen", True)

    def is_not_jammed(runs: Columns) -> Array:
        return np.asarray(runs[flag] == wanted)

    times = rows["time"][is_not_jammed(rows)]
    if len(times) < len(rows):
        notes.append("time is compared without the jammed runs")
    if not len(times):
        return {name: quantity for name, quantity in quantities.items() if name != "time"}
    time = replace(
        quantities["time"],
        values=Values.rounded(times),
        compute=partial(_compute, "time", selection=is_not_jammed),
        has_exact=False,
    )
    return quantities | {"time": time}


def _look_like_means(points: list[Point], frame: pd.DataFrame) -> bool:
    """Return whether each model has one row, and there are several or a count is not whole."""
    if any(len(quantity.values) != 1 for point in points for quantity in point.quantities):
        return False
    return len(points) > 1 or bool((frame.filter(_COUNTS) % 1).any(axis=None))


def _read_means(source: Source, model: Model) -> Measurements:
    """Read the means that have errors. Each row is compared at its own p or temperature."""
    has_bare_times = "time" in source.found and "time_error" not in source.found
    if has_bare_times and not source.has_any(*OPTIONS):
        distinct_times = source.table.column(source.found["time"]).values
        if len(distinct_times) > 1:
            raise ValueError(_IS_CURVE)
    names = [n for n in _OBSERVABLES if n in source.found and f"{n}_error" in source.found]
    if not names:
        raise source.missing_columns("a column NAME beside NAME_error", "time")
    unused = [n for n in (*_OBSERVABLES, *_ERRORS) if n.removesuffix("_error") not in names]
    source.ignore("run", *unused)
    frame = source.read(means=True)

    notes: list[str] = []
    points = []
    for point_model, rows, where in split_by_point(frame, model, VARIED, notes):
        if has_bare_times and len(rows) > 1:
            raise ValueError(_IS_CURVE)
        quantities = [each for name in names for each in _means(name, frame, rows.index, where)]
        points.append(Point(point_model, quantities))
    return Measurements(source, "means", points, notes, MIN_RUNS)


def _means(name: str, frame: pd.DataFrame, rows: pd.Index, where: str) -> list[Quantity]:
    """Return a quantity for each of the rows. The whole column tells how it was rounded."""
    is_fraction = name in (*_FRACTIONS, *FLAGS)
    values = fraction_values(name, frame[name]) if is_fraction else Values.rounded(frame[name])
    compute = partial(_compute, name, selection=None if name in FLAGS else _counts_in_means)
    return [
        Quantity(
            name,
            values[[row]],
            compute,
            error=float(frame[f"{name}_error"][row]),
            runs=float(frame["runs"][row]) if "runs" in frame else None,
            where=where,
        )
        for row in rows
    ]


def _counts_in_means(runs: Columns) -> Array:
    """Mark the frozen runs, as in our own estimates, or all runs if none is frozen."""
    return runs["frozen"] | ~runs["frozen"].any()
