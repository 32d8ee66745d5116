"""The command ``triadyn show``."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import flags
from triadyn.io.output import writable
from triadyn.model.options import Numbers, RunOptions

EXAMPLES = """
# Write a lesson that runs in a web browser.
triadyn show triangular --out lesson.html

# Compare three values of p, from below the threshold to above it.
triadyn show triangular --size 33 --p 1/3,0.4641,0.6 --out three.html
"""


@flags.from_options(lists=("p", "temperature"))
def show(
    topology: flags.Topology,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Write an animation (.gif) or a live page (.html), instead of narrating the run.",
        ),
    ] = None,
    frames: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="Show at most this many frames of a run, skipping flips if it has more.",
        ),
    ] = None,
    seed: flags.Seed = None,
    **options: Unpack[RunOptions[Numbers]],
) -> None:
    """Watch the dynamics on a small graph, as a narration, an animation or a live page.

    No option is needed. The size is 6, except that it is 3 for the cubic lattice and 20 for a
    random graph, whose mean degree is 6 and rewiring probability 0.1. The probability p is 1/3 on a
    two-dimensional lattice and 0.6 on any other graph, and the temperature is 1.
    """
    if out:
        writable(out, (".gif", ".html"))
    movie = triadyn.show(topology, frames=frames, rng=seed, **options)
    if out:
        movie.save(out)
    else:
        movie._require_small()
        print(movie)
