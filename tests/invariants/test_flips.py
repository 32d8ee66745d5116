"""What a single attempt can do, and what that means for the number of frustrated cycles."""

import copy
from collections import Counter
from itertools import chain, islice

import networkx as nx
import numpy as np
from hypothesis import assume, given

import triadyn
from refimpl.cycles import links_of, signs_of
from tests.agreement.cases import Case, cases, tori
from tests.invariants.support import (
    REPAIRING_RULES,
    both_engines,
    changed_links,
    counts_by_attempt,
    cycles_of,
    first_attempts,
    frustrated,
)
from tests.support import examples, graphs, ks, lattices, ps, seeds, signed


@both_engines
@examples(25)
@given(case=cases().filter(lambda case: case.options["update"] != "synchronous"))
def test_a_flip_toggles_exactly_the_cycles_through_its_link(engine, case):
    """An attempt flips at most one link. That balances the frustrated cycles through the link,
    frustrates the balanced ones through it, and leaves every other cycle as it was.
    The attempts of a synchronous step cannot be seen one by one."""
    cycles = cycles_of(case.start(engine), case.model().k)
    for attempt in first_attempts(case, engine):
        assert len(attempt.flipped) <= 1
        through = {cycle for cycle in cycles if cycle & attempt.flipped}
        repaired = frustrated(attempt.state, through)
        assert attempt.change == len(through - repaired) - len(repaired)


@both_engines
@examples(20)
@given(case=cases(rules=REPAIRING_RULES))
def test_only_a_link_of_a_frustrated_cycle_flips(engine, case):
    """Under the local and the constrained rule, a link flips only if it lies in a frustrated
    cycle."""
    cycles = cycles_of(case.start(engine), case.model().k)
    for attempt in first_attempts(case, engine, count=4):
        assert attempt.flipped <= set().union(*frustrated(attempt.state, cycles))


@given(signed(graphs(6)), ks, ps, seeds)
def test_the_local_rule_balances_the_cycle_that_it_picks(start, k, p, seed):
    """The local rule flips one link of the picked cycle if that is frustrated, and else none. So
    the cycle is balanced afterwards. Only the reference tells which cycle an idle attempt picked;
    the replay in tests/agreement holds the flips of the fast engine to the same rule."""
    untouched, state = copy.deepcopy(start), start.copy()
    for count, event in enumerate(islice(triadyn.events(start, p=p, k=k, rng=seed), 40), start=1):
        assert event.attempt == count
        assert event.before == sum(triadyn.census(state, k)[1::2]) > 0
        assert (event.link is not None) == (signs_of(state, event.cycle).count(-1) % 2 == 1)
        if event.link is not None:
            assert event.link in links_of(event.cycle)
            state.edges[event.link]["sign"] *= -1
        assert signs_of(state, event.cycle).count(-1) % 2 == 0
        assert event.after == sum(triadyn.census(state, k)[1::2])
    assert nx.utils.graphs_equal(start, untouched)


@both_engines
@examples(40)
@given(case=cases(rules=[*REPAIRING_RULES, "own rule"]))
def test_a_link_in_no_cycle_never_changes(engine, case):
    """Under a rule that picks cycles, such as the local rule, a link that lies in no k-cycle keeps
    the sign with which it started."""
    start, end = case.start(engine), case.simulate(engine).graph()
    assert changed_links(start, end) <= set().union(*cycles_of(start, case.model().k))


@both_engines
def test_the_heat_bath_does_change_links_in_no_cycle(engine):
    """The heat bath picks links, so it flips those of a tree too."""
    case = Case(nx.path_graph(40), {"rule": "heat-bath", "temperature": 1, "max_time": 3})
    assert changed_links(case.start(engine), case.simulate(engine).graph())


@both_engines
@examples(20)
@given(case=tori())
def test_a_torus_has_an_even_number_of_frustrated_faces(engine, case):
    """Every link of a torus lies in two faces, so the product of the signs of all faces is +1.
    Under any rule, the number of frustrated faces is therefore even at all times."""
    frustration, _ = counts_by_attempt(case, engine, 100)
    assert set(frustration % 2) == {0}


@both_engines
@examples(20)
@given(case=tori(["local"]))
def test_frustrated_faces_diffuse_or_annihilate_in_pairs(engine, case):
    """On a torus, the local rule moves a face's frustration to a neighbouring face, or removes it
    from both. So each attempt changes the number of frustrated faces by 0 or -2."""
    frustration, _ = counts_by_attempt(case, engine, 200)
    assert set(np.diff(frustration)) <= {0, -2}


@given(signed(lattices), ps, seeds)
def test_the_events_of_a_long_run_on_a_torus_obey_both_statements(start, p, seed):
    """The frustrated faces stay even in number, and change by 0 or -2, until the torus freezes."""
    for event in islice(triadyn.events(start, p=p, rng=seed), 2000):
        assert event.before % 2 == 0
        assert event.after - event.before in (0, -2)


@both_engines
@examples(30)
@given(case=cases(rules=["local"]))
def test_frustration_never_grows_where_links_lie_in_at_most_two_cycles(engine, case):
    """The local rule balances one cycle through the flipped link. If no link lies in more than two
    cycles, it frustrates at most one other, so the number of frustrated cycles never grows."""
    cycles = cycles_of(case.start(engine), case.model().k)
    assume(cycles and max(Counter(chain.from_iterable(cycles)).values()) <= 2)
    frustration, _ = counts_by_attempt(case, engine, 100)
    assert np.diff(frustration).max() <= 0


@both_engines
def test_frustration_can_grow_elsewhere(engine):
    """On a complete graph a link lies in many triads, and the local rule can frustrate more of
    them than it balances."""
    frustration, _ = counts_by_attempt(Case("complete", {"size": 8, "p": 0.3}), engine, 200)
    assert np.diff(frustration).max() > 0


@both_engines
@examples(40)
@given(case=cases(rules=["constrained"]))
def test_the_constrained_rule_never_raises_frustration(engine, case):
    """Under the constrained rule, the number of frustrated cycles never grows on any graph."""
    frustration, _ = counts_by_attempt(case, engine, 60)
    assert np.diff(frustration).max() <= 0


@both_engines
@examples(20)
@given(case=cases(rules=["local"], p=1))
def test_at_p_1_no_link_turns_negative(engine, case):
    """At p = 1 the local rule flips only negative links, so their number never grows."""
    _, negative = counts_by_attempt(case, engine, 100)
    assert set(np.diff(negative)) <= {0, -1}
