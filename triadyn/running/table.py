"""The table of runs and the time series, as columns, whatever the engine."""

from collections.abc import Sequence

import numpy as np

from triadyn.model.description import Model
from triadyn.running.batch import Batch, Columns, Request
from triadyn.running.engine import Engine


def make_runs(
    engine: Engine, seed: int, start: int, stop: int, request: Request
) -> tuple[Columns, Batch]:
    """The first runs of a range, as rows of the table and as the engine gave them."""
    batch = engine.batch(seed, start, stop, request)
    return _rows(engine.model, start, batch), batch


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
