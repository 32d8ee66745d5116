"""The one picture that suits a result."""

from pathlib import Path

import numpy as np

from triadyn.plots.canvas import new_axes, save
from triadyn.simulation.result import Result
from triadyn.simulation.run import run_model
from triadyn.simulation.series_plot import plot_series
from triadyn.simulation.state_plot import plot_state

_PLOTTED_RUNS, _PLOTTED_TIMES = 10, 80


def save_picture(result: Result, path: Path, workers: int | None) -> None:
    """The first run's state on a flat lattice; elsewhere a time series."""
    if (lattice := result._model.topology.lattice) and lattice.cell.dimensions == 2:
        save(plot_state(result, ax=new_axes((8, 8))), path, dpi=170)
        return
    if result.series is None:  # only now is it known how long the runs last
        first = result.runs[:_PLOTTED_RUNS]
        end = min(max(float(first["time"].max()), 1), result.max_time)
        times = [0, *(end * np.geomspace(min(1e-3, 0.05 / max(end, 1)), 1, _PLOTTED_TIMES))]
        result = run_model(result._model, len(first), result.seed, times, workers, True)
    save(plot_series(result, ax=new_axes((8, 4.6))), path)
