"""The command ``triadyn theory``."""

from typing import Unpack

import triadyn
from triadyn.cli import flags
from triadyn.cli.outputs import print_result
from triadyn.model.options import RunOptions

EXAMPLES = """
# Print the threshold and the fraction of negative links on a lattice.
triadyn theory triangular --p 0.4

# Print the mean-field results for a large complete graph.
triadyn theory complete --p 0.3
"""


@flags.from_options()
def theory(
    topology: flags.Topology, as_json: flags.Json = False, **options: Unpack[RunOptions[float]]
) -> None:
    """Print the closed-form results that hold for a model. No size is needed."""
    print_result(triadyn.theory(topology, **options), as_json)
