"""Public functions that make graphs: lattices, the complete graph, dilution and random signs."""

import math
from typing import Unpack

import networkx as nx
import numpy as np

from refimpl import graphs
from refimpl.lattices import Lattice
from triadyn.common import checks
from triadyn.common.memory import check_graph_fits
from triadyn.common.options import public, with_defaults
from triadyn.io.networks.network import NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.model.options import SystemOptions
from triadyn.model.seeds import Seed


def _lattice(kind: str, size: int, boundary: str | None) -> nx.Graph:
    """Check the arguments and the memory, and build a named lattice."""
    boundary = with_defaults(SystemOptions, {"boundary": boundary})["boundary"]
    lattice = Lattice.named(kind, checks.integer("size", size, least=1), boundary)
    check_graph_fits(f"{kind} of size {size}", lattice.sites, lattice.links)
    return graphs.lattice_graph(lattice)


@public
def triangular(size: int, *, boundary: str | None = None) -> nx.Graph:
    """Return the triangular lattice, by default on the torus of Radicchi et al.

    Parameters
    ----------
    size : int
        The number L of sites in a row.
    boundary : {"staggered", "periodic", "open"}, optional
        The default, "staggered", is a rectangular torus of L - 1 staggered rows. The others are
        rhombi of L by L sites, with or without links across their edges.

    Returns
    -------
    networkx.Graph
        The lattice, without signs. Nodes are numbered row by row, and have a position ``pos``.

    References
    ----------
    F. Radicchi, D. Vilone and H. Meyer-Ortmanns, "Universality class of triad dynamics on a
    triangular lattice", arXiv cond-mat/0610868.

    Examples
    --------
    >>> graph = triangular(5)
    >>> len(graph.nodes), len(graph.edges)
    (20, 60)
    """
    return _lattice("triangular", size, boundary)


@public
def square(size: int, *, boundary: str | None = None) -> nx.Graph:
    """Return the square lattice of L by L sites.

    Parameters
    ----------
    size : int
        The number L of sites in a row.
    boundary : {"periodic", "open"}, optional
        Whether links cross the edges of the lattice. The default is "periodic".

    Returns
    -------
    networkx.Graph
        The lattice, without signs. Nodes are numbered row by row, and have a position ``pos``.

    Examples
    --------
    >>> len(square(4).edges), len(square(4, boundary="open").edges)
    (32, 24)
    """
    return _lattice("square", size, boundary)


@public
def honeycomb(size: int, *, boundary: str | None = None) -> nx.Graph:
    """Return the honeycomb lattice of L by L unit cells, each with two sites.

    Parameters
    ----------
    size : int
        The number L of unit cells in a row.
    boundary : {"periodic", "open"}, optional
        Whether links cross the edges of the lattice. The default is "periodic".

    Returns
    -------
    networkx.Graph
        The lattice, without signs. Nodes are numbered row by row, and have a position ``pos``.

    Examples
    --------
    >>> graph = honeycomb(4)
    >>> len(graph.nodes), len(graph.edges)
    (32, 48)
    """
    return _lattice("honeycomb", size, boundary)


@public
def cubic(size: int, *, boundary: str | None = None) -> nx.Graph:
    """Return the simple cubic lattice of L by L by L sites.

    Parameters
    ----------
    size : int
        The number L of sites in a row.
    boundary : {"periodic", "open"}, optional
        Whether links cross the edges of the lattice. The default is "periodic".

    Returns
    -------
    networkx.Graph
        The lattice, without signs. Nodes are numbered row by row, and have a position ``pos``.

    Examples
    --------
    >>> len(cubic(2, boundary="open").edges)
    12
    """
    return _lattice("cubic", size, boundary)


@public
def complete(size: int) -> nx.Graph:
    """Return the complete graph, in which every node is linked to every other.

    Parameters
    ----------
    size : int
        The number of nodes.

    Returns
    -------
    networkx.Graph
        The graph, without signs. Its nodes are numbered from 0.

    Examples
    --------
    >>> len(complete(5).edges)
    10
    """
    size = checks.integer("size", size, least=2)
    check_graph_fits(f"complete of size {size}", size, math.comb(size, 2))
    return nx.complete_graph(size)


@public
def dilute(
    graph: NetworkLike, keep: float, *, rng: Seed = None, **reading: Unpack[ReadingOptions]
) -> nx.Graph:
    """Remove links from a graph at random, as in bond percolation.

    Parameters
    ----------
    graph : graph or path
        A networkx graph, or any other graph or file that `simulate` takes.
    keep : float
        The probability that a link is kept, independently of the others.
    rng : int or numpy.random.Generator, optional
        A seed, or a source of random numbers. By default each call gives another result.

    Returns
    -------
    networkx.Graph
        A copy with all the nodes, and the links that were kept.

    Examples
    --------
    >>> graph = dilute(complete(5), keep=0)
    >>> len(graph.nodes), len(graph.edges)
    (5, 0)
    """
    keep = checks.probability("keep", keep)
    return graphs.dilute(as_network(graph, **reading).graph(), keep, np.random.default_rng(rng))


@public
def random_signs(
    graph: NetworkLike,
    *,
    positive: float = 0.5,
    rng: Seed = None,
    **reading: Unpack[ReadingOptions],
) -> nx.Graph:
    """Give each link of a graph a random sign.

    Parameters
    ----------
    graph : graph or path
        A networkx graph, or any other graph or file that `simulate` takes.
    positive : float, default 0.5
        The probability that a link is positive, independently of the others.
    rng : int or numpy.random.Generator, optional
        A seed, or a source of random numbers. By default each call gives another result.

    Returns
    -------
    networkx.Graph
        A copy whose links have the attribute ``sign``, which is +1 or -1.

    Examples
    --------
    >>> list(random_signs(complete(2), positive=0).edges(data="sign"))
    [(0, 1, -1)]
    """
    positive = checks.probability("positive", positive)
    return graphs.random_signs(
        as_network(graph, **reading).graph(), positive, np.random.default_rng(rng)
    )
