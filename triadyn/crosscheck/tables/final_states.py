"""A user's table as evidence: a row a run, or means with their errors."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Columns
from triadyn.crosscheck.columns import FINAL, OPTIONS, VARIED, Source, split_by_point
from triadyn.crosscheck.report import MIN_ROWS
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables.measurements import FEWEST_RUNS, Evidence, Point, Quantity
from triadyn.io.tables.runs import FLAGS
from triadyn.io.text.names import SOURCE, TARGET, column_name
from triadyn.io.text.values import plain_floats
from triadyn.model.description import Model

_ERRORS = tuple(f"{name}_error" for name in (*FINAL, *FLAGS))
WANTED = (*FINAL, *FLAGS, *_ERRORS, *OPTIONS, "run", "runs")
_CURVE = "this is a curve, with a row for each time, and no table of runs: give it as `curve`"


def table_evidence(source: Source, model: Model, free: Collection[str]) -> Evidence:
    names = [column_name(cell) for cell in source.table.header]
    is_linked = any(map(SOURCE.fullmatch, names)) and any(map(TARGET.fullmatch, names))
    if is_linked and not source.found.keys() & {*FINAL} - {"time"}:
        raise ValueError("this is a log of flips, and no table of runs: give it as `log`")
    if not source.found.keys() & {*FINAL}:
        if "frustratedfraction" in names:
            raise ValueError(_CURVE)
        lack = source.lacks(f"one of the columns {', '.join(FINAL)}", "time", "negative")
        raise ValueError(f"{lack}; a curve goes by `curve`, and a log of flips by `log`")
    return (_means if source.found.keys() & {*_ERRORS} else _runs)(source, model, free)


def share_values(name: str, column: pd.Series | Array) -> Values:
    values = np.asarray(column, float)
    if values.max() > 1 + 1e-6:
        raise ValueError(f"{name} must be a share, between 0 and 1, and reaches {values.max():g}")
    rounded = Values.rounded(values)
    if (values % 1).any():
        return rounded
    return Values(np.maximum(values - 0.005, 0), values + 0.005)  # nobody rounds a share to 0 or 1


def _values(name: str, column: pd.Series) -> Values:
    if name.endswith("_fraction") or name == "p_inf":
        return share_values(name, column)
    is_count = name != "time" and not (column.astype(float) % 1).any()
    return Values.exactly(column) if is_count else Values.rounded(column)


def _ours(name: str, kept: Callable[[Columns], Array] | None = None) -> Callable[[Columns], Array]:
    def of(columns: Columns) -> Array:
        links = columns["links"].clip(min=1)
        share = columns["largest" if name == "p_inf" else "negative"] / links
        values = columns.get(name, 1 - share if name == "positive_fraction" else share)
        return np.where(kept(columns), values, np.nan) if kept else values

    return of


def _runs(source: Source, model: Model, free: Collection[str]) -> Evidence:
    source.ignore("runs")
    frame, notes, points, is_cut = source.read(), list[str](), [], False
    source.ignore("run")
    can_jam = model.rule_name == "constrained"
    if not can_jam and "jammed" in frame and not frame["jammed"].any():
        source.ignore("jammed")
    for at, rows, where in split_by_point(frame, model, free, notes):
        if _is_curve(rows, source):
            raise ValueError(_CURVE)
        quantities = {
            name: Quantity(name, _values(name, rows[name]), _ours(name), where=where, exact=name)
            for name in (*FINAL, *FLAGS)
            if name in source.found
        }
        for name in quantities.keys() & {"time", *FINAL[4:]}:
            quantities[name] = replace(quantities[name], grid="time" if name == "time" else "links")
        if "frozen" in rows and ("jammed" in rows or not can_jam):
            is_cut |= bool((~rows["frozen"] & ~rows.get("jammed", rows["frozen"])).any())
        if "frozen" in rows and not (can_jam or is_cut):  # it says nothing that time does not
            del quantities["frozen"]
        if can_jam and "time" in rows and (flags := [name for name in FLAGS if name in rows]):
            # Programs differ in when they give up a jammed run, so its time says nothing.
            def kept(columns: Columns, flag: str = flags[-1]) -> Array:
                return np.asarray(columns[flag] == (flag == "frozen"))

            time, times = quantities.pop("time"), rows["time"][kept(rows)]
            if len(times):
                ours, values = _ours("time", kept), Values.rounded(times)
                quantities = {
                    "time": replace(time, values=values, ours=ours, exact="")
                } | quantities
            if len(times) < len(rows):
                notes.append("time is compared without the jammed runs")
        points.append(Point(at, list(quantities.values())))
    if _are_means(points, frame):
        raise ValueError(
            "it has one row for each model, so these look like means: add the standard error of "
            "each as NAME_error, or give a row for each run"
        )
    return Evidence(source, "table", points, list(dict.fromkeys(notes)), MIN_ROWS, is_cut)


def _are_means(points: list[Point], frame: pd.DataFrame) -> bool:
    is_single = all(len(each.values.low) == 1 for point in points for each in point.quantities)
    return is_single and (len(points) > 1 or bool((frame.filter(FINAL[1:4]) % 1).any(axis=None)))


def _means(source: Source, model: Model, _free: Collection[str]) -> Evidence:
    """Means are over the frozen runs, as ours are; where none freezes, over all."""
    if "time" in source.found and "time_error" not in source.found:
        times = source.table.column(source.found["time"])
        if len(times.values) > 1 and not source.found.keys() & {*OPTIONS}:
            raise ValueError(_CURVE)
    names = [n for n in (*FINAL, *FLAGS) if n in source.found and f"{n}_error" in source.found]
    if not names:
        raise source.lacks("a column NAME beside NAME_error", *FINAL[:1])
    has_times = "time" in source.found and "time" not in names
    source.ignore(
        "run", *(n for n in (*FINAL, *FLAGS, *_ERRORS) if n.split("_err")[0] not in names)
    )
    frame, notes, points = source.read(means=True), list[str](), []

    def frozen(columns: Columns) -> Array:
        return columns["frozen"] | ~columns["frozen"].any()

    for at, rows, where in split_by_point(frame, model, VARIED, notes):
        if has_times and len(rows) > 1:
            raise ValueError(_CURVE)
        quantities = []
        for name in names:
            is_share = name in FINAL[4:] or name in FLAGS
            values = share_values(name, frame[name]) if is_share else Values.rounded(frame[name])
            ours = _ours(name, None if name in FLAGS else frozen)
            for row in rows.index:
                error = float(rows[f"{name}_error"][row])
                runs = float(rows["runs"][row]) if "runs" in rows else None
                mean = Values(values.low[[row]], values.high[[row]])
                quantities.append(Quantity(name, mean, ours, error=error, runs=runs, where=where))
        points.append(Point(at, quantities))
    return Evidence(source, "means", points, notes, FEWEST_RUNS)


def _is_curve(rows: pd.DataFrame, source: Source) -> bool:
    """Independent runs end in no order, unless the table was sorted; a curve's times rise."""
    if "time" not in rows or len(rows) < 3:
        return False
    times, count = rows["time"].to_numpy(), len(rows)
    steps = np.diff(times)
    if "run" in rows and rows["run"].duplicated().mean() >= 0.5:
        if (np.diff(rows["run"]) == 0).mean() > 0.4 and (steps > 0).any():
            return bool((steps[np.diff(rows["run"]) == 0] > 0).mean() > 0.9)
        if (steps >= 0).all() and steps.any():
            return True
    if "frozen" in rows or ("run" in rows and rows["run"].is_unique):
        return False
    if (steps < 0).any():  # several curves, one after the other
        return bool((steps > 0).mean() > 0.5 + 6 / np.sqrt(12 * count))
    distinct, repeats = np.unique(times, return_counts=True)
    if len(distinct) < 3:
        return False
    if repeats.min() < repeats.max():  # sorted runs, of which some end at the same attempt
        return _drifts(rows, source)
    gaps = np.diff(distinct)  # between sorted runs, each gap is independent of the last
    is_regular = np.median(np.abs(np.diff(np.log(gaps)))) < 0.4
    return bool(is_regular or 8 <= count < MIN_ROWS or _drifts(rows, source))


def _drifts(rows: pd.DataFrame, source: Source) -> bool:
    """Whether another column, used or not, moves in small steps as a state does."""
    clocks = {source.found.get(name) for name in ("time", "flips", *OPTIONS)}
    for position in set(range(len(source.table.header))) - clocks:
        column = source.table.column(position)
        values = plain_floats(list(map(str, column.values)))[column.codes][rows.index]
        steps = np.diff(values)
        is_mixed = (steps > 0).any() and (steps < 0).any() and np.isfinite(values).all()
        if is_mixed and np.mean(steps**2) < 0.3 * values.var():
            return True
    return False
