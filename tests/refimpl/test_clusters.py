import networkx as nx
from hypothesis import given

import triadyn
from tests.support import graphs, lattices, signed, signs


@given(signed(graphs() | lattices))
def test_cluster_sizes_add_up_to_the_negative_links(graph):
    assert sum(triadyn.cluster_sizes(graph)) == list(signs(graph).values()).count(-1)


def test_clusters_join_through_nodes_and_count_links():
    graph = triadyn.random_signs(triadyn.triangular(7), positive=1)
    nx.set_edge_attributes(
        graph, dict.fromkeys([(0, 1), (1, 2), (22, 23), (23, 29), (22, 29)], -1), "sign"
    )
    assert triadyn.cluster_sizes(graph) == [3, 2]
