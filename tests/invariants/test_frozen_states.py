"""What the states are like in which the dynamics stops."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import stats

import triadyn
from tests.agreement.cases import Case, cases, tori
from tests.invariants.support import REPAIRING_RULES, both_engines, cycles_of, frustrated
from tests.support import FALSE_ALARM, examples, signs


@both_engines
@examples(40)
@given(case=cases(rules=REPAIRING_RULES))
def test_a_run_is_frozen_exactly_when_no_cycle_is_frustrated(engine, case):
    """Under the local and the constrained rule, a run counts as frozen if and only if all its
    k-cycles are balanced. A jammed run still has a frustrated cycle."""
    result = case.simulate(engine)
    end = result.graph()
    remaining = frustrated(end, cycles_of(end, result.k))
    assert result.frozen == (not remaining) == triadyn.is_frozen(end, result.k)
    assert remaining or not result.jammed


@both_engines
@examples(30)
@given(case=cases(rules=[*REPAIRING_RULES, "own rule"], max_time=100))
def test_a_frozen_or_jammed_state_is_absorbing(engine, case):
    """A run that starts where another one stopped makes no flip, and ends at time 0."""
    first = case.simulate("fast")
    assume(first.frozen or first.jammed)
    rule = {name: case.options.get(name) for name in ("rule", "p")}
    again = Case(first.graph(), rule | {"k": first.k}, case.seed + 1).simulate(engine)
    assert (again.frozen, again.jammed) == (first.frozen, first.jammed)
    assert (again.runs["time"][0], again.runs["flips"][0]) == (0, 0)
    assert signs(again.graph()) == signs(first.graph())


@both_engines
@examples(30)
@given(case=cases(["complete"], REPAIRING_RULES, k=3, keep=1, max_time=1000))
def test_a_frozen_complete_graph_is_two_factions(engine, case):
    """If every triad of a complete graph is balanced, its nodes split into two factions, with
    positive links inside each and negative links between them (Harary's structure theorem)."""
    result = case.simulate(engine)
    assume(result.frozen)
    end = result.graph()
    first, second = triadyn.factions(end)
    assert first | second == set(end)
    for u, v, sign in end.edges(data="sign"):
        assert (sign > 0) == ((u in first) == (v in first))
    assert result.runs["two_factions"][0]


@both_engines
@examples(20)
@given(case=tori(["local"], p=st.floats(0.3, 0.7), max_time=100))
def test_a_frozen_torus_is_two_factions_exactly_in_sector_0(engine, case):
    """Every face of a torus can be balanced while a loop around it is negative. A frozen torus is
    two factions if and only if both kinds of loop are positive, which is sector 0."""
    result = case.simulate(engine)
    assume(result.frozen)
    run, end = result.runs.iloc[0], result.graph()
    assert run["sector"] == triadyn.sector(end)
    assert run["two_factions"] == (triadyn.factions(end) is not None) == (run["sector"] == 0)


@both_engines
@pytest.mark.parametrize("sector", range(4))
def test_each_of_the_four_sectors_has_a_frozen_state(engine, sector):
    """Making all links across a seam of the torus negative keeps every face balanced, and makes
    the loops that cross this seam negative. The two seams give four sectors."""
    graph = triadyn.square(4)
    for u, v in graph.edges:
        on_a_negative_seam = {3: sector & 1, 12: sector & 2}.get(abs(u - v))
        graph[u][v]["sign"] = -1 if on_a_negative_seam else 1
    assert triadyn.is_frozen(graph)
    assert triadyn.sector(graph) == sector
    assert (triadyn.factions(graph) is not None) == (sector == 0)
    run = Case(graph, {"p": 0.5}).simulate(engine).runs.iloc[0]
    assert (run["frozen"], run["sector"], run["two_factions"]) == (True, sector, sector == 0)


@pytest.mark.parametrize(("p", "uniform"), [(1 / 3, True), (0.6, False)])
@pytest.mark.parametrize(("engine", "size", "runs"), [("reference", 4, 100), ("fast", 7, 4000)])
def test_at_p_one_third_all_frozen_states_are_equally_likely(engine, size, runs, p, uniform):
    """At p = 1/3 the local rule flips each link of a frustrated triad with the same probability,
    so a random start ends in every frozen state equally often. The links are then pairwise
    independent and negative half of the time, and the four sectors are equally likely.

    Each of the two tests has a false-alarm rate of 1e-4, and rejects p = 0.6.
    """
    result = Case("triangular", {"size": size, "p": p}).simulate(engine, runs)
    z = (result.runs["negative"].mean() - result.links / 2) / np.sqrt(result.links / 4 / runs)
    assert (2 * stats.norm.sf(abs(z)) > FALSE_ALARM) == uniform
    sectors = np.bincount(result.runs["sector"], minlength=4)
    assert (stats.chisquare(sectors).pvalue > FALSE_ALARM) == uniform


def test_at_p_one_third_the_exact_chain_is_uniform_too():
    """The octahedron has 32 frozen states, and at p = 1/3 each has the probability 1/32."""
    states = triadyn.exact(nx.octahedral_graph(), p=1 / 3).states
    assert states["probability"].to_numpy() == pytest.approx(1 / 32)


def three_cliques(size):
    """Build three cliques of positive links, with negative links between them."""
    pairs = combinations(range(3 * size), 2)
    return nx.Graph((u, v, {"sign": 1 if u % 3 == v % 3 else -1}) for u, v in pairs)


@both_engines
@pytest.mark.parametrize("size", [3, 10])
@pytest.mark.parametrize("isolated_nodes", [[], ["alone"]])
def test_three_equal_cliques_are_jammed(engine, size, isolated_nodes):
    """Among three equal factions every flip would raise the frustration, so the constrained rule
    is jammed at once. One negative link inside a faction sets it moving again.

    An isolated node changes nothing, but takes the fast engine to its kernel for any graph.
    """
    graph = three_cliques(size)
    graph.add_nodes_from(isolated_nodes)
    case = Case(graph, {"rule": "constrained"})
    result = case.simulate(engine, runs=2, max_time=float("inf"))
    assert (result.jammed, result.frozen, result.runs["time"].max()) == (2, 0, 0)
    assert (result.time, result.unfrozen_negative_fraction) == (None, None)
    graph[0][3]["sign"] = -1
    run = case.simulate(engine, max_time=1e12).runs.iloc[0]
    assert run["flips"] > 0
    assert run["jammed"] or run["frozen"]
