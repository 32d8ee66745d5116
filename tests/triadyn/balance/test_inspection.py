import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import triadyn
from refimpl.balance import census, factions
from refimpl.cycles import k_cycles
from tests.support import completes, graphs, ks, lattices, seeds, signed

diluted = st.builds(lambda graph, seed: triadyn.dilute(graph, 0.6, rng=seed), lattices, seeds)


@given(signed(st.one_of(graphs(), lattices, completes, diluted)), ks)
def test_the_arrays_give_what_the_reference_does(graph, k):
    found, groups = triadyn.inspect(graph, k=k), factions(graph)
    assert found.cycles_by_negatives == census(graph, k_cycles(graph, k), k)
    assert found.two_factions == (groups is not None)
    assert found.factions == (groups and tuple([n for n in graph if n in g] for g in groups))


def test_each_component_starts_in_the_first_faction():
    graph = nx.empty_graph("zcabyx")
    graph.add_edges_from([("a", "b"), ("b", "c"), ("x", "y")], sign=-1)
    assert triadyn.inspect(graph).factions == (["z", "c", "a", "y"], ["b", "x"])


@pytest.mark.parametrize("nodes", [0, 1, 3])
def test_a_graph_without_links_is_one_faction(nodes):
    found = triadyn.inspect(nx.empty_graph(nodes))
    assert (found.negative, found.frozen, found.factions) == (0, True, (list(range(nodes)), []))


def test_without_signs_only_the_cycles_are_counted():
    found = triadyn.inspect(nx.complete_graph(5))
    assert (found.cycles, found.negative, found.two_factions) == (10, None, None)
