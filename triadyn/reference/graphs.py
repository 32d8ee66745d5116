"""Graphs to start from."""

import math

import networkx as nx
import numpy as np

from refimpl import graphs
from refimpl.lattices import Torus
from triadyn.common import checks
from triadyn.files.convert import AnyGraph, simple_graph
from triadyn.model.seeds import Seed


def _lattice(kind: str, size: int) -> nx.Graph:
    torus = Torus.named(kind, checks.integer("size", size, least=1))
    needed = torus.links * checks.BYTES_PER_GRAPH_LINK
    checks.copies_in_memory(f"a {kind} graph of size {size}", needed)
    return graphs.lattice_graph(torus)


def triangular(size: int) -> nx.Graph:
    """The paper's triangular lattice: L - 1 staggered rows of L sites, on a torus.

    Nodes are numbered row by row, and have a drawing position ``pos``.

    >>> graph = triangular(5)
    >>> len(graph.nodes), len(graph.edges)
    (20, 60)
    """
    return _lattice("triangular", size)


def square(size: int) -> nx.Graph:
    """The L by L square lattice on a torus, numbered and placed like `triangular`.

    >>> len(square(4).edges)
    32
    """
    return _lattice("square", size)


def complete(size: int) -> nx.Graph:
    """The all-to-all graph on `size` nodes.

    >>> len(complete(5).edges)
    10
    """
    size = checks.integer("size", size, least=2)
    needed = math.comb(size, 2) * checks.BYTES_PER_GRAPH_LINK
    checks.copies_in_memory(f"a complete graph of size {size}", needed)
    return nx.complete_graph(size)


def dilute(graph: AnyGraph, keep: float, *, rng: Seed = None) -> nx.Graph:
    """A copy of the graph in which each link is kept with probability `keep`.

    >>> len(dilute(complete(5), keep=0).edges)
    0
    """
    keep = checks.probability("keep", keep)
    return graphs.dilute(simple_graph(graph), keep, np.random.default_rng(rng))


def random_signs(graph: AnyGraph, *, positive: float = 0.5, rng: Seed = None) -> nx.Graph:
    """A copy of the graph in which each link is positive with probability `positive`.

    >>> list(random_signs(complete(2), positive=0).edges(data="sign"))
    [(0, 1, -1)]
    """
    positive = checks.probability("positive", positive)
    return graphs.random_signs(simple_graph(graph), positive, np.random.default_rng(rng))
