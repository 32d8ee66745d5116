import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import triadyn
from refimpl.cycles import signs_of
from tests.support import completes, graphs, ks, lattices, seeds, signed


@given(signed(st.one_of(graphs(), lattices)), st.integers(3, 5), st.data())
def test_flipping_all_links_of_a_node_keeps_every_cycles_sign(graph, k, data):
    node, switched = data.draw(st.sampled_from(list(graph))), graph.copy()
    for other in graph[node]:
        switched[node][other]["sign"] *= -1
    for cycle in triadyn.k_cycles(graph, k):
        assert signs_of(graph, cycle).count(-1) % 2 == signs_of(switched, cycle).count(-1) % 2
    assert (triadyn.factions(graph) is None) == (triadyn.factions(switched) is None)


@given(completes, st.floats(0.4, 1), seeds)
def test_a_frozen_complete_graph_is_two_factions(graph, p, seed):
    frozen = triadyn.simulate(graph, p=p, runs=1, rng=seed, engine="reference").graph()
    first, second = triadyn.factions(frozen)
    assert first | second == set(graph)
    assert all(
        (sign > 0) == ((u in first) == (v in first)) for u, v, sign in frozen.edges(data="sign")
    )


@given(signed(graphs(6)), ks)
def test_factions_exist_when_cycles_of_every_length_are_balanced(graph, k):
    balanced = all(triadyn.is_frozen(graph, length) for length in range(3, 7))
    assert (triadyn.factions(graph) is not None) == balanced
    assert sum(triadyn.census(graph, k)) == len(triadyn.k_cycles(graph, k))


@pytest.mark.parametrize("sector", range(4))
def test_a_frozen_torus_is_two_factions_in_one_sector_only(sector):
    graph = triadyn.square(4)
    for u, v in graph.edges:
        crosses = {3: sector & 1, 12: sector & 2}.get(abs(u - v))
        graph[u][v]["sign"] = -1 if crosses else 1
    assert triadyn.is_frozen(graph)
    assert triadyn.sector(graph) == sector
    assert (triadyn.factions(graph) is not None) == (sector == 0)


def test_what_has_no_sector_or_no_signs():
    with pytest.raises(ValueError, match="frozen"):
        triadyn.sector(triadyn.random_signs(triadyn.square(6), rng=1))
    with pytest.raises(ValueError, match="no signs"):
        triadyn.census(nx.complete_graph(3))
