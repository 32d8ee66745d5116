"""A user's curve as evidence.

Each time is tested alone, and so is each run's average over the times. Bonferroni's rule joins the
tests, and holds however strongly they are correlated.
"""

from collections.abc import Callable, Collection
from typing import Any

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Columns
from triadyn.crosscheck.columns import OPTIONS, SHARES, Source, split_by_point
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables.final_states import share_values
from triadyn.crosscheck.tables.measurements import FEWEST_RUNS, Evidence, Point, Quantity
from triadyn.model.description import Model

WANTED = ("time", *SHARES, *(f"{name}_error" for name in SHARES), *OPTIONS, "run", "runs")
_MOST_TIMES = 20
_RUNS = "give a table with a row a run as `against`"


def curve_evidence(source: Source, model: Model, free: Collection[str]) -> Evidence:
    names = [name for name in SHARES if name in source.found]
    if "time" not in source.found or not names:
        if "time" in source.found and not source.is_timed():
            raise ValueError(f"its times do not rise, so this is no curve: {_RUNS}")
        what = f"the column time, and any of {', '.join(SHARES)}"
        raise ValueError(f"{source.lacks(what, 'time', SHARES[0])}; {_RUNS}, and flips as `log`")
    with_errors = [name for name in names if f"{name}_error" in source.found]
    are_means = bool(with_errors) or ("runs" in source.found and "run" not in source.found)
    names = names if "runs" in source.found else with_errors or names
    unused = [name for name in WANTED[1:7] if name.removesuffix("_error") not in names]
    source.ignore(*unused, "run" if are_means else "runs")
    frame, notes, points = source.read(means=True), list[str](), []
    for at, rows, where in split_by_point(frame, model, free, notes):
        if model.max_time is not None and (rows := rows[rows["time"] <= model.max_time]).empty:
            raise ValueError(f"the curve begins after `max_time`, {model.max_time:g}")
        points.append((_means if are_means else _runs)(at, rows, names, where, notes))
    return Evidence(source, "curve", points, list(dict.fromkeys(notes)), FEWEST_RUNS)


def _ours(name: str, which: Any) -> Callable[[Columns], Array]:
    """At one time, or averaged over a slice of them."""

    def of(columns: Columns) -> Array:
        shares = columns["frustrated_at" if name == SHARES[2] else "negative_at"][:, which]
        shares = shares.mean(axis=1) if shares.ndim == 3 else shares
        return 1 - shares if name == "positive_fraction" else shares

    return of


def _chosen(times: Array, notes: list[str]) -> Array:
    """Places among rising times: dense at first, where most happens."""
    if len(times) <= _MOST_TIMES:
        return np.arange(len(times))
    early = np.geomspace(1, len(times), _MOST_TIMES * 2 // 3)
    even = np.linspace(1, len(times), _MOST_TIMES // 3 + 2)
    chosen = np.unique(np.round(np.append(early, even)).astype(int) - 1)
    notes.append(f"the curve is tested at {len(chosen)} of its {len(times)} times")
    return chosen


def _means(model: Model, rows: pd.DataFrame, names: list[str], at: str, notes: list[str]) -> Point:
    if rows["time"].duplicated().any():
        raise ValueError("a curve of means has each time once, and this one repeats some")
    rows = rows.sort_values("time")
    chosen, quantities = _chosen(rows["time"].to_numpy(), notes), []
    for name in names:
        values = share_values(name, rows[name])
        for i, (place, (_, row)) in enumerate(
            zip(chosen, rows.iloc[chosen].iterrows(), strict=True)
        ):
            quantity = Quantity(
                name,
                Values(values.low[[place]], values.high[[place]]),
                _ours(name, i),
                error=row.get(f"{name}_error", 0.0),
                runs=row.get("runs"),
                time=row["time"],
                where=f" at time {row['time']:g}{at}",
            )
            quantities.append(quantity)
    return Point(model, quantities, rows["time"].iloc[chosen].tolist())


def _runs(model: Model, rows: pd.DataFrame, names: list[str], at: str, notes: list[str]) -> Point:
    if "run" not in rows:
        rows = rows.assign(run=_restarts(rows["time"].to_numpy()))
        notes.append("with no column run, a new run is taken to begin where time goes back")
    twice = rows[rows.duplicated(["run", "time"], keep=False)]
    if len(twice.drop_duplicates()) > len(twice.drop_duplicates(["run", "time"])):
        raise ValueError("a run has two rows for one time: give each run its own number")
    rows = rows.drop_duplicates(["run", "time"]).sort_values(["run", "time"])
    if rows["run"].is_unique and rows["time"].nunique() > 1:
        raise ValueError(f"each run has one row, so this is no curve: {_RUNS}")
    times, source_rows = _common_times(rows, model, notes)
    chosen, quantities = _chosen(times, notes), []
    for name in names:
        values, grid = share_values(name, rows[name]), "cycles" if name == SHARES[2] else "links"
        low, high = values.low[source_rows[:, chosen]], values.high[source_rows[:, chosen]]
        for i, time in enumerate(times[chosen].tolist()):
            one, where = Values(low[:, i], high[:, i]), f" at time {time:g}{at}"
            quantities.append(Quantity(name, one, _ours(name, i), grid, time=time, where=where))
        if len(chosen) > 1:
            ours, where = _ours(name, slice(None)), f" over all times{at}"
            quantities.append(Quantity(name, Values(low, high), ours, grid, where=where))
    return Point(model, quantities, times[chosen].tolist())


def _restarts(times: Array) -> Array:
    back = np.diff(times) <= 0
    if not back.any():
        raise ValueError(
            "this may be one run or the mean of many: add a column run, or runs with their "
            "number, or NAME_error with the standard errors"
        )
    if len(np.unique(times[np.append(True, back)])) > 1:
        raise ValueError(f"the times follow no order, so a curve needs a column run; {_RUNS}")
    return np.cumsum(np.append(0, back))


def _common_times(rows: pd.DataFrame, model: Model, notes: list[str]) -> tuple[Array, Array]:
    """The times at which every run is known, and by run and time the row that tells."""
    (_, run), time = np.unique(rows["run"], return_inverse=True), rows["time"].to_numpy()
    counts = np.bincount(run)
    times, last = time[run == counts.argmax()], np.cumsum(counts) - 1
    places = np.full((len(counts), len(times)), -1, np.int32)
    column = np.searchsorted(times, time).clip(max=len(times) - 1)
    is_on = times[column] == time
    places[run[is_on], column[is_on]] = np.flatnonzero(is_on)
    if SHARES[2] in rows and model.rule_name in ("local", "constrained"):
        is_frozen = rows[SHARES[2]].to_numpy()[last] == 0  # and so it stays
        places = np.where(is_frozen[:, None] & (times > time[last, None]), last[:, None], places)
    known = (places >= 0).all(axis=0)
    mend = "record every run at the same times, repeating the last state once it has frozen"
    if known.sum() < min(2, len(times)):
        raise ValueError(f"the runs have next to no times in common: {mend}")
    if not known.all():
        notes.append(f"only {known.sum()} of {len(times)} times are in every run: {mend}")
    return times[known], places[:, known]
