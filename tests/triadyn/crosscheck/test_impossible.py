"""The reason that `check` gives for a flip that the rule could not have made."""

import networkx as nx
import pandas as pd
import pytest

import triadyn


def first_impossible_flip(balanced, frustrated, **rule):
    """Check a log that flips the link a - b, which lies on so many triangles of each kind."""
    graph = nx.Graph()
    graph.add_edge("a", "b", sign=1)
    for number, sign in enumerate([1] * balanced + [-1] * frustrated):
        graph.add_edge("a", f"c{number}", sign=1)
        graph.add_edge("b", f"c{number}", sign=sign)
    log = pd.DataFrame({"u": ["a"], "v": ["b"]})
    return triadyn.check(graph, log=log, rng=1, progress=False, **rule).impossible


@pytest.mark.parametrize(
    ("balanced", "frustrated", "change"), [(2, 1, "+1"), (5, 2, "+3"), (2, 0, "+2")]
)
def test_the_constrained_rule_cannot_add_frustrated_cycles(balanced, frustrated, change):
    found = first_impossible_flip(balanced, frustrated, rule="constrained")
    assert found["reason"] == f"that would change the number of frustrated cycles by {change}"


@pytest.mark.parametrize(("balanced", "frustrated"), [(1, 1), (1, 2)])
def test_the_constrained_rule_can_keep_or_lower_their_number(balanced, frustrated):
    assert first_impossible_flip(balanced, frustrated, rule="constrained") is None


def test_the_local_rule_cannot_flip_a_positive_link_when_p_is_one():
    found = first_impossible_flip(1, 1, p=1)
    assert found["reason"] == "the rule gives it the probability 0"


def test_the_cycles_are_listed_with_their_signs_and_the_frustrated_ones_first():
    found = first_impossible_flip(2, 1, rule="constrained")
    assert [cycle["frustrated"] for cycle in found["cycles"]] == [True, False, False]
    for cycle in found["cycles"]:
        nodes = cycle["nodes"]
        sides = [{node, nodes[(place + 1) % 3]} for place, node in enumerate(nodes)]
        assert cycle["signs"] == [-1 if side == {"b", "c2"} else 1 for side in sides]
    assert "Its cycles: c2, a, b (+ + -, frustrated); c0, a, b (+ + +, balanced)" in found["text"]


@pytest.mark.parametrize(("cycles", "ending"), [(6, "balanced)"), (8, "balanced); and 2 more")])
def test_the_text_shows_six_cycles_at_most(cycles, ending):
    found = first_impossible_flip(cycles, 0, p=0.5)
    assert len(found["cycles"]) == cycles
    assert found["text"].count("balanced") == 6
    assert found["text"].endswith(ending)
