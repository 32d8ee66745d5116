"""A split into two factions, in the user's labels."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, repeat

from fast.support.union_find import assign_sides
from refimpl.arrays import Array
from triadyn.io.networks.network import Network

Factions = tuple[list[Hashable], list[Hashable]]


@dataclass(frozen=True, eq=False)
class Split:
    network: Network
    sides: Array  # True for the nodes of the second faction

    @staticmethod
    def balanced(network: Network) -> "Split | None":
        """The one that no link violates, if there is one, as `refimpl.balance.factions` has it."""
        split = Split(
            network, assign_sides(network.ends, network.signs() < 0, len(network.labels))[1]
        )
        return None if split.violated.any() else split

    @property
    def violated(self) -> Array:
        u, v = self.sides[self.network.ends.T]
        return (u != v) != (self.network.signs() < 0)

    def factions(self) -> Factions:
        labels, sides = self.network.labels, self.sides
        return list(compress(labels, (~sides).tolist())), list(compress(labels, sides.tolist()))

    def violating_links(self) -> list[tuple[Hashable, Hashable, int]]:
        labels, violated = self.network.labels, self.violated
        ends, signs = self.network.ends[violated].tolist(), self.network.signs()[violated].tolist()
        return [(labels[u], labels[v], sign) for (u, v), sign in zip(ends, signs, strict=True)]

    def marked(self) -> Network:
        """With the attributes ``faction`` (0 or 1) and ``violating``."""
        network = self.network
        return replace(
            network,
            node_data=_with(network.node_data, "faction", self.sides, (0, 1)),
            link_data=_with(network.link_data, "violating", self.violated, (False, True)),
        )


def _with(data: Sequence, key: str, truths: Array, values: tuple[int, int]) -> list[dict]:
    added = [{key: value} for value in values]  # shared, since a million dictionaries are large
    pairs = zip(data or repeat(None), truths.tolist(), strict=False)
    return [{**own, **added[truth]} if own else added[truth] for own, truth in pairs]
