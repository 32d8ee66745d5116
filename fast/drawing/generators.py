"""The generators of random graphs. They mirror `refimpl.ensembles`, which calls networkx.

Each gives every labelled graph the same probability as networkx does, and writes only the links.
"""

import math
from collections.abc import Callable

from fast.drawing.tasks import Task
from fast.graph.arrays import Graph
from fast.kernel import Run
from fast.support.compiling import STEPS_PER_CALL, compiled_without_allocation, inlined
from fast.support.distributions import exponential
from fast.support.random_streams import (
    integer_below,
    load_state,
    next_bits,
    store_state,
    unit_interval,
)
from fast.support.structs import Int32s
from refimpl.arrays import Array

_STEPS_PER_LINK = 4
_LONGEST_GAP = 2.0**62  # more than the pairs in any graph, and still an int64


class ErdosRenyi(Task):
    """The task draws G(N, w), in which each pair of nodes is linked with the probability w.

    The pairs are taken in the order (0, 1), (0, 2), ..., (1, 2), ..., which is also the order of a
    complete graph's links. The gap from one linked pair to the next is geometrically distributed,
    so we draw the gaps and never visit the other pairs (Batagelj and Brandes, Phys. Rev. E 71,
    036113 (2005)). `progress` counts the links.
    """

    probability: float
    u: int  # (u, v) is the pair that was linked last
    v: int

    @classmethod
    def of(cls, graph: Graph, degree: float) -> "ErdosRenyi":
        """Create the task for a given mean degree."""
        return cls(graph=graph, probability=degree / (graph.read("nodes") - 1))

    @compiled_without_allocation
    def work(self, run: Run) -> bool:
        """Add links until the last pair is passed."""
        graph, ends, nodes = self.graph, self.graph.ends, self.graph.nodes
        graph.links_are_arrows = True
        links, spare, state = self.progress, graph.max_links, load_state(run.stream)
        # Resume after a pause, or start just before the first pair. If w = 0, start at the end.
        u, v = (self.u, self.v) if links else (0 if self.probability else nodes, 0)
        # An exponential variate times `scale`, rounded down, is the number of pairs to skip.
        scale = -1 / math.log1p(-self.probability)
        pause_at = links + STEPS_PER_CALL // _STEPS_PER_LINK
        while u < nodes and links < pause_at:
            variate, state = exponential(state)
            v += 1 + int(min(variate * scale, _LONGEST_GAP))
            # If v has passed the last node, carry the excess over to the pairs of the next u. One
            # carry is common, so the first is made without a branch.
            is_past = v >= nodes
            u += is_past
            v += is_past * (u + 1 - nodes)
            while v >= nodes and u < nodes:
                u += 1
                v += u + 1 - nodes
            at = 2 * min(links, spare)  # links that do not fit are counted, but not kept
            ends[at], ends[at + 1] = u, v
            links += u < nodes
        store_state(run.stream, state)
        run.steps += _STEPS_PER_LINK * (links - self.progress)
        self.u, self.v, self.progress, graph.links = u, v, links if u < nodes else 0, links
        return u == nodes


class WattsStrogatz(Task):
    """The task draws a ring, and moves the far end of each link with the probability `rewire`.

    Node u owns the links ``half * u + j`` for j below `half`, which at first lead to the nodes
    u + j + 1. As in networkx, all the links with j = 0 get their turn first, then those with j = 1,
    and so on. `progress` counts these turns.
    """

    half: int  # half the degree
    rewire: float
    degrees: Int32s

    @classmethod
    def of(cls, graph: Graph, degree: float, rewire: float) -> "WattsStrogatz":
        """Create the task for a given even degree."""
        return cls(graph=graph, half=int(degree) // 2, rewire=rewire, degrees=graph.read("nodes"))

    @compiled_without_allocation
    def work(self, run: Run) -> bool:
        """Lay out the ring, and rewire it."""
        graph, ends, degrees, half = self.graph, self.graph.ends, self.degrees, self.half
        nodes, turn, rewire = graph.nodes, self.progress, self.rewire
        links = graph.links = nodes * half
        if links > graph.max_links:  # the caller sees that, and tries again with longer arrays
            return True
        if turn == 0:
            for u in range(nodes):
                degrees[u] = 2 * half
                for j in range(half):
                    v, at = u + j + 1, 2 * (half * u + j)
                    ends[at], ends[at + 1] = u, v if v < nodes else v - nodes
        j, u, steps, state = turn // nodes, turn % nodes, 0, load_state(run.stream)
        while turn < links and steps < STEPS_PER_CALL:
            bits, state = next_bits(state)
            # A node that is linked to all others has nowhere to move its link to.
            if unit_interval(bits) < rewire and degrees[u] < nodes - 1:
                w = u
                while w == u or _are_linked(ends, half, u, w):
                    bits, state = next_bits(state)
                    w = integer_below(bits, nodes)[0]
                    steps += half
                far_end = 2 * (half * u + j) + 1
                degrees[ends[far_end]] -= 1
                degrees[w] += 1
                ends[far_end] = w
            j, u = (j, u + 1) if u + 1 < nodes else (j + 1, 0)
            turn, steps = turn + 1, steps + 1
        store_state(run.stream, state)
        run.steps += steps
        self.progress = turn if turn < links else 0
        return turn == links


@inlined
def _are_linked(ends: Array, half: int, u: int, w: int) -> bool:
    """Return whether one of two nodes owns a link to the other."""
    found = False
    for j in range(half):
        found |= (ends[2 * (half * u + j) + 1] == w) | (ends[2 * (half * w + j) + 1] == u)
    return found


class BarabasiAlbert(Task):
    """The task starts from a star of m + 1 nodes, and attaches each further node by m links.

    A node appears in the list of the links' ends once for each of its links. So a uniform pick from
    that list chooses a node with a probability in proportion to its degree. `progress` is the next
    node to attach.
    """

    m: int
    chosen_by: Int32s  # for each node, the latest node that has attached to it

    @classmethod
    def of(cls, graph: Graph, degree: float) -> "BarabasiAlbert":
        """Create the task for the degree 2m."""
        return cls(graph=graph, m=int(degree) // 2, chosen_by=graph.read("nodes"))

    @compiled_without_allocation
    def work(self, run: Run) -> bool:
        """Lay out the star, and attach the other nodes one by one."""
        graph, ends, chosen_by, m = self.graph, self.graph.ends, self.chosen_by, self.m
        nodes, u = graph.nodes, self.progress
        graph.links, graph.links_are_arrows = m * (nodes - m), True
        if graph.links > graph.max_links:  # the caller tries again with longer arrays
            return True
        if u == 0:
            for node in range(nodes):
                chosen_by[node] = 0
            for link in range(m):
                ends[2 * link], ends[2 * link + 1] = link + 1, 0
            u = m + 1
        steps, state = 0, load_state(run.stream)
        while u < nodes and steps < STEPS_PER_CALL:
            link = earlier_links = m * (u - m)
            while link < earlier_links + m:
                bits, state = next_bits(state)
                target = ends[integer_below(bits, 2 * earlier_links)[0]]
                steps += _STEPS_PER_LINK
                if chosen_by[target] != u:  # if u has chosen this node already, draw again
                    chosen_by[target] = u
                    ends[2 * link], ends[2 * link + 1] = u, target
                    link += 1
            u += 1
        store_state(run.stream, state)
        run.steps += steps
        self.progress = u if u < nodes else 0
        return u == nodes


# Each generator is listed under the name of the function in `refimpl.ensembles` that it mirrors.
GENERATORS: dict[str, Callable[..., Task]] = {
    "erdos_renyi": ErdosRenyi.of,
    "watts_strogatz": WattsStrogatz.of,
    "barabasi_albert": BarabasiAlbert.of,
}
