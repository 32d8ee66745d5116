"""`inspect`: the balance of one signed network."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Unpack

import networkx as nx

from refimpl.balance import census, factions
from refimpl.cycles import k_cycles
from triadyn.common.display import Displayed
from triadyn.common.options import only, public, settled
from triadyn.files.convert import has_signs
from triadyn.files.network import NetworkLike, as_network
from triadyn.files.options import ReadingOptions
from triadyn.model.options import CycleOptions
from triadyn.model.sources import topology_of

_NAMES_SHOWN = 20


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
    factions: tuple[list[Hashable], list[Hashable]] | None = None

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
        for group in self.factions or ():
            more = f" and {len(group) - _NAMES_SHOWN} more" * (len(group) > _NAMES_SHOWN)
            lines.append((f"  of {len(group)}", ", ".join(map(str, group[:_NAMES_SHOWN])) + more))
        return lines


@public
def inspect(graph: NetworkLike, **options: Unpack[CycleOptions]) -> Inspection:
    """The census of k-cycles, the frustrated share and the factions of a graph or a file.

    >>> inspect(nx.Graph([("a", "b", {"weight": -2}), ("b", "c", {"weight": 5})])).factions
    (['a'], ['b', 'c'])
    """
    topology = topology_of(network := as_network(graph, **only(ReadingOptions, options)))
    checked, graph = settled(CycleOptions, options), network.graph()
    k = checked["k"] or topology.default_k
    cycles = k_cycles(graph, k, checked["budget"])
    if not has_signs(graph):
        return Inspection(len(graph), len(graph.edges), k, len(cycles))
    counts, groups = census(graph, cycles, k), factions(graph)
    frustrated = sum(counts[1::2])
    return Inspection(
        nodes=len(graph),
        links=len(graph.edges),
        k=k,
        cycles=sum(counts),
        negative=sum(sign < 0 for *_, sign in graph.edges(data="sign")),
        cycles_by_negatives=counts,
        frustrated_fraction=frustrated / sum(counts) if any(counts) else None,
        frozen=not frustrated,
        two_factions=groups is not None,
        factions=groups and (_in_order(graph, groups[0]), _in_order(graph, groups[1])),
    )


def _in_order(graph: nx.Graph, nodes: set[Hashable]) -> list[Hashable]:
    return [node for node in graph if node in nodes]
