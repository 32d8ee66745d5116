"""The clusters of negative links, whose percolation the paper studies.

Two negative links are in the same cluster if they share a node, or are joined by a chain of such
links. A cluster's size is its number of links. The order parameter P_inf is the size of the largest
cluster divided by the number of all links.
"""

import networkx as nx

from refimpl.cycles import Link


def clusters(graph: nx.Graph) -> list[list[Link]]:
    """Return the links of each cluster, with the largest cluster first.

    >>> path = nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 3, {"sign": -1})])
    >>> clusters(path)
    [[(0, 1)], [(2, 3)]]
    """
    negative = nx.Graph()
    negative.add_edges_from((u, v) for u, v, sign in graph.edges(data="sign") if sign < 0)
    found = [list(negative.edges(nodes)) for nodes in nx.connected_components(negative)]
    return sorted(found, key=len, reverse=True)


def cluster_sizes(graph: nx.Graph) -> list[int]:
    """Return the size of each cluster, with the largest first."""
    return [len(cluster) for cluster in clusters(graph)]
