"""The kinds of figure, each drawn from the tables of an analysis."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis

from triadyn.closed_forms.fractions import negative_fraction_curve
from triadyn.engines.estimates import Estimate
from triadyn.plots.style import BLUE, GREEN, GREY, VERMILION
from triadyn.scaling.findings import Findings

Published = Mapping[str, float]

_MARKERS = "osD^v<>ph*"
_SYMBOLS = {
    "binder": "$U$",
    "p_inf": r"$P_\infty$",
    "susceptibility": r"$\chi$",
    "time": "$T$",
    "time_spread": r"$\sigma_T / T$",
    "binder_slope": "slope of $U$",
    "polynomial_slope": "slope of a quintic through $U$",
    "negative_fraction": "negative share",
    "stationary_negative_fraction": "negative share, averaged over time",
    "stationary_frustrated_fraction": "frustrated share, averaged over time",
    "m2": "$M_2$",
    "m2_finite": "$M_2$ without the largest cluster",
    "clusters": "$n_s$",
    "box": "negative links in a box",
    "disc": "links of the largest cluster within $r$",
}
_EXPONENTS = {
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


class NothingToDraw(ValueError):
    """The analysis lacks what a figure needs."""


def _x(analysis: Findings) -> str:
    """The option that varies, in TeX."""
    return "p" if analysis.over == "p" else rf"\mathrm{{{analysis.over}}}"


def _rounded(found: Estimate) -> str:
    return str(found).split()[0]


def _with_error(found: Estimate) -> str:
    return str(found).replace("+/-", "±")


def _estimate(analysis: Findings, name: str) -> Estimate:
    if (found := analysis.estimates[name]) is None:
        raise NothingToDraw(f"{name} is undefined: {analysis.reasons[name]}")
    return found


def _some(table: pd.DataFrame) -> pd.DataFrame:
    if table.empty:
        raise NothingToDraw("the analysis has no data for this figure")
    return table


def _families(ax: Axes, table: pd.DataFrame, key: str, label: str, joined: bool = True) -> None:
    """The columns x, y and dy, as one curve for each value of `key`."""
    groups = _some(table.dropna(subset="y")).groupby(key)
    for i, (value, rows) in enumerate(groups):
        ax.errorbar(
            rows["x"],
            rows["y"],
            rows["dy"],
            fmt=_MARKERS[i % len(_MARKERS)] + "-" * joined,
            color=colormaps["viridis"](0.9 * i / max(len(groups) - 1, 1)),
            ms=3.5,
            lw=0.9,
            label=label.format(value),
        )


def _by_size(ax: Axes, table: pd.DataFrame, analysis: Findings, joined: bool = True) -> None:
    _families(ax, table, "size", analysis.subject.length + " = {}", joined)


def _points(analysis: Findings, name: str) -> pd.DataFrame:
    points = analysis.tables["points"]
    if name not in points:
        raise NothingToDraw(f"the runs cannot give {name}")
    points = points.assign(x=points[analysis.over], y=points[name], dy=points[f"{name}_error"])
    spacing = np.diff(np.unique(points["x"]))
    if (p_c := analysis.p_c) and len(spacing) > 10:  # a few far points would squeeze the rest
        cluster = np.cumsum(np.append(0, spacing > 8 * np.median(spacing)))
        near = dict(zip(np.unique(points["x"]), cluster, strict=True))
        nearest = points["x"].iloc[(points["x"] - p_c.value).abs().argmin()]
        points = points[points["x"].map(near) == near[nearest]]
    return points


def against_option(name: str, ax: Axes, analysis: Findings, published: Published) -> None:
    _by_size(ax, _points(analysis, name), analysis)
    if p_c := analysis.p_c:
        ax.axvline(p_c.value, color=GREY, lw=0.8, label=f"${_x(analysis)}_c$ = {_rounded(p_c)}")
    ax.set(xlabel=f"${_x(analysis)}$", ylabel=_SYMBOLS[name])
    if name == "time" and (analysis.tables["points"]["time"] > 0).any():
        ax.set_yscale("log")
        _plain_numbers(ax.yaxis)


def predicted_negative_fraction(ax: Axes, analysis: Findings, published: Published) -> None:
    subject, averaged = analysis.subject, "stationary_negative_fraction"
    name = averaged if averaged in analysis.tables["points"] else "negative_fraction"
    against_option(name, ax, analysis, published)
    if subject.described:
        drawn, of = _points(analysis, name)["x"], "frozen" if subject.frozen else "stationary"
        p, share = negative_fraction_curve(subject.described, drawn.min(), drawn.max(), of)
        if np.isfinite(share).sum() > 1:
            ax.plot(p, share, color=VERMILION, label="theory, infinite size")


def outcomes(ax: Axes, analysis: Findings, published: Published) -> None:
    rows = analysis.tables["outcomes"]
    share = rows["frozen"] / rows["runs"]
    if (share == 1).all() or (share == 0).all():
        raise NothingToDraw("every run froze, or none did")
    error = np.sqrt(share * (1 - share) / rows["runs"])
    _by_size(ax, rows.assign(x=rows[analysis.over], y=share, dy=error), analysis)
    ax.set(xlabel=f"${_x(analysis)}$", ylabel="share of runs that froze", ylim=(-0.04, 1.04))


def scaled(
    name: str,
    power: str | None,
    collapse: bool,
    ax: Axes,
    analysis: Findings,
    published: Published,
) -> None:
    points, label = _points(analysis, name), _SYMBOLS[name]
    p_c, x, length = _estimate(analysis, "p_c"), _x(analysis), analysis.subject.length
    if power:
        exponent = _estimate(analysis, power).value * (1 if name == "p_inf" else -1)
        factor = points["size"] ** exponent
        points = points.assign(y=points["y"] * factor, dy=points["dy"] * factor)
        label += f" ${length}^{{{exponent:.3f}}}$"
    ax.set(xlabel=f"${x}$", ylabel=label)
    if collapse:
        inverse_nu = _estimate(analysis, "inverse_nu").value
        points = points.assign(x=(points["x"] - p_c.value) * points["size"] ** inverse_nu)
        ax.set_xlabel(f"$({x} - {_rounded(p_c)})\\, {length}^{{{inverse_nu:.3f}}}$")
    _by_size(ax, points, analysis, joined=not collapse)


def _with_slopes(
    ax: Axes, rows: pd.DataFrame, name: str, sign: int, analysis: Findings, published: Published
) -> None:
    found, fitted = _estimate(analysis, name), rows[rows["fitted"]]
    ax.errorbar(
        rows["x"], rows["value"], rows["error"], fmt="o", ms=4, color="black", label="measured"
    )
    x, y = np.exp(np.log(fitted[["x", "value"]]).mean())
    span = np.array([fitted["x"].min() / 1.2, fitted["x"].max() * 1.2])
    label = f"fit: {_with_error(found)}"
    ax.plot(span, y * (span / x) ** (sign * found.value), color=BLUE, label=label)
    if name in published:
        other = y * (span / x) ** (sign * published[name])
        ax.plot(span, other, "--", color=VERMILION, label=f"published: {published[name]:g}")
    where = f"${_x(analysis)}$ = {_rounded(_estimate(analysis, 'p_c'))}"
    ax.set(xscale="log", yscale="log", title=f"{_EXPONENTS[name]} at {where}")
    _plain_numbers(ax.xaxis, ax.yaxis)


def _plain_numbers(*axes: Axis) -> None:
    """On a short logarithmic axis, 0.2 reads better than 2 x 10^-1."""
    for axis in axes:
        low, high = axis.get_view_interval()
        if high < 100 * low:
            few = ticker.MaxNLocator(5) if high < 5 * low else ticker.LogLocator(subs=(1, 2, 5))
            axis.set_major_locator(few)
            axis.set_major_formatter("{x:g}")
            axis.set_minor_locator(ticker.NullLocator())


def against_size(
    quantity: str, name: str, ax: Axes, analysis: Findings, published: Published
) -> None:
    rows = _some(analysis.tables["at_p_c"].query("quantity == @quantity"))
    sign = -1 if quantity == "p_inf" else 1
    _with_slopes(ax, rows.assign(x=rows["size"], fitted=True), name, sign, analysis, published)
    ax.set(xlabel=f"${analysis.subject.length}$", ylabel=_SYMBOLS[quantity])
    ax.set_xticks(rows["size"], rows["size"])
    ax.xaxis.set_minor_locator(ticker.NullLocator())


def profile(kind: str, name: str, ax: Axes, analysis: Findings, published: Published) -> None:
    rows = _some(analysis.tables["profiles"].query("kind == @kind"))
    _with_slopes(ax, rows, name, -1 if kind == "clusters" else 1, analysis, published)
    size = rows["size"].iloc[0]
    x = "s" if kind == "clusters" else "r"
    ax.set(xlabel=f"${x}$ ({analysis.subject.length} = {size})", ylabel=_SYMBOLS[kind])
    share = analysis.tables["at_p_c"].query("quantity == 'negative_fraction' and size == @size")
    if kind == "box" and len(share):
        # A box of side 1 has 3 or 4 links, which tells the lattice.
        links = round(rows["value"].iloc[0] / share["value"].iloc[0])
        even = share["value"].iloc[0] * links / 2 * rows["x"] * (rows["x"] + 1)
        label = rf"negative share $\times\ {links / 2:g}\, r(r+1)$"
        ax.plot(rows["x"], even, ":", color=GREEN, lw=2, label=label)


def cluster_collapse(ax: Axes, analysis: Findings, published: Published) -> None:
    sigma, rows = _estimate(analysis, "sigma"), analysis.tables["cluster_ratios"]
    x = (rows[analysis.over] - _estimate(analysis, "p_c").value) * rows["s"] ** sigma.value
    _families(ax, rows.assign(x=x, y=rows["value"], dy=rows["error"]), "s", "s near {:.0f}", False)
    beside = f" (published: {published['sigma']:g})" if "sigma" in published else ""
    p, size = _x(analysis), f"{analysis.subject.length} = {rows['size'].iloc[0]}"
    ax.set(xlabel=rf"$({p} - {p}_c)\, s^\sigma$", ylabel=f"$n_s({p}) / n_s({p}_c)$")
    ax.set_title(rf"{size}, $\sigma$ = {_with_error(sigma)}{beside}")


def crossings(ax: Axes, analysis: Findings, published: Published) -> None:
    rows = analysis.tables["crossings"]
    rows = rows.assign(
        x=np.sqrt(rows["small"] * rows["large"]), y=rows["p_c"], dy=rows["p_c_error"]
    )
    _families(ax, rows, "small", f"with {analysis.subject.length} = {{}}")
    if "p_c" in published:
        ax.axhline(
            published["p_c"], ls="--", color=VERMILION, label=f"published: {published['p_c']:g}"
        )
    label = f"${_x(analysis)}$ at the crossing"
    ax.set(xscale="log", xlabel="geometric mean of the two sizes", ylabel=label)
    sizes = np.unique(rows["large"])[:-1].tolist() or rows["large"].tolist()
    ax.set_xticks(sizes, sizes)
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.3 * (high - low))  # room for the legend
