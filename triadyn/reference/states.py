"""What one signed graph is like, and how it moves."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, Unpack

import networkx as nx
import numpy as np

from refimpl import balance, cycles, graphs
from refimpl import clusters as clustering
from refimpl.cycles import Cycle, Link
from refimpl.dynamics import Event, State
from refimpl.lattices import lattice_of
from triadyn.common.options import only, public, with_defaults
from triadyn.io.networks.network import NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.model.options import CycleOptions, RuleOptions, SearchOptions
from triadyn.model.rules import make_rule
from triadyn.model.seeds import Seed


def _cycles(
    graph: NetworkLike, k: int | None, options: Mapping[str, Any], signed: bool = True
) -> tuple[nx.Graph, list[Cycle], int]:
    checked = with_defaults(CycleOptions, {**options, "k": k})
    network = as_network(graph, **only(ReadingOptions, options))
    simple = network.signed_graph() if signed else network.graph()
    k = checked["k"] or (lattice[0].k if (lattice := lattice_of(simple)) else 3)
    return simple, cycles.k_cycles(simple, k, checked["budget"]), k


@public
def k_cycles(
    graph: NetworkLike, k: int | None = None, **options: Unpack[SearchOptions]
) -> list[Cycle]:
    """Every cycle of k links, once, as its nodes in order.

    By default k is that of a lattice's faces, else 3. A lattice at its own k gives its faces only,
    not the cycles that wrap around a small torus. The search is refused if it could take more
    steps than `budget`.

    >>> len(k_cycles(nx.petersen_graph(), 5))
    12
    """
    return _cycles(graph, k, options, signed=False)[1]


@public
def census(graph: NetworkLike, k: int | None = None, **options: Unpack[SearchOptions]) -> list[int]:
    """How many k-cycles have 0, 1, ..., k negative links."""
    return balance.census(*_cycles(graph, k, options))


@public
def is_frozen(graph: NetworkLike, k: int | None = None, **options: Unpack[SearchOptions]) -> bool:
    """Whether every k-cycle is balanced, so that the dynamics has stopped."""
    return balance.is_balanced(*_cycles(graph, k, options)[:2])


@public
def factions(
    graph: NetworkLike, **reading: Unpack[ReadingOptions]
) -> tuple[set[Hashable], set[Hashable]] | None:
    """Two groups with positive links inside and negative ones between; None if there are none.

    One group may be empty. The first node of each connected part goes in the first group.
    """
    return balance.factions(as_network(graph, **reading).signed_graph())


@public
def sector(graph: NetworkLike, **reading: Unpack[ReadingOptions]) -> int:
    """Which loops around a frozen torus are negative.

    0: none, and the nodes form two factions; 1: the loop along the rows; 2: the loop across
    them; 3: both.
    """
    if (found := balance.sector(as_network(graph, **reading).signed_graph())) is None:
        raise ValueError("only a frozen, undiluted triangular or square torus has a sector")
    return found


@public
def clusters(graph: NetworkLike, **reading: Unpack[ReadingOptions]) -> list[list[Link]]:
    """The links of each cluster, largest first: negative links joined through shared nodes."""
    return clustering.clusters(as_network(graph, **reading).signed_graph())


@public
def cluster_sizes(graph: NetworkLike, **reading: Unpack[ReadingOptions]) -> list[int]:
    """The size of each cluster, largest first. P_inf is the first over all links."""
    return clustering.cluster_sizes(as_network(graph, **reading).signed_graph())


@public
def events(
    graph: NetworkLike, *, rng: Seed = None, **options: Unpack[RuleOptions[float]]
) -> Iterator[Event]:
    """The attempts of one run, from the graph's signs, or from random ones if it has none.

    The iterator ends when no link can flip. The caller's graph is not changed.

    >>> triad = nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 0, {"sign": 1})])
    >>> [(sorted(event.link), event.before, event.after) for event in events(triad, p=1)]
    [([0, 1], 1, 0)]
    """
    start, found, k = _cycles(graph, options.get("k"), options, signed=False)
    rng = np.random.default_rng(rng)
    if not nx.get_edge_attributes(start, "sign"):
        start = graphs.random_signs(start, 0.5, rng)
    return State(start, found, make_rule(with_defaults(RuleOptions, options), k)).evolve(rng)
