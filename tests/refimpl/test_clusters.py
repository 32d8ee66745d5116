import networkx as nx

import triadyn


def test_clusters_join_through_nodes_and_count_links():
    graph = triadyn.random_signs(triadyn.triangular(7), positive=1)
    nx.set_edge_attributes(
        graph, dict.fromkeys([(0, 1), (1, 2), (22, 23), (23, 29), (22, 29)], -1), "sign"
    )
    assert triadyn.cluster_sizes(graph) == [3, 2]
