"""Each method of the search by itself, on weighted graphs, against every split."""

from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fast.frustration.packing import UNIT
from fast.frustration.short_cycles import ShortCycles
from tests.support import seeds
from triadyn.balance.frustration import branch_and_cut as branching
from triadyn.balance.frustration.annealing import anneal
from triadyn.balance.frustration.dense import bound_by_eigenvalue, try_all
from triadyn.balance.frustration.linear_program import Program
from triadyn.balance.frustration.reduction import Reduction, parts_of
from triadyn.balance.frustration.weighted import Part, Weighted


def drawn(seed, nodes, density, heaviest=1, is_negative=0.5):
    rng = np.random.default_rng(seed)
    pairs = np.transpose(np.triu_indices(nodes, 1)).astype(np.int32)
    ends = pairs[(rng.random(len(pairs)) < density) | (np.arange(len(pairs)) == 0)]
    weights = rng.integers(heaviest, size=len(ends)) + 1
    return Weighted(nodes, ends, rng.random(len(ends)) < is_negative, weights)


weighted = st.builds(
    drawn,
    seeds,
    st.integers(5, 12),
    st.sampled_from([0.25, 0.4, 0.7, 1]),
    st.sampled_from([1, 1, 2, 9]),
    st.sampled_from([0.5, 1]),
)


def least(graph):
    splits = np.arange(2**graph.nodes)[:, None] >> np.arange(graph.nodes) & 1
    violated = (splits[:, graph.ends[:, 0]] ^ splits[:, graph.ends[:, 1]]) != graph.is_negative
    return (violated @ graph.weights).min()


def whole(graph):
    return Part(graph, np.arange(graph.nodes))


@given(weighted, seeds)
def test_contraction_and_parts_keep_the_index(graph, seed):
    reduction = Reduction(graph)
    while reduction.contract():
        sides = np.random.default_rng(seed).random(reduction.graph.nodes) < 0.5
        expanded = graph.cost(reduction.expanded(sides))
        assert expanded == reduction.graph.cost(sides) + reduction.offset
    parts = parts_of(reduction.graph)
    assert reduction.offset + sum(least(part.graph) for part in parts) == least(graph)


def test_a_strip_of_triangles_contracts_to_nothing():
    ends = np.array([(u, u + step) for u in range(50) for step in (1, 2)][:-1], np.int32)
    reduction = Reduction(Weighted(51, ends, np.ones(99, bool), np.ones(99, np.int64)))
    while reduction.contract():
        pass
    assert (len(reduction.graph.ends), reduction.offset) == (0, 25)


@given(weighted)
def test_trying_all_finds_the_best(graph):
    list(try_all(part := whole(graph)))
    assert part.lower == part.upper == graph.cost(part.sides) == least(graph)


@given(weighted, seeds)
def test_annealing_finds_the_best_of_a_small_graph(graph, seed):
    list(islice(anneal(part := whole(graph), np.random.default_rng(seed)), 60))
    assert part.upper == graph.cost(part.sides) == least(graph)


@given(weighted, seeds)
def test_an_offer_leaves_a_split_no_worse_than_either(graph, seed):
    part, (one, other) = whole(graph), np.random.default_rng(seed).random((2, graph.nodes)) < 0.5
    part.sides = one
    part.offer(other)
    assert part.upper == graph.cost(part.sides) <= min(graph.cost(one), graph.cost(other))


@given(weighted, seeds)
def test_the_eigenvalue_gives_a_lower_bound(graph, seed):
    list(islice(bound_by_eigenvalue(part := whole(graph), np.random.default_rng(seed)), 32))
    assert part.lower <= least(graph)


def test_the_eigenvalue_bound_is_tight_for_mutual_enemies():
    part = whole(drawn(0, 40, 1, is_negative=1))
    list(bound_by_eigenvalue(part, np.random.default_rng(0)))
    assert part.lower == 2 * (20 * 19 // 2)


@given(weighted, seeds, st.floats(0, 3))
def test_cycles_are_frustrated_and_any_amounts_give_a_bound(graph, seed, scale):
    finder, sources = ShortCycles(*graph.arcs), np.arange(graph.nodes, dtype=np.int32)
    *_, (_, found) = Program.empty(len(graph.ends)).extensions(graph, finder, sources, 0)
    assert (len(found.sizes) > 0) == (least(graph) > 0)
    for links in np.split(found.links, found.sizes.cumsum())[:-1]:
        assert len(nx.find_cycle(nx.Graph(graph.ends[links].tolist()))) == len(links)
        assert graph.is_negative[links].sum() % 2
    found.amounts[:] = scale * np.random.default_rng(seed).normal(size=len(found.sizes))
    assert found.bound(graph) <= least(graph) * UNIT


@given(weighted, seeds, st.booleans())
def test_branching_ends_at_the_index_and_never_claims_more(graph, seed, rounding):
    index, part = least(graph), whole(graph)
    with pytest.MonkeyPatch.context() as patch:
        if not rounding and len(graph.ends) < 25:  # then only a leaf can lower the upper bound
            patch.setattr(branching, "round_off", lambda *_: iter(()))
        for _ in branching.Branching(part, np.random.default_rng(seed)).steps():
            assert part.lower <= index <= part.upper
    assert part.lower == part.upper == graph.cost(part.sides)


@pytest.mark.parametrize("seed", range(4))
def test_branching_agrees_with_trying_all_where_cycles_leave_a_gap(seed, monkeypatch):
    monkeypatch.setattr(branching, "_BYTES_KEPT", 2**27 if seed % 2 else 0)
    graph = drawn(seed, 24, 1)
    list(try_all(known := whole(graph)))
    search = branching.Branching(part := whole(graph), np.random.default_rng(seed))
    waiting = [len(search.waiting) for _ in search.steps()]
    assert max(waiting) > 1
    assert part.lower == part.upper == known.lower
