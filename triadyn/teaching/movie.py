"""`show`: watch the dynamics, or play with it."""

import logging
import os
from dataclasses import dataclass
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any, Unpack

from refimpl.clock import attempts_by
from triadyn.common import checks
from triadyn.common.options import public
from triadyn.common.wording import spell_options
from triadyn.io.output import PathLike, replacing, writable
from triadyn.model.description import Model, make_model, warn_of_no_cycles
from triadyn.model.options import Numbers, RunOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike, as_topology
from triadyn.plots.captions import SYMBOLS
from triadyn.teaching.initial_state import MAX_LINKS, MAX_NODES, Stage, refuse_more
from triadyn.teaching.page import as_page, page_data, tape
from triadyn.teaching.recording import Frame, Reel, schedule

MAX_PANELS = 6
SUFFIXES = (".gif", ".html")
TEXT_FRAMES, GIF_FRAMES = 60, 120
PAGE_FLIPS = 300  # of the reference's run, with which the page's first run begins


@dataclass(frozen=True, repr=False, eq=False)
class Movie:
    """Runs from one start, side by side: a narration in print, and a live page in Jupyter."""

    seed: int
    _stage: Stage
    _models: list[Model]
    _options: dict[str, Any]  # as given, for the first model
    _name: str  # of the user's file
    _frames: int | None

    @public
    def save(self, path: PathLike) -> None:
        """Write a .gif animation, or a self-contained .html page that simulates by itself."""
        path = writable(path, SUFFIXES)
        with replacing(path) as temporary:
            if path.suffix.lower() == ".html":
                temporary.write_text(self._page(), encoding="utf-8")
                title, reels = self._title, list(filter(self._ends_on_page, self._openings))
            else:
                from triadyn.teaching.animation import write_gif  # loads matplotlib

                self._require_small()
                (title, panels), reels = self._cut(GIF_FRAMES), self._reels
                write_gif(temporary, self._stage, title, panels)
        logging.getLogger("triadyn").info(f"wrote {path}: {title}")
        for reel in reels:
            if reel.outcome != "frozen" and reel.model.can_freeze:
                checks.warn(f"{reel.title}: {reel.ending}")

    def __repr__(self) -> str:
        if not self._stage.is_small:
            return f"{self._title}\n{spell_options(self._too_large)}"
        title, panels = self._cut(TEXT_FRAMES)
        lines = [title]
        for reel, frames in panels:
            steps = (f"time {reel.time(each.attempts):<9.4g} {each.caption}" for each in frames)
            lines += ["", reel.title, *steps, reel.ending]
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        frame = 'title="triadyn" sandbox="allow-scripts" style="width:100%;height:860px;border:0"'
        return f'<div><iframe {frame} srcdoc="{escape(self._page())}"></iframe></div>'

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """Spares Jupyter the narration, which it would make and not show."""
        plain = f"{self._title}: a live page, which plays in a trusted notebook"
        return {"text/html": self._repr_html_(), "text/plain": plain}

    @property
    def _title(self) -> str:
        model = self._stage.model
        geometry = model.topology.geometry.partition(";")[0]
        kept = f", {model.keep:g} of the links kept" * (model.keep < 1)
        name = self._name or model.topology.kind
        return f"{name}, {geometry}{kept}, k = {model.k}, seed {self.seed}"

    @property
    def _too_large(self) -> str:
        return (
            f"a narration or a GIF takes at most {MAX_LINKS} links, not "
            f"{self._stage.model.topology.links}: write an .html page, or choose a smaller `size`"
        )

    def _require_small(self) -> None:
        if not self._stage.is_small:
            raise ValueError(self._too_large)

    @cached_property
    def _reels(self) -> list[Reel]:
        return [Reel.record(self._stage, model) for model in self._models]

    @cached_property
    def _openings(self) -> list[Reel]:
        """What the page replays before it goes on by itself. Only whole runs can be thinned."""
        if not self._stage.is_small:
            return []
        if self._frames:
            return self._reels
        return [Reel.record(self._stage, model, PAGE_FLIPS) for model in self._models]

    def _ends_on_page(self, reel: Reel) -> bool:
        time, links = reel.model.max_time, len(self._stage.links)
        cut_off = time is not None and links > 0 and reel.attempts == attempts_by(time, links)
        return cut_off or reel.outcome != "stopped"

    def _page(self) -> str:
        data = page_data(self._stage, self._models, self._options, self._name)
        flips = max((len(reel.flips) for reel in self._openings), default=0)
        data["first"]["tapes"] = [tape(reel) for reel in self._openings]
        data["first"]["stops"] = schedule(flips, self._frames) if self._frames else []
        return as_page(data)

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
    """The dynamics on a small graph, or on a lattice up to L = 129, for watching.

    Several values of `p` or `temperature` play side by side. A run with more flips than `frames`
    is thinned. The other parameters are those of `simulate`.

    >>> print(show("complete", size=3, p=0.5, positive=1, rng=1))
    complete, 3 nodes, all linked, k = 3, seed 1
    <BLANKLINE>
    p = 0.5
    time 0         start: 0 hostile links, 0 frustrated cycles
    frozen at time 0: 0 flips, 0 idle attempts
    """
    seed, given = seed_from(rng), dict[str, Any](options)
    frames = None if frames is None else checks.integer("frames", frames, least=2)
    others = []
    for name in SYMBOLS:  # a rule takes one of them at most
        given[name], *later = checks.listed(name, given.get(name))
        refuse_more(f"values of {name}", 1 + len(later), MAX_PANELS)
        others += [{name: value} for value in later]
    topology = as_topology(graph, **given)
    if not topology.links:
        raise ValueError("the graph has no links to show")
    if not topology.lattice:  # before a model draws a graph, or lists its cycles
        refuse_more("nodes", topology.nodes, MAX_NODES)
    stage = Stage(make_model(topology, **given), seed)
    stage.check_size()
    models = [stage.model, *(stage.model.changed(**other) for other in others)]
    if stage.is_small and not stage.cycles:
        warn_of_no_cycles(stage.model.k)
    is_file = topology.network and isinstance(graph, str | os.PathLike)
    return Movie(seed, stage, models, given, Path(graph).name if is_file else "", frames)
