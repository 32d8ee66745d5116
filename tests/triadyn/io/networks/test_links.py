from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import triadyn
from tests.support import signs
from triadyn.io.networks.network import as_network

nodes = st.sampled_from([5, 3, 8, 1, 9, 2])
weights = st.sampled_from(["1", "-1", "2", "0", "0.1", "0.2", "-0.3", "-0.1"])


def by_networkx(graph):
    """Merge the links in the plain way. Seeded runs and stored sweeps depend on their order."""
    merged = nx.empty_graph(graph)
    for u, v, weight in graph.edges(data="weight"):
        if u != v:
            before = merged.get_edge_data(u, v, {"total": 0})["total"]
            merged.add_edge(u, v, total=before + Fraction(weight))
    return list(merged), [(u, v, t < 0) for u, v, t in merged.edges(data="total") if t]


def listed(network):
    links = zip(network.ends.tolist(), (network.signs() < 0).tolist(), strict=True)
    return list(network.labels), [(network.labels[u], network.labels[v], h) for (u, v), h in links]


@settings(max_examples=100)
@given(st.lists(st.tuples(nodes, nodes, weights), min_size=1, max_size=25))
def test_sums_and_order_are_those_of_networkx(tmp_path_factory, links):
    for kind in (nx.Graph, nx.DiGraph, nx.MultiDiGraph, nx.MultiGraph):
        graph = kind()
        graph.add_weighted_edges_from(links)
        assert listed(as_network(graph)) == by_networkx(graph)
    path = tmp_path_factory.getbasetemp() / "links.csv"
    path.write_text("source,target,sign\n" + "".join(f"{u},{v},{w}\n" for u, v, w in links))
    assert listed(as_network(path)) == listed(as_network(links)) == by_networkx(graph)


@pytest.mark.parametrize("kind", [float, np.float32])
def test_weights_add_up_exactly_and_the_changes_are_reported(kind):
    links = np.array(
        [(0, 1, 0.1), (1, 0, 0.2), (0, 1, -0.3), (1, 2, 1), (2, 1, -3), (2, 2, 1)], kind
    )
    with pytest.warns(triadyn.TriadynWarning, match="merged: 3; loops dropped: 1; .* dropped: 1"):
        graph = as_network(links).graph()
    assert (list(graph), signs(graph)) == ([0, 1, 2], {frozenset((1, 2)): -1})


@pytest.mark.parametrize("name", ["sign", "Weight", "rating"])
@pytest.mark.parametrize("value", [-1, -0.5, np.int8(-1), "-", "\u22121", "foe"])
def test_signs_in_any_spelling(name, value):
    assert as_network(nx.Graph([(0, 1, {name: value})])).is_negative.tolist() == [True]
