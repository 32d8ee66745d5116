"""Time averages of a run, computed from its state at evenly spaced times in a window."""

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.batch import Batch, Columns

SAMPLES = 200  # must be even, so that the window has two equal halves
STATIONARY = ("stationary_negative_fraction", "stationary_frustrated_fraction")
DRIFTS = ("negative_drift", "frustrated_drift")


def sample_times(window: tuple[float, float] | None, count: int = SAMPLES) -> Array:
    """Divide the window into `count` equal parts, and return the time in the middle of each."""
    if window is None:
        return np.empty(0)
    first, last = window
    return first + (last - first) * (np.arange(count) + 0.5) / count


def time_averages(batch: Batch, samples: Array) -> Columns:
    """Return each run's average negative and frustrated fractions, and their drifts.

    `samples` holds the indices of the `sample_times` among the times that the batch recorded. A
    *drift* is the average over the second half of the window minus that over the first half, so it
    is about 0 if the state is stationary.
    """
    # The census counts cycles by run, by time and by their number of negative links.
    census = batch.census_at[:, samples]
    negative = batch.negative_at[:, samples] / batch.columns["links"].clip(min=1)[:, None]
    frustrated_cycles = census[..., 1::2].sum(axis=2)
    frustrated = frustrated_cycles / census.sum(axis=2).clip(min=1)
    halves = [each.reshape(len(batch), 2, -1).mean(axis=2) for each in (negative, frustrated)]
    means = [each.mean(axis=1) for each in halves]
    drifts = [each[:, 1] - each[:, 0] for each in halves]
    return dict(zip(STATIONARY + DRIFTS, means + drifts, strict=True))
