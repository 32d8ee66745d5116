"""Public functions that measure one signed graph, or follow its dynamics step by step."""

from collections.abc import Hashable, Iterator, Mapping
from typing import Any, Unpack

import networkx as nx
import numpy as np

from refimpl import balance, cycles, graphs, wrapping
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


def _graph_and_cycles(
    graph: NetworkLike, k: int | None, options: Mapping[str, Any], signed: bool = True
) -> tuple[nx.Graph, list[Cycle], int]:
    """Return the graph in networkx, its k-cycles, and k. With `signed`, it must have signs."""
    checked = with_defaults(CycleOptions, {**options, "k": k})
    network = as_network(graph, **only(ReadingOptions, options))
    converted = network.signed_graph() if signed else network.graph()
    k = checked["k"]
    if k is None:
        lattice, _ = lattice_of(converted) or (None, [])
        k = lattice.k if lattice else 3
    return converted, cycles.k_cycles(converted, k, checked["budget"]), k


@public
def k_cycles(
    graph: NetworkLike, k: int | None = None, **options: Unpack[SearchOptions]
) -> list[Cycle]:
    """List every cycle of k links once.

    If k is the length of a lattice's faces, only the faces are listed, and not the cycles that wrap
    around a small torus.

    Parameters
    ----------
    graph : graph or path
        A networkx graph, or any other graph or file that `simulate` takes.
    k : int, optional
        The length of the cycles. By default it is that of a lattice's faces, and otherwise 3.

    Returns
    -------
    list of tuple
        Each cycle, as its nodes in order.

    Examples
    --------
    >>> import networkx as nx
    >>> len(k_cycles(nx.petersen_graph(), 5))
    12
    """
    _, found, _ = _graph_and_cycles(graph, k, options, signed=False)
    return found


@public
def census(graph: NetworkLike, k: int | None = None, **options: Unpack[SearchOptions]) -> list[int]:
    """Count the k-cycles by their number of negative links.

    The cycles with an odd number are the frustrated ones.

    Parameters
    ----------
    graph : graph or path
        A networkx graph with the link attribute ``sign``, or any other signed graph or file.
    k : int, optional
        The length of the cycles. By default it is that of a lattice's faces, and otherwise 3.

    Returns
    -------
    list of int
        The numbers of cycles that have 0, 1, ..., k negative links.

    Examples
    --------
    >>> triad = [("a", "b", -1), ("b", "c", -1), ("c", "a", 1)]
    >>> census(triad)
    [0, 0, 1, 0]
    """
    signed, found, k = _graph_and_cycles(graph, k, options)
    return balance.census(signed, found, k)


@public
def is_frozen(graph: NetworkLike, k: int | None = None, **options: Unpack[SearchOptions]) -> bool:
    """Return whether every k-cycle is balanced.

    Such a state is absorbing under the local and the constrained rule. Longer cycles may still be
    frustrated, so it need not split into two `factions`.

    Parameters
    ----------
    graph : graph or path
        A networkx graph with the link attribute ``sign``, or any other signed graph or file.
    k : int, optional
        The length of the cycles. By default it is that of a lattice's faces, and otherwise 3.

    Returns
    -------
    bool
        True if no k-cycle has an odd number of negative links.

    Examples
    --------
    >>> triad = [("a", "b", -1), ("b", "c", -1), ("c", "a", 1)]
    >>> is_frozen(triad)
    True
    """
    signed, found, _ = _graph_and_cycles(graph, k, options)
    return balance.is_balanced(signed, found)


@public
def factions(
    graph: NetworkLike, **reading: Unpack[ReadingOptions]
) -> tuple[set[Hashable], set[Hashable]] | None:
    """Split the nodes into two factions, with positive links inside and negative links between.

    By Harary's structure theorem, this is possible exactly when the cycles of every length are all
    balanced.

    Parameters
    ----------
    graph : graph or path
        A networkx graph with the link attribute ``sign``, or any other signed graph or file.

    Returns
    -------
    tuple of two sets, or None
        The factions, or None if there is no such split. The first node of each connected component
        is in the first faction, and the second may be empty.

    Examples
    --------
    >>> triad = [("a", "b", -1), ("b", "c", -1), ("c", "a", 1)]
    >>> [sorted(faction) for faction in factions(triad)]
    [['a', 'c'], ['b']]
    """
    return balance.factions(as_network(graph, **reading).signed_graph())


@public
def sector(graph: NetworkLike, **reading: Unpack[ReadingOptions]) -> int:
    """Return the topological sector of a frozen torus, which says which loops are frustrated.

    Even when every face is balanced, a loop that winds around the torus can have an odd number of
    negative links.

    Parameters
    ----------
    graph : graph or path
        A frozen, signed triangular or square torus, with no link missing.

    Returns
    -------
    int
        1 if the loop along the rows is frustrated, 2 if the loop across them is, and 3 if both
        are. In sector 0 neither is, and only then do the nodes form two factions.

    Examples
    --------
    With all links negative, each square is balanced, but each loop of three links is frustrated:

    >>> import triadyn
    >>> sector(triadyn.random_signs(triadyn.square(3), positive=0))
    3
    """
    found = balance.sector(as_network(graph, **reading).signed_graph())
    if found is None:
        raise ValueError("only a frozen, undiluted triangular or square torus has a sector")
    return found


@public
def clusters(graph: NetworkLike, **reading: Unpack[ReadingOptions]) -> list[list[Link]]:
    """Find the clusters, which are the sets of negative links joined through shared nodes.

    Parameters
    ----------
    graph : graph or path
        A networkx graph with the link attribute ``sign``, or any other signed graph or file.

    Returns
    -------
    list of list
        The links of each cluster, as pairs of nodes. The largest cluster comes first.

    Examples
    --------
    >>> path = [(0, 1, -1), (1, 2, -1), (2, 3, 1), (3, 4, -1)]
    >>> clusters(path)
    [[(0, 1), (1, 2)], [(3, 4)]]
    """
    return clustering.clusters(as_network(graph, **reading).signed_graph())


@public
def cluster_sizes(graph: NetworkLike, **reading: Unpack[ReadingOptions]) -> list[int]:
    """Count the links in each cluster of negative links.

    The order parameter P_inf is the largest of these sizes, divided by the number of all links.

    Parameters
    ----------
    graph : graph or path
        A networkx graph with the link attribute ``sign``, or any other signed graph or file.

    Returns
    -------
    list of int
        The sizes of the `clusters`, largest first.

    Examples
    --------
    >>> path = [(0, 1, -1), (1, 2, -1), (2, 3, 1), (3, 4, -1)]
    >>> cluster_sizes(path)
    [2, 1]
    """
    return clustering.cluster_sizes(as_network(graph, **reading).signed_graph())


@public
def wraps(graph: NetworkLike, **reading: Unpack[ReadingOptions]) -> int:
    """Count the independent directions in which a cluster of negative links wraps around a torus.

    Parameters
    ----------
    graph : graph or path
        A signed triangular, square, honeycomb or cubic lattice whose edges are joined, as this
        package makes them. Links may be missing.

    Returns
    -------
    int
        The largest number for any one cluster: 0, 1 or 2, or up to 3 on the cubic lattice. A single
        loop that spirals around two axes counts as one direction.

    Examples
    --------
    >>> import triadyn
    >>> wraps(triadyn.random_signs(triadyn.cubic(3), positive=0))
    3
    """
    found = wrapping.wraps(as_network(graph, **reading).signed_graph())
    if found is None:
        raise ValueError(
            "a cluster can wrap only around a torus: give a triangular, square, honeycomb or cubic "
            "lattice that is not open"
        )
    return found


@public
def events(
    graph: NetworkLike, *, rng: Seed = None, **options: Unpack[RuleOptions[float]]
) -> Iterator[Event]:
    """Follow one run of the reference dynamics, attempt by attempt.

    The run starts from the graph's signs, or from random signs if it has none. The caller's graph
    is not changed. A synchronous step gives an event for each link, all decided from the old state.

    Parameters
    ----------
    graph : graph or path
        A networkx graph, or any other graph or file that `simulate` takes.
    rng : int or numpy.random.Generator, optional
        A seed, or a source of random numbers. By default each call gives another result.

    Returns
    -------
    iterator of Event
        An event for each attempt, including the idle ones, which flip no link. The iterator ends
        when no link can flip, which may be never.

    Examples
    --------
    At p = 1, the first attempt repairs this triangle by flipping its negative link, so the number
    of frustrated cycles goes from 1 to 0:

    >>> triad = [(0, 1, -1), (1, 2, 1), (2, 0, 1)]
    >>> [(sorted(event.link), event.before, event.after) for event in events(triad, p=1)]
    [([0, 1], 1, 0)]
    """
    start, found, k = _graph_and_cycles(graph, options.get("k"), options, signed=False)
    rng = np.random.default_rng(rng)
    if not nx.get_edge_attributes(start, "sign"):
        start = graphs.random_signs(start, 0.5, rng)
    checked = with_defaults(RuleOptions, options)
    return State(start, found, make_rule(checked, k), checked["update"]).evolve(rng)
