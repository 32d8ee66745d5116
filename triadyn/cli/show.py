"""`triadyn show`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.io.output import writable
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.options import Numbers, RunOptions


@flags.with_flags(lists=("p", "temperature"))
def show(
    topology: flags.Topology,
    out: Annotated[
        Path | None, typer.Option(help="A .gif animation, or a live .html page.")
    ] = None,
    frames: Annotated[int | None, typer.Option(help="Thin a run to this many flips.")] = None,
    seed: flags.Seed = None,
    **options: Unpack[RunOptions[Numbers]],
) -> None:
    """Watch a small graph move: narrated here, as an animation, or on a page to play with.

    By default the size is 6; 3 for cubic, and 20 for a random graph.
    """
    if out:
        writable(out, (".gif", ".html"))
    if topology in TOPOLOGIES:
        is_random = "degree" in TOPOLOGIES[topology].needs
        options.setdefault("size", 20 if is_random else 3 if topology == "cubic" else 6)
    movie = triadyn.show(topology, frames=frames, rng=seed, **options)
    if out:
        movie.save(out)
    else:
        movie._require_small()
        print(movie)
