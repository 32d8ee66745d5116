"""Every rule in every order, on every topology, and against independently computed values."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import triadyn
from refimpl import chain
from tests.agreement.cases import RULES, TOPOLOGIES, Case, cases, updates_for
from tests.agreement.support import check_replay, disagreements, on_each_kernel, sample
from tests.support import examples
from triadyn.markov.chain import Chain

IN_SWEEPS = [(rule, update) for rule in RULES for update in updates_for(rule)[1:]]

# From a random start at k = 3: the size, p, the order, the mean time and the negative fraction.
FROZEN = [
    (4, 0.3, "sequential", 0.603968614, 0.514128243),
    (4, 0.3, "shuffled", 0.644152353, 0.514152411),
    (5, 0.6, "sequential", 1.486035318, 0.251591613),
    (5, 0.6, "shuffled", 1.559359611, 0.247825395),
]
# The frustrated fraction on K5 at T = 3 from an all-positive start: at times 1 and 2, and at last.
THERMAL = [
    ("heat-bath", "random", 0.221710170, 0.281867118, 0.302567694),
    ("heat-bath", "sequential", 0.259446737, 0.297843806, 0.302567694),
    ("heat-bath", "shuffled", 0.262982642, 0.297643407, 0.302567694),
    ("heat-bath", "synchronous", 0.279127924, 0.409659190, 0.463914717),
    ("metropolis", "random", 0.240879853, 0.290725503, 0.302567694),
    ("metropolis", "sequential", 0.251245950, 0.287048253, 0.302567694),
    ("metropolis", "shuffled", 0.267325954, 0.298705756, 0.302567694),
    ("metropolis", "synchronous", 0.306027025, 0.393626252, 0.385218663),
]


@pytest.mark.parametrize(("rule", "update"), IN_SWEEPS)
@pytest.mark.parametrize("topology", TOPOLOGIES)
@examples(1)
@given(data=st.data())
def test_every_order_replays_turn_by_turn(topology, rule, update, data):
    case = data.draw(cases([topology], [rule], update=update, max_time=3))
    runs = [check_replay(model, case.seed) for model in on_each_kernel(case.model())]
    assume(all(run.flips for run in runs))  # Only a case that moves counts as an example.


@pytest.mark.parametrize(("rule", "update"), IN_SWEEPS)
@pytest.mark.parametrize("k", [3, 4])
def test_every_order_follows_its_chain_with_unsorted_labels(rule, update, k):
    graph = nx.wheel_graph([7, 2, 9, 4, 1]) if k == 4 else nx.complete_graph([5, 2, 9, 1])
    options = {
        "local": {"p": 0.3},
        "constrained": {},
        "own rule": {"rule": lambda signs, p: [p * (signs.count(-1) % 2) / k] * k, "p": 0.7},
    }.get(rule, {"temperature": 2})
    case = Case(graph, {"rule": rule, "update": update, "k": k, "max_time": 2.5} | options)
    assert disagreements(case.model(), 1) == {}


def errors_from(values, expected):
    return abs(values.mean() - expected) / (values.std() / np.sqrt(len(values)))


def on_both_engines(case):
    """Yield the model on each kernel and on the reference, with a number of runs for each."""
    yield from ((model, 20_000) for model in on_each_kernel(case.model()))
    yield case.model().on_kernel("reference"), 300


@pytest.mark.parametrize(("size", "p", "update", "time", "negative"), FROZEN)
def test_the_local_rule_meets_its_exact_values(size, p, update, time, negative):
    """Four standard errors give each mean a false-alarm rate of 1e-4. Random picks are caught."""
    case = Case("complete", {"size": size, "p": p, "update": update})
    solution = triadyn.exact(case.graph, **case.options)
    assert (solution.time, solution.negative_fraction) == pytest.approx((time, negative), abs=1e-9)
    for model, runs in on_both_engines(case):
        found = sample(model, 1, runs)
        assert errors_from(found["attempts"] / found["links"], time) < 4
        assert errors_from(found["negative"] / found["links"], negative) < 4
    found = sample(case.changed(update="random").model(), 1, 2000)
    assert errors_from(found["attempts"] / found["links"], time) > 4


@pytest.mark.parametrize(("rule", "update", "first", "second", "stationary"), THERMAL)
def test_the_thermal_rules_meet_their_exact_values(rule, update, first, second, stationary):
    """Four standard errors give each mean a false-alarm rate of 1e-4."""
    options = {"size": 5, "rule": rule, "temperature": 3, "update": update, "positive": 1}
    solution = triadyn.exact("complete", **options)
    assert solution.stationary_frustrated_fraction == pytest.approx(stationary, abs=1e-9)
    assert solution.energy == pytest.approx(2 * stationary - 1, abs=1e-8)

    system = Chain(Case("complete", options).model())
    frustrated = chain.count_frustrated(np.arange(1024), chain.as_rows(system.graph, system.cycles))
    by_attempt = [
        each @ frustrated / 10 for each, _ in zip(system.evolve(), range(21), strict=False)
    ]
    assert by_attempt[10::10] == pytest.approx([first, second], abs=1e-9)

    for time, expected in ((1, first), (2, second)):
        for model, runs in on_both_engines(Case("complete", options | {"max_time": time})):
            assert errors_from(sample(model, 1, runs)["frustrated"] / 10, expected) < 4


@pytest.mark.parametrize("update", ["sequential", "shuffled", "synchronous"])
def test_rows_of_more_than_four_words_replay_in_every_order(update):
    """The complete kernel against the graph kernel, which in sweeps draws the same numbers."""
    options = {"size": 260, "rule": "metropolis", "temperature": 150, "update": update}
    models = on_each_kernel(Case("complete", options | {"max_time": 1}).model())
    first, second = (sample(model, 1, 1) for model in models)
    assert first["flips"] > 1000
    assert all(first[name] == second[name] for name in ("flips", "negative", "frustrated"))
