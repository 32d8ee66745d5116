"""The GIF animation."""

import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from PIL import Image

from triadyn.plots.style import FRUSTRATED, JUST_FLIPPED, NEGATIVE_STYLE, POSITIVE_STYLE
from triadyn.teaching.initial_state import Stage
from triadyn.teaching.layout import Scene, scene_of, shrinkage
from triadyn.teaching.recording import Frame, Reel

_FRAME_MS, _LAST_FRAME_MS = 330, 2500
_STROKES = {"just flipped": JUST_FLIPPED, "friendly": POSITIVE_STYLE, "hostile": NEGATIVE_STYLE}
_WIDTH = 3  # of a hostile link, where there is room


def write_gif(
    path: Path, stage: Stage, title: str, reels: Sequence[tuple[Reel, list[Frame]]]
) -> None:
    scene = scene_of(stage)
    figure = Figure((max(5.2 * len(reels), 6.4), 7.4), dpi=80)
    axes = figure.subplots(2, len(reels), squeeze=False, height_ratios=[3.6, 1])
    figure.subplots_adjust(0.7 / figure.get_figwidth(), 0.07, 0.98, 0.86, hspace=0.32)
    figure.suptitle(
        title, fontsize=min(10, 120 * figure.get_figwidth() / len(title)), parse_math=False
    )
    key = [Line2D([], [], label=name, **_style(name, _WIDTH)) for name in _STROKES]
    figure.legend(
        handles=[*key, Patch(color=FRUSTRATED, alpha=0.35, label="frustrated")],
        loc="upper center",
        bbox_to_anchor=(0.5, 0.955),
        ncols=4,
        frameon=False,
    )
    panels = [_Panel(axes[0, i], axes[1, i], scene, *reel) for i, reel in enumerate(reels)]
    ends = np.max([(chart.get_xlim()[1], chart.get_ylim()[1]) for chart in axes[1]], axis=0)
    for chart in axes[1]:  # one scale for all panels
        chart.set(xlim=(0, ends[0]), ylim=(0, ends[1]))
    canvas = FigureCanvasAgg(figure)
    # Text is slow to draw, so what never changes is drawn once: below the links, and above them.
    axes_and_key = [figure.patch, *figure.texts, *figure.legends, *axes.flat]
    below = _picture(canvas, axes_and_key)
    above = _picture(canvas, [artist for panel in panels for artist in panel.nodes])
    pictures = []
    for i in range(max(len(frames) for _, frames in reels)):
        moving = _picture(canvas, [artist for panel in panels for artist in panel.at(i)])
        whole = Image.alpha_composite(Image.alpha_composite(below, moving), above)
        pictures.append(whole.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE))
    durations = [_FRAME_MS] * (len(pictures) - 1) + [_LAST_FRAME_MS]
    pictures[0].save(
        path, "GIF", save_all=True, append_images=pictures[1:], duration=durations, loop=0
    )


def _style(name: str, width: float) -> dict[str, Any]:
    return {"color": _STROKES[name].colour, "linewidth": _STROKES[name].width * width}


def _picture(canvas: FigureCanvasAgg, artists: Sequence[Artist]) -> Image.Image:
    renderer = canvas.get_renderer()
    renderer.clear()
    for artist in artists:
        artist.draw(renderer)
    return Image.fromarray(np.array(renderer.buffer_rgba()))


class _Panel:
    def __init__(self, top: Axes, chart: Axes, scene: Scene, reel: Reel, frames: list[Frame]):
        self.scene, self.reel, self.frames = scene, reel, frames
        self.is_negative, self.frustrated = set[int](), set[int]()
        points, shrink = np.array(scene.points), shrinkage(scene)
        corners = points[scene.polygons] if scene.polygons else np.empty((0, 1, 2))
        centres = corners.mean(axis=1, keepdims=True)
        self.points, self.polygons = points, centres + shrink * (corners - centres)
        alpha = 0.35 if shrink == 1 else 0.7
        self.shading = PolyCollection([], facecolor=FRUSTRATED, alpha=alpha, animated=True)
        width = min(_WIDTH, 32 / len(scene.segments) ** 0.5) if scene.segments else _WIDTH
        self.lines = {
            name: LineCollection([], animated=True, **_style(name, width)) for name in _STROKES
        }
        for collection in (self.shading, *self.lines.values()):
            top.add_collection(collection)
        drawn = sorted({*range(len(scene.labels)), *(i for _, *two in scene.segments for i in two)})
        x, y = points[drawn].T
        area = 150 if scene.labelled else 2 * width**2
        self.nodes: list[Artist] = [
            top.scatter(x, y, area, "white", edgecolors="0.2", animated=True)
        ]
        for i in drawn if scene.labelled else ():
            point, label = scene.points[i], scene.labels[scene.node_at[i]]
            text = top.text(*point, label, ha="center", va="center", size=7, parse_math=False)
            text.set(animated=True, path_effects=[withStroke(linewidth=2.5, foreground="white")])
            self.nodes.append(text)
        top.set(title=reel.title, aspect="equal")
        top.set_axis_off()
        self.caption = chart.text(
            0, 1.05, "", transform=chart.transAxes, size=9, parse_math=False, va="bottom"
        )
        times = [0, *(reel.time(event.attempt) for event in reel.flips)]
        counts = [frames[0].frustrated, *(event.after for event in reel.flips)]
        chart.step(times, counts, where="post", color="0.2", lw=1)
        chart.set_xscale("symlog", linthresh=1)
        chart.set(
            xlabel="time (attempts per link)", ylabel="frustrated", xlim=(0, None), ylim=(0, None)
        )
        (self.dot,) = chart.plot([], [], "o", color=FRUSTRATED, clip_on=False)

    def at(self, i: int) -> list[Artist]:
        """What moves, at frame i. Frames must come in order: each holds only what changed."""
        if i < len(self.frames):
            self._apply(i)
        return [self.shading, *self.lines.values(), self.caption, self.dot]

    def _apply(self, i: int) -> None:
        frame = self.frames[i]
        self.is_negative ^= set(frame.links_changed)
        self.frustrated ^= set(frame.cycles_changed)
        self.shading.set_verts(list(self.polygons[sorted(self.frustrated)]))
        members: dict[str, set[Any]] = {
            "friendly": set(range(len(self.reel.stage.links))) - self.is_negative,
            "hostile": self.is_negative,
            "just flipped": {frame.link},
        }
        for name, lines in self.lines.items():
            lines.set_segments(
                [self.points[ends] for link, *ends in self.scene.segments if link in members[name]]
            )
        ending = f"; {self.reel.ending}" * (i == len(self.frames) - 1)
        self.caption.set_text(textwrap.fill(frame.caption + ending, 62, max_lines=4))
        self.dot.set_data([self.reel.time(frame.attempts)], [frame.frustrated])
