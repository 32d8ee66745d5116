"""Graphs to start from."""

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
    checked = with_defaults(SystemOptions, {"boundary": boundary})["boundary"]
    lattice = Lattice.named(kind, checks.integer("size", size, least=1), checked)
    check_graph_fits(f"{kind} of size {size}", lattice.sites, lattice.links)
    return graphs.lattice_graph(lattice)


@public
def triangular(size: int, *, boundary: str | None = None) -> nx.Graph:
    """The paper's triangular lattice: L - 1 staggered rows of L sites, on a torus.

    `boundary` may be "periodic" or "open" instead, for L by L sites on a rhombus.
    Nodes are numbered row by row, and have a drawing position ``pos``.

    >>> graph = triangular(5)
    >>> len(graph.nodes), len(graph.edges)
    (20, 60)
    """
    return _lattice("triangular", size, boundary)


@public
def square(size: int, *, boundary: str | None = None) -> nx.Graph:
    """The L by L square lattice on a torus, numbered and placed like `triangular`.

    >>> len(square(4).edges)
    32
    """
    return _lattice("square", size, boundary)


@public
def honeycomb(size: int, *, boundary: str | None = None) -> nx.Graph:
    """L by L cells of two sites, periodic or open.

    >>> len(honeycomb(4).edges)
    48
    """
    return _lattice("honeycomb", size, boundary)


@public
def cubic(size: int, *, boundary: str | None = None) -> nx.Graph:
    """L by L by L sites, periodic or open.

    >>> len(cubic(2, boundary="open").edges)
    12
    """
    return _lattice("cubic", size, boundary)


@public
def complete(size: int) -> nx.Graph:
    """The all-to-all graph on `size` nodes.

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
    """A copy of the graph in which each link is kept with probability `keep`.

    >>> len(dilute(complete(5), keep=0).edges)
    0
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
    """A copy of the graph in which each link is positive with probability `positive`.

    >>> list(random_signs(complete(2), positive=0).edges(data="sign"))
    [(0, 1, -1)]
    """
    positive = checks.probability("positive", positive)
    return graphs.random_signs(
        as_network(graph, **reading).graph(), positive, np.random.default_rng(rng)
    )
