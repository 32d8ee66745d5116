import networkx as nx
import numpy as np
import pytest

from triadyn.plots.layout import positions


def test_tiny_components_lie_on_a_ring_around_the_rest():
    graph = nx.disjoint_union_all([nx.cycle_graph(12), nx.path_graph(3), nx.empty_graph(1)])
    radii = np.linalg.norm(list(positions(graph).values()), axis=1)
    assert radii[12:] == pytest.approx(radii[12])
    assert radii[12] > radii[:12].max()


def test_a_graph_of_only_tiny_components_has_a_point_for_each_node():
    assert len({tuple(point) for point in positions(nx.empty_graph(15)).values()}) == 15
