"""What holds for every signed graph, and so for every state that an engine reaches."""

import pytest
from hypothesis import given

import triadyn
from refimpl.balance import factions, frustration_index, violating_links
from tests.agreement.cases import cases
from tests.invariants.support import both_engines, cycles_of, frustrated
from tests.support import examples, graphs, ks, lattices, signed, signs


@given(signed(graphs(6)))
def test_two_factions_exist_exactly_when_cycles_of_every_length_are_balanced(graph):
    """This is Harary's structure theorem, for any graph."""
    balanced = all(triadyn.is_frozen(graph, length) for length in range(3, 7))
    assert (triadyn.factions(graph) is not None) == balanced


@given(signed(graphs()))
def test_the_frustration_index_is_zero_exactly_for_two_factions(graph):
    """No link has to be flipped to reach two factions if and only if they exist already."""
    groups = factions(graph)
    assert (frustration_index(graph) == 0) == (groups is not None)
    assert groups is None or violating_links(graph, groups[0]) == []


@both_engines
@examples(30)
@given(case=cases(max_time=20))
def test_two_factions_have_no_frustrated_cycle(engine, case):
    """A cycle crosses between two factions an even number of times, so it is balanced."""
    result = case.simulate(engine)
    end = result.graph()
    assert result.runs["two_factions"][0] == (triadyn.factions(end) is not None)
    assert not (result.runs["two_factions"][0] and frustrated(end, cycles_of(end, result.k)))


@given(signed(graphs(6)), ks)
def test_the_census_counts_every_cycle_once(graph, k):
    """The numbers of cycles with 0, 1, ..., k negative links add up to the number of cycles."""
    assert sum(triadyn.census(graph, k)) == len(triadyn.k_cycles(graph, k))


@both_engines
@examples(20)
@given(case=cases(max_time=2))
def test_an_engines_census_counts_every_cycle_once(engine, case):
    """At any time, the fractions of cycles with 0, 1, ..., k negative links add up to 1."""
    result = case.simulate(engine, times=[0, 0.5, 2])
    total = sum(result.series[f"share_{negative}"] for negative in range(result.k + 1))
    assert total.to_numpy() == pytest.approx(1 if result.cycles else 0)


@given(signed(graphs() | lattices))
def test_cluster_sizes_add_up_to_the_negative_links(graph):
    """Every negative link belongs to exactly one cluster."""
    assert sum(triadyn.cluster_sizes(graph)) == list(signs(graph).values()).count(-1)


@both_engines
@examples(30)
@given(case=cases())
def test_an_engines_clusters_add_up_to_the_negative_links(engine, case):
    """The clusters that an engine reports hold every negative link of its final state once."""
    result = case.simulate(engine)
    run, end = result.runs.iloc[0], result.graph()
    sizes = triadyn.cluster_sizes(end)
    assert run["negative"] == sum(sizes) == list(signs(end).values()).count(-1)
    assert (run["clusters"], run["largest"]) == (len(sizes), max(sizes, default=0))
    assert run["sum_squares"] == sum(size**2 for size in sizes)
