import igraph as ig
import networkx as nx
import numpy as np
import pytest

import triadyn
from tests.support import signs
from triadyn.files.convert import simple_graph


def test_weights_add_up_exactly_and_the_changes_are_told():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(
        [(0, 1, 0.1), (1, 0, 0.2), (0, 1, -0.3), (1, 2, 1), (2, 1, -3), (2, 2, 1)]
    )
    with pytest.warns(triadyn.TriadynWarning, match="merged: 3; loops dropped: 1; .* dropped: 1"):
        simple = simple_graph(graph)
    assert signs(simple) == {frozenset((1, 2)): -1}
    assert list(simple) == [0, 1, 2]
    assert len(graph.edges) == 6


@pytest.mark.parametrize("name", ["sign", "Weight", "rating"])
@pytest.mark.parametrize("value", [-1, -0.5, np.int8(-1), "-", "\u22121"])
def test_signs_in_any_spelling(name, value):
    assert signs(simple_graph(nx.Graph([(0, 1, {name: value})]))) == {frozenset((0, 1)): -1}


def test_igraph_names_and_a_named_attribute():
    graph = ig.Graph(
        [(0, 1)], vertex_attrs={"name": ["a", "b"]}, edge_attrs={"trust": [-2], "weight": [1]}
    )
    assert signs(simple_graph(graph, "trust")) == {frozenset("ab"): -1}
    with pytest.raises(ValueError, match="no attribute 'mood'"):
        simple_graph(graph, "mood")


@pytest.mark.parametrize("data", [{}, {"sign": float("nan")}, {"sign": "foe"}, {"sign": True}])
def test_a_missing_sign_is_refused(data):
    with pytest.raises(ValueError, match="link 1 - 2 has no usable sign"):
        simple_graph(nx.Graph([(0, 1, {"sign": 1}), (1, 2, data)]))
