"""Follow a log of flips, and add up what a rule expects of each flip beside what happened.

The *rate* of a link is the sum of the probabilities with which its cycles propose it, times the
probability that its flip is accepted. Given that some link flips, it is this one with the
probability rate / total rate. That gives the likelihood of the log.

We also sort flips into *kinds*, such as "a negative link flips"; one flip can be of several. Before
each flip, the rates tell the probability q that it will be of a given kind. Over the log we add up
how often it was, the expectation q, and the variance q (1 - q).

A flip alters the rates of only those links that share a cycle with it. So all sums are running
sums: we subtract the terms of these links, make the flip, and add their new terms.
`fast.crosscheck.tables` explains the words side, pattern and change.
"""

from typing import Annotated

import numpy as np

from fast.crosscheck.tables import (
    ANY_BEST,
    BY_TABLE,
    SAME_AS_BEFORE,
    Tables,
    acceptance_of,
    chooses_best,
    link_on,
    reset_changes,
    update_changes,
)
from fast.support.compiling import compiled_without_allocation, helper, inlined
from fast.support.structs import Bytes, Floats, Int32s, Int64s, Struct
from refimpl.arrays import Array

# These kinds of flip depend on the link alone.
NEGATIVE = 0  # the link was negative
LOWERS, KEEPS, RAISES = 1, 2, 3  # what the flip does to the number of frustrated cycles
UNDOES = 4  # it is the link that flipped last
ADJACENT = 5  # it shares a cycle with the link that flipped last
# These depend also on the cycle that proposed the link.
REPEATS = 6  # the cycle chose this link when it last had this pattern and flipped this sign
VARIES = 7  # it chose another link then
BRANCH = 8  # BRANCH + 2 j + s: the cycle has j negative links, and s is 1 if this is one of them

_MAX_DRIFT = 1e4  # the running sums are computed anew when their total has moved by this factor,
_MAX_AGE = 8  # or after this many flips for each link and cycle of the graph
_MAX_REMEMBERED = 16  # patterns per cycle, a power of 2. Longer patterns go by their lowest bits.


class LogState(Struct):
    """The signs at one moment of a log, the rates that follow from them, and the totals so far."""

    choice: int  # one of those in `fast.crosscheck.tables`
    picks_cycles: bool  # if not, an attempt picks a link and always proposes it
    can_reject: bool  # whether some proposed flips are accepted with a probability below 1

    is_negative: Bytes
    patterns: Int32s  # by cycle
    negatives: Int32s  # by pattern, its number of negative links
    changes: Int32s  # by link
    remembered: int  # the number of patterns that a cycle tells apart in `last_sides`
    last_sides: Annotated[Array, np.int8]  # by cycle, pattern and sign, the side last chosen, or -1

    proposed: Floats  # by link, the sum of the probabilities with which its cycles propose it
    proposed_by_kind: Floats  # by link and by kind from REPEATS on, the parts of that sum
    rates: Floats  # by link
    rates_by_kind: Floats  # by kind, the part of the total rate that is of that kind
    total_rate: float
    fresh_total_rate: float  # its value when the running sums were last computed anew
    age: int  # the number of flips since then

    observed: Floats  # by kind, the number of flips
    expected: Floats  # by kind, the expectation of that number
    variance: Floats  # by kind, its variance

    # A link is expected to flip rate / total_rate times at each flip. To avoid visiting all links,
    # we add up 1 / total_rate, and settle a link's expectation only when its rate changes.
    expected_by_link: Floats
    exposure: float  # the sum of 1 / total_rate over the last `age` flips
    settled_at: Floats  # by link, the exposure that `expected_by_link` includes

    neighbours: Int32s  # the link that flipped last, and then those that share a cycle with it
    neighbour_count: int
    listed_at: Int64s  # by link, the last flip of which it was a neighbour

    side_probabilities: Floats  # a buffer, by side, for one cycle
    flip_kinds: Floats  # a buffer, by kind, for one flip


def new_state(tables: Tables, choice: int) -> LogState:
    """Allocate the state for a log. Call `set_signs` before following it."""
    k, links, cycles = tables.read("k"), tables.read("links"), tables.read("cycles")
    kinds, remembered = BRANCH + 2 * (k + 1), min(2**k, _MAX_REMEMBERED)
    return LogState(
        choice=choice,
        picks_cycles=tables.proposal.size > 0,
        can_reject=bool((tables.acceptance < 1).any()),
        is_negative=links,
        patterns=cycles,
        negatives=np.bitwise_count(np.arange(2**k)),
        changes=links,
        remembered=remembered,
        last_sides=np.full((cycles, remembered, 2), -1, np.int8),
        proposed=links,
        proposed_by_kind=links * (kinds - REPEATS),
        rates=np.zeros(links),
        rates_by_kind=kinds,
        observed=np.zeros(kinds),
        expected=np.zeros(kinds),
        variance=np.zeros(kinds),
        expected_by_link=np.zeros(links),
        settled_at=np.zeros(links),
        neighbours=links,
        listed_at=links,
        side_probabilities=k,
        flip_kinds=kinds,
    )


def set_signs(tables: Tables, state: LogState, is_negative: Array) -> None:
    """Begin a run from these signs. The totals of earlier runs are kept."""
    state.is_negative[:] = is_negative
    state.patterns[:] = is_negative[tables.cycle_links] @ (1 << np.arange(tables.read("k")))


@compiled_without_allocation
def follow(
    tables: Tables,
    state: LogState,
    flipped: Array,
    picked: Array,
    probabilities: Array,
    total_rates: Array,
) -> int:
    """Flip the links `flipped` until one is impossible, and return how many flips were made.

    `picked` holds the cycle of each flip, or -1 where that is not known. For each flip we write its
    probability, given that some link flips, to `probabilities`, and the total rate before it to
    `total_rates`.
    """
    state.neighbour_count = 0
    for link in range(tables.links):
        state.listed_at[link] = -1
    for flip in range(len(flipped)):
        if flip == 0 or _needs_recomputing(tables, state):
            _recompute(tables, state)
        link = flipped[flip]
        proposed, proposer = _find_proposers(tables, state, link, picked[flip])
        rate = proposed * acceptance_of(tables, state.changes[link])
        if not rate > 0:
            return flip
        probabilities[flip], total_rates[flip] = rate / state.total_rate, state.total_rate
        _add_to_totals(state, link, proposed, flip)
        _list_neighbours(tables, state, link, flip)
        _flip(tables, state, link, proposer)
    _recompute(tables, state)  # this settles the expectation of every link
    return len(flipped)


# The rates.


@inlined
def _needs_recomputing(tables: Tables, state: LogState) -> bool:
    """Return whether the running sums may have gone wrong.

    Rounding errors build up in them. Also, a flip alters which link is best in cycles that do not
    pass through it, and the running sums do not follow that.
    """
    fresh = state.fresh_total_rate
    return (
        chooses_best(state.choice)
        or state.age > _MAX_AGE * (tables.cycles + tables.links)
        or not fresh / _MAX_DRIFT < state.total_rate < fresh * _MAX_DRIFT
    )


@helper
def _recompute(tables: Tables, state: LogState) -> None:
    """Compute all changes and rates from the patterns."""
    for link in range(tables.links):
        _settle(state, link)
        state.settled_at[link] = 0
        state.proposed[link] = 0 if state.picks_cycles else 1
    _clear(state.proposed_by_kind)
    _clear(state.rates_by_kind)
    state.exposure, state.total_rate, state.age = 0.0, 0.0, 0

    reset_changes(tables, state.changes)
    for cycle in range(tables.cycles):
        if _is_frustrated(state, cycle):
            update_changes(tables, state.changes, cycle, 1)
    for cycle in range(tables.cycles):
        _add_proposals(tables, state, cycle, 1.0)
    for link in range(tables.links):
        state.rates[link] = _add_rate(tables, state, link, 1.0)
    state.fresh_total_rate = state.total_rate


@inlined
def _add_proposals(tables: Tables, state: LogState, cycle: int, factor: float) -> None:
    """Add what a cycle proposes to the sums of its links, or subtract it if `factor` is -1."""
    if not state.picks_cycles:
        return
    k, pattern, is_by_table = tables.k, state.patterns[cycle], state.choice == BY_TABLE
    if not is_by_table:
        _fill_side_probabilities(tables, state, cycle)
    for side in range(k):
        probability = (
            tables.proposal[k * pattern + side] if is_by_table else state.side_probabilities[side]
        )
        if probability > 0:
            link, amount = link_on(tables, cycle, side), factor * probability
            state.proposed[link] += amount
            if state.can_reject:  # `_add_rate` will multiply by the link's acceptance
                offset = _offset_of(state, link)
                _add_by_kind(state, cycle, pattern, side, amount, state.proposed_by_kind, offset)
            else:
                _add_by_kind(state, cycle, pattern, side, amount, state.rates_by_kind, 0)


@inlined
def _add_by_kind(
    state: LogState, cycle: int, pattern: int, side: int, amount: float, sums: Array, offset: int
) -> None:
    """Add `amount` to ``sums[offset + kind]``, for the kinds that depend on the cycle."""
    is_negative = pattern >> side & 1
    sums[offset + BRANCH + 2 * state.negatives[pattern] + is_negative] += amount
    last_side = state.last_sides[_last_side_index(state, cycle, pattern) + is_negative]
    if last_side >= 0:
        sums[offset + (REPEATS if side == last_side else VARIES)] += amount


@inlined
def _add_rate(tables: Tables, state: LogState, link: int, factor: float) -> float:
    """Add a link's rate times `factor`, which is 1 or -1, to the sums. Return what was added."""
    accepted = factor * acceptance_of(tables, state.changes[link])
    rate, by_kind = accepted * state.proposed[link], state.rates_by_kind
    state.total_rate += rate
    by_kind[NEGATIVE] += rate * state.is_negative[link]
    by_kind[_kind_of_change(state.changes[link])] += rate
    if state.can_reject and state.picks_cycles and accepted != 0:
        offset = _offset_of(state, link)
        for kind in range(REPEATS, len(by_kind)):
            by_kind[kind] += accepted * state.proposed_by_kind[offset + kind]
    return rate


@helper
def _fill_side_probabilities(tables: Tables, state: LogState, cycle: int) -> None:
    """Write the probability with which a cycle proposes each side to `side_probabilities`."""
    k, pattern, probabilities = tables.k, state.patterns[cycle], state.side_probabilities
    if chooses_best(state.choice) and _is_frustrated(state, cycle):
        _propose_best_sides(tables, state, cycle)
        return
    for side in range(k):
        probabilities[side] = tables.proposal[k * pattern + side]
    if state.choice == SAME_AS_BEFORE:
        # The positive link that was chosen before takes the probability of all the positive links.
        last_side = state.last_sides[_last_side_index(state, cycle, pattern)]
        if last_side >= 0 and not pattern >> last_side & 1:
            for side in range(k):
                if side != last_side and not pattern >> side & 1:
                    probabilities[last_side] += probabilities[side]
                    probabilities[side] = 0


@inlined
def _propose_best_sides(tables: Tables, state: LogState, cycle: int) -> None:
    """Give all the probability to the sides with the lowest change, or to the first of them."""
    lowest, chosen = state.changes[link_on(tables, cycle, 0)], 0
    for side in range(1, tables.k):
        lowest = min(lowest, state.changes[link_on(tables, cycle, side)])
    for side in range(tables.k):
        is_lowest = state.changes[link_on(tables, cycle, side)] == lowest
        is_chosen = is_lowest and (state.choice == ANY_BEST or chosen == 0)
        state.side_probabilities[side] = is_chosen
        chosen += is_chosen
    for side in range(tables.k):
        state.side_probabilities[side] /= chosen


# The steps of one flip.


@inlined
def _find_proposers(tables: Tables, state: LogState, link: int, picked: int) -> tuple[float, int]:
    """Add up the proposals of a link, by the cycle `picked` or else by all of its cycles.

    Return the sum, and the cycle that proposes the link, or -1 if several do. The parts of the sum
    go to `flip_kinds`. The running sum will not do, as an impossible flip must get exactly 0.
    """
    _clear(state.flip_kinds)
    if not state.picks_cycles:
        return 1.0, -1
    proposed, proposers, proposer = 0.0, 0, -1
    for i in range(tables.starts[link], tables.starts[link + 1]):
        cycle, side = tables.through[i], tables.sides[i]
        if picked < 0 or picked == cycle:
            _fill_side_probabilities(tables, state, cycle)
            probability, pattern = state.side_probabilities[side], state.patterns[cycle]
            if probability > 0:
                proposed += probability
                proposers, proposer = proposers + 1, cycle
                _add_by_kind(state, cycle, pattern, side, probability, state.flip_kinds, 0)
    return proposed, proposer if proposers == 1 else -1


@inlined
def _add_to_totals(state: LogState, link: int, proposed: float, flip: int) -> None:
    """Add a flip to what is observed and expected of each kind.

    If several cycles could have proposed it, each counts in proportion to its probability.
    """
    kinds, by_kind = state.flip_kinds, state.rates_by_kind
    kinds[NEGATIVE] = proposed * state.is_negative[link]
    kinds[_kind_of_change(state.changes[link])] = proposed
    by_kind[UNDOES] = by_kind[ADJACENT] = 0
    if state.neighbour_count:
        previous = state.neighbours[0]
        kinds[UNDOES] = proposed if link == previous else 0
        kinds[ADJACENT] = proposed if state.listed_at[link] == flip - 1 else 0
        by_kind[UNDOES] = state.rates[previous]
        for i in range(state.neighbour_count):
            by_kind[ADJACENT] += state.rates[state.neighbours[i]]
    for kind in range(len(by_kind)):
        probability = min(max(by_kind[kind] / state.total_rate, 0.0), 1.0)
        state.observed[kind] += kinds[kind] / proposed
        state.expected[kind] += probability
        state.variance[kind] += probability * (1 - probability)
    state.exposure += 1 / state.total_rate
    state.age += 1


@inlined
def _list_neighbours(tables: Tables, state: LogState, link: int, flip: int) -> None:
    """List the link, and once each the links that share a cycle with it."""
    state.neighbours[0], state.listed_at[link], count = link, flip, 1
    for i in range(tables.starts[link], tables.starts[link + 1]):
        for side in range(tables.k):
            other = link_on(tables, tables.through[i], side)
            if state.listed_at[other] != flip:
                state.neighbours[count], state.listed_at[other] = other, flip
                count += 1
    state.neighbour_count = count


@inlined
def _flip(tables: Tables, state: LogState, link: int, proposer: int) -> None:
    """Flip a link, and replace the terms of its cycles and its neighbours in the running sums."""
    for i in range(state.neighbour_count):
        _settle(state, state.neighbours[i])
        _add_rate(tables, state, state.neighbours[i], -1.0)
    was_negative = state.is_negative[link]
    state.is_negative[link] = 1 - was_negative
    for i in range(tables.starts[link], tables.starts[link + 1]):
        cycle, side = tables.through[i], tables.sides[i]
        _add_proposals(tables, state, cycle, -1.0)
        if cycle == proposer:
            state.last_sides[
                _last_side_index(state, cycle, state.patterns[cycle]) + was_negative
            ] = side
        state.patterns[cycle] ^= 1 << side
        update_changes(tables, state.changes, cycle, _is_frustrated(state, cycle))
        _add_proposals(tables, state, cycle, 1.0)
    for i in range(state.neighbour_count):
        state.rates[state.neighbours[i]] = _add_rate(tables, state, state.neighbours[i], 1.0)


# Small helpers.


@inlined
def _settle(state: LogState, link: int) -> None:
    """Bring the expected number of a link's flips up to date."""
    state.expected_by_link[link] += state.rates[link] * (state.exposure - state.settled_at[link])
    state.settled_at[link] = state.exposure


@inlined
def _is_frustrated(state: LogState, cycle: int) -> int:
    return state.negatives[state.patterns[cycle]] & 1


@inlined
def _kind_of_change(change: int) -> int:
    """Return LOWERS, KEEPS or RAISES."""
    return KEEPS + (change > 0) - (change < 0)


@inlined
def _last_side_index(state: LogState, cycle: int, pattern: int) -> int:
    """Return where `last_sides` holds the positive link that a cycle last chose in this pattern.

    The next entry holds the negative link that it last chose.
    """
    return 2 * (state.remembered * cycle + (pattern & (state.remembered - 1)))


@inlined
def _offset_of(state: LogState, link: int) -> int:
    """Return what must be added to a kind to get its index in `proposed_by_kind`."""
    return link * (len(state.rates_by_kind) - REPEATS) - REPEATS


@inlined
def _clear(values: Array) -> None:
    for i in range(len(values)):
        values[i] = 0
