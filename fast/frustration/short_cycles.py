"""Find frustrated cycles that are shorter than 1, under the link lengths of `packing`.

There are far too many frustrated cycles to list, so the linear program starts with none and adds
those that break its condition of a length of at least 1. This step is known as *separation*.

From a source node, we grow a tree of shortest paths by Dijkstra's algorithm, and give its nodes
the sides that satisfy all its links. Any other link that violates these sides closes a frustrated
cycle, together with the two paths from its ends to their common ancestor.

Distances are rounded to integers, so that the priority queue can be a row of buckets, one for each
distance (Dial's algorithm). Each bucket is a linked list. Every link adds a small *penalty* to the
distance, so that paths with few links are preferred. The search need not find every short cycle:
one that is missed weakens the lower bound, but cannot make it wrong.
"""

from typing import Any

import numpy as np

from fast.support.compiling import STEPS_PER_CALL, compiled_without_allocation, helper
from refimpl.arrays import Array

_SHORT = 0.995  # only a cycle that is shorter than this is worth adding
_SCALE = 2048  # the integer distance that stands for the length 1
# A tree reaches this far, which is half a cycle and some allowance for the penalties.
_RADIUS = _SCALE * 5 // 8
_STEPS_PER_SOURCE = 50  # the work of emptying the buckets, counted as steps
_OUTPUT_PER_ARC = 16  # one call returns at most about this many links of cycles per arc
_MIN_CYCLE_SIZE = 3

# The columns of `tree`, which has a row for each node. A row is valid only if its _SOURCE is the
# present source, so the array need not be cleared between sources. _LINK leads to the parent.
_TREE_COLUMNS = 6
_SOURCE, _DISTANCE, _PARENT, _LINK, _DEPTH, _SIDE = range(_TREE_COLUMNS)
# The columns of `queue`: a node, and the next entry in the same bucket.
_NODE, _NEXT = range(2)
_NONE = -1


@helper
def _write_cycle(
    tree: Array, u: Any, v: Any, link: Any, lengths: Array, cycle_links: Array, start: int
) -> int:
    """Write the cycle that the link (u, v) closes to ``cycle_links[start:]``, and return its end.

    If the cycle is not short after all, return `start`. Otherwise stretch its links to a total
    length of 1, so that the next cycles are found elsewhere.
    """
    cycle_links[start] = link
    end = start + 1
    length = lengths[link]
    while u != v:  # climb from the deeper node, until the two paths meet
        if tree[u, _DEPTH] < tree[v, _DEPTH]:
            u, v = v, u
        cycle_links[end] = tree[u, _LINK]
        length += lengths[cycle_links[end]]
        end += 1
        u = tree[u, _PARENT]
    if length >= _SHORT:
        return start
    for i in range(start, end):
        lengths[cycle_links[i]] += (1 - length) / (end - start)
    return end


@compiled_without_allocation
def _search(
    starts: Array,
    heads: Array,
    links: Array,
    is_negative: Array,
    lengths: Array,
    sources: Array,
    penalty: int,
    max_steps: int,
    tree: Array,
    queue: Array,
    buckets: Array,
    cycle_links: Array,
    cycle_starts: Array,
) -> tuple[int, int, int]:
    """Grow a tree from one source after another, until the output is full or it is time to pause.

    Return the numbers of sources done, of cycles found and of steps taken.
    """
    done = cycles = steps = 0
    full = len(cycle_links) - len(tree)  # past this, a cycle through every node would not fit
    while done < len(sources) and steps < STEPS_PER_CALL and cycle_starts[cycles] <= full:
        source = sources[done]
        done += 1
        for distance in range(_RADIUS):
            buckets[distance] = _NONE
        tree[source, _SOURCE], tree[source, _DISTANCE], tree[source, _DEPTH] = source, 0, 0
        queue[0, _NODE], queue[0, _NEXT] = source, _NONE
        buckets[0] = 0
        queued = 1
        distance = 0

        # A source gives at most as many cycles as it has links.
        degree = starts[source + 1] - starts[source]
        cycle_limit = cycles + degree
        step_limit = steps + max_steps + degree
        while distance < _RADIUS and cycles < cycle_limit and steps < step_limit:
            # Take the nearest node from the queue.
            entry = buckets[distance]
            if entry == _NONE:
                distance += 1
                continue
            u = np.int64(queue[entry, _NODE])
            buckets[distance] = queue[entry, _NEXT]
            if tree[u, _DISTANCE] < distance:  # a shorter path was found after it was queued
                continue

            for arc in range(starts[u], starts[u + 1]):
                steps += 1
                v, link = np.int64(heads[arc]), np.int64(links[arc])
                via_u = distance + int(lengths[link] * _SCALE) + penalty
                side = tree[u, _SIDE] ^ is_negative[link]
                in_tree = tree[v, _SOURCE] == source

                if in_tree and side != tree[v, _SIDE]:
                    # The link closes a frustrated cycle. Estimate its length, without the
                    # penalties, from the closed walk through the source.
                    walk_links = tree[u, _DEPTH] + tree[v, _DEPTH] + 1
                    if via_u + tree[v, _DISTANCE] - penalty * walk_links < _SHORT * _SCALE:
                        steps += walk_links
                        start = cycle_starts[cycles]
                        end = _write_cycle(tree, u, v, link, lengths, cycle_links, start)
                        cycles += end > start
                        cycle_starts[cycles] = end
                        if end > full or cycles == cycle_limit:
                            cycle_limit = cycles  # this ends the source's tree too
                            break

                if not in_tree or via_u < tree[v, _DISTANCE]:
                    tree[v, _SOURCE], tree[v, _DISTANCE], tree[v, _SIDE] = source, via_u, side
                    tree[v, _PARENT], tree[v, _LINK], tree[v, _DEPTH] = u, link, tree[u, _DEPTH] + 1
                    if via_u < _RADIUS:
                        queue[queued, _NODE], queue[queued, _NEXT] = v, buckets[via_u]
                        buckets[via_u] = queued
                        queued += 1
        steps += _STEPS_PER_SOURCE
    return done, cycles, steps


class ShortCycleFinder:
    """The workspace for the searches in one graph. `links` gives the link of each arc."""

    def __init__(self, starts: Array, heads: Array, links: Array) -> None:
        nodes, arcs = len(starts) - 1, len(links)
        output_size = min(_OUTPUT_PER_ARC * arcs, STEPS_PER_CALL) + nodes
        self._graph = starts, heads, links
        self._tree = np.zeros((nodes, _TREE_COLUMNS), np.int32)
        self._queue = np.empty((arcs + 1, 2), np.int32)
        self._buckets = np.empty(_RADIUS, np.int32)
        self._cycle_links = np.empty(output_size, np.uint32)
        self._cycle_starts = np.zeros(output_size // _MIN_CYCLE_SIZE + 2, np.int64)

    def search(
        self, is_negative: Array, lengths: Array, sources: Array, penalty: float, max_steps: int
    ) -> tuple[Array, Array, int, int]:
        """Search from the first few sources, which must all differ, for about `max_steps` each.

        `penalty` is in the units of `lengths`, which are raised in place along each cycle found.

        Returns
        -------
        sizes : array
            The number of links in each cycle found.
        links : array
            The links of one cycle after another.
        done : int
            How many of the sources were searched.
        steps : int
            A measure of the work done.
        """
        self._tree[:, _SOURCE] = _NONE
        request = is_negative, lengths, sources, max(int(penalty * _SCALE), 1), max_steps
        workspace = self._tree, self._queue, self._buckets, self._cycle_links, self._cycle_starts
        done, cycles, steps = _search(*self._graph, *request, *workspace)
        starts = self._cycle_starts[: cycles + 1]
        return np.diff(starts), self._cycle_links[: starts[-1]].copy(), done, steps
