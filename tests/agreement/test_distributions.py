"""The fast engine has the distributions of the reference, and of the exact Markov chain.

Unless a test says otherwise, each comparison has a false-alarm rate of 1e-8: see support.py.
"""

from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from fast.complete import triad_kernel as triads
from fast.graph.cycle_kernel import CycleKernel
from refimpl.rules.constrained import Constrained
from tests.agreement.cases import PAIRS, RULES, Case, cases, cases_on
from tests.agreement.support import (
    differences_between,
    differences_from_exact,
    disagreements,
    exact_distributions,
    makes_flips,
)
from tests.fast.helpers import davis, hesitant
from tests.support import examples, graphs, signed
from validation import baseline

small_graphs = st.sampled_from([5, 4]).map(nx.complete_graph) | graphs(5)


@pytest.mark.parametrize(("topology", "rule"), PAIRS)
@examples(2)
@given(data=st.data())
def test_every_kernel_agrees_with_the_reference_and_any_small_chain(topology, rule, data):
    case = data.draw(cases([topology], [rule], max_time=st.sampled_from([0.7, 1.5])))
    assert disagreements(case.model(), case.seed) == {}
    assume(makes_flips(case.model(), case.seed))  # Only a case that moves counts as an example.


@pytest.mark.parametrize("rule", RULES)
@examples(10)
@given(data=st.data())
def test_every_engine_follows_the_exact_chain_on_small_graphs(rule, data):
    """The chain is the strictest judge and allows long runs, so it gets examples of its own."""
    times = st.sampled_from([0.7, 20])
    case = data.draw(cases_on(small_graphs | signed(small_graphs), [rule], keep=1, max_time=times))
    assert disagreements(case.model(), case.seed) == {}


@pytest.mark.parametrize(
    ("graph", "options", "kernel", "runs"),
    [
        ("triangular", {"size": 5, "p": 0.4625}, "graph", 10_000),
        ("triangular", {"size": 5, "p": 0.4625}, "reference", 80),
        ("triangular", {"size": 3, "boundary": "periodic", "p": 0.3}, "graph", 10_000),
        ("square", {"size": 12, "p": 0.5, "max_time": 20}, "graph", 3000),
        ("complete", {"size": 24, "rule": "constrained"}, "graph", 3000),
        ("complete", {"size": 24, "rule": "constrained", "max_time": 4}, "graph", 3000),
        ("complete", {"size": 12, "rule": davis, "max_time": 30}, "graph", 3000),
    ],
)
def test_the_kernels_agree_on_long_runs_of_larger_graphs(graph, options, kernel, runs):
    fastest = Case(graph, options).model()
    assert differences_between(fastest, 10_000, fastest.on_kernel(kernel), runs) == []


def follows_its_chain(model):
    return differences_from_exact(model, exact_distributions(model), 10_000) == []


@pytest.mark.parametrize("busy", [0, 0.2, 1])
@pytest.mark.parametrize("options", [{"p": 0.6}, {"rule": davis}, {"rule": "constrained"}])
def test_skipping_idle_attempts_does_not_change_the_distributions(monkeypatch, busy, options):
    """The graph kernel is rejection-free while the fraction of active cycles is below `busy`."""
    monkeypatch.setattr(CycleKernel, "break_even", busy)
    assert follows_its_chain(Case(nx.octahedral_graph(), options | {"max_time": 20}).model())


def test_a_new_rule_needs_no_kernel_of_its_own():
    class Picky(Constrained):
        def proposal(self, signs):
            return hesitant(signs)

    model = Case("complete", {"size": 5, "rule": "constrained", "max_time": 3}).model()
    assert follows_its_chain(replace(model, rule=Picky()))


def test_the_method_for_large_complete_graphs_follows_the_chain(monkeypatch):
    """A lower threshold makes a small graph draw the triad and its link separately."""
    monkeypatch.setattr(triads, "ONE_DRAW_NODES", 0)
    assert follows_its_chain(Case("complete", {"size": 5, "p": 0.6, "max_time": 3}).model())


@pytest.mark.parametrize(
    "known", baseline.KNOWN[:4], ids=lambda known: f"{known.lattice}{known.size}"
)
def test_lattices_give_the_values_of_an_independent_program(known):
    """Four standard errors give each value a false-alarm rate of 1e-4. A wrong p is caught."""

    def largest_deviation(known, runs):
        return max(map(abs, baseline.deviations(known, runs, rng=1).values()))

    assert largest_deviation(known, 4000 if known.size < 65 else 1500) < 4
    assert largest_deviation(known._replace(p=known.p + 0.02), 500) > 4
