"""List the triangles of a graph, by the forward algorithm.

Each link is turned into an arrow that points to its end of higher degree. A triangle is then a path
u -> v -> w that an arrow u -> w closes, and it is found exactly once. No node has more than
sqrt(2M) outgoing arrows among M links, so hubs do not slow the search down. Any other directions
will do if they form no directed cycle, and some generators write their links that way already. An
arrow leads from its *tail* to its *head*.

In a sparse graph most arrows lie in no triangle, and a quick test rules many of them out. A node's
*signature* is a 64-bit Bloom filter: it has bit w % 64 set for each of its arrows to a node w. If
the signatures of u and v share no bit, then no node has arrows from both, and no triangle begins
with u -> v. The arrows that remain are the *candidates*.
"""

from numba import uint64

from fast.drawing.tasks import Task
from fast.graph.arrays import Graph
from fast.kernel import Run
from fast.support.compiling import STEPS_PER_CALL, compiled_without_allocation, helper, inlined
from fast.support.structs import Int32s, UInt64s
from refimpl.arrays import Array
from refimpl.cycles import check_budget

STEPS_PER_TRIANGLE = 6  # the budget counts paths, and a triangle can be walked in six ways
_PATHS_PER_STEP = 4  # looking at a path is much cheaper than an attempt


class TriangleSearch(Task):
    """The task counts a graph's triangles, and writes as many of them as fit.

    `progress` counts the candidates that have been looked at.
    """

    degrees: Int32s
    starts: Int32s  # the arrows are sorted by their tails, and this gives each node's first
    tails: Int32s  # a -1 follows the last arrow
    heads: Int32s
    links: Int32s  # for each arrow, the number of its link in the graph
    signatures: UInt64s
    candidates: Int32s  # the arrows that have passed the quick test, in order
    count: int  # the number of candidates
    # While u is searched, this gives for each node w the arrow u -> w. If there is none, it has a
    # number below ``starts[u]``, left from an earlier node.
    arrow_to: Int32s

    @classmethod
    def of(cls, graph: Graph) -> "TriangleSearch":
        """Allocate the task's memory."""
        nodes, links, *_ = graph.capacity()
        by_node = dict.fromkeys(["degrees", "starts", "signatures", "arrow_to"], nodes)
        by_arrow = dict.fromkeys(["tails", "heads", "links", "candidates"], links + 1)
        return cls(graph=graph, **by_node, **by_arrow)

    @compiled_without_allocation
    def work(self, run: Run) -> bool:
        """Look for the triangles that begin with each candidate u -> v."""
        graph, starts, tails, heads = self.graph, self.starts, self.tails, self.heads
        if self.progress == 0:
            # The degrees are needed to direct the links, or to check the limit on cycles per link.
            if not graph.links_are_arrows or graph.max_cycles_per_link < graph.nodes:
                _count_degrees(self)
            if graph.links_are_arrows:
                _copy_arrows(self)
            else:
                _sort_arrows(self)
            _list_candidates(self)
            graph.cycles = 0
        triangles, arrow_to, count = graph.cycle_links, self.arrow_to, self.count
        done, found, spare = self.progress, graph.cycles, graph.max_cycles
        paths, marked = 0, -1  # `marked` is the node whose arrows are in `arrow_to`
        while done < count and paths < _PATHS_PER_STEP * STEPS_PER_CALL:
            arrow = self.candidates[done]
            u, v = tails[arrow], heads[arrow]
            # Enter the arrows of u in `arrow_to`, unless the previous candidate has done so.
            other = first = starts[u]
            while u != marked and tails[other] == u:
                arrow_to[heads[other]] = other
                other += 1
            # Follow each arrow v -> w, and see whether an arrow u -> w closes the path.
            marked, onward = u, starts[v]
            while tails[onward] == v:
                closing = arrow_to[heads[onward]]
                at = 3 * min(found, spare)  # a path that does not close is overwritten by the next
                triangles[at], triangles[at + 1], triangles[at + 2] = arrow, onward, closing
                found += closing >= first
                onward += 1
            paths += onward - starts[v]
            done += 1
        # The new triangles were written as numbers of arrows. Turn those into numbers of links.
        for at in range(3 * min(graph.cycles, spare), 3 * min(found, spare)):
            triangles[at] = self.links[triangles[at]]
        run.steps += paths // _PATHS_PER_STEP
        graph.cycles, self.progress = found, done if done < count else 0
        return done == count


@inlined
def _tail_and_head(ends: Array, link: int, degrees: Array) -> tuple[int, int]:
    """Sort a link's ends by their degrees, and if those are equal, by their numbers."""
    u, v = ends[2 * link], ends[2 * link + 1]
    # With the degree in the high bits and the node in the low bits, one comparison does both.
    tail = min(degrees[u] << 32 | u, degrees[v] << 32 | v) & 0xFFFFFFFF
    return tail, u + v - tail


@helper
def _count_degrees(search: TriangleSearch) -> None:
    """Count each node's links. The largest count also bounds the triangles through a link."""
    graph, degrees, most = search.graph, search.degrees, 0
    for node in range(graph.nodes):
        degrees[node] = 0
    for end in range(2 * graph.links):
        degrees[graph.ends[end]] += 1
    for node in range(graph.nodes):
        most = max(most, degrees[node])
    graph.cycles_per_link = most


@helper
def _sort_arrows(search: TriangleSearch) -> None:
    """Give the links their directions, and sort them by their tails by a counting sort."""
    ends, nodes, links = search.graph.ends, search.graph.nodes, search.graph.links
    degrees, starts, total = search.degrees, search.starts, 0
    for node in range(nodes):
        starts[node] = 0
    for link in range(links):
        starts[_tail_and_head(ends, link, degrees)[0]] += 1
    for node in range(nodes):
        total += starts[node]
        starts[node] = total  # for now, the end of the node's range
    for link in range(links):
        u, v = _tail_and_head(ends, link, degrees)
        arrow = starts[u] = starts[u] - 1
        search.tails[arrow], search.heads[arrow], search.links[arrow] = u, v, link


@helper
def _copy_arrows(search: TriangleSearch) -> None:
    """Take links that are sorted arrows already, and find where those of each node start."""
    ends, nodes, links = search.graph.ends, search.graph.nodes, search.graph.links
    starts = search.starts
    for node in range(nodes):
        starts[node] = links  # a node with no arrow keeps this
    for link in range(links - 1, -1, -1):
        u, v = ends[2 * link], ends[2 * link + 1]
        search.tails[link], search.heads[link], search.links[link], starts[u] = u, v, link, link


@helper
def _list_candidates(search: TriangleSearch) -> None:
    """Make the signatures, and list the arrows that pass the quick test."""
    tails, heads, signatures, links = (
        search.tails,
        search.heads,
        search.signatures,
        search.graph.links,
    )
    for node in range(search.graph.nodes):
        signatures[node], search.arrow_to[node] = 0, -1
    for arrow in range(links):
        signatures[tails[arrow]] |= uint64(1) << uint64(heads[arrow] & 63)
    count = 0
    for arrow in range(links):  # an arrow that fails the test is overwritten by the next
        search.candidates[count] = arrow
        count += signatures[tails[arrow]] & signatures[heads[arrow]] != 0
    search.count, tails[links] = count, -1


def count_triangles(ends: Array, nodes: int) -> int:
    """Count the triangles of a graph without storing them, so that too many can be refused."""
    return _search(ends, nodes, limit=0).read("cycles")


def list_triangles(ends: Array, nodes: int, budget: float) -> Array:
    """Return a row of three link numbers for each triangle, unless they exceed the budget."""
    limit = len(ends)  # this is enough for most sparse graphs, and saves them a second search
    graph = _search(ends, nodes, limit)
    count = graph.read("cycles")
    check_budget(STEPS_PER_TRIANGLE * count, 3, budget)
    if count > limit:
        graph = _search(ends, nodes, count)
    return graph.cycle_links.reshape(-1, 3)[:count]


def _search(ends: Array, nodes: int, limit: int) -> Graph:
    """Return a graph in which all triangles are counted, and the first `limit` of them stored."""
    links = len(ends)
    graph = Graph(
        nodes=nodes,
        links=links,
        max_links=links,
        ends=ends,
        max_cycles=limit,
        cycle_links=3 * (limit + 1),
    )
    search, run = TriangleSearch.of(graph), Run()
    while not search.work(run):  # short calls let Ctrl-C through
        pass
    return graph
