"""The figures of an analysis by name, each with its caption."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from triadyn.common.options import public
from triadyn.plots.canvas import or_new
from triadyn.scaling import drawing
from triadyn.scaling.drawing import Published, against_option, against_size, profile, scaled
from triadyn.scaling.findings import Findings


class Figure(NamedTuple):
    draw: Callable[[Axes, Findings, Published], None]
    caption: str  # x is the option that varies, and L the size


FIGURES = {
    "binder": Figure(
        partial(against_option, "binder"),
        "The Binder cumulant U of the largest cluster. At a threshold, all sizes cross.",
    ),
    "p_inf": Figure(
        partial(against_option, "p_inf"),
        "P_inf, the share of links in the largest cluster of negative links.",
    ),
    "susceptibility": Figure(
        partial(against_option, "susceptibility"),
        "The susceptibility chi, the variance of P_inf times the links. It peaks near a threshold.",
    ),
    "negative_fraction": Figure(
        drawing.predicted_negative_fraction, "The share of links that are negative."
    ),
    "frustrated_fraction": Figure(
        partial(against_option, "stationary_frustrated_fraction"),
        "The share of cycles that are frustrated.",
    ),
    "outcomes": Figure(drawing.outcomes, "The runs that froze. The others jammed or were cut off."),
    "time": Figure(partial(against_option, "time"), "The mean freezing time T."),
    "time_spread": Figure(
        partial(against_option, "time_spread"),
        "The standard deviation of the freezing time, over its mean.",
    ),
    "inverse_nu": Figure(
        partial(against_size, "binder_slope", "inverse_nu"),
        "The slope of U at {x}_c grows with {L} to the power 1/nu.",
    ),
    "beta_over_nu": Figure(
        partial(against_size, "p_inf", "beta_over_nu"),
        "P_inf at {x}_c falls with {L} to the power beta/nu.",
    ),
    "gamma_over_nu": Figure(
        partial(against_size, "susceptibility", "gamma_over_nu"),
        "chi at {x}_c grows with {L} to the power gamma/nu.",
    ),
    "z": Figure(
        partial(against_size, "time", "z"),
        "The freezing time at {x}_c goes as {L} to the power z.",
    ),
    "crossings": Figure(
        drawing.crossings,
        "Where each pair of sizes crosses. A trend means that {x}_c still moves with the size.",
    ),
    "binder_collapse": Figure(
        partial(scaled, "binder", None, True),
        "If {x}_c and nu are right, U of all sizes falls on one curve.",
    ),
    "p_inf_collapse": Figure(
        partial(scaled, "p_inf", "beta_over_nu", True),
        "If beta/nu is right too, so does the rescaled P_inf.",
    ),
    "susceptibility_collapse": Figure(
        partial(scaled, "susceptibility", "gamma_over_nu", True),
        "If gamma/nu is right too, so does the rescaled chi.",
    ),
    "p_inf_scaled": Figure(
        partial(scaled, "p_inf", "beta_over_nu", False),
        "P_inf, rescaled with beta/nu. The sizes should cross at {x}_c.",
    ),
    "susceptibility_scaled": Figure(
        partial(scaled, "susceptibility", "gamma_over_nu", False),
        "chi, rescaled with gamma/nu. The sizes should cross at {x}_c.",
    ),
    "inverse_nu_polynomial": Figure(
        partial(against_size, "polynomial_slope", "inverse_nu_polynomial"),
        "1/nu by the paper's method, from a quintic through U.",
    ),
    "gamma_over_nu_m2": Figure(
        partial(against_size, "m2", "gamma_over_nu_m2"),
        "gamma/nu from M2, the second moment of the clusters' sizes.",
    ),
    "gamma_over_nu_m2_finite": Figure(
        partial(against_size, "m2_finite", "gamma_over_nu_m2_finite"),
        "gamma/nu from M2 without the largest cluster.",
    ),
    "tau": Figure(
        partial(profile, "clusters", "tau"),
        "n_s, the share of clusters that have s links, falls with s to the power tau.",
    ),
    "sigma": Figure(
        drawing.cluster_collapse, "If sigma is right, n_s away from {x}_c falls on one curve."
    ),
    "d_f": Figure(
        partial(profile, "disc", "d_f"),
        "The largest cluster's mass within r of one of its links grows with r to the power d_f.",
    ),
    "d_f_boxes": Figure(
        partial(profile, "box", "d_f_boxes"),
        "The paper's box counting. It follows an even spread of links (dotted), fractal or not.",
    ),
}


@public
def plot_analysis(
    analysis: Findings,
    figure: str = "binder",
    *,
    published: Published | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw one figure of an analysis; an unknown name lists them all.

    `published` maps names of estimates to other values, whose slopes are drawn beside ours.
    """
    if figure not in FIGURES:
        raise ValueError(f"figure must be one of {', '.join(FIGURES)}, not {figure!r}")
    ax = or_new(ax)
    FIGURES[figure].draw(ax, analysis, published or {})
    ax.legend(fontsize="small", ncols=1 + (len(ax.get_legend_handles_labels()[0]) > 7))
    return ax
