"""Clusters: negative links joined through shared nodes. A cluster's size is its links."""

import networkx as nx

from refimpl.cycles import Link


def clusters(graph: nx.Graph) -> list[list[Link]]:
    """The links of each cluster, largest cluster first.

    >>> path = nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 3, {"sign": -1})])
    >>> clusters(path)
    [[(0, 1)], [(2, 3)]]
    """
    links = graph.edges(data="sign")
    is_negative = nx.Graph()
    is_negative.add_edges_from((u, v) for u, v, sign in links if sign < 0)
    found = [list(is_negative.edges(nodes)) for nodes in nx.connected_components(is_negative)]
    return sorted(found, key=len, reverse=True)


def cluster_sizes(graph: nx.Graph) -> list[int]:
    """The size of each cluster, largest first. P_inf is the first over all links."""
    return [len(cluster) for cluster in clusters(graph)]
