import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from fast.graph.cycles import list_cycles
from refimpl.cycles import k_cycles, links_of
from tests.support import graphs, ks


def ends_of(graph):
    return np.array(graph.edges, np.int32).reshape(-1, 2)


@given(graphs(9), ks)
def test_the_cycles_are_those_of_the_reference_with_their_links_in_order(graph, k):
    graph = nx.convert_node_labels_to_integers(graph)
    ends = ends_of(graph)
    found = [list(map(frozenset, row)) for row in ends[list_cycles(ends, len(graph), k, 1e8)]]
    expected = {frozenset(map(frozenset, links_of(cycle))) for cycle in k_cycles(graph, k)}
    assert (len(found), set(map(frozenset, found))) == (len(expected), expected)
    assert all(one & other for row in found for one, other in links_of(row))


def test_a_triangle_costs_six_steps_of_the_budget():
    ends = ends_of(nx.complete_graph(10))
    assert len(list_cycles(ends, 10, 3, 720)) == 120
    with pytest.raises(ValueError, match="budget"):
        list_cycles(ends, 10, 3, 719)


def test_a_count_that_takes_several_calls_is_whole():
    with pytest.raises(ValueError, match=r"1\.0e\+09 steps"):
        list_cycles(np.transpose(np.triu_indices(1000, 1)), 1000, 3, 1e8)
