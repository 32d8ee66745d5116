"""`triadyn theory`."""

from typing import Unpack

import triadyn
from triadyn.cli import options as o
from triadyn.model.options import RunOptions


@o.with_flags()
def theory(
    topology: o.Topology, as_json: o.Json = False, **options: Unpack[RunOptions[float]]
) -> None:
    """Give the closed forms that hold for a model. No size is needed."""
    o.report(triadyn.theory(topology, **options), as_json)
