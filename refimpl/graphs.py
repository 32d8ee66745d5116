"""Lattices as networkx graphs, dilution and random signs."""

import networkx as nx
import numpy as np

from refimpl.lattices import Torus


def lattice_sites(torus: Torus) -> nx.Graph:
    """The nodes of a lattice, numbered row by row, with a drawing position ``pos``."""
    graph = nx.Graph(lattice=torus.kind, size=torus.width)
    for site in range(torus.sites):
        x, y = torus.position(site % torus.width, site // torus.width)
        graph.add_node(site, site=site, pos=(x % torus.width, y))
    return graph


def lattice_graph(torus: Torus) -> nx.Graph:
    graph = lattice_sites(torus)
    graph.add_edges_from(torus.tile(torus.link_shapes).tolist())
    return graph


def dilute(graph: nx.Graph, keep: float, rng: np.random.Generator) -> nx.Graph:
    """A copy of the graph in which each link is kept with probability `keep`."""
    diluted = graph.copy()
    diluted.remove_edges_from([link for link in diluted.edges if rng.random() >= keep])
    return diluted


def random_signs(graph: nx.Graph, positive: float, rng: np.random.Generator) -> nx.Graph:
    """A copy of the graph in which each link is positive with probability `positive`."""
    signed = graph.copy()
    for link in signed.edges:
        signed.edges[link]["sign"] = 1 if rng.random() < positive else -1
    return signed
