"""The paper's fifteen figures, under its numbers. Its insets are panels of their own."""

from collections.abc import Mapping, Sequence

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import triadyn
from validation.paper import claims
from validation.paper.data import P_C, SEED, Data
from validation.study import Study, panels

_TRIADS = claims.published(claims.TRIADS) | {"p_c": P_C}
_TETRADS = claims.published(claims.TETRADS)


def draw_all(study: Study, data: Data) -> None:
    triads, tetrads = data.triads, data.tetrads
    study.save_figure("01_moves", _moves())
    study.save_figure("02_frozen", _frozen("triangular", 129, (0.44, P_C, 0.48)))
    study.save_figure("12_square_frozen", _frozen("square", 128, (0.48, 0.5, 0.52)))
    for name, analyses, figures in (
        ("03_binder", [triads], ["binder", "binder zoom", "inverse_nu_polynomial", "crossings"]),
        ("04_p_inf", [triads], ["p_inf_scaled", "p_inf_scaled zoom", "beta_over_nu"]),
        ("05_p_inf_collapse", [triads], ["p_inf_collapse", "p_inf_collapse zoom"]),
        ("06_susceptibility", [triads], ["susceptibility", "gamma_over_nu"]),
        (
            "07_susceptibility_collapse",
            [triads],
            ["susceptibility_collapse", "susceptibility_scaled zoom"],
        ),
        ("08_cluster_sizes", [triads], ["tau", "gamma_over_nu_m2", "gamma_over_nu_m2_finite"]),
        ("09_cluster_collapse", [triads, data.smaller], ["sigma"]),
        ("10_fractal_dimension", [triads], ["d_f_boxes", "d_f"]),
        ("13_square_p_inf", [tetrads], ["p_inf", "beta_over_nu"]),
        ("14_square_fractal_dimension", [tetrads], ["d_f_boxes", "d_f"]),
    ):
        cells = [(analysis, figure) for analysis in analyses for figure in figures]
        figure, axes = panels(2, 2) if len(cells) == 4 else panels(len(cells))
        for ax, (analysis, panel) in zip(axes, cells, strict=True):
            _panel(ax, analysis, panel, _TETRADS if analysis is tetrads else _TRIADS)
        study.save_figure(name, figure)
    powers = {P_C: _TRIADS["z"], 1 / 3: claims.Z_AT_ONE_THIRD.value}
    study.save_figure("11_time", _times(triads, powers, (0.75, 1)))
    study.save_figure("15_square_time", _times(tetrads, {0.5: _TETRADS["z"]}, (1,)))


def _panel(
    ax: Axes, analysis: triadyn.Analysis, panel: str, published: Mapping[str, float]
) -> None:
    name, _, zoom = panel.partition(" ")
    try:
        triadyn.plot_analysis(analysis, name, published=published, ax=ax)
    except ValueError as reason:  # the quick sizes cannot give everything
        ax.text(0.5, 0.5, str(reason), wrap=True, ha="center", size="small", transform=ax.transAxes)
        return
    if zoom:
        low, high = (-0.05, 0.05) if "collapse" in name else (0.4599, 0.4651)
        points = np.concatenate([each.lines[0].get_xydata() for each in ax.containers])  # type: ignore[attr-defined]
        y = points[(points[:, 0] >= low) & (points[:, 0] <= high), 1]
        ax.set(xlim=(low, high), ylim=(y.min() - 0.3 * np.ptp(y), y.max() + 0.05 * np.ptp(y)))
        ax.legend(fontsize="small", ncols=3, loc="lower left")


def _frozen(lattice: str, size: int, ps: Sequence[float]) -> Figure:
    figure, axes = panels(3, height=6.4)
    for ax, p in zip(axes, ps, strict=True):
        triadyn.plot_state(triadyn.simulate(lattice, size=size, p=p, runs=1, rng=SEED), ax=ax)
    return figure


def _times(
    analysis: triadyn.Analysis, powers: Mapping[float, float], logs: Sequence[float]
) -> Figure:
    figure, (spread, power, logarithm) = panels(3)
    triadyn.plot_analysis(analysis, "time_spread", ax=spread)
    points, laws = analysis.tables["points"], analysis.tables["time_laws"].set_index("p")
    for ax, ps in ((power, list(powers)), (logarithm, logs)):
        for i, p in enumerate(ps):
            size, time, error = (
                points[points["p"] == p][["size", "time", "time_error"]].to_numpy().T
            )
            ax.errorbar(size, time, error, fmt="os"[i], color=f"C{i}", ms=4, label=f"p = {p:.4g}")
            law, centred = laws.loc[p], np.log(size) - np.log(size).mean()
            if ax is logarithm:
                ax.plot(
                    size,
                    time.mean() + law["log_slope"] * centred,
                    f"C{i}",
                    lw=1,
                    label=f"a + {law['log_slope']:.2f} log L",
                )
                continue
            middle, ours = np.exp(np.log(time).mean()), triadyn.Estimate(law["z"], law["z_error"])
            ax.plot(
                size, middle * np.exp(law["z"] * centred), f"C{i}", lw=1, label=f"fit: z = {ours}"
            )
            ax.plot(
                size,
                middle * np.exp(powers[p] * centred),
                "k" + ("--", ":")[i],
                lw=1,
                label=f"published: {powers[p]}",
            )
        ax.set(xscale="log", yscale="log" if ax is power else "linear", xlabel="$L$", ylabel="$T$")
        ax.set_xticks(size, size.astype(int))
        ax.set_xticks([], minor=True)
        ax.legend(fontsize="small")
    return figure


def _moves() -> Figure:
    """The first diffusion and the first annihilation of a real run."""
    graph = triadyn.random_signs(triadyn.triangular(7), rng=SEED)
    figure, axes = panels(2, 2, height=2.8)
    waiting = {0: ("diffusion", axes[:2]), -2: ("annihilation", axes[2:])}
    for event in triadyn.events(graph, p=P_C, rng=SEED):
        if event.link:
            name, pair = waiting.pop(event.after - event.before, ("", [None, None]))
            for ax, moment in zip(pair, ("before", "after"), strict=True):
                graph.edges[event.link]["sign"] *= -1 if moment == "after" else 1
                if ax:
                    _two_faces(ax, graph, event, f"{name}: {moment}")
    return figure


def _two_faces(ax: Axes, graph: nx.Graph, event: triadyn.Event, title: str) -> None:
    assert event.link
    u, v = event.link
    tips = sorted(nx.common_neighbors(graph, u, v), key=lambda node: node not in event.cycle)
    place = dict(zip((u, v, *tips), ((0, 0.5), (0, -0.5), (-0.866, 0), (0.866, 0)), strict=True))
    for tip in tips:
        if not triadyn.is_frozen(nx.Graph(graph.subgraph((u, v, tip)).edges(data=True))):
            ax.fill(*np.transpose([place[node] for node in (u, v, tip)]), color="0.8")
    for a, b, sign in graph.subgraph(place).edges(data="sign"):
        line = np.transpose([place[a], place[b]])
        if {a, b} == {u, v}:
            ax.plot(*line, color="#F5D33B", lw=12, zorder=1)
        ax.plot(*line, color="#6FAFD9" if sign > 0 else "#D55E00", lw=1.2 if sign > 0 else 4)
    ax.set(title=title, aspect="equal")
    ax.set_axis_off()
    ax.text(
        0,
        -0.62,
        "thick: hostile; shaded: frustrated; highlighted: the link flipped",
        ha="center",
        size="small",
    )
