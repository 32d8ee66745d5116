"""Random graphs of a given mean degree, drawn by networkx's generators."""

import networkx as nx
import numpy as np


def _seed(rng: np.random.Generator) -> int:
    """Draw a seed for networkx, which is fastest with a generator of its own."""
    return int(rng.integers(2**63))


def erdos_renyi(size: int, rng: np.random.Generator, degree: float) -> nx.Graph:
    """Draw G(N, w), in which each pair is linked with the probability w = degree / (N - 1)."""
    return nx.fast_gnp_random_graph(size, degree / (size - 1), _seed(rng))


def watts_strogatz(size: int, rng: np.random.Generator, degree: float, rewire: float) -> nx.Graph:
    """Draw a small-world graph.

    It starts as a ring in which each node is linked to degree / 2 neighbours on either side. Then
    one end of each link moves to a random node, with the probability `rewire`.
    """
    return nx.watts_strogatz_graph(size, int(degree), rewire, _seed(rng))


def barabasi_albert(size: int, rng: np.random.Generator, degree: float) -> nx.Graph:
    """Draw a scale-free graph by preferential attachment.

    It starts as a star of m + 1 nodes, and each further node brings m = degree / 2 links.
    """
    return nx.barabasi_albert_graph(size, int(degree) // 2, _seed(rng))
