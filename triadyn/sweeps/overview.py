"""A first look at a sweep, which needs no analysis."""

import pandas as pd
from matplotlib.axes import Axes

from triadyn.running.estimates import share


def plot_overview(runs: pd.DataFrame, ax: Axes) -> Axes:
    """P_inf of the frozen runs against p, for each size."""
    frozen = runs.assign(p_inf=share(runs, "largest"))[runs["frozen"]]
    for size, of_size in frozen.groupby("size"):
        by_p = of_size.groupby("p")["p_inf"].agg(["mean", "sem"])
        ax.errorbar(by_p.index, by_p["mean"], by_p["sem"], fmt="o-", ms=3.5, label=f"size {size}")
    ax.set(xlabel="$p$", ylabel=r"$P_\infty$", title=f"{len(frozen)} of {len(runs)} runs froze")
    if len(frozen):
        ax.legend()
    return ax
