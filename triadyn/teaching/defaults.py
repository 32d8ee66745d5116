"""The options that `show` fills in, so that the name of a topology is enough for a lesson.

The commands that measure have no such defaults, because a result must not rest on a value that its
user never chose. A lesson shows its values, and the page lets its reader change most of them.
"""

from collections.abc import Mapping
from typing import Any

from triadyn.common.options import with_defaults
from triadyn.model import rules
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.options import RunOptions
from triadyn.model.sources import GraphLike, is_named
from triadyn.model.topology import Topology

# At these sizes each node can carry its label, and each flip can be followed by eye.
_SIZE = 6
_CUBIC_SIZE = 3
_RANDOM_GRAPH_SIZE = 20
_DEGREE = 6  # enough for a small random graph to have triangles that share links
_REWIRE = 0.1

# On a plane, frustrated faces meet and cancel at any p, and at 1/3 many negative links remain.
# Other graphs may take almost for ever to freeze unless p is above 1/2.
_P_ON_A_PLANE = 1 / 3
_P_ELSEWHERE = 0.6
_TEMPERATURE = 1.0


def topology_defaults(graph: GraphLike, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return a value for each option that a named topology needs and was not given."""
    if not is_named(graph, options):
        return {}
    given = with_defaults(RunOptions, options)
    needs = TOPOLOGIES[graph].needs
    size = _CUBIC_SIZE if graph == "cubic" else _SIZE
    if "degree" in needs:
        size = _RANDOM_GRAPH_SIZE
    # On few nodes the degree is about half their number. It is even, as some ensembles require.
    degree = min(_DEGREE, 2 * max((given["size"] or size) // 4, 1))
    defaults = {"size": size, "degree": degree, "rewire": _REWIRE}
    return {name: defaults[name] for name in needs if given[name] is None and name in defaults}


def rule_defaults(topology: Topology, options: Mapping[str, Any]) -> dict[str, Any]:
    """Return a value for the rule's p or temperature, if it needs one and was given none."""
    given = with_defaults(RunOptions, options)
    lattice = topology.lattice
    is_plane = lattice and lattice.cell.dimensions == 2 and given["k"] in (None, lattice.k)
    defaults = {"p": _P_ON_A_PLANE if is_plane else _P_ELSEWHERE, "temperature": _TEMPERATURE}
    needs = rules.entry_of(given["rule"], given["p"]).needs
    return {name: defaults[name] for name in needs if given[name] is None and name in defaults}
