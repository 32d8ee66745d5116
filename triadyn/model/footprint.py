"""The peak memory of one run, from the numbers of its nodes, links and cycles.

The sizes of arrays follow from the kernels in `fast`. Those of Python objects are measured.
"""

from refimpl.rules import Rule
from triadyn.model.counting import listing_bytes
from triadyn.model.topology import Topology

_BYTES_PER_LINK = {"lattice": 24, "complete": 6, "graph": 60, "reference": 1600}
_BYTES_PER_NODE = {"lattice": 0, "complete": 0, "graph": 50, "reference": 1700}
_DRAWN_LINK_BYTES, _DRAWN_NODE_BYTES = 400, 550  # an ensemble draws a networkx graph


def graph_bytes(topology: Topology, kernel: str, keep: float) -> int:
    """Return the memory that a run needs for its nodes and links."""
    links, nodes = topology.links_held(keep), topology.nodes
    needed = links * _BYTES_PER_LINK[kernel] + nodes * _BYTES_PER_NODE[kernel]
    if topology.is_drawn:
        needed += links * _DRAWN_LINK_BYTES + nodes * _DRAWN_NODE_BYTES
    return needed


def cycle_bytes(
    topology: Topology, kernel: str, rule: Rule, k: int, keep: float, budget: float
) -> int:
    """Return the memory that a run needs to list its cycles and to keep track of them."""
    listed, kept = topology.cycles_held(k, keep, budget)
    if topology.has_faces(k):
        listing = 28 * k * listed  # the corners of each face are looked up among the links
    else:
        listing = listing_bytes(topology.links_held(keep), listed, k)
    if kernel == "reference":
        return max(listing, 4 * k * listed + _reference_bytes(rule, k) * kept)
    if listed == kept:
        return max(listing, _kernel_bytes(rule, k) * kept)
    # The whole list stays, and each run picks its cycles from a renumbered copy of it.
    return max(listing, 10 * k * listed + _kernel_bytes(rule, k) * kept)


def _kernel_bytes(rule: Rule, k: int) -> int:
    """Count the bytes of a cycle in the arrays of the graph kernel."""
    from fast.rule_tables import may_reject

    own_links, cycles_through_links, active_list = 4 * k, 4 * k, 8
    other_links = 4 * k * (k - 1) if may_reject(rule) else 0
    return own_links + cycles_through_links + active_list + other_links


def _reference_bytes(rule: Rule, k: int) -> int:
    """Count a cycle's tuple, its entries in sets, and the dictionary of its proposals."""
    proposals = 200 + 50 * k if rule.picks_cycles else 0
    return 150 + 90 * k + proposals
