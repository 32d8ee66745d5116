"""Read a user's curve: the state against time, either run by run or as means with their errors.

Each time is tested alone. So is each run's average over the times, and the average size of its
change from one time to the next, which tells apart rules that relax alike but flip at other rates.
The Bonferroni correction joins the tests, and holds however strongly they are correlated.
"""

from collections.abc import Collection
from functools import partial

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.crosscheck.columns import OPTIONS, VARIED, Source
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables import state_columns
from triadyn.crosscheck.tables.measurements import (
    MIN_RUNS,
    USE_AVERAGE,
    Measurements,
    Point,
    Quantity,
    split_by_point,
)
from triadyn.model.description import Model

COLUMNS = ("time", *state_columns.NAMES, *state_columns.ERRORS, *OPTIONS, "run", "runs")

_MAX_TIMES = 20  # more would add little, since neighbouring times are correlated
_MIN_STEP = 10  # in attempts; over fewer, a change depends on how a program rounds its times
_ROUND_OFF = 1e-4  # an error that is smaller than the largest by this factor stands for 0
_USE_AGAINST = "give a table with a row for each run as `against`"


def read_curve(source: Source, model: Model, free: Collection[str]) -> Measurements:
    """Read a curve. The `free` options are taken from the file."""
    notes: list[str] = []
    if (
        "time" not in source.found
        and source.has_any(*VARIED)
        and source.has_any(*state_columns.NAMES)
    ):
        raise ValueError(f"it has no column time, so this is no curve: {USE_AVERAGE}")
    has_fractions = source.has_any(*state_columns.FRACTIONS)
    if "time" in source.found and not has_fractions and not source.has_rising_times():
        raise ValueError(f"its times do not rise, so this is no curve: {_USE_AGAINST}")
    if "time" not in source.found or not source.has_any(*state_columns.NAMES):
        what = f"the column time, and any of {', '.join(state_columns.NAMES)}"
        missing = source.missing_columns(what, "time", "negative_fraction")
        raise ValueError(f"{missing}; {_USE_AGAINST}, and flips as `log`")
    names = state_columns.names_to_use(source, notes)
    with_errors = [name for name in names if f"{name}_error" in source.found]
    are_means = bool(with_errors) or ("runs" in source.found and "run" not in source.found)
    measured = (*state_columns.NAMES, *state_columns.ERRORS)
    unused = [name for name in measured if name.removesuffix("_error") not in names]
    source.ignore(*unused, "run" if are_means else "runs")
    frame = source.read(means=True)

    points, read_point = [], _point_of_means if are_means else _point_of_runs
    for point_model, rows, where in split_by_point(frame, model, free, notes):
        if model.max_time is not None:
            rows = rows[rows["time"] <= model.max_time]
            if rows.empty:
                raise ValueError(f"the curve begins after `max_time`, {model.max_time:g}")
        points.append(read_point(point_model, rows, names, where, notes))
    return Measurements(source, "curve", points, list(dict.fromkeys(notes)), MIN_RUNS)


def _times_to_test(times: Array, notes: list[str]) -> Array:
    """Return indices into the rising `times`. They are dense at first, where most happens."""
    if len(times) <= _MAX_TIMES:
        return np.arange(len(times))
    early = np.geomspace(1, len(times), _MAX_TIMES * 2 // 3)
    even = np.linspace(1, len(times), _MAX_TIMES // 3 + 2)  # the two ends are in `early` too
    chosen = np.unique(np.round(np.append(early, even)).astype(int) - 1)
    notes.append(f"the curve is tested at {len(chosen)} of its {len(times)} times")
    return chosen


def _point_of_means(
    model: Model, rows: pd.DataFrame, names: list[str], where: str, notes: list[str]
) -> Point:
    if rows["time"].duplicated().any():
        raise ValueError("a curve of means has each time once, and this one repeats some")
    rows = rows.sort_values("time")
    chosen, quantities = _times_to_test(rows["time"].to_numpy(), notes), []
    for name in names:
        values = state_columns.values_of(name, rows[name])
        zero_error_below = _zero_error_at_start(rows, name)
        if zero_error_below is not None and 0 < (model.positive or 0) < 1:
            notes.append(f"{name} has the error 0 at time 0, as if it were the same in every run")
        for time_index, position in enumerate(chosen):
            row = rows.iloc[position]
            quantity = Quantity(
                name,
                values[[position]],
                partial(state_columns.compute, name, time_index),
                error=row.get(f"{name}_error", 0.0),
                runs=row.get("runs"),
                time=row["time"],
                where=f" at time {row['time']:g}{where}",
                zero_error_below=zero_error_below if position == 0 else None,
            )
            quantities.append(quantity)
    return Point(model, quantities, rows["time"].iloc[chosen].tolist())


def _zero_error_at_start(rows: pd.DataFrame, name: str) -> float | None:
    """Return `Quantity.zero_error_below` for the first row."""
    errors = rows.get(f"{name}_error")
    if errors is None or rows["time"].iloc[0] != 0:
        return None
    if not errors.iloc[0] < _ROUND_OFF * errors.max():
        return None
    return float(Values.rounded(errors).high[0])


def _point_of_runs(
    model: Model, rows: pd.DataFrame, names: list[str], where: str, notes: list[str]
) -> Point:
    rows = _sorted_by_run(rows, notes)
    times, positions = _common_times(rows, model, notes)
    chosen, quantities = _times_to_test(times, notes), []
    for name in names:
        values = state_columns.values_of(name, rows[name])[positions[:, chosen]]  # by run and time
        grid = state_columns.grid_of(name)
        for i, time in enumerate(times[chosen].tolist()):
            compute, words = partial(state_columns.compute, name, i), f" at time {time:g}{where}"
            quantities.append(Quantity(name, values[:, i], compute, grid, time=time, where=words))
        if len(chosen) > 1:
            compute, words = partial(state_columns.compute, name, None), f" over all times{where}"
            quantities.append(Quantity(name, values, compute, grid, where=words))
        steps = np.flatnonzero(np.diff(times[chosen]) * model.topology.links >= _MIN_STEP)
        if len(steps):
            compute, words = (
                partial(state_columns.steps, name, steps),
                f", change between times{where}",
            )
            sizes = values[:, steps].distance_to(values[:, steps + 1])
            quantities.append(Quantity(name, sizes, compute, where=words))
    return Point(model, quantities, times[chosen].tolist())


def _sorted_by_run(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Return one row for each run and time, in that order."""
    if "run" not in rows:
        rows = rows.assign(run=_infer_runs(rows["time"].to_numpy()))
        notes.append("with no column run, a new run is taken to begin where time goes back")
    repeated = rows[rows.duplicated(["run", "time"], keep=False)]
    if len(repeated.drop_duplicates()) > len(repeated.drop_duplicates(["run", "time"])):
        raise ValueError("a run has two rows for one time: give each run its own number")
    rows = rows.drop_duplicates(["run", "time"]).sort_values(["run", "time"])
    if rows["run"].is_unique and rows["time"].nunique() > 1:
        raise ValueError(f"each run has one row, so this is no curve: {_USE_AGAINST}")
    return rows


def _infer_runs(times: Array) -> Array:
    """Return a run number for each row, counting a new run wherever time goes back."""
    goes_back = np.diff(times) <= 0
    if not goes_back.any():
        raise ValueError(
            "this may be one run or the mean of many: add a column run, or runs with their "
            "number, or NAME_error with the standard errors"
        )
    first_times = times[np.append(True, goes_back)]
    if len(np.unique(first_times)) > 1:
        raise ValueError(
            f"the times follow no order, so a curve needs a column run; {_USE_AGAINST}"
        )
    return np.cumsum(np.append(0, goes_back))


def _common_times(rows: pd.DataFrame, model: Model, notes: list[str]) -> tuple[Array, Array]:
    """Return the times at which every run is known, and by run and time the position of its row."""
    _, run = np.unique(rows["run"], return_inverse=True)
    time, lengths = rows["time"].to_numpy(), np.bincount(run)
    times = time[run == lengths.argmax()]  # those of the longest run
    positions = np.full((len(lengths), len(times)), -1, np.int32)
    column = np.searchsorted(times, time).clip(max=len(times) - 1)
    matches = times[column] == time
    positions[run[matches], column[matches]] = np.flatnonzero(matches)
    frustration = rows.filter(["frustrated_fraction", "frustrated"])
    if not frustration.empty and model.rule_name in ("local", "constrained"):
        # A run with no frustrated cycle is frozen, so its last row holds for all later times.
        last = np.cumsum(lengths) - 1
        is_frozen = frustration.to_numpy()[last, 0] == 0
        is_later = times > time[last, None]
        positions = np.where(is_frozen[:, None] & is_later, last[:, None], positions)
    is_known = (positions >= 0).all(axis=0)
    remedy = "record every run at the same times, repeating the last state once it has frozen"
    if is_known.sum() < min(2, len(times)):
        raise ValueError(f"the runs have next to no times in common: {remedy}")
    if not is_known.all():
        notes.append(f"only {is_known.sum()} of {len(times)} times are in every run: {remedy}")
    return times[is_known], positions[:, is_known]
