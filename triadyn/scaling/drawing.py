"""The functions that draw each kind of figure from the tables of an analysis.

Every public function takes the axes, the analysis, and the published values to compare with. Those
that draw several figures take further keywords, which `figures.FIGURES` supplies.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from refimpl.arrays import Array
from triadyn.closed_forms.fractions import negative_fraction_curve
from triadyn.engines.estimates import Estimate
from triadyn.plots.style import BLUE, GREEN, GREY, VERMILION
from triadyn.scaling.estimator import THRESHOLDS
from triadyn.scaling.findings import Findings
from triadyn.scaling.labels import rounded
from triadyn.scaling.measurements import RATIOS

Published = Mapping[str, float]  # values from elsewhere, by the names of our estimates

_MARKERS = "osD^v<>ph*"
_LIGHTEST_COLOUR = 0.9  # beyond this, the colour map is too pale to see on white
_LINE_OVERHANG = 1.2  # the factor by which a fitted line extends beyond its points
_LEGEND_HEADROOM = 0.3  # as a fraction of the height of the data
_MAX_STEPS_SHOWN_WHOLE = 10  # a grid with more steps is shown only near the threshold
_WIDE_GAP = 8  # a step of more than this many median steps separates two parts of a grid

_AXIS_LABELS = {
    "binder": "$U$",
    "p_inf": r"$P_\infty$",
    "susceptibility": r"$\chi$",
    "time": "$T$",
    "time_spread": r"$\sigma_T / T$",
    "wrapping_fraction": "$W$",
    "moment_ratio": "$R$",
    "binder_slope": "slope of $U$",
    "wrapping_fraction_slope": "slope of $W$",
    "moment_ratio_slope": "slope of $R$",
    "polynomial_slope": "slope of a quintic through $U$",
    "negative_fraction": "negative fraction",
    "stationary_negative_fraction": "negative fraction, averaged over time",
    "stationary_frustrated_fraction": "frustrated fraction, averaged over time",
    "m2": "$M_2$",
    "m2_finite": "$M_2$ without the largest cluster",
    "clusters": "$n_s$",
    "box": "negative links in a box",
    "disc": "links of the largest cluster within $r$",
}
_EXPONENT_SYMBOLS = {
    "inverse_nu": r"$1/\nu$",
    "inverse_nu_polynomial": r"$1/\nu$",
    "beta_over_nu": r"$\beta/\nu$",
    "gamma_over_nu": r"$\gamma/\nu$",
    "gamma_over_nu_m2": r"$\gamma/\nu$",
    "gamma_over_nu_m2_finite": r"$\gamma/\nu$",
    "z": "$z$",
    "tau": r"$\tau$",
    "d_f": "$d_f$",
    "d_f_boxes": "$d_f$ from boxes",
}
_FALLING = ("beta_over_nu", "tau")  # the exponents whose power laws have a minus sign

# The links in a box of side 1. A box of side r has r(r + 1) / 2 times as many.
_UNIT_BOX_LINKS = {"triangular": 3, "square": 4}


class NothingToDraw(ValueError):
    """The analysis lacks what a figure needs."""


def against_option(ax: Axes, analysis: Findings, published: Published, *, quantity: str) -> None:
    """Draw a measured quantity against the option that varies, with one curve for each size."""
    _curves_by_size(ax, _points(analysis, quantity), analysis)
    _mark_threshold(ax, analysis)
    ax.set(xlabel=f"${_option_in_tex(analysis)}$", ylabel=_axis_label(analysis, quantity))
    if quantity == "time" and (analysis.tables["points"]["time"] > 0).any():
        ax.set_yscale("log")
        _use_plain_numbers(ax.yaxis)


def wrapping(ax: Axes, analysis: Findings, published: Published) -> None:
    """Draw the probabilities that a cluster wraps in all directions, and that none wraps."""
    _curves_by_size(ax, _points(analysis, "wraps_all"), analysis)
    any_wraps = _points(analysis, "wraps_any")
    _curves(ax, any_wraps.assign(y=1 - any_wraps["y"]), "size", "", line="--")
    _mark_threshold(ax, analysis)
    ax.set_xlabel(f"${_option_in_tex(analysis)}$")
    ax.set_ylabel(f"P(wraps = {analysis.subject.directions}) and P(wraps = 0)")


def histogram(ax: Axes, analysis: Findings, published: Published) -> None:
    """Draw the distribution of the order parameter, at the point where each size's is widest."""
    by_size = analysis.tables["histogram"].groupby("size")
    for i, (size, rows) in enumerate(by_size):
        where = f"${_option_in_tex(analysis)}$ = {rows[analysis.over].iloc[0]:g}"
        label = f"{analysis.subject.size_symbol} = {size}, {where}"
        colour = _colour(i, len(by_size))
        ax.step(rows["value"], rows["fraction"], where="mid", color=colour, lw=1.2, label=label)
    ax.set(
        xlabel=_axis_label(analysis, analysis.subject.order_parameter), ylabel="fraction of runs"
    )


def negative_fraction(ax: Axes, analysis: Findings, published: Published) -> None:
    """Draw the negative fraction, with the curve that theory predicts if there is one."""
    quantity = "stationary_negative_fraction"
    if quantity not in analysis.tables["points"]:
        quantity = "negative_fraction"
    against_option(ax, analysis, published, quantity=quantity)
    if model := analysis.subject.model_for_theory:
        shown = _points(analysis, quantity)["x"]
        states = "frozen" if analysis.subject.frozen else "stationary"
        p, fraction = negative_fraction_curve(model, shown.min(), shown.max(), states)
        if np.isfinite(fraction).sum() > 1:
            ax.plot(p, fraction, color=VERMILION, label="theory, infinite size")


def outcomes(ax: Axes, analysis: Findings, published: Published) -> None:
    """Draw the fraction of the runs that froze, with its binomial error."""
    rows = analysis.tables["outcomes"]
    fraction = rows["frozen"] / rows["runs"]
    if (fraction == 1).all() or (fraction == 0).all():
        raise NothingToDraw("every run froze, or none did")
    error = np.sqrt(fraction * (1 - fraction) / rows["runs"])
    _curves_by_size(ax, rows.assign(x=rows[analysis.over], y=fraction, dy=error), analysis)
    ax.set_xlabel(f"${_option_in_tex(analysis)}$")
    ax.set(ylabel="fraction of runs that froze", ylim=(-0.04, 1.04))


def rescaled(
    ax: Axes,
    analysis: Findings,
    published: Published,
    *,
    quantity: str,
    exponent: str | None = None,
    collapse: bool = False,
) -> None:
    """Draw a quantity divided by the power of the size that `exponent` names, if any.

    The curves of all sizes should then cross at p_c. With `collapse`, the horizontal axis is
    (p - p_c) L^(1/nu), and they should coincide.
    """
    quantity = _quantity_of(analysis, quantity)
    points = _points(analysis, quantity)
    p_c = _required_estimate(analysis, "p_c")
    option = _option_in_tex(analysis)
    size = analysis.subject.size_symbol
    label = _axis_label(analysis, quantity)
    if exponent:
        power = -_sign(exponent) * _required_estimate(analysis, exponent).value
        factor = points["size"] ** power
        points = points.assign(y=points["y"] * factor, dy=points["dy"] * factor)
        label += f" ${size}^{{{power:.3f}}}$"
    ax.set(xlabel=f"${option}$", ylabel=label)
    if collapse:
        inverse_nu = _required_estimate(analysis, "inverse_nu").value
        points = points.assign(x=(points["x"] - p_c.value) * points["size"] ** inverse_nu)
        ax.set_xlabel(rf"$({option} - {rounded(p_c)})\, {size}^{{{inverse_nu:.3f}}}$")
    _curves_by_size(ax, points, analysis, joined=not collapse)


def against_size(
    ax: Axes, analysis: Findings, published: Published, *, quantity: str, exponent: str
) -> None:
    """Draw a quantity at p_c against the size, with the power law that gives `exponent`."""
    quantity = _quantity_of(analysis, quantity)
    table = analysis.tables["at_p_c"]
    rows = _required_rows(table[table["quantity"] == quantity])
    _power_law(ax, rows.assign(x=rows["size"], fitted=True), exponent, analysis, published)
    ax.set(xlabel=f"${analysis.subject.size_symbol}$", ylabel=_axis_label(analysis, quantity))
    ax.set_xticks(rows["size"], rows["size"])
    ax.xaxis.set_minor_locator(ticker.NullLocator())


def profile(
    ax: Axes, analysis: Findings, published: Published, *, kind: str, exponent: str
) -> None:
    """Draw n_s against s, or a mass against r, with the power law that gives `exponent`."""
    table = analysis.tables["profiles"]
    rows = _required_rows(table[table["kind"] == kind])
    _power_law(ax, rows, exponent, analysis, published)
    x = "s" if kind == "clusters" else "r"
    ax.set_xlabel(f"${x}$ ({analysis.subject.size_symbol} = {rows['size'].iloc[0]})")
    ax.set_ylabel(_AXIS_LABELS[kind])
    if kind == "box":
        _uniform_box_mass(ax, rows, analysis)


def cluster_collapse(ax: Axes, analysis: Findings, published: Published) -> None:
    """Draw n_s(p) / n_s(p_c) against (p - p_c) s^sigma, with one symbol for each bin of s."""
    sigma = _required_estimate(analysis, "sigma")
    p_c = _required_estimate(analysis, "p_c")
    rows = analysis.tables["cluster_ratios"]
    x = (rows[analysis.over] - p_c.value) * rows["s"] ** sigma.value
    rows = rows.assign(x=x, y=rows["value"], dy=rows["error"])
    _curves(ax, rows, "s", "s near {:.0f}", line="")
    p = _option_in_tex(analysis)
    ax.set(xlabel=rf"$({p} - {p}_c)\, s^\sigma$", ylabel=f"$n_s({p}) / n_s({p}_c)$")
    size = f"{analysis.subject.size_symbol} = {rows['size'].iloc[0]}"
    comparison = f" (published: {published['sigma']:g})" if "sigma" in published else ""
    ax.set_title(rf"{size}, $\sigma$ = {_with_error(sigma)}{comparison}")


def crossings(ax: Axes, analysis: Findings, published: Published) -> None:
    """Draw where each pair of sizes crosses, against the geometric mean of the two."""
    rows = analysis.tables["all_crossings"]
    mean_size = np.sqrt(rows["small"] * rows["large"])
    rows = rows.assign(x=mean_size, y=rows["p_c"], dy=rows["p_c_error"])
    symbols = {name: ratio.symbol for name, ratio in RATIOS.items()}
    _curves(ax, rows.assign(symbol=rows["ratio"].map(symbols)), "symbol", "${}$", line="")
    if analysis.p_c:
        label = "infinite size" if analysis.threshold_method in THRESHOLDS else "threshold used"
        ax.axhspan(*_error_band(analysis.p_c), color=GREY, alpha=0.3, lw=0, label=label)
    if "p_c" in published:
        label = f"published: {published['p_c']:g}"
        ax.axhline(published["p_c"], ls="--", color=VERMILION, label=label)
    ax.set(xscale="log", xlabel="geometric mean of the two sizes")
    ax.set_ylabel(f"${_option_in_tex(analysis)}$ at the crossing")
    # Only the sizes between the smallest and the largest lie in the range of the means.
    ticks = np.unique(rows["large"])[:-1].tolist() or rows["large"].tolist()
    ax.set_xticks(ticks, ticks)
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + _LEGEND_HEADROOM * (high - low))


def _quantity_of(analysis: Findings, template: str) -> str:
    """Fill in which order parameter and which dimensionless ratio this analysis uses."""
    return template.format(order_parameter=analysis.subject.order_parameter, ratio=analysis.ratio)


def _axis_label(analysis: Findings, quantity: str) -> str:
    if quantity == "order_parameter":
        return _AXIS_LABELS.get(analysis.of, analysis.of.replace("$", r"\$"))
    return _AXIS_LABELS[quantity]


def _mark_threshold(ax: Axes, analysis: Findings) -> None:
    """Draw a vertical line at p_c, in a band of its error."""
    if p_c := analysis.p_c:
        label = f"${_option_in_tex(analysis)}_c$ = {rounded(p_c)}"
        ax.axvline(p_c.value, color=GREY, lw=0.8, label=label)
        ax.axvspan(*_error_band(p_c), color=GREY, alpha=0.2, lw=0)


def _error_band(found: Estimate) -> tuple[float, float]:
    return found.value - (found.error or 0), found.value + (found.error or 0)


def _colour(index: int, count: int) -> tuple[float, ...]:
    return colormaps["viridis"](_LIGHTEST_COLOUR * index / max(count - 1, 1))


def _required_estimate(analysis: Findings, name: str) -> Estimate:
    found = analysis.estimates[name]
    if found is None:
        raise NothingToDraw(f"{name} is undefined: {analysis.reasons[name]}")
    return found


def _required_rows(table: pd.DataFrame) -> pd.DataFrame:
    if table.empty:
        raise NothingToDraw("the analysis has no data for this figure")
    return table


def _points(analysis: Findings, quantity: str) -> pd.DataFrame:
    """Return the points to show, with the option as x, the quantity as y and its error as dy."""
    points = analysis.tables["points"]
    if quantity not in points:
        raise NothingToDraw(f"the runs cannot give {quantity}")
    points = points.assign(
        x=points[analysis.over], y=points[quantity], dy=points[f"{quantity}_error"]
    )
    if analysis.p_c:
        return points[points["x"].isin(_grid_near(np.unique(points["x"]), analysis.p_c.value))]
    return points


def _grid_near(grid: Array, p_c: float) -> Array:
    """Return the part of a grid that is not separated from p_c by a wide gap.

    A sweep often has a fine grid near the threshold and a few distant points. Showing those would
    squeeze the rest into a corner of the figure.
    """
    steps = np.diff(grid)
    if len(steps) <= _MAX_STEPS_SHOWN_WHOLE:
        return grid
    is_gap = steps > _WIDE_GAP * np.median(steps)
    part = np.cumsum(np.append(0, is_gap))
    nearest = np.abs(grid - p_c).argmin()
    return grid[part == part[nearest]]


def _curves(ax: Axes, table: pd.DataFrame, key: str, label: str, line: str = "-") -> None:
    """Draw the columns x, y and dy as one curve for each value in the column `key`.

    `label` is a format string, which makes the entry in the legend from that value.
    """
    groups = _required_rows(table.dropna(subset="y")).groupby(key)
    for i, (value, rows) in enumerate(groups):
        ax.errorbar(
            rows["x"],
            rows["y"],
            rows["dy"],
            fmt=_MARKERS[i % len(_MARKERS)] + line,
            color=_colour(i, len(groups)),
            ms=3.5,
            lw=0.9,
            label=label.format(value),
        )


def _curves_by_size(ax: Axes, table: pd.DataFrame, analysis: Findings, joined: bool = True) -> None:
    _curves(ax, table, "size", analysis.subject.size_symbol + " = {}", "-" if joined else "")


def _power_law(
    ax: Axes, rows: pd.DataFrame, exponent: str, analysis: Findings, published: Published
) -> None:
    """Draw points on log-log axes, with lines of the fitted slope and of the published one.

    `rows` has the columns x, value and error, and `fitted`, which marks the points in the fit.
    """
    found = _required_estimate(analysis, exponent)
    ax.errorbar(
        rows["x"], rows["value"], rows["error"], fmt="o", ms=4, color="black", label="measured"
    )
    # A least-squares line passes through the centroid of its points.
    fitted = rows[rows["fitted"]]
    centre_x, centre_y = np.exp(np.log(fitted[["x", "value"]]).mean())
    ends = np.array([fitted["x"].min() / _LINE_OVERHANG, fitted["x"].max() * _LINE_OVERHANG])

    def line(value: float) -> Array:
        return centre_y * (ends / centre_x) ** (_sign(exponent) * value)

    ax.plot(ends, line(found.value), color=BLUE, label=f"fit: {_with_error(found)}")
    if exponent in published:
        label = f"published: {published[exponent]:g}"
        ax.plot(ends, line(published[exponent]), "--", color=VERMILION, label=label)
    where = f"${_option_in_tex(analysis)}$ = {rounded(_required_estimate(analysis, 'p_c'))}"
    ax.set(xscale="log", yscale="log", title=f"{_EXPONENT_SYMBOLS[exponent]} at {where}")
    _use_plain_numbers(ax.xaxis, ax.yaxis)


def _uniform_box_mass(ax: Axes, boxes: pd.DataFrame, analysis: Findings) -> None:
    """Draw the mass that a box would have if the negative links were spread evenly.

    By translation symmetry, that is the mean mass of a randomly placed box, whether or not the
    clusters are fractal. The line shows that box counting measures nothing else.
    """
    table = analysis.tables["at_p_c"]
    size = boxes["size"].iloc[0]
    rows = table[(table["quantity"] == "negative_fraction") & (table["size"] == size)]
    if rows.empty:
        return
    fraction = rows["value"].iloc[0]
    unit_links = _UNIT_BOX_LINKS.get(analysis.subject.model.get("topology", ""))
    if unit_links is None:  # the lattice is not stated, so take the one nearest to the measurement
        measured = boxes["value"].iloc[0] / fraction
        unit_links = min(_UNIT_BOX_LINKS.values(), key=lambda links: abs(links - measured))
    r = boxes["x"]
    label = rf"negative fraction $\times\ {unit_links / 2:g}\, r(r+1)$"
    ax.plot(r, fraction * unit_links / 2 * r * (r + 1), ":", color=GREEN, lw=2, label=label)


def _use_plain_numbers(*axes: Axis) -> None:
    """On a logarithmic axis of less than two decades, write 0.2 in place of 2 x 10^-1."""
    for axis in axes:
        low, high = axis.get_view_interval()
        if high < 100 * low:
            is_nearly_linear = high < 5 * low
            axis.set_major_locator(
                ticker.MaxNLocator(5) if is_nearly_linear else ticker.LogLocator(subs=(1, 2, 5))
            )
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(ticker.NullLocator())


def _sign(exponent: str) -> int:
    """Return the sign with which the named exponent enters its power law."""
    return -1 if exponent in _FALLING else 1


def _option_in_tex(analysis: Findings) -> str:
    return "p" if analysis.over == "p" else rf"\mathrm{{{analysis.over}}}"


def _with_error(found: Estimate) -> str:
    return str(found).replace("+/-", "±")
