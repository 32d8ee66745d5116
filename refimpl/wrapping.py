"""Whether a cluster of negative links wraps around a torus.

Walk along a closed loop of links and add up their displacements. The sum is zero for a loop that
can be shrunk to a point, and otherwise it is a period of the torus. The sums of all the loops of a
cluster span a space, whose dimension is the number of independent directions in which the cluster
wraps. So a single loop that spirals around both axes still counts as one direction.

References
----------
M. E. J. Newman and R. M. Ziff, Phys. Rev. E 64, 016706 (2001).
"""

import networkx as nx
import numpy as np

from refimpl.lattices import lattice_of


def wraps(graph: nx.Graph) -> int | None:
    """Return the largest number of independent directions in which one negative cluster wraps.

    The result is None unless the graph is a lattice with joined edges. Links may be missing.

    >>> from refimpl.graphs import lattice_graph
    >>> from refimpl.lattices import Lattice
    >>> torus = lattice_graph(Lattice.named("square", 3))
    >>> nx.set_edge_attributes(torus, 1, "sign")
    >>> nx.add_cycle(torus, [0, 1, 2], sign=-1)  # the first row
    >>> wraps(torus)
    1
    >>> nx.add_cycle(torus, [0, 3, 6], sign=-1)  # the first column
    >>> wraps(torus)
    2
    """
    recognised = lattice_of(graph)
    if recognised is None or recognised[0].boundary == "open":
        return None
    lattice, node_at = recognised

    # Each negative link is entered in both directions, with its displacement.
    negative = nx.DiGraph()
    for link, (site, other) in enumerate(lattice.tile(lattice.link_shapes)):
        u, v = node_at[site], node_at[other]
        if graph.has_edge(u, v) and graph[u][v]["sign"] < 0:
            start, end = lattice.link_shapes[link % len(lattice.link_shapes)]
            negative.add_edge(u, v, step=np.subtract(end, start))
            negative.add_edge(v, u, step=np.subtract(start, end))
    clusters = (negative.subgraph(nodes) for nodes in nx.weakly_connected_components(negative))
    return max(map(_directions, clusters), default=0)


def _directions(cluster: nx.DiGraph) -> int:
    """Count the independent directions in which one cluster wraps.

    A spanning tree of the cluster gives each node a position on the infinite lattice. Each further
    link u -> v closes a loop, whose displacements add up to position[u] + step - position[v]. For
    a link of the tree that expression is zero.
    """
    origin = next(iter(cluster))
    position = {origin: 0}
    for u, v in nx.bfs_edges(cluster, origin):
        position[v] = position[u] + cluster[u][v]["step"]
    loop_sums = [position[u] + step - position[v] for u, v, step in cluster.edges(data="step")]
    return int(np.linalg.matrix_rank(loop_sums))
