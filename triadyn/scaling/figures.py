"""The figures of an analysis by name, and the public function `plot_analysis` that draws them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from matplotlib.axes import Axes

from triadyn.common.options import public
from triadyn.plots.canvas import or_new
from triadyn.scaling import drawing
from triadyn.scaling.drawing import Published, against_option, against_size, profile, rescaled
from triadyn.scaling.findings import Findings

_MAX_LEGEND_ROWS = 7  # a longer legend gets two columns


class CaptionedFigure(NamedTuple):
    """The function that draws a figure, and the caption that the report gives it."""

    draw: Callable[[Axes, Findings, Published], None]
    caption: str  # with letters in braces, for `labels.fill_symbols`


FIGURES = {
    "binder": CaptionedFigure(
        partial(against_option, quantity="binder"),
        "The Binder cumulant U of {m}. At a continuous transition, all sizes cross.",
    ),
    "p_inf": CaptionedFigure(
        partial(against_option, quantity="p_inf"),
        "P_inf, the fraction of links in the largest cluster of negative links.",
    ),
    "order_parameter": CaptionedFigure(
        partial(against_option, quantity="order_parameter"), "The mean of {m}."
    ),
    "wrapping": CaptionedFigure(
        drawing.wrapping,
        "The probabilities that a cluster wraps around the torus in every direction (solid), and "
        "that none wraps at all (dashed).",
    ),
    "wrapping_fraction": CaptionedFigure(
        partial(against_option, quantity="wrapping_fraction"),
        "W, the mean fraction of the directions in which a cluster wraps. Sizes cross at {x}_c.",
    ),
    "moment_ratio": CaptionedFigure(
        partial(against_option, quantity="moment_ratio"),
        "R, the largest cluster's part of the sum of squared cluster sizes. Sizes cross at {x}_c.",
    ),
    "histogram": CaptionedFigure(
        drawing.histogram,
        "The distribution of {m} where it is widest. Two peaks that stay apart mark a jump.",
    ),
    "susceptibility": CaptionedFigure(
        partial(against_option, quantity="susceptibility"),
        "The susceptibility chi, the variance of {m} times the number of links. "
        "It peaks near a threshold.",
    ),
    "negative_fraction": CaptionedFigure(
        drawing.negative_fraction, "The fraction of links that are negative."
    ),
    "frustrated_fraction": CaptionedFigure(
        partial(against_option, quantity="stationary_frustrated_fraction"),
        "The fraction of cycles that are frustrated.",
    ),
    "outcomes": CaptionedFigure(
        drawing.outcomes, "The runs that froze. The others jammed or were cut off."
    ),
    "time": CaptionedFigure(partial(against_option, quantity="time"), "The mean freezing time T."),
    "time_spread": CaptionedFigure(
        partial(against_option, quantity="time_spread"),
        "The standard deviation of the freezing time, over its mean.",
    ),
    "inverse_nu": CaptionedFigure(
        partial(against_size, quantity="{ratio}_slope", exponent="inverse_nu"),
        "The slope of {q} at {x}_c grows with {L} to the power 1/nu.",
    ),
    "beta_over_nu": CaptionedFigure(
        partial(against_size, quantity="{order_parameter}", exponent="beta_over_nu"),
        "{m} at {x}_c falls with {L} to the power beta/nu.",
    ),
    "gamma_over_nu": CaptionedFigure(
        partial(against_size, quantity="susceptibility", exponent="gamma_over_nu"),
        "chi at {x}_c grows with {L} to the power gamma/nu.",
    ),
    "z": CaptionedFigure(
        partial(against_size, quantity="time", exponent="z"),
        "The freezing time at {x}_c goes as {L} to the power z.",
    ),
    "crossings": CaptionedFigure(
        drawing.crossings,
        "Where each pair of sizes crosses. The band is the threshold {x}_c, with its error.",
    ),
    "binder_collapse": CaptionedFigure(
        partial(rescaled, quantity="binder", collapse=True),
        "If {x}_c and nu are right, U of all sizes falls on one curve.",
    ),
    "p_inf_collapse": CaptionedFigure(
        partial(rescaled, quantity="{order_parameter}", exponent="beta_over_nu", collapse=True),
        "If {x}_c, nu and beta/nu are right, the rescaled {m} of all sizes falls on one curve.",
    ),
    "susceptibility_collapse": CaptionedFigure(
        partial(rescaled, quantity="susceptibility", exponent="gamma_over_nu", collapse=True),
        "If {x}_c, nu and gamma/nu are right, the rescaled chi of all sizes falls on one curve.",
    ),
    "p_inf_scaled": CaptionedFigure(
        partial(rescaled, quantity="{order_parameter}", exponent="beta_over_nu"),
        "{m}, rescaled with beta/nu. The sizes should cross at {x}_c.",
    ),
    "susceptibility_scaled": CaptionedFigure(
        partial(rescaled, quantity="susceptibility", exponent="gamma_over_nu"),
        "chi, rescaled with gamma/nu. The sizes should cross at {x}_c.",
    ),
    "inverse_nu_polynomial": CaptionedFigure(
        partial(against_size, quantity="polynomial_slope", exponent="inverse_nu_polynomial"),
        "1/nu by the paper's method, from a quintic through U.",
    ),
    "gamma_over_nu_m2": CaptionedFigure(
        partial(against_size, quantity="m2", exponent="gamma_over_nu_m2"),
        "gamma/nu from M2, the second moment of the clusters' sizes.",
    ),
    "gamma_over_nu_m2_finite": CaptionedFigure(
        partial(against_size, quantity="m2_finite", exponent="gamma_over_nu_m2_finite"),
        "gamma/nu from M2 without the largest cluster.",
    ),
    "tau": CaptionedFigure(
        partial(profile, kind="clusters", exponent="tau"),
        "n_s, the fraction of clusters that have s links, falls with s to the power tau.",
    ),
    "sigma": CaptionedFigure(
        drawing.cluster_collapse, "If sigma is right, n_s away from {x}_c falls on one curve."
    ),
    "d_f": CaptionedFigure(
        partial(profile, kind="disc", exponent="d_f"),
        "The largest cluster's mass within r of one of its links grows with r to the power d_f.",
    ),
    "d_f_boxes": CaptionedFigure(
        partial(profile, kind="box", exponent="d_f_boxes"),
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
    """Draw one figure of a finite-size scaling analysis.

    Parameters
    ----------
    analysis : Analysis
        The result of `analyse`.
    figure : str, default "binder"
        The name of the figure, which is that of its file in the report. Examples are "p_inf",
        "beta_over_nu" and "binder_collapse". The error for an unknown name lists them all.
    published : mapping of str to float, optional
        Values to draw beside ours, by the names of the estimates, such as ``{"z": 2.36}``.
    ax : matplotlib.axes.Axes, optional
        The axes to draw on. By default, pyplot makes a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    ValueError
        If the name is unknown, or if the analysis lacks what the figure needs.

    Examples
    --------
    >>> import pandas as pd
    >>> import triadyn
    >>> from matplotlib.figure import Figure
    >>> runs = pd.DataFrame({"size": 8, "p": [0.4, 0.5] * 20, "links": 128, "largest": range(40)})
    >>> analysis = triadyn.analyse(runs, resamples=50)
    >>> ax = plot_analysis(analysis, "binder", ax=Figure().add_subplot())
    >>> ax.get_xlabel(), ax.get_ylabel()
    ('$p$', '$U$')
    """
    if figure not in FIGURES:
        raise ValueError(f"figure must be one of {', '.join(FIGURES)}, not {figure!r}")
    ax = or_new(ax)
    FIGURES[figure].draw(ax, analysis, published or {})
    _, labels = ax.get_legend_handles_labels()
    ax.legend(fontsize="small", ncols=2 if len(labels) > _MAX_LEGEND_ROWS else 1)
    return ax
