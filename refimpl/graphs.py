"""Graphs to start from: lattices, diluted graphs, and graphs with random signs."""

import networkx as nx
import numpy as np

from refimpl.lattices import Lattice


def lattice_sites(lattice: Lattice) -> nx.Graph:
    """Return a graph of the lattice's sites alone, each with its position ``pos`` for drawing."""
    graph = nx.Graph(lattice=lattice.kind, size=lattice.width, boundary=lattice.boundary)
    graph.add_nodes_from(
        (site, {"site": site, "pos": lattice.drawn_at(site)}) for site in range(lattice.sites)
    )
    return graph


def lattice_graph(lattice: Lattice) -> nx.Graph:
    """Return the lattice as a graph, with its sites numbered row by row."""
    graph = lattice_sites(lattice)
    graph.add_edges_from(lattice.tile(lattice.link_shapes).tolist())
    return graph


def dilute(graph: nx.Graph, keep: float, rng: np.random.Generator) -> nx.Graph:
    """Return a copy of the graph in which each link is kept with probability `keep`."""
    diluted = graph.copy()
    diluted.remove_edges_from([link for link in diluted.edges if rng.random() >= keep])
    return diluted


def random_signs(graph: nx.Graph, positive: float, rng: np.random.Generator) -> nx.Graph:
    """Return a copy of the graph in which each link is positive with probability `positive`."""
    signed = graph.copy()
    for link in signed.edges:
        signed.edges[link]["sign"] = 1 if rng.random() < positive else -1
    return signed
