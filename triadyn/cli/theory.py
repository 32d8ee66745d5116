"""`triadyn theory`."""

from typing import Unpack

import triadyn
from triadyn.cli import flags
from triadyn.model.options import RunOptions


@flags.with_flags()
def theory(
    topology: flags.Topology, as_json: flags.Json = False, **options: Unpack[RunOptions[float]]
) -> None:
    """Give the closed forms that hold for a model. No size is needed."""
    flags.report(triadyn.theory(topology, **options), as_json)
