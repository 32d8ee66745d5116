"""The GIF animation: for each run, its graph above a chart of its frustration against time.

Matplotlib is slow to draw text, so each picture is put together from three layers, of which only
the middle one is drawn anew: the titles and axes, then the links and captions, and then the nodes.
"""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from PIL import Image

from triadyn.plots import graph_drawing
from triadyn.plots.style import FRUSTRATED, JUST_FLIPPED, NEGATIVE_STYLE, POSITIVE_STYLE
from triadyn.teaching.initial_state import InitialState
from triadyn.teaching.layout import Layout, layout_of
from triadyn.teaching.recording import Frame, Recording

_FRAME_MS = 330
_LAST_FRAME_MS = 2500
_PALETTE_SIZE = 64
_MAX_LINEAR_TIME = 10  # the time axis of a longer run is logarithmic beyond time 1

# In inches.
_PANEL_WIDTH = 5.2
_MIN_FIGURE_WIDTH = 6.4
_FIGURE_HEIGHT = 7.4
_LEFT_MARGIN = 0.8
_RIGHT_MARGIN = 0.3  # a tick at the very end of the time axis has half its label here

# The groups of links, from the bottom layer to the top.
_STROKES = {"just flipped": JUST_FLIPPED, "positive": POSITIVE_STYLE, "negative": NEGATIVE_STYLE}
_MAX_LINK_WIDTH = 3  # of a negative link, in points
_LABELLED_NODE_AREA = 150  # in square points
_SHADING_OPACITY = 0.35  # twice this for cycles that are drawn small
_DARK_GREY = "0.2"


def write_gif(
    path: Path, initial: InitialState, title: str, runs: Sequence[tuple[Recording, list[Frame]]]
) -> None:
    """Animate the runs side by side. One that has fewer frames than another waits at its last."""
    figure = _titled_figure(title, len(runs))
    axes = figure.subplots(2, len(runs), squeeze=False, height_ratios=[3.6, 1])
    graph_axes, charts = axes
    layout = layout_of(initial)
    panels = [
        _Panel(ax, chart, layout, recording, frames)
        for ax, chart, (recording, frames) in zip(graph_axes, charts, runs, strict=True)
    ]
    _unify_axes(charts)

    canvas = FigureCanvasAgg(figure)
    background = _render(canvas, [figure.patch, *figure.texts, *figure.legends, *axes.flat])
    nodes = _render(canvas, [artist for panel in panels for artist in panel.nodes])
    moving = [artist for panel in panels for artist in panel.moving_artists]
    pictures = []
    for number in range(max(len(frames) for _, frames in runs)):
        for panel in panels:
            panel.advance_to(number)
        picture = Image.alpha_composite(background, _render(canvas, moving))
        picture = Image.alpha_composite(picture, nodes)
        pictures.append(picture.convert("RGB").quantize(_PALETTE_SIZE, Image.Quantize.FASTOCTREE))

    durations = [_FRAME_MS] * (len(pictures) - 1) + [_LAST_FRAME_MS]
    pictures[0].save(
        path, "GIF", save_all=True, append_images=pictures[1:], duration=durations, loop=0
    )


def _titled_figure(title: str, panels: int) -> Figure:
    """Make a figure that is wide enough for the panels, with its title and legend."""
    width = max(_PANEL_WIDTH * panels, _MIN_FIGURE_WIDTH)
    figure = Figure((width, _FIGURE_HEIGHT), dpi=80)
    figure.subplots_adjust(
        left=_LEFT_MARGIN / width,
        right=1 - _RIGHT_MARGIN / width,
        bottom=0.07,
        top=0.86,
        hspace=0.32,
    )
    fitting_size = 120 * width / len(title)  # 72 points per inch, and letters 0.6 as wide as high
    figure.suptitle(title, fontsize=min(10, fitting_size), parse_math=False)
    entries: list[Artist] = [
        graph_drawing.link_legend_entry(name, stroke, _MAX_LINK_WIDTH)
        for name, stroke in _STROKES.items()
    ]
    entries.append(Patch(color=FRUSTRATED, alpha=_SHADING_OPACITY, label="frustrated"))
    figure.legend(
        handles=entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0.955),
        ncols=len(entries),
        frameon=False,
    )
    return figure


def _unify_axes(charts: Sequence[Axes]) -> None:
    """Give all the charts the same limits and scales, with plain numbers at their ticks."""
    last_time = max(chart.get_xlim()[1] for chart in charts)
    most_frustrated = max(1, *(chart.get_ylim()[1] for chart in charts))
    for chart in charts:
        if last_time > _MAX_LINEAR_TIME:
            chart.set_xscale("symlog", linthresh=1)
        chart.set(xlim=(0, last_time), ylim=(0, most_frustrated))
        chart.xaxis.set_major_formatter("{x:g}")
        chart.yaxis.set_major_locator(MaxNLocator(nbins=3, integer=True))


def _render(canvas: FigureCanvasAgg, artists: Sequence[Artist]) -> Image.Image:
    """Draw only these artists, on a transparent ground. Axes leave out their `animated` ones."""
    renderer = canvas.get_renderer()
    renderer.clear()
    for artist in artists:
        artist.draw(renderer)
    return Image.fromarray(np.array(renderer.buffer_rgba()))


class _Panel:
    """The picture of one run on the axes `ax`, with its chart and its caption."""

    def __init__(
        self, ax: Axes, chart: Axes, layout: Layout, recording: Recording, frames: list[Frame]
    ) -> None:
        self.recording = recording
        self.frames = frames
        self.is_negative = np.zeros(len(recording.initial.links), bool)
        self.is_frustrated = np.zeros(len(layout.polygons), bool)

        points = np.array(layout.points)
        links_and_ends = np.array(layout.segments, int).reshape(-1, 3)
        self.link_of_segment = links_and_ends[:, 0]
        self.segments = points[links_and_ends[:, 1:]]
        scale = layout.polygon_scale
        corners = points[layout.polygons] if layout.polygons else np.empty((0, 1, 2))
        centres = corners.mean(axis=1, keepdims=True)
        self.polygons = centres + scale * (corners - centres)

        opacity = _SHADING_OPACITY if scale == 1 else 2 * _SHADING_OPACITY
        self.shading = PolyCollection([], facecolor=FRUSTRATED, alpha=opacity, animated=True)
        ax.add_collection(self.shading)
        # Links get thinner as they get shorter, which in a plane goes as 1 / sqrt(their number).
        width = min(_MAX_LINK_WIDTH, 32 / max(len(self.segments), 1) ** 0.5)
        self.lines = {
            name: graph_drawing.draw_links(ax, self.segments[:0], stroke, width, animated=True)
            for name, stroke in _STROKES.items()
        }
        self.nodes = _draw_nodes(ax, layout, width)
        ax.set(title=recording.title, aspect="equal")
        ax.set_axis_off()

        _plot_frustration(chart, recording, at_start=frames[0].frustrated)
        (self.marker,) = chart.plot([], [], "o", color=FRUSTRATED, clip_on=False)
        self.caption = chart.text(
            0, 1.05, "", transform=chart.transAxes, size=9, parse_math=False, va="bottom"
        )

    @property
    def moving_artists(self) -> list[Artist]:
        return [self.shading, *self.lines.values(), self.caption, self.marker]

    def advance_to(self, number: int) -> None:
        """Show the frame with this number. Each holds only what changed, so none may be skipped."""
        if number >= len(self.frames):
            return
        frame = self.frames[number]
        self.is_negative[frame.links_changed] ^= True
        self.is_frustrated[frame.cycles_changed] ^= True
        self.shading.set_verts(list(self.polygons[self.is_frustrated]))
        is_member = {
            "just flipped": np.isin(self.link_of_segment, frame.just_flipped),
            "positive": ~self.is_negative[self.link_of_segment],
            "negative": self.is_negative[self.link_of_segment],
        }
        for name, lines in self.lines.items():
            graph_drawing.update_links(lines, self.segments[is_member[name]])

        caption = frame.caption
        if number == len(self.frames) - 1:
            caption += f"; {self.recording.ending}"
        self.caption.set_text(textwrap.fill(caption, width=62, max_lines=4))
        self.marker.set_data([self.recording.time_at(frame.attempts)], [frame.frustrated])


def _draw_nodes(ax: Axes, layout: Layout, link_width: float) -> list[Artist]:
    """Draw each node, and each copy of one to which a link leads. Label them if they are few."""
    linked = {point for _, *ends in layout.segments for point in ends}
    drawn = sorted({*range(len(layout.labels)), *linked})
    points = np.array(layout.points)[drawn]
    area = _LABELLED_NODE_AREA if layout.shows_labels else 2 * link_width**2
    nodes = graph_drawing.draw_nodes(ax, points, area, "white", _DARK_GREY, animated=True)
    if not layout.shows_labels:
        return [nodes]
    labels = [layout.labels[layout.node_at[point]] for point in drawn]
    halo = [withStroke(linewidth=2.5, foreground="white")]  # for a label wider than its node
    texts = graph_drawing.label_nodes(ax, points, labels, size=7, path_effects=halo, animated=True)
    return [nodes, *texts]


def _plot_frustration(chart: Axes, recording: Recording, at_start: int) -> None:
    """Plot the number of frustrated cycles against time, over the whole run."""
    times = [0, *(recording.time_at(step.attempts) for step in recording.steps)]
    counts = [at_start, *(step.frustrated for step in recording.steps)]
    chart.step(times, counts, where="post", color=_DARK_GREY, lw=1)
    chart.set(
        xlabel="time (attempts per link)", ylabel="frustrated", xlim=(0, None), ylim=(0, None)
    )
