import networkx as nx
import pytest

import triadyn
from refimpl.balance import frustration_index


@pytest.mark.parametrize("nodes", range(1, 9))
def test_mutual_enemies_split_in_half(nodes):
    enemies = triadyn.random_signs(nx.complete_graph(nodes), positive=0)
    assert frustration_index(enemies) == (nodes - 1) ** 2 // 4
