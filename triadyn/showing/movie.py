"""`show`: watch the dynamics on a small graph."""

import logging
import math
from dataclasses import dataclass
from html import escape
from typing import Unpack

from refimpl.cycles import k_cycles
from refimpl.graphs import dilute, random_signs
from refimpl.record import attempts_by
from triadyn.common import checks
from triadyn.common.options import public
from triadyn.files.output import PathLike, replacing, writable
from triadyn.model.description import make_model, warn_of_no_cycles
from triadyn.model.options import Numbers, RunOptions
from triadyn.model.seeds import Seed, seed_from, stream
from triadyn.model.sources import GraphLike, as_topology
from triadyn.showing.page import as_page
from triadyn.showing.reel import Frame, Reel, schedule
from triadyn.showing.scene import Scene, scene_of

MAX_LINKS, MAX_CYCLES, MAX_PANELS, MAX_ATTEMPTS = 2000, 3000, 6, 2 * 10**6
FRAMES = {".gif": 120, ".html": 1500}
TEXT_FRAMES = 60


@dataclass(frozen=True, repr=False, eq=False)
class Movie:
    """Runs from one start, one for each p. It prints as a narration, and plays in Jupyter."""

    seed: int
    _title: str
    _scene: Scene
    _reels: list[Reel]
    _frames: int | None

    def save(self, path: PathLike) -> None:
        """Write a .gif animation, or a self-contained .html page."""
        path = writable(path, FRAMES)
        title, panels = self._cut(FRAMES[path.suffix.lower()])
        with replacing(path) as temporary:
            if path.suffix.lower() == ".html":
                temporary.write_text(as_page(self._scene, title, panels), encoding="utf-8")
            else:
                from triadyn.showing.animation import write_gif  # loads matplotlib

                write_gif(temporary, self._scene, title, panels)
        logging.getLogger("triadyn").info(f"wrote {path}: {title}")

    def __repr__(self) -> str:
        title, panels = self._cut(TEXT_FRAMES)
        lines = [title]
        for reel, frames in panels:
            links = max(len(reel.start.edges), 1)
            steps = (f"time {frame.attempts / links:<9.4g} {frame.caption}" for frame in frames)
            lines += ["", f"p = {reel.p:g}", *steps, reel.ending]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        frame = 'title="triadyn" sandbox="allow-scripts" style="width:100%;height:760px;border:0"'
        page = as_page(self._scene, *self._cut(FRAMES[".html"]))
        return f'<div><iframe {frame} srcdoc="{escape(page)}"></iframe></div>'

    def _cut(self, default_frames: int) -> tuple[str, list[tuple[Reel, list[Frame]]]]:
        """The title, and the frames of each reel."""
        flips = max(len(reel.flips) for reel in self._reels)
        shown = schedule(flips, self._frames or default_frames)
        thinned = f"; thinned to {len(shown)} of {flips} flips" * (len(shown) < flips)
        return self._title + thinned, [(reel, reel.frames(shown)) for reel in self._reels]


@public
def show(
    graph: GraphLike,
    *,
    rng: Seed = None,
    frames: int | None = None,
    **options: Unpack[RunOptions[Numbers]],
) -> Movie:
    """Run the reference dynamics on a graph of up to 2000 links, for watching.

    Several values of `p` play side by side. A run with more flips than `frames` is thinned.
    The other parameters are those of `simulate`.

    >>> print(show("complete", size=3, p=0.5, positive=1, rng=1))
    complete, 3 nodes, k = 3, seed 1
    <BLANKLINE>
    p = 0.5
    time 0         start: 0 hostile links, 0 frustrated cycles
    frozen at time 0: 0 flips, 0 idle attempts
    """
    ps, seed = checks.listed("p", options.pop("p", None)), seed_from(rng)
    frames = None if frames is None else checks.integer("frames", frames, least=2)
    topology = as_topology(graph, **options)
    _refuse_more("values of p", len(ps), MAX_PANELS)
    _refuse_more("links", topology.links, MAX_LINKS)
    _refuse_more("nodes", topology.nodes, MAX_LINKS)
    if not topology.links:
        raise ValueError("the graph has no links to show")
    models = [make_model(topology, **{**options, "p": each}) for each in ps]
    model, ps = models[0], [model.p for model in models]
    first = dilute(topology.graph(), model.keep, rng=stream(f"{seed}/links"))
    if model.positive is not None:
        first = random_signs(first, positive=model.positive, rng=stream(f"{seed}/signs"))
    cycles = k_cycles(first, model.k)
    _refuse_more("cycles", len(cycles), MAX_CYCLES)
    if not cycles:
        warn_of_no_cycles(model.k)
    limit = attempts_by(math.inf if model.max_time is None else model.max_time, len(first.edges))
    reels = [
        Reel.record(first, cycles, each, stream(f"{seed}/{each!r}"), min(limit, MAX_ATTEMPTS))
        for each in ps
    ]
    title = f"{topology.kind}, {topology.nodes} nodes, k = {model.k}, seed {seed}"
    return Movie(seed, title, scene_of(first, cycles), reels, frames)


def _refuse_more(what: str, count: int, most: int) -> None:
    if count > most:
        raise ValueError(f"show draws at most {most} {what}, not {count}: choose something smaller")
