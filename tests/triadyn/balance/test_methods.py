"""Test each method of the search by itself, on weighted graphs, against brute force."""

from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fast.frustration.packing import UNIT
from fast.frustration.short_cycles import ShortCycleFinder
from tests.support import seeds
from triadyn.balance.frustration import branch_and_cut, dense
from triadyn.balance.frustration.annealing import anneal
from triadyn.balance.frustration.dense import bound_by_eigenvalue, solve_exactly
from triadyn.balance.frustration.linear_program import CyclePacking
from triadyn.balance.frustration.reduction import Reduction, components_of
from triadyn.balance.frustration.weighted import Component, WeightedGraph


def random_graph(seed, nodes, density, heaviest=1, negative_fraction=0.5):
    rng = np.random.default_rng(seed)
    pairs = np.transpose(np.triu_indices(nodes, 1)).astype(np.int32)
    ends = pairs[(rng.random(len(pairs)) < density) | (np.arange(len(pairs)) == 0)]
    weights = rng.integers(heaviest, size=len(ends)) + 1
    return WeightedGraph(nodes, ends, rng.random(len(ends)) < negative_fraction, weights)


weighted = st.builds(
    random_graph,
    seeds,
    st.integers(5, 12),
    st.sampled_from([0.25, 0.4, 0.7, 1]),
    st.sampled_from([1, 1, 2, 9]),
    st.sampled_from([0.5, 1]),
)


def brute_force_index(graph):
    splits = np.arange(2**graph.nodes)[:, None] >> np.arange(graph.nodes) & 1
    violated = (splits[:, graph.ends[:, 0]] ^ splits[:, graph.ends[:, 1]]) != graph.is_negative
    return (violated @ graph.weights).min()


def as_component(graph):
    return Component(graph, np.arange(graph.nodes))


@given(weighted, seeds)
def test_contraction_and_components_keep_the_index(graph, seed):
    reduction = Reduction(graph)
    while reduction.contract():
        sides = np.random.default_rng(seed).random(reduction.graph.nodes) < 0.5
        expanded = graph.cost(reduction.expand(sides))
        assert expanded == reduction.graph.cost(sides) + reduction.offset
    components = components_of(reduction.graph)
    assert reduction.offset + sum(
        brute_force_index(component.graph) for component in components
    ) == brute_force_index(graph)


def test_a_strip_of_triangles_contracts_to_nothing():
    ends = np.array([(u, u + step) for u in range(50) for step in (1, 2)][:-1], np.int32)
    reduction = Reduction(WeightedGraph(51, ends, np.ones(99, bool), np.ones(99, np.int64)))
    while reduction.contract():
        pass
    assert (len(reduction.graph.ends), reduction.offset) == (0, 25)


@given(weighted)
def test_russian_doll_search_finds_the_best(graph):
    list(solve_exactly(component := as_component(graph)))
    assert (
        component.lower
        == component.upper
        == graph.cost(component.sides)
        == brute_force_index(graph)
    )


@given(weighted, seeds)
def test_annealing_finds_the_best_of_a_small_graph(graph, seed):
    list(islice(anneal(component := as_component(graph), np.random.default_rng(seed)), 60))
    assert component.upper == graph.cost(component.sides) == brute_force_index(graph)


@given(weighted, seeds)
def test_combining_two_splits_gives_one_no_worse_than_either(graph, seed):
    component, (one, other) = (
        as_component(graph),
        np.random.default_rng(seed).random((2, graph.nodes)) < 0.5,
    )
    component.sides = one
    component.improve_with(other)
    assert component.upper == graph.cost(component.sides) <= min(graph.cost(one), graph.cost(other))


@given(weighted, seeds)
def test_the_eigenvalue_gives_a_lower_bound(graph, seed):
    list(
        islice(
            bound_by_eigenvalue(component := as_component(graph), np.random.default_rng(seed)), 32
        )
    )
    assert component.lower <= brute_force_index(graph)


def test_the_eigenvalue_bound_is_tight_when_all_links_are_negative():
    component = as_component(random_graph(0, 40, 1, negative_fraction=1))
    list(bound_by_eigenvalue(component, np.random.default_rng(0)))
    assert component.lower == 2 * (20 * 19 // 2)


@given(weighted, seeds, st.floats(0, 3))
def test_cycles_are_frustrated_and_any_amounts_give_a_bound(graph, seed, scale):
    finder, sources = ShortCycleFinder(*graph.arcs), np.arange(graph.nodes, dtype=np.int32)
    *_, (_, found) = CyclePacking.empty(len(graph.ends)).add_short_cycles(graph, finder, sources, 0)
    assert (len(found.sizes) > 0) == (brute_force_index(graph) > 0)
    for links in np.split(found.links, found.sizes.cumsum())[:-1]:
        assert len(nx.find_cycle(nx.Graph(graph.ends[links].tolist()))) == len(links)
        assert graph.is_negative[links].sum() % 2
    found.amounts[:] = scale * np.random.default_rng(seed).normal(size=len(found.sizes))
    assert found.lower_bound(graph) <= brute_force_index(graph) * UNIT


@given(weighted, seeds, st.booleans())
def test_branching_ends_at_the_index_and_never_claims_more(graph, seed, rounding):
    index, component = brute_force_index(graph), as_component(graph)
    with pytest.MonkeyPatch.context() as patch:
        if not rounding and len(graph.ends) < 25:  # then only a leaf can lower the upper bound
            patch.setattr(branch_and_cut, "round_to_split", lambda *_: iter(()))
        for _ in branch_and_cut.BranchAndCut(component, np.random.default_rng(seed)).steps():
            assert component.lower <= index <= component.upper
    assert component.lower == component.upper == graph.cost(component.sides)


@pytest.mark.parametrize("seed", range(4))
def test_branching_agrees_with_russian_doll_search_where_cycles_leave_a_gap(seed, monkeypatch):
    monkeypatch.setattr(branch_and_cut, "_MAX_BYTES_WAITING", 2**27 if seed % 2 else 0)
    graph = random_graph(seed, 24, 1)
    list(solve_exactly(known := as_component(graph)))
    search = branch_and_cut.BranchAndCut(
        component := as_component(graph), np.random.default_rng(seed)
    )
    waiting = [len(search.waiting) for _ in search.steps()]
    assert max(waiting) > 1
    assert component.lower == component.upper == known.lower


def test_russian_doll_search_can_pause_after_every_step(monkeypatch):
    monkeypatch.setattr(dense, "_BRANCHES_PER_STEP", 1)
    graph = random_graph(0, 10, 1, heaviest=9)
    component = as_component(graph)
    assert len(list(solve_exactly(component))) > graph.nodes
    assert component.lower == component.upper == brute_force_index(graph)
