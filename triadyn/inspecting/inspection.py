"""`inspect`: the balance of one signed network."""

from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np

from fast.rule import census
from triadyn.common.display import Displayed
from triadyn.common.options import only, public, settled
from triadyn.common.progress import working
from triadyn.files.network import NetworkLike, as_network
from triadyn.files.options import ReadingOptions
from triadyn.inspecting.sides import Factions, balanced_sides, named, some_of
from triadyn.model.options import CycleOptions
from triadyn.model.sources import topology_of


@dataclass(frozen=True, repr=False)
class Inspection(Displayed):
    """What depends on signs is None for a graph without them."""

    nodes: int
    links: int
    k: int
    cycles: int
    negative: int | None = None
    cycles_by_negatives: list[int] | None = None
    frustrated_fraction: float | None = None
    frozen: bool | None = None
    two_factions: bool | None = None
    factions: Factions | None = None

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn inspect --json`` prints."""
        return dict(vars(self))

    def _lines(self) -> list[tuple[str, object]]:
        answer = {True: "yes", False: "no", None: None}
        lines: list[tuple[str, object]] = [
            ("nodes", self.nodes),
            ("links", self.links),
            ("negative links", self.negative),
            (f"{self.k}-cycles", self.cycles),
            *((f"  with {j} negative", n) for j, n in enumerate(self.cycles_by_negatives or ())),
            ("frustrated share", self.frustrated_fraction),
            (f"all {self.k}-cycles balanced", answer[self.frozen]),
            ("two factions", answer[self.two_factions]),
        ]
        return lines + [(f"  of {len(group)}", some_of(group)) for group in self.factions or ()]


@public
def inspect(graph: NetworkLike, **options: Unpack[CycleOptions]) -> Inspection:
    """The census of k-cycles, the frustrated share and the factions of a graph or a file.

    >>> import networkx as nx
    >>> inspect(nx.Graph([("a", "b", {"weight": -2}), ("b", "c", {"weight": 5})])).factions
    (['a'], ['b', 'c'])
    """
    checked = settled(CycleOptions, options)
    network = as_network(graph, **only(ReadingOptions, options))
    nodes, links = len(network.labels), len(network.ends)
    with working(f"counting the cycles among {links:,} links") as status:
        topology = topology_of(network)
        k = checked["k"] or topology.default_k
        cycles = topology.cycles(k, checked["budget"])
        if network.hostile is None and links:
            return Inspection(nodes, links, k, len(cycles))
        hostile, given = (
            np.zeros(0, bool) if each is None else each
            for each in (network.hostile, topology.given)
        )
        counts = census(cycles, given).tolist()
        frustrated = sum(counts[1::2])
        status.text = "looking for two factions"
        sides = None if frustrated else balanced_sides(network.ends, hostile, nodes)
    return Inspection(
        nodes=nodes,
        links=links,
        k=k,
        cycles=len(cycles),
        negative=int(hostile.sum()),
        cycles_by_negatives=counts,
        frustrated_fraction=frustrated / len(cycles) if len(cycles) else None,
        frozen=not frustrated,
        two_factions=sides is not None,
        factions=None if sides is None else named(network.labels, sides),
    )
