"""Read a user's time averages of a stationary state, such as the energy against the temperature.

Our own averages come from a curve over the same window. Only the means are compared, because the
spread of an average depends on how often a program samples the state.
"""

from collections.abc import Collection, Iterator
from functools import partial

import numpy as np
import pandas as pd

from triadyn.crosscheck.columns import OPTIONS, Source
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables import state_columns
from triadyn.crosscheck.tables.measurements import Measurements, Point, Quantity, split_by_point
from triadyn.engines.averages import STATIONARY, sample_times
from triadyn.model.description import Model

# The counts are left out, since in a table of runs they describe the final state.
_NAMES = tuple(name for name in state_columns.NAMES if name not in state_columns.COUNTS)
_ERRORS = tuple(f"{name}_error" for name in _NAMES)
_OWN_NAMES = (*STATIONARY, *(f"{name}_error" for name in STATIONARY))  # those in our own tables
COLUMNS = (*_NAMES, *_ERRORS, *_OWN_NAMES, *OPTIONS, "time", "runs")

_SAMPLES = 50  # the number of times at which our runs are sampled


def read_averages(source: Source, model: Model, free: Collection[str]) -> Measurements:
    """Read time averages. The `free` options are taken from the file."""
    if source.has_any(*STATIONARY):
        source.ignore(*_NAMES, *_ERRORS)
        source.found = {name.removeprefix("stationary_"): i for name, i in source.found.items()}
    elif not source.has_any(*_NAMES):
        raise source.missing_columns(f"any of the columns {', '.join(_NAMES)}", "energy")
    elif "time" in source.found and len(source.table.column(source.found["time"]).values) > 1:
        raise ValueError("it has several times, so these are no time averages: leave out `average`")

    assert model.average
    first, last = model.average
    notes = [f"the file is compared with our averages over the times {first:g} to {last:g}"]
    names = state_columns.names_to_use(source, notes)
    names = [name for name in names if f"{name}_error" in source.found] or names
    unused = [name for name in (*_NAMES, *_ERRORS) if name.removesuffix("_error") not in names]
    source.ignore("time", *unused)
    frame = source.read(means=True)
    if frame[names].isna().any(axis=None):
        raise ValueError("some of its time averages are blank: make the runs with `average`")

    times = sample_times(model.average, _SAMPLES).tolist()
    points = []
    for point_model, rows, where in split_by_point(frame, model, free, notes):
        quantities = [each for name in names for each in _means(name, frame, rows.index, where)]
        points.append(Point(point_model.changed(average=None), quantities, times))
    # One long run with honest errors is enough, if it excludes the rival models.
    return Measurements(source, "averages", points, notes, min_runs=0)


def _means(name: str, frame: pd.DataFrame, rows: pd.Index, where: str) -> Iterator[Quantity]:
    """Yield the mean in each of these rows, or the mean over them if each is one run."""
    values = state_columns.values_of(name, frame[name])
    compute = partial(state_columns.compute, name, None)
    if f"{name}_error" in frame:
        for row in rows:
            error = float(frame[f"{name}_error"][row])
            runs = float(frame["runs"][row]) if "runs" in frame else None
            yield Quantity(name, values[[row]], compute, error=error, runs=runs, where=where)
        return
    if len(rows) < 2:
        raise ValueError(
            f"a time average needs its standard error: add the column {name}_error, or give a row "
            "for each of several runs"
        )
    of_runs = values[rows]
    mean = Values(of_runs.low.mean(keepdims=True), of_runs.high.mean(keepdims=True))
    error = float(of_runs.middle.std(ddof=1) / np.sqrt(len(rows)))
    yield Quantity(name, mean, compute, error=error, runs=len(rows), where=where)
