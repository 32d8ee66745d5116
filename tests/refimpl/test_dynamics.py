import copy
from itertools import islice

import networkx as nx
import pytest
from hypothesis import given

import triadyn
from refimpl.clock import attempts_by
from refimpl.cycles import links_of, signs_of
from refimpl.replay import replay
from refimpl.rules.local import Local
from tests.support import graphs, ks, lattices, ps, seeds, signed


@given(signed(graphs(6)), ks, ps, seeds)
def test_an_attempt_flips_one_link_of_a_frustrated_cycle_and_balances_it(start, k, p, seed):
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


@given(signed(lattices), ps, seeds)
def test_frustrated_faces_are_even_and_diffuse_or_annihilate(start, p, seed):
    for event in islice(triadyn.events(start, p=p, rng=seed), 2000):
        assert event.before % 2 == 0
        assert event.after - event.before in (0, -2)


def test_frustration_can_grow_elsewhere():
    events = islice(triadyn.events(triadyn.complete(8), p=0.3, rng=1), 200)
    assert any(event.after > event.before for event in events)


@pytest.mark.parametrize(
    ("cycle", "link", "p", "cause"),
    [
        ((0, 1, 2), (1, 2), 1, "cannot flip"),
        ((0, 1, 2), (0, 1), 0, "cannot flip"),
        ((0, 1, 2), (0, 3), 0.5, "cannot flip"),
        ((1, 2, 3), (1, 2), 0.5, "cannot flip"),
        ((0, 1, 2, 3), (0, 1), 0.5, "not one of the cycles"),
    ],
)
def test_replay_refuses_what_the_rule_cannot_do(cycle, link, p, cause):
    start = triadyn.random_signs(triadyn.complete(4), positive=1)
    start[0][1]["sign"] = -1
    with pytest.raises(ValueError, match=cause):
        replay(start, triadyn.k_cycles(start), [(links_of(cycle), link)], Local(p))


def test_a_time_is_not_rounded_down_to_the_attempt_before():
    assert [attempts_by(n / 100, 100) for n in range(200)] == list(range(200))
