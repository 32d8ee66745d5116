import itertools
import json
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

import triadyn
from refimpl.balance import frustration_index
from tests.support import FALSE_ALARM
from triadyn.balance import timed_search
from triadyn.balance.bounds import Bounds
from triadyn.balance.shuffling import Index
from triadyn.balance.stopping import Stopwatch
from triadyn.common.progress import Status


def diamond(is_negative):
    graph = nx.diamond_graph()
    for number, (*_, link) in enumerate(graph.edges(data=True)):
        link["sign"] = -1 if number in is_negative else 1
    return graph


def test_against_every_arrangement_of_the_signs():
    """Each binomial test has the false-alarm rate `FALSE_ALARM`."""
    graph, shuffles = diamond((0, 2, 3)), 1000
    found = triadyn.inspect(graph, frustration=True, shuffles=shuffles, seconds=np.inf, rng=1)
    shuffled, index = found.shuffled, found.shuffled.frustration_index
    every = [diamond(is_negative) for is_negative in itertools.combinations(range(5), 3)]
    censuses = np.array([triadyn.census(each) for each in every])
    frustrated, indexes = censuses[:, 1::2].sum(axis=1), list(map(frustration_index, every))
    assert [c.expected for c in shuffled.cycles_by_negatives] == pytest.approx(censuses.mean(0))
    assert shuffled.frustrated.z == pytest.approx(-frustrated.mean() / frustrated.std(), rel=0.1)
    assert index.z == pytest.approx([-np.mean(indexes) / np.std(indexes)] * 2, rel=0.1)
    balanced_by_coins = 2**3 / 2**5  # a wrong null model: each sign by a fair coin
    for p_value, values in (shuffled.frustrated.p_value, frustrated), (index.p_value[1], indexes):
        hits = round(p_value * (shuffles + 1)) - 1
        assert binomtest(hits, shuffles, np.mean(np.equal(values, 0))).pvalue > FALSE_ALARM
        assert binomtest(hits, shuffles, balanced_by_coins).pvalue < FALSE_ALARM


def test_the_reported_seed_repeats_it_with_or_without_the_index():
    graph = triadyn.random_signs(triadyn.complete(8), rng=1)
    first = triadyn.inspect(graph, shuffles=30).shuffled
    again = triadyn.inspect(graph, shuffles=30, rng=first.seed, frustration=True).shuffled
    assert again.cycles_by_negatives == first.cycles_by_negatives
    assert triadyn.inspect(graph, shuffles=30, rng=first.seed + 1).shuffled != first
    assert "not each node's" in str(first)


@pytest.mark.parametrize("graph", [diamond(()), nx.empty_graph(2), [("a", "b", -1)]])
@pytest.mark.parametrize("shuffles", [1, 5])
def test_shuffles_that_cannot_differ_have_no_z(graph, shuffles):
    found = triadyn.inspect(graph, shuffles=shuffles, frustration=True)
    plain = json.loads(json.dumps(found.to_dict(), allow_nan=False))["shuffled"]
    assert (plain["frustrated"]["z"], plain["frustrated"]["p_value"]) == (None, 1)
    assert plain["frustration_index"]["z"] is None
    assert plain["frustration_index"]["p_value"] == {"lower": 1, "upper": 1}
    assert "z undefined" in str(found)


slack = st.sampled_from([0, 0, 0, 1, 4])


@given(st.lists(st.tuples(st.integers(5, 25), slack, slack), min_size=2, max_size=12))
def test_each_range_holds_what_complete_searches_give(values):
    known = [Bounds(value, value) for value, _, _ in values]
    loose = [Bounds(value - below, value + above) for value, below, above in values]
    exact, ranges = Index.of(known[0], known[1:]), Index.of(loose[0], loose[1:])
    for name in ("expected", "p_value", "z")[: 3 if ranges.z else 2]:
        (value, same), (lower, upper) = getattr(exact, name), getattr(ranges, name)
        assert lower - 1e-9 <= value == same <= upper + 1e-9


@pytest.mark.parametrize("seconds", [0, 400])
def test_all_the_searches_share_the_time_and_say_how_far_they_got(seconds, monkeypatch):
    ticks = itertools.count()
    monkeypatch.setattr(Stopwatch, "now", lambda _: next(ticks))
    graph = triadyn.random_signs(triadyn.complete(90), rng=1)
    with pytest.warns(triadyn.TriadynWarning, match="of the 50 shuffles: raise seconds="):
        found = triadyn.inspect(graph, frustration=True, shuffles=50, seconds=seconds, rng=1)
    assert next(ticks) < seconds + 15
    assert found.shuffled.shuffles == 50
    if index := found.shuffled.frustration_index:
        assert (index.proved, index.z, index.p_value.upper) == (0, None, 1)
        assert f"{index.shuffles} shuffles, of which 0 to the end" in str(found)
    assert (index is None) == (seconds == 0)


@pytest.mark.parametrize("interrupt", [False, True])
def test_a_second_pass_searches_the_unproved_shuffles_unless_interrupted(interrupt, monkeypatch):
    results = iter([Bounds(1, 1), Bounds(2, 5), Bounds(3, 3), Bounds(4, 4), Bounds(0, 2)])
    stopwatch = SimpleNamespace(now=lambda: 0, interrupted=False)

    def search(*_):
        bounds = next(results)
        stopwatch.interrupted = interrupt and not bounds.proved
        return bounds, None

    monkeypatch.setattr(timed_search, "search", search)
    timed = timed_search.TimedSearch(stopwatch, Status(""), seed=1, shuffles=4, seconds=1)
    found = timed._search_shuffles(SimpleNamespace(ends=None, nodes=0), np.zeros(3, bool))
    assert found == ([(1, 1)] if interrupt else [(1, 1), (2, 2), (3, 3), (4, 4)])
