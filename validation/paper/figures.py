"""The paper's fifteen figures, under its own numbers. Each inset becomes a separate panel."""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

import triadyn
from triadyn import Analysis
from validation.paper import claims
from validation.paper.data import P_C, SEED, SQUARE_P_C, Data
from validation.study import Study, panels

_PUBLISHED_TRIADS = claims.values_by_name(claims.TRIADS) | {"p_c": P_C}
_PUBLISHED_TETRADS = claims.values_by_name(claims.TETRADS)

# The panels of each figure, by their names in `triadyn.plot_analysis`. Adding " zoom" to a name
# enlarges the region around the threshold.
_TRIAD_PANELS = {
    "03_binder": ["binder", "binder zoom", "inverse_nu_polynomial", "crossings"],
    "04_p_inf": ["p_inf_scaled", "p_inf_scaled zoom", "beta_over_nu"],
    "05_p_inf_collapse": ["p_inf_collapse", "p_inf_collapse zoom"],
    "06_susceptibility": ["susceptibility", "gamma_over_nu"],
    "07_susceptibility_collapse": ["susceptibility_collapse", "susceptibility_scaled zoom"],
    "08_cluster_sizes": ["tau", "gamma_over_nu_m2", "gamma_over_nu_m2_finite"],
    "10_fractal_dimension": ["d_f_boxes", "d_f"],
}
_TETRAD_PANELS = {
    "13_square_p_inf": ["p_inf", "beta_over_nu"],
    "14_square_fractal_dimension": ["d_f_boxes", "d_f"],
}
_ZOOM_IN_P = (0.4599, 0.4651)
_ZOOM_IN_COLLAPSE = (-0.05, 0.05)  # in the scaling variable (p - p_c) L^(1/nu)

# For the first and the second value of p in a panel of freezing times.
_TIME_MARKERS = ("o", "s")
_PUBLISHED_LINES = ("k--", "k:")

# Figure 1 draws the two ends of the flipped link, and the third corners of its two triangles.
_CORNERS = ((0, 0.5), (0, -0.5), (-0.866, 0), (0.866, 0))
_MOVES = {0: "diffusion", -2: "annihilation"}  # by the change in the number of frustrated triads
_POSITIVE_LINK: dict[str, Any] = {"color": "#6FAFD9", "lw": 1.2}
_NEGATIVE_LINK: dict[str, Any] = {"color": "#D55E00", "lw": 4}
_HIGHLIGHT: dict[str, Any] = {"color": "#F5D33B", "lw": 12, "zorder": 1}


def draw_all(study: Study, data: Data) -> None:
    """Draw and save all fifteen figures."""
    triads, tetrads = data.triads, data.tetrads
    study.save_figure("01_moves", _moves())

    study.save_figure("02_frozen", _frozen_states("triangular", 129, (0.44, P_C, 0.48)))
    for name, names in _TRIAD_PANELS.items():
        study.save_figure(name, _scaling_figure(triads, names, _PUBLISHED_TRIADS))
    figure, axes = panels(2)
    for ax, analysis in zip(axes, (triads, data.triads_for_inset), strict=True):
        _draw_panel(ax, analysis, "sigma", _PUBLISHED_TRIADS)
    study.save_figure("09_cluster_collapse", figure)
    published_z = {P_C: _PUBLISHED_TRIADS["z"], 1 / 3: claims.Z_AT_ONE_THIRD.value}
    study.save_figure("11_time", _times(triads, published_z, logarithmic_at=(0.75, 1)))

    study.save_figure("12_square_frozen", _frozen_states("square", 128, (0.48, SQUARE_P_C, 0.52)))
    for name, names in _TETRAD_PANELS.items():
        study.save_figure(name, _scaling_figure(tetrads, names, _PUBLISHED_TETRADS))
    published_z = {SQUARE_P_C: _PUBLISHED_TETRADS["z"]}
    study.save_figure("15_square_time", _times(tetrads, published_z, logarithmic_at=(1,)))


def _scaling_figure(
    analysis: Analysis, names: Sequence[str], published: Mapping[str, float]
) -> Figure:
    figure, axes = panels(2, 2) if len(names) == 4 else panels(len(names))
    for ax, name in zip(axes, names, strict=True):
        _draw_panel(ax, analysis, name, published)
    return figure


def _draw_panel(ax: Axes, analysis: Analysis, panel: str, published: Mapping[str, float]) -> None:
    """Draw one panel or, if the data cannot give it, as at the quick sizes, the reason."""
    name = panel.removesuffix(" zoom")
    try:
        triadyn.plot_analysis(analysis, name, published=published, ax=ax)
    except ValueError as reason:
        ax.text(0.5, 0.5, str(reason), wrap=True, ha="center", size="small", transform=ax.transAxes)
        return
    if panel.endswith(" zoom"):
        _zoom(ax, *(_ZOOM_IN_COLLAPSE if "collapse" in name else _ZOOM_IN_P))


def _zoom(ax: Axes, low: float, high: float) -> None:
    """Show only the points with x in this range, and leave space for the legend below them."""
    x, y = np.concatenate([each.lines[0].get_xydata() for each in ax.containers]).T  # type: ignore[attr-defined]
    y = y[(low <= x) & (x <= high)]
    ax.set(xlim=(low, high), ylim=(y.min() - 0.3 * np.ptp(y), y.max() + 0.05 * np.ptp(y)))
    ax.legend(fontsize="small", ncols=3, loc="lower left")


def _frozen_states(lattice: str, size: int, ps: Sequence[float]) -> Figure:
    figure, axes = panels(3, height=6.4)
    for ax, p in zip(axes, ps, strict=True):
        triadyn.plot_state(triadyn.simulate(lattice, size=size, p=p, runs=1, rng=SEED), ax=ax)
    return figure


def _times(
    analysis: Analysis, published_z: Mapping[float, float], logarithmic_at: Sequence[float]
) -> Figure:
    """Draw the spread of the freezing time, its growth as L^z, and its growth as log L.

    `published_z` has the published exponent for each p at which the time is a power of L. Every
    line is drawn through the centroid of its points.
    """
    figure, (spread_ax, power_ax, log_ax) = panels(3)
    triadyn.plot_analysis(analysis, "time_spread", ax=spread_ax)
    fits = analysis.tables["time_laws"].set_index("p")

    for i, (p, z) in enumerate(published_z.items()):
        sizes, times = _draw_time_points(power_ax, analysis, p, i)
        centred = np.log(sizes) - np.log(sizes).mean()
        middle = np.exp(np.log(times).mean())
        ours = triadyn.Estimate(fits.loc[p, "z"], fits.loc[p, "z_error"])
        our_line, their_line = (middle * np.exp(power * centred) for power in (ours.value, z))
        power_ax.plot(sizes, our_line, f"C{i}", lw=1, label=f"fit: z = {ours}")
        power_ax.plot(sizes, their_line, _PUBLISHED_LINES[i], lw=1, label=f"published: {z}")
    _finish_time_panel(power_ax, sizes, yscale="log")

    for i, p in enumerate(logarithmic_at):
        sizes, times = _draw_time_points(log_ax, analysis, p, i)
        slope = fits.loc[p, "log_slope"]
        line = times.mean() + slope * (np.log(sizes) - np.log(sizes).mean())
        log_ax.plot(sizes, line, f"C{i}", lw=1, label=f"a + {slope:.2f} log L")
    _finish_time_panel(log_ax, sizes, yscale="linear")
    return figure


def _draw_time_points(ax: Axes, analysis: Analysis, p: float, i: int) -> tuple[NDArray, NDArray]:
    """Draw the freezing times at this p in the i-th style, and return the sizes and the times."""
    points = analysis.tables["points"]
    sizes, times, errors = points[points["p"] == p][["size", "time", "time_error"]].to_numpy().T
    ax.errorbar(
        sizes, times, errors, fmt=_TIME_MARKERS[i], color=f"C{i}", ms=4, label=f"p = {p:.4g}"
    )
    return sizes, times


def _finish_time_panel(ax: Axes, sizes: NDArray, yscale: str) -> None:
    ax.set(xscale="log", yscale=yscale, xlabel="$L$", ylabel="$T$")
    ax.set_xticks(sizes, sizes.astype(int))
    ax.set_xticks([], minor=True)
    ax.legend(fontsize="small")


def _moves() -> Figure:
    """Draw the first diffusion and the first annihilation of frustrated triads in a real run.

    A flip changes both triads through its link. If the other one was balanced, the frustration
    moves there (diffusion). If it was frustrated too, both become balanced (annihilation).
    """
    graph = triadyn.random_signs(triadyn.triangular(7), rng=SEED)
    figure, axes = panels(2, 2, height=2.8)
    empty_panels = {"diffusion": axes[:2], "annihilation": axes[2:]}
    for event in triadyn.events(graph, p=P_C, rng=SEED):
        if event.link is None:
            continue
        before = graph.copy()
        graph.edges[event.link]["sign"] *= -1
        move = _MOVES[event.after - event.before]
        if move in empty_panels:
            left, right = empty_panels.pop(move)
            _draw_two_triads(left, before, event, f"{move}: before")
            _draw_two_triads(right, graph, event, f"{move}: after")
        if not empty_panels:
            break
    return figure


def _draw_two_triads(ax: Axes, graph: nx.Graph, event: triadyn.Event, title: str) -> None:
    """Draw the two triads through the event's link, with the one that was picked on the left."""
    assert event.link
    u, v = event.link
    tips = sorted(nx.common_neighbors(graph, u, v), key=lambda node: node not in event.cycle)
    position = dict(zip((u, v, *tips), _CORNERS, strict=True))
    for tip in tips:
        triad = nx.Graph(graph.subgraph((u, v, tip)).edges(data=True))
        if not triadyn.is_frozen(triad):
            ax.fill(*np.transpose([position[node] for node in (u, v, tip)]), color="0.8")
    for a, b, sign in graph.subgraph(position).edges(data="sign"):
        line = np.transpose([position[a], position[b]])
        if {a, b} == {u, v}:
            ax.plot(*line, **_HIGHLIGHT)
        ax.plot(*line, **(_POSITIVE_LINK if sign > 0 else _NEGATIVE_LINK))
    ax.set(title=title, aspect="equal")
    ax.set_axis_off()
    key = "thick: negative; shaded: frustrated; highlighted: the link flipped"
    ax.text(0, -0.62, key, ha="center", size="small")
