"""The checks of agreement can fail: they tell an engine from a model that is slightly different."""

import networkx as nx
import pytest

from tests.agreement.cases import Case
from tests.agreement.support import (
    check_replay,
    differences_from_exact,
    disagreements,
    exact_distributions,
)
from tests.fast.helpers import davis, hesitant
from validation.engines import JAMMING

HEAT_BATH = {"rule": "heat-bath", "temperature": 2}


@pytest.mark.parametrize(
    ("graph", "options", "wrong"),
    [
        # The exact chain judges these, and sees small errors.
        ("complete", {"size": 5, "p": 0.3}, {"p": 0.35}),
        ("complete", {"size": 5, "k": 4, "p": 0.3}, {"positive": 0.55}),
        ("complete", {"size": 5, **HEAT_BATH}, {"temperature": 2.4}),
        ("complete", {"size": 5, "p": 0.3, "update": "sequential"}, {"update": "random"}),
        ("complete", {"size": 4, "p": 0.3, "update": "shuffled"}, {"update": "random"}),
        ("complete", {"size": 4, **HEAT_BATH}, {"rule": "metropolis"}),
        ("complete", {"size": 5, "update": "synchronous", **HEAT_BATH}, {"update": "sequential"}),
        # The few runs of the reference judge these, and see only larger ones.
        (nx.octahedral_graph(), {"rule": "constrained"}, {"rule": "local", "p": 1 / 3}),
        ("triangular", {"size": 5, "p": 0.3}, {"p": 0.5}),
        ("triangular", {"size": 3, "boundary": "periodic", "p": 0.6}, {"p": 0.3}),
        ("square", {"size": 5, "keep": 0.8, "p": 0.5}, {"keep": 0.9}),
        ("cubic", {"size": 3, **HEAT_BATH}, {"temperature": 3}),
        ("erdos-renyi", {"size": 8, "degree": 6, "rule": "constrained"}, {"rule": hesitant}),
    ],
)
def test_the_comparison_of_drawn_cases_rejects_a_wrong_model(graph, options, wrong):
    """The samples are as large as those of the cases that hypothesis draws."""
    case = Case(graph, options | {"max_time": 1.5})
    assert disagreements(case.model(), 1, truth=case.changed(**wrong).model())


@pytest.mark.parametrize(
    ("graph", "options", "wrong"),
    [
        ("square", {"size": 3, "p": 0.6, "max_time": 0.5}, {"p": 0.65}),
        ("square", {"size": 3, "p": 0.6, "max_time": 3}, {"p": 0.65}),
        (JAMMING, {"rule": "constrained", "max_time": 10}, {"rule": "local", "p": 1 / 3}),
        ("complete", {"size": 5, "rule": "constrained", "max_time": 10}, {"rule": davis}),
        ("complete", {"size": 6, "rule": davis, "max_time": 5}, {"rule": "constrained"}),
    ],
)
def test_a_larger_chain_accepts_its_kernel_and_rejects_a_wrong_model(graph, options, wrong):
    case = Case(graph, options)
    distributions = exact_distributions(case.model())
    assert differences_from_exact(case.model(), distributions, 20_000) == []
    assert differences_from_exact(case.changed(**wrong).model(), distributions, 20_000)


@pytest.mark.parametrize(
    ("other", "cause"),
    [({"p": 1}, "cannot flip"), ({"rule": "constrained", "p": None}, "would refuse")],
)
def test_replay_rejects_the_flips_of_another_rule(other, cause):
    case = Case("complete", {"size": 7, "p": 0.3, "max_time": 4})
    with pytest.raises(ValueError, match=cause):
        check_replay(case.model(), 1, rule=case.changed(**other).model().rule)


@pytest.mark.parametrize(
    ("update", "other", "cause"),
    [("shuffled", "sequential", "not the turn"), ("sequential", "synchronous", "would refuse")],
)
def test_replay_rejects_the_flips_of_another_order(update, other, cause):
    case = Case("complete", {"size": 8, "rule": "metropolis", "temperature": 0, "max_time": 4})
    with pytest.raises(ValueError, match=cause):
        check_replay(case.changed(update=update).model(), 1, update=other)
