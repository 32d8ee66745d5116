"""A split into two factions, as an array that is True for the nodes of the second."""

from collections.abc import Hashable, Sequence
from itertools import compress

import numpy as np

from fast.clusters import components
from refimpl.record import Array

Factions = tuple[list[Hashable], list[Hashable]]

_NAMES_SHOWN = 20


def balanced_sides(ends: Array, hostile: Array, nodes: int) -> Array | None:
    """The split that no link violates, if there is one, as `refimpl.balance.factions` finds it.

    Each node gets a copy on either side, and a hostile link joins copies on opposite sides.
    """
    copies = np.concatenate([2 * ends, 2 * ends + 1])
    copies[:, 1] ^= np.tile(hostile, 2)
    lowest = components(copies, 2 * nodes)
    return None if (lowest[::2] == lowest[1::2]).any() else lowest[::2] % 2 == 1


def named(labels: Sequence[Hashable], sides: Array) -> Factions:
    return list(compress(labels, (~sides).tolist())), list(compress(labels, sides.tolist()))


def some_of(names: Sequence[object], count: int | None = None) -> str:
    """The first few, for a line of text."""
    more = (len(names) if count is None else count) - _NAMES_SHOWN
    return ", ".join(map(str, names[:_NAMES_SHOWN])) + f" and {more} more" * (more > 0)
