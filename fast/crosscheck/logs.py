"""Follow a log of flips, and add up what a rule expected of each beside what happened.

A move is a link together with the cycle that proposes it. Each link holds its `offers`: the
proposals of its cycles, by branch. A flip renews only the links that share a cycle with it.
"""

from typing import NamedTuple

import numpy as np

from fast.crosscheck.variants import ANY_BEST, BY_TABLE, FAITHFUL, FIRST_BEST, Tables
from fast.support.compiling import compiled_without_allocation
from refimpl.arrays import Array

# What is tallied of a flip. BRANCH + 2 j + s is a link of sign s (1 if negative) in a cycle with j
# negative links. A cycle's favourite is the link that it flipped when it last had the same signs.
NEGATIVE, LOWERS, KEEPS, RAISES, AGAIN, NEARBY, FAVOURITE, RIVAL, BRANCH = range(9)
OBSERVED, EXPECTED, VARIANCE = range(3)
_DRIFT = 1e4  # running sums are made anew when their total has moved by this factor
_SLOTS = 16  # favourites that a cycle remembers; a power of two


class Books(NamedTuple):
    is_negative: Array
    pattern: Array  # by cycle
    favourite: Array  # by cycle, pattern and sign: a side, or -1
    change: Array  # by link: the frustrated cycles that its flip would add
    offers: Array  # by link: the sum, and then from FAVOURITE on
    weight: Array  # by link: its chance to flip in an attempt, times the number of cycles
    totals: Array  # of the weights, by tally
    tallies: Array  # by OBSERVED, EXPECTED, VARIANCE, and tally
    expected: Array  # by link: its flips
    negatives: Array  # by pattern
    touched: Array  # the links that share a cycle with the last flip
    stamps: Array  # by link: the last flip that touched it
    since: Array  # by link: the exposure up to which `expected` is added up
    seen: Array  # by tally, for one flip
    chances: Array  # by side, for one cycle


def new_books(tables: Tables, is_negative: Array) -> Books:
    (total, k), links = tables.cycles.shape, len(is_negative)
    size = BRANCH + 2 * (k + 1)
    return Books(
        is_negative.copy(),
        is_negative[tables.cycles] @ (1 << np.arange(k)),
        np.full((total, min(2**k, _SLOTS), 2), -1, np.int8),
        np.zeros(links, np.int64),
        np.zeros((links, 1 + size - FAVOURITE)),
        np.zeros(links),
        np.zeros(size),
        np.zeros((3, size)),
        np.zeros(links),
        np.bitwise_count(np.arange(2**k)).astype(np.int64),
        np.zeros(links, np.int64),
        np.zeros(links, np.int64),
        np.zeros(links),
        np.zeros(size),
        np.zeros(k),
    )


@compiled_without_allocation
def follow(
    tables: Tables, books: Books, choice: int, flipped: Array, picked: Array, notes: Array
) -> int:
    """Make the flips, up to one that is impossible; returns how many were made.

    `picked` has each flip's cycle, or -1. A row of `notes` gets the flip's probability given that
    one happens, and the total weight. With no `proposal`, an attempt picks a link.
    """
    cycles, starts, places, proposal, acceptance = tables
    is_negative, pattern, favourite, change, offers, weight, totals, tallies, expected = books[:9]
    negatives, touched, stamps, since, seen, chances = books[9:]
    k, links, slots = cycles.shape[1], len(is_negative), favourite.shape[1] - 1
    picks_cycles, is_best = len(proposal) > 0, ANY_BEST <= choice <= FIRST_BEST
    middle, weighs, exposure, total, reference = len(acceptance) // 2, False, 0.0, 0.0, 0.0
    count, previous, age = 0, -1, 0
    for i in range(len(acceptance)):
        weighs |= acceptance[i] < 1
    for link in range(links):
        stamps[link] = -1

    def propose(cycle: int) -> None:
        bits, best, ties = pattern[cycle], 2**62, 0
        for side in range(k):
            chances[side] = proposal[bits, side]
        if is_best and negatives[bits] & 1:
            for side in range(k):
                best = min(best, change[cycles[cycle, side]])
            for side in range(k):
                is_tied = change[cycles[cycle, side]] == best
                chances[side] = is_tied and (choice == ANY_BEST or not ties)
                ties += chances[side] > 0
            for side in range(k):
                chances[side] /= ties
        elif choice == FAITHFUL and favourite[cycle, bits & slots, 0] >= 0:
            first = favourite[cycle, bits & slots, 0]
            for side in range(k):
                if side != first and not (bits >> side | bits >> first) & 1:
                    chances[first] += chances[side]
                    chances[side] = 0

    def book(link: int, tally: int, amount: float) -> None:
        if weighs:
            offers[link, 1 + tally - FAVOURITE] += amount
        else:  # every offer is accepted, so it need not wait for its link's acceptance
            totals[tally] += amount

    def offer(cycle: int, times: float) -> None:
        bits = pattern[cycle]
        if choice != BY_TABLE:
            propose(cycle)
        for side in range(k):
            chance = proposal[bits, side] if choice == BY_TABLE else chances[side]
            if chance > 0:
                link, sign = cycles[cycle, side], bits >> side & 1
                offers[link, 0] += times * chance
                book(link, BRANCH + 2 * negatives[bits] + sign, times * chance)
                first = favourite[cycle, bits & slots, sign]
                if first >= 0:
                    book(link, FAVOURITE + (side != first), times * chance)

    def enter(link: int, times: float) -> float:
        accepted = times * acceptance[middle + change[link]]
        amount = accepted * offers[link, 0]
        totals[NEGATIVE] += amount * is_negative[link]
        totals[KEEPS + (change[link] > 0) - (change[link] < 0)] += amount
        if weighs and picks_cycles and accepted != 0:
            for tally in range(FAVOURITE, len(totals)):
                totals[tally] += accepted * offers[link, 1 + tally - FAVOURITE]
        return amount

    for flip in range(len(flipped) + 1):
        is_stale = flip == 0 or is_best or age > 8 * (len(cycles) + links)
        is_last = flip == len(flipped)
        if is_stale or is_last or not reference / _DRIFT < total < reference * _DRIFT:
            for link in range(links):
                expected[link] += weight[link] * (exposure - since[link])
                change[link], since[link] = starts[link + 1] - starts[link], 0
            offers[:], totals[:], exposure, total, age = 0, 0, 0.0, 0.0, 0
            for cycle in range(len(cycles)):
                for side in range(k):
                    change[cycles[cycle, side]] -= 2 * (negatives[pattern[cycle]] & 1)
            for cycle in range(len(cycles) * picks_cycles):
                offer(cycle, 1.0)
            for link in range(links):
                offers[link, 0] += not picks_cycles
                weight[link] = enter(link, 1.0)
                total += weight[link]
            reference = total
        if is_last:
            break

        # The flipped link's own offers are summed anew, so that 0 is exactly 0.
        link, own, sources, source = flipped[flip], 0.0 if picks_cycles else 1.0, 0, 0
        sign = np.int64(is_negative[link])
        seen[:] = 0
        for place in range(starts[link], starts[link + 1] if picks_cycles else 0):
            cycle, side = places[place, 0], places[place, 1]
            if picked[flip] < 0 or picked[flip] == cycle:
                propose(cycle)
                if chances[side] > 0:
                    own, sources, source = own + chances[side], sources + 1, place
                    seen[BRANCH + 2 * negatives[pattern[cycle]] + sign] += chances[side]
                    first = favourite[cycle, pattern[cycle] & slots, sign]
                    if first >= 0:
                        seen[FAVOURITE + (side != first)] += chances[side]
        chance = own * acceptance[middle + change[link]]
        if not chance > 0:
            return flip
        notes[flip, 0], notes[flip, 1] = chance / total, total
        seen[NEGATIVE] = own * sign
        seen[KEEPS + (change[link] > 0) - (change[link] < 0)] = own
        totals[AGAIN] = totals[NEARBY] = 0
        if previous >= 0:
            seen[AGAIN], seen[NEARBY] = own * (link == previous), own * (stamps[link] == flip - 1)
            totals[AGAIN] = weight[previous]
            for i in range(count):
                totals[NEARBY] += weight[touched[i]]
        for tally in range(len(totals)):
            share = min(max(totals[tally] / total, 0), 1)
            tallies[OBSERVED, tally] += seen[tally] / own
            tallies[EXPECTED, tally] += share
            tallies[VARIANCE, tally] += share * (1 - share)

        exposure, previous, age = exposure + 1 / total, link, age + 1
        touched[0], stamps[link], count = link, flip, 1
        for place in range(starts[link], starts[link + 1]):
            for side in range(k):
                other = cycles[places[place, 0], side]
                if stamps[other] != flip:
                    touched[count], stamps[other], count = other, flip, count + 1
        for i in range(count):
            other = touched[i]
            expected[other] += weight[other] * (exposure - since[other])
            since[other], total = exposure, total + enter(other, -1.0)
        is_negative[link] = not sign
        for place in range(starts[link], starts[link + 1]):
            cycle, side = places[place, 0], places[place, 1]
            if picks_cycles:
                offer(cycle, -1.0)
            if sources == 1 and place == source:
                favourite[cycle, pattern[cycle] & slots, sign] = side
            pattern[cycle] ^= 1 << side
            step = 2 * (negatives[pattern[cycle]] & 1) - 1
            for each in range(k):
                change[cycles[cycle, each]] -= 2 * step
            if picks_cycles:
                offer(cycle, 1.0)
        for i in range(count):
            weight[touched[i]] = enter(touched[i], 1.0)
            total += weight[touched[i]]
    return len(flipped)
