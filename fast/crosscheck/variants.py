"""The dynamics as other programs may have written it, with conventions that no `Rule` can express.

``triadyn check`` simulates these variants to explain a disagreement. The method is rejection-free
Monte Carlo, as in `refimpl.algorithms.rejection_free`: we keep a list of the frustrated cycles, and
only those act. A variant may count time, choose a link or measure a cluster in another way.
"""

import math

import numpy as np

from fast.crosscheck.tables import (
    ANY_BEST,
    EACH_SIGN,
    Tables,
    acceptance_of,
    chooses_best,
    link_on,
    reset_changes,
    update_changes,
)
from fast.support.compiling import compiled, compiled_without_allocation, helper, inlined
from fast.support.structs import Bytes, Int32s, Struct
from fast.support.union_find import join, point_to_roots, reset_forest
from refimpl.arrays import Array

# The clock says how many attempts it takes to pick a frustrated cycle.
GEOMETRIC = 0  # a geometric number, as in the model
MEAN_WAIT = 1  # the mean of that number
EXPONENTIAL = 2  # an exponential number with that mean, as in continuous time
NO_WAIT = 3  # one, so that idle attempts are not counted

# What a cluster is, and how its size is measured.
LINKS_BY_NODES = 0  # negative links joined through shared nodes, as in the model
LINKS_BY_CYCLES = 1  # negative links joined through shared cycles
NODES = 2  # the model's clusters, measured by their number of nodes

ATTEMPTS, FLIPS, FROZEN, JAMMED = range(4)  # the columns of the results of `simulate`
NEGATIVE, FRUSTRATED = range(2)  # the last axis of its time series

_NO_LINK = -1
_POSITIVE_LINKS, _NEGATIVE_LINKS, _ALL_LINKS = range(3)  # the first two equal `is_negative`
_EXTRA_PICKS = 8  # we look for a jam after two vain picks per frustrated cycle, and this many more


class _Run(Struct):
    """The conventions of a variant, and the state of the run in progress."""

    clock: int
    choice: int  # one of those in `fast.crosscheck.tables`
    is_negative: Bytes
    changes: Int32s  # by link
    frustrated: Int32s  # the first `count` entries are the frustrated cycles
    slots: Int32s  # by cycle, its index in `frustrated`, or -1 if it is balanced
    count: int
    negative: int  # the number of negative links


def simulate(
    tables: Tables,
    is_negative: Array,
    clock: int,
    choice: int,
    limit: int,
    marks: Array,
    rng: np.random.Generator,
) -> tuple[Array, Array]:
    """Make a run of at most `limit` attempts from each row of `is_negative`.

    Each row is overwritten with the final signs of its run.

    Returns
    -------
    results : array
        For each run, the columns `ATTEMPTS`, `FLIPS`, `FROZEN` and `JAMMED`.
    series : array
        For each run, and after each number of attempts in `marks`, the number of `NEGATIVE` links
        and of `FRUSTRATED` cycles.
    """
    (runs, links), cycles = is_negative.shape, tables.read("cycles")
    run = _Run(
        clock=clock,
        choice=choice,
        is_negative=links,
        changes=links,
        frustrated=cycles,
        slots=cycles,
    )
    results, series = np.zeros((runs, 4)), np.zeros((runs, len(marks), 2))
    _simulate(tables, run, is_negative, limit, marks, rng, results, series)
    return results, series


@compiled_without_allocation
def _simulate(
    tables: Tables,
    run: _Run,
    is_negative: Array,
    limit: int,
    marks: Array,
    rng: np.random.Generator,
    results: Array,
    series: Array,
) -> None:
    for row in range(len(is_negative)):
        _start(tables, run, is_negative, row)
        now, end = 0.0, 0.0  # `now` and `end` count attempts
        flips, mark, picks_without_flip, is_jammed = 0, 0, 0, False
        while run.count and not is_jammed:
            cycle, wait = _pick_cycle(tables, run, rng)
            now += wait
            mark = _record(run, marks, mark, now, series, row)
            if now > limit:
                end = limit
                break
            picks_without_flip += 1
            for link in _propose(tables, run, cycle, rng):
                if link != _NO_LINK and _is_accepted(tables, run, link, rng):
                    _flip(tables, run, link)
                    flips, end, picks_without_flip = flips + 1, now, 0
            if picks_without_flip > 2 * run.count + _EXTRA_PICKS:
                picks_without_flip, is_jammed = 0, _is_jammed(tables, run)
        _record(run, marks, mark, math.inf, series, row)
        results[row, ATTEMPTS], results[row, FLIPS] = end, flips
        results[row, FROZEN], results[row, JAMMED] = run.count == 0, is_jammed
        for link in range(tables.links):
            is_negative[row, link] = run.is_negative[link]


@inlined
def _pattern(tables: Tables, run: _Run, cycle: int) -> int:
    pattern = 0
    for side in range(tables.k):
        pattern |= run.is_negative[link_on(tables, cycle, side)] << side
    return pattern


@helper
def _start(tables: Tables, run: _Run, is_negative: Array, row: int) -> None:
    """Load one row of signs, list the frustrated cycles, and compute each link's change."""
    run.negative = run.count = 0
    for link in range(tables.links):
        run.is_negative[link] = is_negative[row, link]
        run.negative += run.is_negative[link]
    reset_changes(tables, run.changes)
    for cycle in range(tables.cycles):
        run.slots[cycle], is_frustrated = -1, 0
        for side in range(tables.k):
            is_frustrated ^= run.is_negative[link_on(tables, cycle, side)]
        if is_frustrated:
            _toggle(tables, run, cycle)


@inlined
def _pick_cycle(tables: Tables, run: _Run, rng: np.random.Generator) -> tuple[int, float]:
    """Return the next frustrated cycle to act, and the number of attempts that it takes."""
    cycle = run.frustrated[int(rng.random() * run.count)]
    fraction, uniform = run.count / tables.cycles, rng.random()
    if run.clock == MEAN_WAIT:
        return cycle, 1 / fraction
    if run.clock == EXPONENTIAL:
        return cycle, -math.log(1 - uniform) / fraction
    if run.clock == NO_WAIT or fraction == 1:
        return cycle, 1.0
    return cycle, 1 + np.floor(math.log(1 - uniform) / math.log(1 - fraction))


@inlined
def _record(run: _Run, marks: Array, mark: int, now: float, series: Array, row: int) -> int:
    """Record the state at each mark before the attempt `now`, and return the next mark."""
    while mark < len(marks) and marks[mark] < now:
        series[row, mark, NEGATIVE], series[row, mark, FRUSTRATED] = run.negative, run.count
        mark += 1
    return mark


@inlined
def _propose(tables: Tables, run: _Run, cycle: int, rng: np.random.Generator) -> tuple[int, int]:
    """Return the links that a cycle proposes. Only `EACH_SIGN` ever proposes a second one."""
    uniform = rng.random()
    if chooses_best(run.choice):
        return _best_link(tables, run, cycle, rng), _NO_LINK
    if run.choice == EACH_SIGN:
        positive = _drawn_link(tables, run, cycle, uniform, _POSITIVE_LINKS)
        return positive, _drawn_link(tables, run, cycle, rng.random(), _NEGATIVE_LINKS)
    return _drawn_link(tables, run, cycle, uniform, _ALL_LINKS), _NO_LINK


@inlined
def _drawn_link(tables: Tables, run: _Run, cycle: int, uniform: float, among: int) -> int:
    """Lay the links' probabilities end to end, and return the link that `uniform` falls on."""
    pattern = _pattern(tables, run, cycle)
    for side in range(tables.k):
        if among == _ALL_LINKS or among == pattern >> side & 1:
            uniform -= tables.proposal[tables.k * pattern + side]
            if uniform < 0:
                return link_on(tables, cycle, side)
    return _NO_LINK


@inlined
def _best_link(tables: Tables, run: _Run, cycle: int, rng: np.random.Generator) -> int:
    """Return a link with the lowest change. `ANY_BEST` breaks ties by reservoir sampling."""
    best, ties = link_on(tables, cycle, 0), 1
    for side in range(1, tables.k):
        link = link_on(tables, cycle, side)
        if run.changes[link] < run.changes[best]:
            best, ties = link, 1
        elif run.changes[link] == run.changes[best] and run.choice == ANY_BEST:
            ties += 1
            if rng.random() * ties < 1:
                best = link
    return best


@inlined
def _is_accepted(tables: Tables, run: _Run, link: int, rng: np.random.Generator) -> bool:
    probability = acceptance_of(tables, run.changes[link])
    return probability >= 1 or rng.random() < probability


@inlined
def _flip(tables: Tables, run: _Run, link: int) -> None:
    run.negative += 1 - 2 * run.is_negative[link]
    run.is_negative[link] ^= 1
    for i in range(tables.starts[link], tables.starts[link + 1]):
        _toggle(tables, run, tables.through[i])


@inlined
def _toggle(tables: Tables, run: _Run, cycle: int) -> None:
    """Add a balanced cycle to the list of frustrated ones, or remove a frustrated one from it."""
    slot = run.slots[cycle]
    if slot < 0:
        run.frustrated[run.count], run.slots[cycle] = cycle, run.count
        run.count += 1
    else:
        run.count -= 1
        last = run.frustrated[run.count]
        run.frustrated[slot], run.slots[last] = last, slot
        run.slots[cycle] = -1
    update_changes(tables, run.changes, cycle, slot < 0)


@helper
def _is_jammed(tables: Tables, run: _Run) -> bool:
    """Return whether no flip can be both proposed and accepted."""
    for slot in range(run.count):
        cycle = run.frustrated[slot]
        pattern = _pattern(tables, run, cycle)
        for side in range(tables.k):
            accepted = acceptance_of(tables, run.changes[link_on(tables, cycle, side)])
            if tables.proposal[tables.k * pattern + side] * accepted > 0:
                return False
    return True


@compiled
def largest_clusters(
    tables: Tables, ends: Array, nodes: int, is_negative: Array, kind: int
) -> Array:
    """Return the size of the largest cluster of this `kind`, for each row of `is_negative`.

    The union-find forest holds the links first and then the nodes. The root of a tree is its lowest
    member, so the root of every cluster is a link.
    """
    links, largest = tables.links, np.empty(len(is_negative), np.int64)
    parent, sizes = np.empty(links + nodes, np.int64), np.empty(links + nodes, np.int64)
    for row in range(len(is_negative)):
        reset_forest(parent)
        if kind == LINKS_BY_CYCLES:
            _join_through_cycles(tables, is_negative[row], parent)
        else:
            _join_through_nodes(ends, is_negative[row], parent)
        point_to_roots(parent)
        sizes[:] = 0
        if kind == NODES:
            for node in range(nodes):
                sizes[parent[links + node]] += 1
        else:
            for link in range(links):
                sizes[parent[link]] += is_negative[row, link]
        largest[row] = 0
        for link in range(links):
            largest[row] = max(largest[row], sizes[link])
    return largest


@inlined
def _join_through_nodes(ends: Array, is_negative: Array, parent: Array) -> None:
    """Join each negative link to its two nodes."""
    links = len(ends)
    for link in range(links):
        if is_negative[link]:
            for end in range(2):
                join(parent, link, links + ends[link, end])


@inlined
def _join_through_cycles(tables: Tables, is_negative: Array, parent: Array) -> None:
    """Join the negative links of each cycle to each other."""
    for cycle in range(tables.cycles):
        previous = _NO_LINK
        for side in range(tables.k):
            link = link_on(tables, cycle, side)
            if is_negative[link]:
                if previous != _NO_LINK:
                    join(parent, link, previous)
                previous = link
