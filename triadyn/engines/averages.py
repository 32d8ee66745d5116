"""Time averages of a run, from its state at evenly spaced times."""

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.batch import Batch, Columns

SAMPLES = 200
AVERAGED = (
    "stationary_negative_fraction",
    "stationary_frustrated_fraction",
    "negative_drift",
    "frustrated_drift",
)


def sample_times(window: tuple[float, float] | None) -> Array:
    """The middles of equal parts of the window."""
    if window is None:
        return np.empty(0)
    return window[0] + (window[1] - window[0]) * (np.arange(SAMPLES) + 0.5) / SAMPLES


def time_averages(batch: Batch, samples: Array) -> Columns:
    """`samples` are the places of `sample_times` among the batch's times.

    A drift is the second half's average less the first's: about 0 if the state is stationary.
    """
    census = batch.census_at[:, samples]
    negative = batch.negative_at[:, samples] / batch.columns["links"].clip(min=1)[:, None]
    frustrated = census[..., 1::2].sum(axis=2) / census.sum(axis=2).clip(min=1)
    halves = [each.reshape(len(batch), 2, -1).mean(axis=2) for each in (negative, frustrated)]
    means = [each.mean(axis=1) for each in halves]
    drifts = [each[:, 1] - each[:, 0] for each in halves]
    return dict(zip(AVERAGED, means + drifts, strict=True))
