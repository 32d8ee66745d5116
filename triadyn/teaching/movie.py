"""The public function `show`, and the `Movie` that it returns."""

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
from triadyn.model.words import topology_in_words
from triadyn.teaching.defaults import rule_defaults, topology_defaults
from triadyn.teaching.initial_state import MAX_LINKS, MAX_NODES, InitialState, check_at_most
from triadyn.teaching.page import as_html, first_run_data, lesson_data
from triadyn.teaching.recording import Frame, Recording, record, steps_to_show
from triadyn.teaching.rule_tables import PageError
from triadyn.teaching.sizes import short_geometry

MAX_PANELS = 6
SUFFIXES = (".gif", ".html")
NARRATION_FRAMES = 60
GIF_FRAMES = 120
REPLAYED_FLIPS = 300  # how many of the reference's flips the page replays before it goes on alone


@dataclass(frozen=True, repr=False, eq=False)
class Movie:
    """One or more runs from the same initial state, to be watched flip by flip.

    `show` returns a movie. When printed, it narrates each run. In Jupyter it appears as a live
    page, or as the narration if the page cannot play its model. `save` writes it to a file.

    Attributes
    ----------
    seed : int
        The seed of the runs. Give it to `show` as ``rng`` to see them again.

    Examples
    --------
    >>> movie = show("complete", size=3, p=1, positive=0, rng=1)
    >>> print(movie)
    complete, 3 nodes, all linked, seed 1
    <BLANKLINE>
    local rule, k = 3, p = 1
    time 0         start: 3 negative links, 1 frustrated cycle
    time 0.3333    flip 1: annihilation, 1 -> 0 frustrated; link 0 - 1 turns positive
    frozen at time 0.333333: 1 flip, 0 idle attempts
    """

    seed: int
    _initial: InitialState
    _models: list[Model]  # one for each panel
    _options: dict[str, Any]  # those of the first model, as given or as `show` filled them in
    _file_name: str  # empty unless the graph was read from a file
    _frames: int | None

    @public
    def save(self, path: PathLike) -> None:
        """Write the movie as an animation, or as a page that simulates in the browser.

        A warning tells of any recorded run that jammed, or was stopped before it froze.

        Parameters
        ----------
        path : str or os.PathLike
            The file to write. A name that ends in ``.gif`` gives an animation, and one that ends in
            ``.html`` gives a page, which needs neither Python nor a network. The page cannot play
            synchronous updates, or a rule that is undefined at some p.

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = Path(folder, "lesson.html")
        ...     show("square", size=3, p=0.6, rng=1).save(path)
        ...     "Social balance on a square lattice" in path.read_text("utf-8")
        True
        """
        path = writable(path, SUFFIXES)
        with replacing(path) as temporary:
            if path.suffix.lower() == ".html":
                temporary.write_text(self._page(), encoding="utf-8")
                title = self._title
                finished = [each for each in self._replayed if self._ends_on_page(each)]
            else:
                from triadyn.teaching.animation import write_gif  # this loads matplotlib

                self._require_small()
                title, runs = self._in_frames(GIF_FRAMES)
                write_gif(temporary, self._initial, title, runs)
                finished = self._recordings
        logging.getLogger("triadyn").info(f"wrote {path}: {title}")
        for recording in finished:
            if recording.outcome != "frozen" and recording.model.can_freeze:
                checks.warn(f"{recording.title}: {recording.ending}")

    def __repr__(self) -> str:
        """Narrate each run, with a line for each frame."""
        if not self._initial.is_small:
            return f"{self._title}\n{spell_options(self._too_large_message)}"
        title, runs = self._in_frames(NARRATION_FRAMES)
        lines = [title]
        for recording, frames in runs:
            lines += ["", recording.title]
            for frame in frames:
                lines.append(f"time {recording.time_at(frame.attempts):<9.4g} {frame.caption}")
            lines.append(recording.ending)
        return "\n".join(lines)

    def _repr_html_(self) -> str | None:
        return self._repr_mimebundle_().get("text/html")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        """Give Jupyter the page, or else the narration and the reason why there is no page."""
        try:
            page = self._page()
        except PageError as refusal:
            return {"text/plain": f"{self!r}\n\n{spell_options(refusal.reason)}"}
        look = 'title="triadyn" sandbox="allow-scripts" style="width:100%;height:960px;border:0"'
        html = f'<div><iframe {look} srcdoc="{escape(page)}"></iframe></div>'
        # Without a plain text, Jupyter would make the narration and never show it.
        plain = f"{self._title}: a live page, which plays in a trusted notebook"
        return {"text/html": html, "text/plain": plain}

    @property
    def _title(self) -> str:
        model = self._initial.model
        title = f"{topology_in_words(model.describe(), short_geometry(model))}, seed {self.seed}"
        return f"{self._file_name}, {title}" if self._file_name else title

    @property
    def _too_large_message(self) -> str:
        model = self._initial.model
        or_page = "" if model.update == "synchronous" else "write an .html page, or "
        return (
            f"a narration or a GIF takes at most {MAX_LINKS} links, not {model.topology.links}: "
            f"{or_page}choose a smaller `size`"
        )

    def _require_small(self) -> None:
        """Refuse a lattice that only the page can show."""
        if not self._initial.is_small:
            raise ValueError(self._too_large_message)

    @cached_property
    def _recordings(self) -> list[Recording]:
        return [record(self._initial, model) for model in self._models]

    @cached_property
    def _replayed(self) -> list[Recording]:
        """The recordings that the page replays, before it goes on with its own random numbers."""
        # The page could not finish a sweep that Python had shuffled, as it knows only the flips.
        if not self._initial.is_small or self._initial.model.update == "shuffled":
            return []
        if self._frames:  # only a whole run can be thinned
            return self._recordings
        return [record(self._initial, model, REPLAYED_FLIPS) for model in self._models]

    def _ends_on_page(self, recording: Recording) -> bool:
        """Return whether the page's run ends with this recording, rather than going on from it."""
        if recording.outcome != "stopped":
            return True
        max_time = recording.model.max_time
        links = len(self._initial.links)
        if max_time is None or links == 0:
            return False
        return recording.attempts == attempts_by(max_time, links)

    def _page(self) -> str:
        data = lesson_data(self._initial, self._models, self._options, self._file_name)
        data["firstRun"] = first_run_data(self._initial, self._replayed, self._frames)
        return as_html(data)

    def _in_frames(self, default_frames: int) -> tuple[str, list[tuple[Recording, list[Frame]]]]:
        """Return a title that tells of any thinning, and each recording with its frames."""
        steps = max(len(recording.steps) for recording in self._recordings)
        shown = steps_to_show(steps, self._frames or default_frames)
        title = self._title
        if len(shown) < steps:
            noun = "steps with flips" if self._recordings[0].is_synchronous else "flips"
            title += f"; thinned to {len(shown)} of {steps} {noun}"
        return title, [(recording, recording.frames(shown)) for recording in self._recordings]


@public
def show(
    graph: GraphLike,
    *,
    rng: Seed = None,
    frames: int | None = None,
    **options: Unpack[RunOptions[Numbers]],
) -> Movie:
    """Show the dynamics flip by flip, as a narration, an animation or a live page.

    The graph may have up to 3000 links. On the page, a lattice may be as large as L = 129. Give a
    list of up to six values of ``p`` or ``temperature`` to see them side by side, from one start.

    Unlike `simulate`, this function needs no option. The size is 6, except that it is 3 for the
    cubic lattice and 20 for a random graph, whose mean degree is 6 and rewiring probability 0.1.
    p is 1/3 on a two-dimensional lattice and 0.6 on any other graph, and the temperature is 1.

    Parameters
    ----------
    graph : str, path, graph or callable
        The name of a topology, a file, a networkx or igraph graph, or a function that draws random
        graphs, as in `simulate`.
    rng : int or numpy.random.Generator, optional
        The seed, or a generator from which to draw it. By default it is new each time.
    frames : int, optional
        The most flips to show. A longer run is thinned: its first flips are shown one by one, and
        later ones ever more rarely. The default is 60 in the narration and 120 in the animation,
        while the page shows every flip. A synchronous step is one frame, however many links flip.

    Returns
    -------
    Movie
        The runs. Print it, display it in Jupyter, or `~Movie.save` it as a GIF or an HTML page.

    Examples
    --------
    Ann has two friends, who dislike each other. At p = 1 they make peace, and at p = 0 she drops
    one of them:

    >>> import networkx as nx
    >>> triad = nx.Graph()
    >>> triad.add_edges_from([("Ann", "Bob"), ("Ann", "Cy")], sign=1)
    >>> triad.add_edge("Bob", "Cy", sign=-1)
    >>> print(show(triad, p=[1, 0], rng=1))
    complete, 3 nodes, all linked, seed 1
    <BLANKLINE>
    local rule, k = 3, p = 1
    time 0         start: 1 negative link, 1 frustrated cycle
    time 0.3333    flip 1: annihilation, 1 -> 0 frustrated; link Bob - Cy turns positive
    frozen at time 0.333333: 1 flip, 0 idle attempts
    <BLANKLINE>
    local rule, k = 3, p = 0
    time 0         start: 1 negative link, 1 frustrated cycle
    time 0.3333    flip 1: annihilation, 1 -> 0 frustrated; link Cy - Ann turns negative
    frozen at time 0.333333: 1 flip, 0 idle attempts
    """
    seed = seed_from(rng)
    if frames is not None:
        frames = checks.integer("frames", frames, least=2)

    # The first panel gets the first value of the rule's parameter, and the others one each.
    first_options = dict[str, Any](options)
    other_panels = []
    for name in ("p", "temperature"):  # no rule takes both
        first_options[name], *other_values = checks.listed(name, first_options.get(name))
        check_at_most(f"values of {name}", 1 + len(other_values), MAX_PANELS)
        other_panels += [{name: value} for value in other_values]

    first_options |= topology_defaults(graph, first_options)
    topology = as_topology(graph, **first_options)
    first_options |= rule_defaults(topology, first_options)
    if not topology.links:
        raise ValueError("the graph has no links to show")
    if not topology.lattice:  # checked now, before a model draws a graph or lists its cycles
        check_at_most("nodes", topology.nodes, MAX_NODES)
    model = make_model(topology, **first_options)
    initial = InitialState(model, seed)
    initial.check_size()
    models = [model, *(model.changed(**changes) for changes in other_panels)]
    if initial.is_small and not initial.cycles:
        warn_of_no_cycles(model.k)

    file_name = ""
    if topology.network and isinstance(graph, str | os.PathLike):
        file_name = Path(graph).name
    return Movie(seed, initial, models, first_options, file_name, frames)
