"""A graph with its cycles, in the form that compiled code takes.

If all runs have the same graph, its arrays are just as long as they need to be, and all threads
share them. If each run has its own graph, each thread has arrays with some room to spare, and one
graph after another is written into them.
"""

from typing import NamedTuple

import numpy as np

from fast.support.compiling import inlined
from fast.support.structs import Bytes, Int32s, Struct
from fast.wrapping import NO_SEAMS, SEAM_ROW
from refimpl.arrays import Array

_NOTHING = np.empty(0, np.int32)


class Size(NamedTuple):
    """A size describes a graph, or the largest graph for which some arrays have room."""

    nodes: int
    links: int
    cycles: int = 0
    cycles_per_link: int = 0  # no link lies in more cycles than this
    seam_links: int = 0

    def holds(self, other: "Size") -> bool:
        """Return whether a graph of the other size fits into arrays of this size."""
        return all(own >= needed for own, needed in zip(self, other, strict=True))


class ListedGraph(NamedTuple):
    """A listed graph holds the links and the cycles as NumPy arrays, for use in Python."""

    nodes: int
    ends: Array  # a row of two nodes for each link
    cycles: Array  # a row of k links for each cycle; the sequential order takes them as they come
    link_order: Array = _NOTHING  # the links in the sequential order, for a rule that picks them
    seam_links: Array = NO_SEAMS  # on a torus, the rows of `fast.wrapping.seam_links`
    given: Array = _NOTHING  # whether each link is negative, if the runs start from given signs
    cycles_per_link: int = 0  # as in `Size`, but only a rule that may reject a flip needs it

    def size(self) -> Size:
        """Return the size of the graph."""
        links, cycles = len(self.ends), len(self.cycles)
        return Size(self.nodes, links, cycles, self.cycles_per_link, len(self.seam_links))


class Graph(Struct):
    """The struct holds a `ListedGraph` in 1-D arrays, and says how much of each is in use."""

    k: int
    is_drawn: bool  # whether each run has its own graph
    # Read each link as an arrow from its first node to its second. This flag promises that the
    # arrows form no directed cycle and are sorted by their first nodes, which saves `triangles`
    # from directing and sorting them.
    links_are_arrows: bool
    ends: Int32s
    cycle_links: Int32s
    link_order: Int32s  # empty if the links are taken in the order of their numbers
    seam_rows: Int32s
    given: Bytes

    # These are the fields of a `Size`. A graph that does not fit is still counted in full, so that
    # it can be drawn again into longer arrays.
    nodes: int
    links: int
    cycles: int
    cycles_per_link: int
    seam_links: int

    # The arrays have room for graphs up to these limits.
    max_links: int
    max_cycles: int
    max_cycles_per_link: int

    def size(self) -> Size:
        """Return the size of the graph that was last written."""
        return Size(*map(self.read, Size._fields))

    def capacity(self) -> Size:
        """Return the size for which the arrays have room."""
        limits = map(self.read, ("nodes", "max_links", "max_cycles", "max_cycles_per_link"))
        return Size._make([*limits, self.seam_rows.size // SEAM_ROW])


def shared_graph(listed: ListedGraph) -> Graph:
    """Return a graph that all runs share. It uses the given arrays without copying them."""
    size = listed.size()
    return Graph(
        k=listed.cycles.shape[1],
        ends=listed.ends,
        cycle_links=listed.cycles,
        link_order=listed.link_order,
        seam_rows=listed.seam_links,
        given=listed.given,
        **size._asdict(),
        **_limits(size),
    )


def empty_graph(capacity: Size, k: int, has_order: bool = False, has_signs: bool = False) -> Graph:
    """Allocate one thread's arrays for graphs up to a size.

    The links and the cycles get a spare place, to which a loop may write an item that it discards.
    """
    links, cycles = capacity.links + 1, capacity.cycles + 1
    return Graph(
        k=k,
        is_drawn=True,
        nodes=capacity.nodes,
        ends=2 * links,
        cycle_links=k * cycles,
        link_order=links if has_order else 0,
        seam_rows=SEAM_ROW * capacity.seam_links,
        given=links if has_signs else 0,
        **_limits(capacity),
    )


def _limits(size: Size) -> dict[str, int]:
    """Return the fields ``max_...`` of a `Graph` that has room for this size."""
    return {f"max_{name}": getattr(size, name) for name in ("links", "cycles", "cycles_per_link")}


def write_graph(listed: ListedGraph, graph: Graph) -> None:
    """Copy a graph into arrays that have room for it."""
    for source, target in (
        (listed.ends, graph.ends),
        (listed.cycles, graph.cycle_links),
        (listed.link_order, graph.link_order),
        (listed.seam_links, graph.seam_rows),
        (listed.given, graph.given),
    ):
        target[: source.size] = source.ravel()
    graph.write(
        links=len(listed.ends), cycles=len(listed.cycles), seam_links=len(listed.seam_links)
    )


@inlined
def fits(graph: Graph) -> bool:
    """Return whether the arrays hold the whole of the graph."""
    return (
        graph.links <= graph.max_links
        and graph.cycles <= graph.max_cycles
        and graph.cycles_per_link <= graph.max_cycles_per_link
    )
