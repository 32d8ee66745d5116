import igraph as ig
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import triadyn
from refimpl.cycles import links_of
from tests.support import graphs, seeds


def as_links(cycles):
    return {frozenset(map(frozenset, links_of(cycle))) for cycle in cycles}


sparse = st.builds(nx.gnm_random_graph, st.integers(8, 16), st.integers(8, 22), seeds)


@settings(max_examples=300)
@given(st.one_of(graphs(), sparse), st.integers(3, 8), st.randoms(use_true_random=False))
def test_igraph_finds_what_networkx_finds_in_any_order_of_nodes(graph, k, random):
    shuffled = nx.empty_graph(random.sample(list(graph), len(graph)))
    shuffled.add_edges_from(graph.edges)
    found = triadyn.k_cycles(shuffled, k)
    expected = [cycle for cycle in nx.simple_cycles(graph, length_bound=k) if len(cycle) == k]
    assert len(found) == len(expected)
    assert as_links(found) == as_links(expected)


def test_an_igraph_graph():
    assert len(triadyn.k_cycles(ig.Graph.Famous("Petersen"), 6)) == 10


def test_the_budget_refuses_and_can_be_raised():
    with pytest.raises(ValueError, match="budget"):
        triadyn.k_cycles(nx.barabasi_albert_graph(3000, 4, seed=1), 7)
    with pytest.raises(ValueError, match="budget"):
        triadyn.k_cycles(triadyn.complete(8), 5, budget=1000)
    assert len(triadyn.k_cycles(triadyn.complete(8), 5, budget=10_000)) == 672


def test_the_budget_counts_the_start_up_of_a_search_on_many_nodes():
    """A ring has few paths, but the search takes a time of its nodes squared."""
    with pytest.raises(ValueError, match="budget"):
        triadyn.k_cycles(nx.cycle_graph(2000), 4, budget=10**5)
    assert triadyn.k_cycles(nx.cycle_graph(500), 4, budget=10**5) == []


def test_hubs_without_cycles_and_long_rings_cost_nothing():
    assert triadyn.k_cycles(nx.star_graph(20_000), 4) == []
    assert len(triadyn.k_cycles(nx.cycle_graph(300), 300)) == 1
