"""Complete graphs, dilution and random signs. The lattices are in `lattices`."""

import math

import networkx as nx
import numpy as np

from refimpl import checks
from refimpl.convert import AnyGraph, simple_graph
from refimpl.lattices import BYTES_PER_GRAPH_LINK

Seed = int | np.random.Generator | np.random.SeedSequence | None


def complete(size: int) -> nx.Graph:
    """The all-to-all graph on `size` nodes.

    >>> len(complete(5).edges)
    10
    """
    size = checks.integer("size", size, least=2)
    needed = math.comb(size, 2) * BYTES_PER_GRAPH_LINK
    checks.copies_in_memory(f"a complete graph of size {size}", needed)
    return nx.complete_graph(size)


def dilute(graph: AnyGraph, keep: float, *, rng: Seed = None) -> nx.Graph:
    """A copy of the graph in which each link is kept with probability `keep`.

    >>> len(dilute(complete(5), keep=0).edges)
    0
    """
    keep = checks.probability("keep", keep)
    diluted = simple_graph(graph).copy()
    draws = np.random.default_rng(rng).random(len(diluted.edges))
    diluted.remove_edges_from(
        [link for link, draw in zip(diluted.edges, draws, strict=True) if draw >= keep]
    )
    return diluted


def random_signs(graph: AnyGraph, *, positive: float = 0.5, rng: Seed = None) -> nx.Graph:
    """A copy of the graph in which each link is positive with probability `positive`.

    >>> list(random_signs(complete(2), positive=0).edges(data="sign"))
    [(0, 1, -1)]
    """
    positive = checks.probability("positive", positive)
    signed = simple_graph(graph).copy()
    draws = np.random.default_rng(rng).random(len(signed.edges))
    for link, draw in zip(signed.edges, draws, strict=True):
        signed.edges[link]["sign"] = 1 if draw < positive else -1
    return signed
