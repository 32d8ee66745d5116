"""The figures of an analysis, drawn from its tables."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes

from triadyn.plots.canvas import BLUE, GREEN, GREY, VERMILION, or_new
from triadyn.running.estimates import Estimate
from triadyn.scaling.findings import Findings

Published = Mapping[str, float]

_MARKERS = "osD^v<>ph*"
_SYMBOLS = {
    "binder": "$U$",
    "p_inf": r"$P_\infty$",
    "susceptibility": r"$\chi$",
    "time": "$T$",
    "time_spread": r"$\sigma_T / T$",
    "binder_slope": "$|dU/dp|$",
    "polynomial_slope": "$|dU/dp|$ from a quintic",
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
    "tau": r"$\tau$",
    "d_f": "$d_f$",
    "d_f_boxes": "$d_f$ from boxes",
}


class NothingToDraw(ValueError):
    """The analysis lacks what a figure needs."""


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
    FIGURES[figure](ax, analysis, published or {})
    ax.legend(fontsize="small", ncols=1 + (len(ax.get_legend_handles_labels()[0]) > 7))
    return ax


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


def _points(analysis: Findings, name: str) -> pd.DataFrame:
    points = analysis.tables["points"]
    if name not in points:
        raise NothingToDraw(f"the runs cannot give {name}")
    spacing = np.diff(np.unique(points["p"]))
    if (p_c := analysis.p_c) and len(spacing) > 10:  # a few far points would squeeze the rest
        cluster = np.cumsum(np.append(0, spacing > 8 * np.median(spacing)))
        near = dict(zip(np.unique(points["p"]), cluster, strict=True))
        nearest = points["p"].iloc[(points["p"] - p_c.value).abs().argmin()]
        points = points[points["p"].map(near) == near[nearest]]
    return points.assign(x=points["p"], y=points[name], dy=points[f"{name}_error"])


def _against_p(name: str, ax: Axes, analysis: Findings, published: Published) -> None:
    _families(ax, _points(analysis, name), "size", "L = {}")
    if analysis.p_c:
        ax.axvline(
            analysis.p_c.value, color=GREY, lw=0.8, label=f"$p_c$ = {analysis.p_c.value:.5g}"
        )
    ax.set(xlabel="$p$", ylabel=_SYMBOLS[name], yscale="log" if name == "time" else "linear")


def _scaled(
    name: str,
    power: str | None,
    collapse: bool,
    ax: Axes,
    analysis: Findings,
    published: Published,
) -> None:
    points, label = _points(analysis, name), _SYMBOLS[name]
    p_c = _estimate(analysis, "p_c").value
    if power:
        exponent = _estimate(analysis, power).value * (1 if name == "p_inf" else -1)
        factor = points["size"] ** exponent
        points = points.assign(y=points["y"] * factor, dy=points["dy"] * factor)
        label += f" $L^{{{exponent:.3f}}}$"
    ax.set(xlabel="$p$", ylabel=label)
    if collapse:
        inverse_nu = _estimate(analysis, "inverse_nu").value
        points = points.assign(x=(points["p"] - p_c) * points["size"] ** inverse_nu)
        ax.set_xlabel(f"$(p - {p_c:.5g})\\, L^{{{inverse_nu:.3f}}}$")
    _families(ax, points, "size", "L = {}", joined=not collapse)


def _with_slopes(
    ax: Axes, rows: pd.DataFrame, name: str, sign: int, analysis: Findings, published: Published
) -> None:
    found, fitted = _estimate(analysis, name), rows[rows["fitted"]]
    ax.errorbar(
        rows["x"], rows["value"], rows["error"], fmt="o", ms=4, color="black", label="measured"
    )
    x, y = np.exp(np.log(fitted[["x", "value"]]).mean())
    span = np.array([fitted["x"].min() / 1.2, fitted["x"].max() * 1.2])
    ax.plot(span, y * (span / x) ** (sign * found.value), color=BLUE, label=f"fit: {found}")
    if name in published:
        other = y * (span / x) ** (sign * published[name])
        ax.plot(span, other, "--", color=VERMILION, label=f"published: {published[name]:g}")
    ax.set(
        xscale="log",
        yscale="log",
        title=f"{_EXPONENTS.get(name, name)} at p = {_estimate(analysis, 'p_c').value:.5g}",
    )


def _against_size(
    quantity: str, name: str, ax: Axes, analysis: Findings, published: Published
) -> None:
    rows = _some(analysis.tables["at_p_c"].query("quantity == @quantity"))
    sign = -1 if quantity == "p_inf" else 1
    _with_slopes(ax, rows.assign(x=rows["size"], fitted=True), name, sign, analysis, published)
    ax.set(xlabel="$L$", ylabel=_SYMBOLS[quantity])
    ax.set_xticks(rows["size"], rows["size"])
    ax.xaxis.set_minor_locator(ticker.NullLocator())


def _profile(kind: str, name: str, ax: Axes, analysis: Findings, published: Published) -> None:
    rows = _some(analysis.tables["profiles"].query("kind == @kind"))
    _with_slopes(ax, rows, name, -1 if kind == "clusters" else 1, analysis, published)
    size = rows["size"].iloc[0]
    ax.set(xlabel=f"${'s' if kind == 'clusters' else 'r'}$ (L = {size})", ylabel=_SYMBOLS[kind])
    share = analysis.tables["at_p_c"].query("quantity == 'negative_fraction' and size == @size")
    if kind == "box" and len(share):
        # A box of side 1 has 3 or 4 links, which tells the lattice.
        links = round(rows["value"].iloc[0] / share["value"].iloc[0])
        even = share["value"].iloc[0] * links / 2 * rows["x"] * (rows["x"] + 1)
        label = rf"negative share $\times\ {links / 2:g}\, r(r+1)$"
        ax.plot(rows["x"], even, ":", color=GREEN, lw=2, label=label)


def _cluster_collapse(ax: Axes, analysis: Findings, published: Published) -> None:
    sigma, rows = _estimate(analysis, "sigma"), analysis.tables["cluster_ratios"]
    x = (rows["p"] - _estimate(analysis, "p_c").value) * rows["s"] ** sigma.value
    _families(ax, rows.assign(x=x, y=rows["value"], dy=rows["error"]), "s", "s near {:.0f}", False)
    beside = f" (published: {published['sigma']:g})" if "sigma" in published else ""
    ax.set(xlabel=r"$(p - p_c)\, s^\sigma$", ylabel="$n_s(p) / n_s(p_c)$")
    ax.set_title(f"L = {rows['size'].iloc[0]}, sigma = {sigma}{beside}")


def _crossings(ax: Axes, analysis: Findings, published: Published) -> None:
    rows = analysis.tables["crossings"]
    rows = rows.assign(
        x=np.sqrt(rows["small"] * rows["large"]), y=rows["p_c"], dy=rows["p_c_error"]
    )
    _families(ax, rows, "small", "with L = {}")
    if "p_c" in published:
        ax.axhline(
            published["p_c"], ls="--", color=VERMILION, label=f"published: {published['p_c']:g}"
        )
    ax.set(xscale="log", xlabel="geometric mean of the two sizes", ylabel="$p$ at the crossing")
    sizes = np.unique(rows["large"])[:-1].tolist() or rows["large"].tolist()
    ax.set_xticks(sizes, sizes)
    ax.xaxis.set_minor_locator(ticker.NullLocator())
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.3 * (high - low))  # room for the legend


FIGURES: dict[str, Callable[[Axes, Any, Published], None]] = {
    "binder": partial(_against_p, "binder"),
    "crossings": _crossings,
    "binder_collapse": partial(_scaled, "binder", None, True),
    "inverse_nu": partial(_against_size, "binder_slope", "inverse_nu"),
    "inverse_nu_polynomial": partial(_against_size, "polynomial_slope", "inverse_nu_polynomial"),
    "p_inf": partial(_against_p, "p_inf"),
    "p_inf_scaled": partial(_scaled, "p_inf", "beta_over_nu", False),
    "p_inf_collapse": partial(_scaled, "p_inf", "beta_over_nu", True),
    "beta_over_nu": partial(_against_size, "p_inf", "beta_over_nu"),
    "susceptibility": partial(_against_p, "susceptibility"),
    "susceptibility_scaled": partial(_scaled, "susceptibility", "gamma_over_nu", False),
    "susceptibility_collapse": partial(_scaled, "susceptibility", "gamma_over_nu", True),
    "gamma_over_nu": partial(_against_size, "susceptibility", "gamma_over_nu"),
    "gamma_over_nu_m2": partial(_against_size, "m2", "gamma_over_nu_m2"),
    "gamma_over_nu_m2_finite": partial(_against_size, "m2_finite", "gamma_over_nu_m2_finite"),
    "tau": partial(_profile, "clusters", "tau"),
    "sigma": _cluster_collapse,
    "d_f": partial(_profile, "disc", "d_f"),
    "d_f_boxes": partial(_profile, "box", "d_f_boxes"),
    "time": partial(_against_p, "time"),
    "time_spread": partial(_against_p, "time_spread"),
    "z": partial(_against_size, "time", "z"),
}
