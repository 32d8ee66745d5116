"""A graph and a rule as flat arrays.

The *sides* of a cycle are numbered from 0 to k - 1, and its *pattern* has bit i set if the link on
side i is negative. Unlike the engines, we keep each cycle's links in the order in which they are
given, so that a mistaken rule can prefer the first of them.

The *change* of a link is the number of frustrated cycles that its flip would add: its balanced
cycles minus its frustrated ones.
"""

import numpy as np

from fast.support.compiling import inlined
from fast.support.structs import Floats, Int32s, Int64s, Struct
from refimpl.arrays import Array

# How a frustrated cycle chooses the link to propose.
BY_TABLE = 0  # with the probabilities in `Tables.proposal`, as in the model
ANY_BEST = 1  # at random among its links with the lowest change
FIRST_BEST = 2  # the first of its links with the lowest change
EACH_SIGN = 3  # one draw for a positive link and another for a negative one; in `variants` only
SAME_AS_BEFORE = 4  # of its positive links, always the one that it chose before; in `logs` only


class Tables(Struct):
    """The cycles of a graph, the cycles through each link, and the probabilities of a rule."""

    k: int
    links: int
    cycles: int
    cycle_links: Int32s  # at k * cycle + side
    starts: Int64s  # a link has the entries starts[link] to starts[link + 1] - 1 of the next two
    through: Int32s  # the cycles through each link
    sides: Int32s  # the side that the link is on in each of those cycles
    proposal: Floats  # at k * pattern + side; empty if the rule picks a link and not a cycle
    acceptance: Floats  # by change, with the change 0 in the middle


def cycles_by_link(cycles: Array, links: int) -> tuple[Array, Array, Array]:
    """Return the fields `starts`, `through` and `sides`, given a row of links for each cycle."""
    starts = np.append(0, np.cumsum(np.bincount(cycles.ravel(), minlength=links)))
    through, sides = np.divmod(np.argsort(cycles.ravel(), kind="stable"), cycles.shape[1])
    return starts, through.astype(np.int32), sides.astype(np.int32)


@inlined
def link_on(tables: Tables, cycle: int, side: int) -> int:
    """Return the link on one side of a cycle."""
    return tables.cycle_links[tables.k * cycle + side]


@inlined
def acceptance_of(tables: Tables, change: int) -> float:
    """Return the probability to accept a flip that adds `change` frustrated cycles."""
    return tables.acceptance[(len(tables.acceptance) >> 1) + change]


@inlined
def reset_changes(tables: Tables, changes: Array) -> None:
    """Give each link the change that it has while all its cycles are balanced."""
    for link in range(tables.links):
        changes[link] = tables.starts[link + 1] - tables.starts[link]


@inlined
def update_changes(tables: Tables, changes: Array, cycle: int, is_frustrated: int) -> None:
    """Update the changes of a cycle's links, when it has turned frustrated or balanced."""
    step = 2 - 4 * is_frustrated  # the cycle's term goes from +1 to -1, or back
    for side in range(tables.k):
        changes[link_on(tables, cycle, side)] += step


@inlined
def chooses_best(choice: int) -> bool:
    """Return whether this way of choosing takes a link with the lowest change."""
    return ANY_BEST <= choice <= FIRST_BEST
