"""A split of the user's network into two factions, with the nodes under their own labels."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, repeat

from fast.support.union_find import assign_sides
from refimpl.arrays import Array
from triadyn.io.networks.network import Network

Factions = tuple[list[Hashable], list[Hashable]]


@dataclass(frozen=True, eq=False)
class Split:
    """An assignment of each node to one of two factions, of which one may be empty."""

    network: Network
    sides: Array  # True for the nodes of the second faction

    @staticmethod
    def balanced(network: Network) -> "Split | None":
        """Find a split that no link violates, if there is one, like `refimpl.balance.factions`."""
        _, sides = assign_sides(network.ends, network.signs() < 0, len(network.labels))
        split = Split(network, sides)
        return None if split.violated.any() else split

    @property
    def violated(self) -> Array:
        """For each link, whether it is positive between the factions or negative within one."""
        side_of_u, side_of_v = self.sides[self.network.ends.T]
        return (side_of_u != side_of_v) != (self.network.signs() < 0)

    def factions(self) -> Factions:
        """List the labels in each faction, in the network's order."""
        labels, sides = self.network.labels, self.sides
        return list(compress(labels, (~sides).tolist())), list(compress(labels, sides.tolist()))

    def violating_links(self) -> list[tuple[Hashable, Hashable, int]]:
        """List the links that violate the split, each as (u, v, sign)."""
        labels, violated = self.network.labels, self.violated
        ends = self.network.ends[violated].tolist()
        signs = self.network.signs()[violated].tolist()
        return [(labels[u], labels[v], sign) for (u, v), sign in zip(ends, signs, strict=True)]

    def annotated_network(self) -> Network:
        """Copy the network, with ``faction`` (0 or 1) on its nodes and ``violating`` on links."""
        network = self.network
        return replace(
            network,
            node_data=_with_attribute(network.node_data, "faction", self.sides, (0, 1)),
            link_data=_with_attribute(network.link_data, "violating", self.violated, (False, True)),
        )


def _with_attribute(data: Sequence, name: str, flags: Array, values: tuple[int, int]) -> list[dict]:
    """Add ``name: values[flag]`` to each dictionary in `data`, which is empty if there are none."""
    # Items without other attributes share these two, because a million dictionaries are large.
    added = [{name: value} for value in values]
    pairs = zip(data or repeat(None), flags.tolist(), strict=False)
    return [{**own, **added[flag]} if own else added[flag] for own, flag in pairs]
