"""The table of runs and the time series, as columns, whatever the engine."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from triadyn.engines import observables as own
from triadyn.engines.averages import AVERAGED, sample_times, time_averages
from triadyn.engines.batch import EVERY_RUN, MEASURED, Batch, Columns, Request, concatenated, joined
from triadyn.engines.engine import Engine
from triadyn.model.description import Model
from triadyn.model.options import SWEPT

_OWN_RUNS_A_CALL = 16  # users' functions may be slow, and the time is looked at between calls


def checked_observables(observables: Any) -> own.Observables:
    return own.checked(observables, {*SWEPT, *MEASURED, *AVERAGED, "run", "time", "block"})


def make_runs(
    engine: Engine,
    seed: int,
    start: int,
    stop: int,
    request: Request,
    observables: own.Observables | None = None,
    on_observed: Callable[[Columns, Batch], None] | None = None,
) -> tuple[Columns, Batch]:
    """Make the first runs of a range, as rows of the table and as the batch that is requested.

    If there are observables, `on_observed` is called with every few rows and their final states.
    """
    if not observables:
        return _averaged(engine, seed, start, stop, request)
    deadline, tables, batches = time.monotonic() + request.seconds, [], list[Batch]()
    while start < stop and not (batches and time.monotonic() > deadline):
        last = min(stop, start + _OWN_RUNS_A_CALL)
        rows, batch = _averaged(engine, seed, start, last, replace(request, states=EVERY_RUN))
        tables.append(rows | own.observe(observables, batch, request.heartbeat))
        if on_observed:
            on_observed(tables[-1], batch)
        batch.states = {run: state for run, state in batch.states.items() if run in request.states}
        batch.graphs = {run: batch.graphs[run] for run in batch.states}
        batches.append(batch)
        start += len(batch)
    return concatenated(tables), joined(batches)


def _averaged(
    engine: Engine, seed: int, start: int, stop: int, request: Request
) -> tuple[Columns, Batch]:
    samples = sample_times(engine.model.average)
    times = np.union1d(request.times, samples) if len(samples) else np.array(request.times, float)
    batch = engine.batch(seed, start, stop, replace(request, times=times.tolist()))
    rows = _rows(engine.model, start, batch)
    if len(samples):
        rows |= time_averages(batch, np.searchsorted(times, samples))
        asked = np.searchsorted(times, request.times)
        batch.negative_at, batch.census_at = batch.negative_at[:, asked], batch.census_at[:, asked]
    return rows, batch


def _rows(model: Model, start: int, batch: Batch) -> Columns:
    point = {
        name: np.full(len(batch), np.nan if value is None else value)
        for name, value in model.point.items()
    }
    first = {"size": point.pop("size"), "p": point.pop("p"), "run": start + np.arange(len(batch))}
    measured = {
        "time" if name == "attempts" else name: column for name, column in batch.columns.items()
    }
    measured["time"] = measured["time"] / measured["links"].clip(min=1)
    return first | measured | point


def series_of(start: int, times: Sequence[float], batch: Batch) -> Columns:
    """A row for each run and time."""
    links = batch.columns["links"][:, None]
    census = batch.census_at.reshape(-1, batch.census_at.shape[2])
    shares = census / census.sum(axis=1, keepdims=True).clip(min=1)
    return {
        "run": np.repeat(start + np.arange(len(batch)), len(times)),
        "time": np.tile(np.array(times, float), len(batch)),
        "positive_fraction": 1 - (batch.negative_at / np.where(links, links, np.nan)).ravel(),
        "frustrated_fraction": shares[:, 1::2].sum(axis=1),
        **{f"share_{negatives}": share for negatives, share in enumerate(shares.T)},
        "estimated": np.full(len(shares), batch.estimated),
    }
