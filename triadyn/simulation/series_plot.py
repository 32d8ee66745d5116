"""A picture of a time series."""

import math
from typing import Any

from matplotlib.axes import Axes

from triadyn.common.options import public
from triadyn.plots.canvas import or_new
from triadyn.plots.captions import rule_caption
from triadyn.plots.style import BLUE, FRUSTRATED
from triadyn.simulation.result import Result


@public
def plot_series(result: Result, *, ax: Axes | None = None) -> Axes:
    """Draw the positive and frustrated shares and the census: means with their standard errors."""
    if result.series is None:
        raise ValueError("the result has no time series: give simulate `times`")
    ax, by_time = or_new(ax), result.series.groupby("time")
    mean, error = by_time.mean(), by_time.sem().fillna(0)
    styles: dict[str, dict[str, Any]] = {
        "positive_fraction": {"label": "positive links", "color": BLUE, "lw": 2.2},
        "frustrated_fraction": {
            "label": "frustrated cycles",
            "color": FRUSTRATED,
            "lw": 2.2,
            "ls": "-.",
        },
    }
    for j in range(result.k + 1 if result.k <= 6 else 0):
        shade = str(0.7 * (1 - j / result.k))
        style: dict[str, Any] = {
            "color": shade,
            "lw": 1,
            "ls": (":", "--")[j % 2],
            "marker": f"${j}$",
            "markevery": 0.25,
        }
        styles[f"share_{j}"] = {"label": f"cycles with {j} negative", **style}
    for column, style in styles.items():
        ax.plot(mean.index, mean[column], **style)
        low, high = mean[column] - error[column], mean[column] + error[column]
        ax.fill_between(mean.index, low, high, color=style["color"], alpha=0.2, lw=0)
    later = mean.index[mean.index > 0]
    if len(later) > 1 and later[-1] > 200 * later[0]:
        ax.set_xscale("symlog", linthresh=10 ** math.ceil(math.log10(later[0])), linscale=1)
    ax.set(xlabel="time (attempts per link)", ylabel="share", ylim=(-0.02, 1.02), xlim=(0, None))
    runs, jammed = len(result.runs), int(result.runs["jammed"].sum())
    ax.set_title(
        f"{result.topology}, {result.nodes} nodes, k = {result.k}, "
        f"{rule_caption(result._model.describe())}\n"
        + (f"mean of {runs} runs" if runs > 1 else "one run")
        + f", {jammed} jammed" * (jammed > 0),
        fontsize="medium",
    )
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize="small")
    return ax
