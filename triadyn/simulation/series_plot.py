"""The function `plot_series`, which draws how the runs of a result evolve in time."""

import math
from typing import Any

from matplotlib.axes import Axes

from triadyn.common.options import public
from triadyn.plots.canvas import or_new
from triadyn.plots.style import BLUE, FRUSTRATED
from triadyn.simulation.result import Result

_MAX_K_WITH_CENSUS = 6  # up to this k, each number of negative links in a cycle gets a curve
_LOGARITHMIC_RATIO = 200  # times that span more than this factor get a logarithmic axis


@public
def plot_series(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the fractions of positive links and of frustrated cycles against time.

    Each curve is a mean over the runs, in a band of one standard error. For k up to 6, thin curves
    also show the fraction of cycles that have each number of negative links.

    Parameters
    ----------
    result : Result
        A result of `simulate` that was given `times`.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import triadyn
    >>> from matplotlib.figure import Figure
    >>> result = triadyn.simulate("square", size=8, p=0.6, runs=5, rng=1, times=range(10))
    >>> ax = triadyn.plot_series(result, ax=Figure().subplots())
    >>> [line.get_label() for line in ax.lines[:2]]
    ['positive links', 'frustrated cycles']
    """
    if result.series is None:
        raise ValueError("the result has no time series: give simulate `times`")
    ax = or_new(ax)
    by_time = result.series.groupby("time")
    mean, error = by_time.mean(), by_time.sem().fillna(0)
    for column, style in _curve_styles(result.k).items():
        ax.plot(mean.index, mean[column], **style)
        low, high = mean[column] - error[column], mean[column] + error[column]
        ax.fill_between(mean.index, low, high, color=style["color"], alpha=0.2, lw=0)

    times = mean.index[mean.index > 0]
    if len(times) > 1 and times[-1] > _LOGARITHMIC_RATIO * times[0]:
        # To show time 0, the axis is linear up to the first positive time, rounded up to a power
        # of ten.
        ax.set_xscale("symlog", linthresh=10 ** math.ceil(math.log10(times[0])), linscale=1)
    ax.set(xlabel="time (attempts per link)", ylabel="fraction", ylim=(-0.02, 1.02), xlim=(0, None))

    runs = f"mean of {len(result.runs)} runs" if len(result.runs) > 1 else "one run"
    if result.jammed:
        runs += f", {result.jammed} jammed"
    ax.set_title(result._title(runs), fontsize="medium")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return ax


def _curve_styles(k: int) -> dict[str, dict[str, Any]]:
    """Return the label and the style of each column of the series that is drawn."""
    styles: dict[str, dict[str, Any]] = {
        "positive_fraction": {"label": "positive links", "color": BLUE, "lw": 2.2},
        "frustrated_fraction": {
            "label": "frustrated cycles",
            "color": FRUSTRATED,
            "lw": 2.2,
            "ls": "-.",
        },
    }
    if k > _MAX_K_WITH_CENSUS:
        return styles
    for negatives in range(k + 1):
        is_frustrated = negatives % 2 == 1
        styles[f"share_{negatives}"] = {
            "label": f"cycles with {negatives} negative",
            "color": str(0.7 * (1 - negatives / k)),  # a grey that darkens to black
            "lw": 1,
            "ls": "--" if is_frustrated else ":",
            "marker": f"${negatives}$",
            "markevery": 0.25,
        }
    return styles
