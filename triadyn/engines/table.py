"""Building the table of runs and the time series from the batches of either engine."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from triadyn.engines.averages import sample_times, time_averages
from triadyn.engines.batch import (
    EVERY_RUN,
    FRACTIONS,
    LATER_COLUMNS,
    Batch,
    Columns,
    Request,
    concatenated,
    joined,
)
from triadyn.engines.engine import Engine
from triadyn.engines.estimates import link_fraction
from triadyn.engines.observables import Observables, observe
from triadyn.model.description import Model

# A user's observables may be slow, so the clock is read again after this many runs.
_OBSERVED_RUNS_AT_ONCE = 16


def make_runs(
    engine: Engine,
    seed: int,
    start: int,
    stop: int,
    request: Request,
    observables: Observables | None = None,
    on_observed: Callable[[Columns, Batch], None] | None = None,
) -> tuple[Columns, Batch]:
    """Make the first runs of a range, and return their rows and the batch that was requested.

    If there are observables, `on_observed` is called with every few rows and their final states.
    """
    if not observables:
        return _standard_runs(engine, seed, start, stop, request)
    deadline = time.monotonic() + request.seconds
    with_all_states = replace(request, states=EVERY_RUN)
    tables, batches = [], []
    while start < stop:
        part_stop = min(stop, start + _OBSERVED_RUNS_AT_ONCE)
        rows, batch = _standard_runs(engine, seed, start, part_stop, with_all_states)
        rows |= observe(observables, batch, request.heartbeat)
        if on_observed:
            on_observed(rows, batch)
        batch.states = {run: state for run, state in batch.states.items() if run in request.states}
        batch.graphs = {run: batch.graphs[run] for run in batch.states}
        tables.append(rows)
        batches.append(batch)
        start += len(batch)
        if time.monotonic() > deadline:
            break
    return concatenated(tables), joined(batches)


def _standard_runs(
    engine: Engine, seed: int, start: int, stop: int, request: Request
) -> tuple[Columns, Batch]:
    """Do the same as `make_runs`, with the time averages but without a user's observables."""
    samples = sample_times(engine.model.average)
    times = np.union1d(request.times, samples) if len(samples) else np.array(request.times, float)
    batch = engine.batch(seed, start, stop, replace(request, times=times.tolist()))
    rows = _rows(engine.model, start, batch)
    if len(samples):
        rows |= time_averages(batch, np.searchsorted(times, samples))
        requested = np.searchsorted(times, request.times)
        batch.negative_at = batch.negative_at[:, requested]
        batch.census_at = batch.census_at[:, requested]
    return rows, batch


def _rows(model: Model, start: int, batch: Batch) -> Columns:
    """Add the model's options and the runs' numbers to a batch, and turn attempts into time."""
    options = {
        name: np.full(len(batch), np.nan if value is None else value)
        for name, value in model.point.items()
    }
    rows = {"size": options["size"], "p": options["p"], "run": start + np.arange(len(batch))}
    for name, column in batch.columns.items():
        if name == "attempts":
            rows["time"] = column / batch.columns["links"].clip(min=1)
        elif name not in LATER_COLUMNS:
            rows[name] = column
    later = batch.columns | {name: link_fraction(rows, count) for name, count in FRACTIONS.items()}
    later["wraps"] = np.where(later["wraps"] < 0, np.nan, later["wraps"])
    return rows | options | {name: later[name] for name in LATER_COLUMNS}


def series_of(start: int, times: Sequence[float], batch: Batch) -> Columns:
    """Return the time series of a batch, with one row for each run and time."""
    links = batch.columns["links"][:, None]
    negative_fraction = batch.negative_at / np.where(links, links, np.nan)
    census = batch.census_at.reshape(-1, batch.census_at.shape[2])
    # Column j holds the fraction of the cycles that have j negative links.
    fractions = census / census.sum(axis=1, keepdims=True).clip(min=1)
    return {
        "run": np.repeat(start + np.arange(len(batch)), len(times)),
        "time": np.tile(np.array(times, float), len(batch)),
        "positive_fraction": 1 - negative_fraction.ravel(),
        "frustrated_fraction": fractions[:, 1::2].sum(axis=1),
        **{f"share_{j}": column for j, column in enumerate(fractions.T)},
        "estimated": np.full(len(fractions), batch.estimated),
    }
