"""Dynamics with the habits of other people's programs, which no `Rule` can express.

`check` simulates them to explain a disagreement. Only frustrated cycles act. Unlike the engines,
this reads a cycle's links in the order given, so a table may prefer the first of them.
"""

import math
from typing import NamedTuple

import numpy as np

from fast.support.compiling import compiled, inlined
from refimpl.arrays import Array

# How long it takes to pick a frustrated cycle.
GEOMETRIC, MEAN_WAIT, EXPONENTIAL, NO_WAIT, IN_TURN = range(5)
# Which link of it is proposed.
BY_TABLE, ANY_BEST, FIRST_BEST, EACH_SIGN, FAITHFUL = range(5)  # the last in logs only
# What a cluster is.
LINKS_BY_NODES, LINKS_BY_CYCLES, NODES = range(3)


class Tables(NamedTuple):
    """A graph and a rule. A cycle's pattern has bit i set if its link i is negative."""

    cycles: Array
    starts: Array  # a link's places are ``places[starts[link] : starts[link + 1]]``
    places: Array  # rows of a cycle and a side
    proposal: Array  # by pattern and side
    acceptance: Array  # by the change in frustrated cycles, with 0 in the middle


def places_of(cycles: Array, links: int) -> tuple[Array, Array]:
    starts = np.append(0, np.cumsum(np.bincount(cycles.ravel(), minlength=links)))
    order = np.argsort(cycles.ravel(), kind="stable")
    return starts, np.stack(np.divmod(order, cycles.shape[1]), axis=1).astype(np.int32)


@compiled
def simulate(
    tables: Tables,
    is_negative: Array,
    habits: tuple[int, int],
    limit: int,
    marks: Array,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Run from each row of `is_negative`, which ends as the final state.

    Returns by run its attempts, its flips, and whether it froze or jammed; and by run and mark (a
    number of attempts) its negative links and frustrated cycles.
    """
    cycles, starts, places, proposal, acceptance = tables
    (total, k), (clock, choice), middle = cycles.shape, habits, len(acceptance) // 2
    ends, seen = np.zeros((len(is_negative), 4)), np.zeros((len(is_negative), len(marks), 2))
    listed, slots = np.empty(total, np.int64), np.empty(total, np.int64)
    change, chosen = np.empty(is_negative.shape[1], np.int64), np.empty(2, np.int64)
    for run in range(len(is_negative)):
        signs, count, negative = is_negative[run], 0, 0
        for link in range(len(signs)):
            change[link], negative = starts[link + 1] - starts[link], negative + signs[link]
        for cycle in range(total):
            odd = False
            for side in range(k):
                odd ^= signs[cycles[cycle, side]]
            listed[count], slots[cycle] = cycle, count if odd else -1
            count += odd
            for side in range(k):
                change[cycles[cycle, side]] -= 2 * odd
        now, last, flips, mark, refused, cycle, stuck = 0.0, 0.0, 0, 0, 0, -1, False
        while count and not stuck:
            if clock == IN_TURN:
                cycle, now = (cycle + 1) % total, now + 1
                while slots[cycle] < 0:
                    cycle, now = (cycle + 1) % total, now + 1
            else:
                cycle = listed[int(rng.random() * count)]
                now += _wait(clock, count / total, rng.random())
            while mark < len(marks) and marks[mark] < now:
                seen[run, mark, 0], seen[run, mark, 1], mark = negative, count, mark + 1
            if now > limit:
                last = limit
                break
            pattern, refused = 0, refused + 1
            for side in range(k):
                pattern |= signs[cycles[cycle, side]] << side
            chosen[0] = chosen[1] = -1
            left, best, ties = rng.random(), 2**62, 0
            other = rng.random() if choice == EACH_SIGN else 0.0
            for side in range(k):
                link = cycles[cycle, side]
                if ANY_BEST <= choice <= FIRST_BEST:
                    ties = 1 if change[link] < best else ties + (change[link] == best)
                    if change[link] < best or (
                        change[link] == best and choice == ANY_BEST and rng.random() * ties < 1
                    ):
                        chosen[0], best = link, change[link]
                elif choice == EACH_SIGN and signs[link]:
                    chosen[1] = link if 0 <= other < proposal[pattern, side] else chosen[1]
                    other -= proposal[pattern, side]
                else:
                    chosen[0] = link if 0 <= left < proposal[pattern, side] else chosen[0]
                    left -= proposal[pattern, side]
            for each in range(2):
                link = chosen[each]
                if link < 0:
                    continue
                chance = acceptance[middle + change[link]]
                if chance < 1 and rng.random() >= chance:
                    continue
                negative, signs[link] = negative + 1 - 2 * signs[link], not signs[link]
                flips, last, refused = flips + 1, now, 0
                for place in range(starts[link], starts[link + 1]):
                    toggled = places[place, 0]
                    slot = slots[toggled]
                    if slot < 0:
                        listed[count], slots[toggled], count = toggled, count, count + 1
                    else:
                        count -= 1
                        listed[slot], slots[listed[count]] = listed[count], slot
                        slots[toggled] = -1
                    for side in range(k):
                        change[cycles[toggled, side]] += -2 if slot < 0 else 2
            if refused > 2 * count + 8:
                refused, stuck = 0, _is_stuck(tables, signs, change, listed[:count])
        for later in range(mark, len(marks)):
            seen[run, later, 0], seen[run, later, 1] = negative, count
        ends[run, 0], ends[run, 1], ends[run, 2], ends[run, 3] = last, flips, count == 0, stuck
    return ends, seen


@inlined
def _wait(clock: int, share: float, draw: float) -> float:
    if clock == MEAN_WAIT:
        return 1 / share
    if clock == EXPONENTIAL:
        return -math.log(1 - draw) / share
    if clock == NO_WAIT or share == 1:
        return 1.0
    return 1 + np.floor(math.log(1 - draw) / math.log(1 - share))


@inlined
def _is_stuck(tables: Tables, signs: Array, change: Array, frustrated: Array) -> bool:
    cycles, _, _, proposal, acceptance = tables
    for cycle in frustrated:
        pattern = 0
        for side in range(cycles.shape[1]):
            pattern |= signs[cycles[cycle, side]] << side
        for side in range(cycles.shape[1]):
            accepted = acceptance[len(acceptance) // 2 + change[cycles[cycle, side]]]
            if proposal[pattern, side] * accepted > 0:
                return False
    return True


@compiled
def largest_clusters(
    ends: Array, nodes: int, cycles: Array, is_negative: Array, kind: int
) -> Array:
    """For each row of `is_negative`. The links come first in the forest, and then the nodes."""
    links, largest = len(ends), np.zeros(len(is_negative), np.int64)
    parent, sizes = np.empty(links + nodes, np.int64), np.empty(links + nodes, np.int64)
    for run in range(len(is_negative)):
        signs = is_negative[run]
        for member in range(len(parent)):
            is_link = member < links
            counts = kind != NODES and signs[member] if is_link else kind == NODES
            parent[member], sizes[member] = member, counts
        for link in range(links * (kind != LINKS_BY_CYCLES)):
            for end in range(2 * signs[link]):
                _join(parent, sizes, link, links + ends[link, end])
        for cycle in range(len(cycles) * (kind == LINKS_BY_CYCLES)):
            before = -1
            for side in range(cycles.shape[1]):
                link = cycles[cycle, side]
                if signs[link]:
                    _join(parent, sizes, link, link if before < 0 else before)
                    before = link
        for link in range(links):
            largest[run] = max(largest[run], sizes[link])
    return largest


@inlined
def _join(parent: Array, sizes: Array, first: int, second: int) -> None:
    """The smaller number becomes the root, so a cluster's size stands at one of its links."""
    while parent[first] != first:
        parent[first] = parent[parent[first]]
        first = parent[first]
    while parent[second] != second:
        parent[second] = parent[parent[second]]
        second = parent[second]
    if first != second:
        parent[max(first, second)] = min(first, second)
        sizes[min(first, second)] += sizes[max(first, second)]
