"""`triadyn show`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import options as o
from triadyn.files.output import writable
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.options import Numbers, RunOptions


@o.with_flags(lists=("p",))
def show(
    topology: o.Topology,
    out: Annotated[Path | None, typer.Option(help="A .gif or .html file.")] = None,
    frames: Annotated[int | None, typer.Option(help="Thin a run to this many flips.")] = None,
    seed: o.Seed = None,
    **options: Unpack[RunOptions[Numbers]],
) -> None:
    """Watch a small graph move: narrated here, or as an animation or a page. Size 6 by default."""
    if out:
        writable(out, (".gif", ".html"))
    if topology in TOPOLOGIES:
        options.setdefault("size", 6)
    movie = triadyn.show(topology, frames=frames, rng=seed, **options)
    if out:
        movie.save(out)
    else:
        print(movie)
