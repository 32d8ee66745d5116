"""Random graphs by their mean degree, from networkx's generators and with their conventions."""

import networkx as nx
import numpy as np


def _seed(rng: np.random.Generator) -> int:
    """networkx is fastest with a generator of its own, which it makes from a number."""
    return int(rng.integers(2**63))


def erdos_renyi(size: int, rng: np.random.Generator, degree: float) -> nx.Graph:
    """G(N, w): each pair is linked with the probability w = degree / (N - 1)."""
    return nx.fast_gnp_random_graph(size, degree / (size - 1), _seed(rng))


def watts_strogatz(size: int, rng: np.random.Generator, degree: float, rewire: float) -> nx.Graph:
    """A ring with degree / 2 neighbours a side; one end of each link moves with chance `rewire`."""
    return nx.watts_strogatz_graph(size, int(degree), rewire, _seed(rng))


def barabasi_albert(size: int, rng: np.random.Generator, degree: float) -> nx.Graph:
    """From a star of m + 1 nodes, each new node brings m = degree / 2 links."""
    return nx.barabasi_albert_graph(size, int(degree) // 2, _seed(rng))
