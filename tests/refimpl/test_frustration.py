import networkx as nx
import pytest
from hypothesis import given

import triadyn
from refimpl.balance import factions
from refimpl.frustration import frustration_index, violating_links
from tests.support import graphs, signed


@pytest.mark.parametrize("nodes", range(1, 9))
def test_mutual_enemies_split_in_half(nodes):
    enemies = triadyn.random_signs(nx.complete_graph(nodes), positive=0)
    assert frustration_index(enemies) == (nodes - 1) ** 2 // 4


@given(signed(graphs()))
def test_it_is_zero_just_where_there_are_two_factions(graph):
    groups = factions(graph)
    assert (frustration_index(graph) == 0) == (groups is not None)
    assert groups is None or violating_links(graph, groups[0]) == []
