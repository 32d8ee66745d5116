"""Frustrated cycles that are shorter than 1, from trees of shortest paths.

A tree gives its nodes sides. A link that violates them closes a frustrated cycle.
"""

from typing import Any

import numpy as np

from fast.support.compiling import STEPS_PER_CALL, compiled_without_allocation, helper
from refimpl.arrays import Array

_GRAIN = 2048  # distances are whole numbers, so that the queue is a row of buckets
_RADIUS = _GRAIN * 5 // 8  # half a cycle, and some room for tolls
_SHORT = 0.995
_SOURCE, _DISTANCE, _PARENT, _LINK, _DEPTH, _SIDE = range(6)  # what a tree notes of a node


@helper
def _close(tree: Array, u: Any, v: Any, link: Any, lengths: Array, found: Array, start: int) -> int:
    """Write at `start` the cycle that a link closes, and return its end; `start` if it is long.

    Its links are stretched, so that the next cycles are found elsewhere.
    """
    found[start], end, length = link, start + 1, lengths[link]
    while u != v:
        if tree[u, _DEPTH] < tree[v, _DEPTH]:
            u, v = v, u
        found[end] = tree[u, _LINK]
        end, length, u = end + 1, length + lengths[found[end]], tree[u, _PARENT]
    if length >= _SHORT:
        return start
    for place in range(start, end):
        lengths[found[place]] += (1 - length) / (end - start)
    return end


@compiled_without_allocation
def _search(
    starts: Array,
    heads: Array,
    links: Array,
    is_negative: Array,
    lengths: Array,
    sources: Array,
    toll: int,
    reach: int,
    tree: Array,
    queue: Array,
    buckets: Array,
    found: Array,
    stops: Array,
) -> tuple[int, int, int]:
    """Returns the numbers of sources done, of cycles found and of steps taken."""
    done = cycles = steps = 0
    full = len(found) - len(tree)  # past this, a cycle might not fit
    while done < len(sources) and steps < STEPS_PER_CALL and stops[cycles] <= full:
        source = sources[done]
        done += 1
        for distance in range(_RADIUS):
            buckets[distance] = -1
        tree[source, _SOURCE], tree[source, _DISTANCE], tree[source, _DEPTH] = source, 0, 0
        queue[0, 0], queue[0, 1], buckets[0] = source, -1, 0
        degree = starts[source + 1] - starts[source]
        queued, distance, enough, tired = 1, 0, cycles + degree, steps + reach + degree
        while distance < _RADIUS and cycles < enough and steps < tired:
            entry = buckets[distance]
            if entry < 0:
                distance += 1
                continue
            u, buckets[distance] = np.int64(queue[entry, 0]), queue[entry, 1]
            if tree[u, _DISTANCE] < distance:
                continue
            for arc in range(starts[u], starts[u + 1]):
                steps += 1
                v, link = np.int64(heads[arc]), np.int64(links[arc])
                further = distance + int(lengths[link] * _GRAIN) + toll
                side, seen = tree[u, _SIDE] ^ is_negative[link], tree[v, _SOURCE] == source
                if seen and side != tree[v, _SIDE]:
                    depths = tree[u, _DEPTH] + tree[v, _DEPTH] + 1
                    if further + tree[v, _DISTANCE] - toll * depths < _SHORT * _GRAIN:
                        steps += depths
                        end = _close(tree, u, v, link, lengths, found, stops[cycles])
                        cycles += end > stops[cycles]
                        stops[cycles] = end
                        if end > full or cycles == enough:
                            enough = cycles
                            break
                if not seen or further < tree[v, _DISTANCE]:
                    tree[v, _SOURCE], tree[v, _DISTANCE], tree[v, _SIDE] = source, further, side
                    tree[v, _PARENT], tree[v, _LINK], tree[v, _DEPTH] = u, link, tree[u, _DEPTH] + 1
                    if further < _RADIUS:
                        queue[queued, 0], queue[queued, 1] = v, buckets[further]
                        buckets[further] = queued
                        queued += 1
        steps += 50
    return done, cycles, steps


class ShortCycles:
    """Node u's neighbours are ``heads[starts[u] : starts[u + 1]]``, by the `links` there."""

    def __init__(self, starts: Array, heads: Array, links: Array) -> None:
        nodes, room = len(starts) - 1, min(16 * len(links), STEPS_PER_CALL)
        self._graph = starts, heads, links
        self._tree = np.zeros((nodes, 6), np.int32)
        self._queue = np.empty((len(links) + 1, 2), np.int32)
        self._buckets = np.empty(_RADIUS, np.int32)
        self._found = np.empty(room + nodes, np.uint32)
        self._stops = np.zeros((room + nodes) // 3 + 2, np.int64)

    def search(
        self, is_negative: Array, lengths: Array, sources: Array, toll: float, reach: int
    ) -> tuple[Array, Array, int, int]:
        """Search from some of the sources, which must differ, each for about `reach` steps.

        Each link counts `toll` longer, in favour of cycles with few links. Returns the cycles'
        sizes, their links, the number of sources done, and the steps taken.
        """
        self._tree[:, _SOURCE] = -1
        asked = is_negative, lengths, sources, max(int(toll * _GRAIN), 1), reach
        scratch = self._tree, self._queue, self._buckets, self._found, self._stops
        done, cycles, steps = _search(*self._graph, *asked, *scratch)
        stops = self._stops[: cycles + 1]
        return np.diff(stops), self._found[: stops[-1]].copy(), done, steps
