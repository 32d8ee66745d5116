import networkx as nx
import pytest

import triadyn
from refimpl.rules.local import Local
from tests.support import signs


def weak_balance(signs):
    return [(signs.count(-1) == 1) / 3] * 3


def test_the_local_rule_as_a_function_is_the_local_rule():
    own = triadyn.exact("complete", size=5, k=4, rule=Local(0.3).proposal)
    assert (own.time, own.p_inf) == pytest.approx((1.413877179, 0.760718219), abs=1e-8)


@pytest.mark.parametrize("engine", ["reference", "fast"])
def test_weak_balance_ends_in_positive_cliques(engine):
    result = triadyn.simulate("complete", size=6, rule=weak_balance, runs=30, rng=1, engine=engine)
    counts = set()
    for run in range(result.frozen):
        friends = nx.empty_graph(6)
        friends.add_edges_from(link for link, sign in signs(result.graph(run)).items() if sign > 0)
        groups = list(nx.connected_components(friends))
        assert all(friends.degree[node] == len(group) - 1 for group in groups for node in group)
        assert result.runs["two_factions"][run] == (len(groups) <= 2)
        counts.add(len(groups))
    assert (result.frozen, max(counts) > 2) == (30, True)


def test_a_rule_that_needs_a_first_link_gets_a_random_one():
    def first_negative(signs):
        return [signs.count(-1) % 2 == 1 and i == signs.index(-1) for i in range(3)]

    with pytest.warns(triadyn.TriadynWarning, match="no first link"):
        own = triadyn.exact("complete", size=4, rule=first_negative)
    assert own.time == pytest.approx(triadyn.exact("complete", size=4, p=1).time)


@pytest.mark.parametrize(
    "answer", [[0.5] * 3, [0.1, 0.1], [-0.1, 0, 0], [float("nan"), 0, 0], None, "abc", 0.3]
)
def test_an_answer_that_is_not_probabilities_is_refused(answer):
    with pytest.raises(ValueError, match=r"must return 3 probabilities.*\(1, 1, 1\)"):
        triadyn.simulate("complete", size=4, rule=lambda signs: answer)


def test_other_faults_of_a_rule_are_named():
    with pytest.raises(ValueError, match="raised IndexError"):
        triadyn.simulate("complete", size=4, rule=lambda signs: signs[5])
    with pytest.raises(ValueError, match="up to 12"):
        triadyn.simulate("complete", size=40, k=30, rule=weak_balance)
    with pytest.raises(ValueError, match="does not use p="):
        triadyn.simulate("complete", size=4, p=0.5, rule=weak_balance)
