"""The picture that ``triadyn run --plot`` saves."""

from pathlib import Path

import numpy as np

from triadyn.plots.canvas import new_axes, save
from triadyn.simulation.result import Result
from triadyn.simulation.run import run_model
from triadyn.simulation.series_plot import plot_series
from triadyn.simulation.state_plot import plot_state

_PLOTTED_RUNS = 10
_PLOTTED_TIMES = 80
_FIRST_TIME = 0.05  # after time 0, a series has its first point no later than this
_MIN_TIME_RATIO = 1000  # and it spans at least three decades


def save_picture(result: Result, path: Path, workers: int | None) -> None:
    """Save the first run's final state if it is on a planar lattice, and else a time series."""
    lattice = result._model.topology.lattice
    if lattice and lattice.cell.dimensions == 2:
        save(plot_state(result, ax=new_axes((8, 8))), path, dpi=170)
        return
    if result.series is None:
        result = _with_series(result, workers)
    save(plot_series(result, ax=new_axes((8, 4.6))), path)


def _with_series(result: Result, workers: int | None) -> Result:
    """Repeat the first runs and record a series, now that it is known how long they last."""
    first_runs = result.runs[:_PLOTTED_RUNS]
    longest = max(float(first_runs["time"].max()), 1)
    end = min(longest, result.max_time)
    first_fraction = min(1 / _MIN_TIME_RATIO, _FIRST_TIME / max(end, 1))
    times = [0, *(end * np.geomspace(first_fraction, 1, _PLOTTED_TIMES))]
    return run_model(result._model, len(first_runs), result.seed, times, workers, progress=True)
