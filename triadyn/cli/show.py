"""The command ``triadyn show``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.io.output import writable
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.options import Numbers, RunOptions


@flags.from_options(lists=("p", "temperature"))
def show(
    topology: flags.Topology,
    out: Annotated[
        Path | None,
        typer.Option(
            help="Write an animation (.gif) or a live page (.html), instead of narrating the run."
        ),
    ] = None,
    frames: Annotated[
        int | None,
        typer.Option(help="Show at most this many frames of a run, skipping flips if it has more."),
    ] = None,
    seed: flags.Seed = None,
    **options: Unpack[RunOptions[Numbers]],
) -> None:
    """Watch the dynamics on a small graph, as a narration, an animation or a live page.

    The default size is 6, except that it is 3 for the cubic lattice and 20 for a random graph.
    """
    if out:
        writable(out, (".gif", ".html"))
    if topology in TOPOLOGIES:
        options.setdefault("size", _default_size(topology))
    movie = triadyn.show(topology, frames=frames, rng=seed, **options)
    if out:
        movie.save(out)
    else:
        movie._require_small()
        print(movie)


def _default_size(topology: str) -> int:
    """Return a size at which a named topology is small enough to follow by eye."""
    is_random = "degree" in TOPOLOGIES[topology].needs
    if is_random:
        return 20
    return 3 if topology == "cubic" else 6
