"""Estimate the peak memory of one run from the numbers of its nodes, links and cycles.

The sizes of arrays follow from the kernels in `fast`. Those of Python objects are measured.
"""

from refimpl.rules import Rule
from triadyn.model.counting import listing_bytes
from triadyn.model.topology import Topology

_BYTES_PER_LINK = {"lattice": 24, "complete": 6, "flat": 60, "graph": 60, "reference": 1600}
_BYTES_PER_NODE = {"lattice": 0, "complete": 0, "flat": 50, "graph": 50, "reference": 1700}
# If each run has its own graph, there are also the arrays of the tasks in `fast.drawing`.
_DRAWING_BYTES = 30  # for each link, and for each node
# An ensemble with no compiled generator also holds the networkx graph that it has drawn.
_BYTES_PER_DRAWN_LINK = 400
_BYTES_PER_DRAWN_NODE = 550

_INT32_BYTES = 4  # the number of a link or of a cycle
# These two are counted for each of the k links of a listed cycle.
_FACE_LISTING_BYTES = 28  # the corners of each face are looked up among the links
_DILUTION_BYTES = 10  # the whole list stays, and a run picks its cycles from a renumbered copy
_SORTING_BYTES = 30  # for each node of a cycle or link that is put in the sequential order


def graph_bytes(topology: Topology, kernel: str, keep: float) -> int:
    """Return the memory that a run needs for its nodes and links."""
    links, nodes = topology.links_held(keep), topology.nodes
    needed = links * _BYTES_PER_LINK[kernel] + nodes * _BYTES_PER_NODE[kernel]
    if topology.is_drawn or keep < 1:
        needed += (links + nodes) * _DRAWING_BYTES
    if topology.is_drawn and not topology.has_generator:
        needed += links * _BYTES_PER_DRAWN_LINK + nodes * _BYTES_PER_DRAWN_NODE
    return needed


def cycle_bytes(
    topology: Topology, kernel: str, rule: Rule, k: int, keep: float, budget: float
) -> int:
    """Return the memory that a run needs to list its cycles and to keep track of them."""
    listed, kept = topology.cycles_held(k, keep, budget)
    if topology.has_faces(k):
        listing = _FACE_LISTING_BYTES * k * listed
    else:
        listing = listing_bytes(topology.links_held(keep), listed, k)
    if kernel == "reference":
        return max(listing, _INT32_BYTES * k * listed + _reference_bytes(rule, k) * kept)
    needed = (_flat_kernel_bytes(k) if kernel == "flat" else _kernel_bytes(rule, k)) * kept
    if listed != kept:
        needed += _DILUTION_BYTES * k * listed
    elif topology.is_drawn or keep < 1:  # a list that Python makes is copied for the kernel
        needed += _INT32_BYTES * k * listed
    return max(listing, needed)


def order_bytes(
    update: str, topology: Topology, kernel: str, rule: Rule, k: int, keep: float, budget: float
) -> int:
    """Return the memory that a run needs to sort or shuffle the cycles or links that it picks."""
    if update == "random":
        return 0
    links = topology.links_held(keep)
    if kernel == "complete":  # it has a table of the links' ends, and sorts nothing
        picked = topology.count_cycles(k, budget) if rule.picks_cycles else links
        return _INT32_BYTES * (2 * links + (picked if update == "shuffled" else 0))
    picked = topology.cycles_held(k, keep, budget)[1] if rule.picks_cycles else links
    if update != "sequential":
        return _INT32_BYTES * picked
    return _SORTING_BYTES * (k if rule.picks_cycles else 2) * picked


def _kernel_bytes(rule: Rule, k: int) -> int:
    """Count the bytes of a cycle in the arrays of the graph kernel."""
    from fast.rule_tables import may_reject

    own_links = k
    cycles_through_links = k
    active_list = 2  # the cycle's entry in the list of active cycles, and its index there
    other_links = k * (k - 1) if may_reject(rule) else 0  # to find the change in frustration
    return _INT32_BYTES * (own_links + cycles_through_links + active_list + other_links)


def _flat_kernel_bytes(k: int) -> int:
    """Count the bytes of a cycle in the arrays of the flat kernel."""
    own_links, crossings = _INT32_BYTES * k, 8 * k
    one_walk = 18  # the face's state and slot, and a walker with its move
    return own_links + crossings + 2 * one_walk


def _reference_bytes(rule: Rule, k: int) -> int:
    """Count the bytes of a cycle in the Python objects of the reference engine."""
    tuple_and_set_entries = 150 + 90 * k
    dictionary_of_proposals = 200 + 50 * k if rule.picks_cycles else 0
    return tuple_and_set_entries + dictionary_of_proposals
