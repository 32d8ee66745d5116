"""Recognise a curve that was given as a table of runs.

Both have a column time, so the names of the columns cannot tell them apart. But independent runs
end in no order, unless the table was sorted, whereas the times of a curve rise, mostly in regular
steps, and its other columns change little from one row to the next.
"""

import numpy as np
import pandas as pd

from triadyn.crosscheck.columns import OPTIONS, Source
from triadyn.crosscheck.report import MIN_ROWS
from triadyn.io.text.values import plain_floats

_MIN_TIMES = 3
_MIN_REPEATED = 0.5  # the fraction of rows whose run has appeared before
_MIN_SAME_RUN = 0.4  # the fraction of rows that continue the run of the row above
_MIN_RISING = 0.9  # the fraction of steps within a run in which time rises
_SIGNIFICANT = 6  # the excess of rising steps that marks a curve, in standard deviations
_MAX_GAP_CHANGE = 0.4  # the typical change in the logarithm of the gap between regular times
_MIN_SORTED_ROWS = 8  # fewer runs may be in order by accident
# A column is smooth if its mean squared step is below this fraction of its variance. That is von
# Neumann's ratio, which is 2 for independent rows.
_MAX_STEP_VARIANCE = 0.3


def is_curve(rows: pd.DataFrame, source: Source) -> bool:
    """Return whether the rows follow runs through time, rather than each ending one."""
    if "time" not in rows or len(rows) < _MIN_TIMES:
        return False
    times = rows["time"].to_numpy()
    steps = np.diff(times)
    if "run" in rows and rows["run"].duplicated().mean() >= _MIN_REPEATED:
        is_same_run = np.diff(rows["run"]) == 0
        if is_same_run.mean() > _MIN_SAME_RUN and (steps > 0).any():  # listed run by run
            return bool((steps[is_same_run] > 0).mean() > _MIN_RISING)
        if (steps >= 0).all() and steps.any():  # listed time by time
            return True
    if "frozen" in rows or ("run" in rows and rows["run"].is_unique):
        return False
    if (steps < 0).any():
        # There may be several curves, one after another. By the difference-sign test, the fraction
        # of rising steps among n independent rows has the mean 1/2 and the variance 1 / (12 n).
        return bool((steps > 0).mean() > 0.5 + _SIGNIFICANT / np.sqrt(12 * len(rows)))

    # The times never fall, so this is a curve or a table that was sorted.
    distinct, repeats = np.unique(times, return_counts=True)
    if len(distinct) < _MIN_TIMES:
        return False
    if repeats.min() < repeats.max():  # as in sorted runs, of which some end at the same attempt
        return _has_smooth_column(rows, source)
    gaps = np.diff(distinct)  # between sorted runs, each gap is independent of the last
    is_regular = np.median(np.abs(np.diff(np.log(gaps)))) < _MAX_GAP_CHANGE
    is_short = _MIN_SORTED_ROWS <= len(rows) < MIN_ROWS
    return bool(is_regular or is_short or _has_smooth_column(rows, source))


def _has_smooth_column(rows: pd.DataFrame, source: Source) -> bool:
    """Return whether a column, used or not, moves up and down in small steps, as a state does."""
    skipped = {source.found.get(name) for name in ("time", "flips", *OPTIONS)}
    for position in set(range(len(source.table.header))) - skipped:
        column = source.table.column(position)
        values = plain_floats(list(map(str, column.values)))[column.codes][rows.index]
        steps = np.diff(values)
        goes_both_ways = (steps > 0).any() and (steps < 0).any() and np.isfinite(values).all()
        if goes_both_ways and np.mean(steps**2) < _MAX_STEP_VARIANCE * values.var():
            return True
    return False
