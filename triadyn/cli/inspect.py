"""`triadyn inspect`."""

from pathlib import Path
from typing import Annotated, Unpack

import typer

import triadyn
from triadyn.cli import options as o
from triadyn.model.options import CycleOptions


@o.with_flags()
def inspect(
    file: Annotated[Path, typer.Argument(help="A signed network.")],
    as_json: o.Json = False,
    **options: Unpack[CycleOptions],
) -> None:
    """Print a signed network's census of cycles, frustrated share and factions."""
    o.report(triadyn.inspect(file, **options), as_json)
