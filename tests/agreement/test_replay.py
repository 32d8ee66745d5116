"""The fast engine records its flips, and the reference replays them. There is no sampling error.

Every flip must be one that the rule allows, and the final state and every observable must be equal.
Replay cannot see probabilities or idle attempts, which test_distributions.py compares.
"""

import networkx as nx
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import triadyn
from fast.graph import cycle_kernel as graph_kernel
from fast.lattice import stages, walkers
from tests.agreement.cases import PAIRS, Case, cases
from tests.agreement.support import check_replay, first_run, on_each_kernel, with_options
from tests.support import examples


@pytest.mark.parametrize(("topology", "rule"), PAIRS)
@examples(6)
@given(data=st.data())
def test_every_flip_is_allowed_and_every_observable_is_equal(topology, rule, data):
    case = data.draw(cases([topology], [rule], max_links=200))
    runs = [check_replay(model, case.seed) for model in on_each_kernel(case.model())]
    # A run without a flip has been checked, but does not count as an example. So hypothesis fails
    # the test if it finds no run of this topology and rule that moves.
    assume(all(run.flips for run in runs))


@examples(80)
@given(cases(max_links=200, max_time=300).filter(lambda case: case.model().can_freeze))
def test_a_run_stops_at_the_very_attempt_that_freezes_or_jams_it(case):
    for model in on_each_kernel(case.model()):
        run = first_run(model, case.seed)
        if (run.frozen or run.jammed) and run.attempts:
            just_in_time = with_options(model, max_time=run.attempts / run.links)
            assert first_run(just_in_time, case.seed) == run
            cut = first_run(with_options(model, max_time=(run.attempts - 1) / run.links), case.seed)
            assert (cut.frozen, cut.jammed) == (False, False)
            assert (cut.flips, cut.attempts) == (run.flips - 1, run.attempts - 1)


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("triangular", {"size": 3, "boundary": "periodic", "p": 0.4}),
        ("triangular", {"size": 8, "boundary": "periodic", "p": 0.4}),
        ("honeycomb", {"size": 4, "p": 0.4}),
        ("cubic", {"size": 3, "rule": "constrained", "max_time": 20}),
        ("watts-strogatz", {"size": 20, "degree": 4, "rewire": 0.2, "p": 0.7}),
        (
            "erdos-renyi",
            {"size": 12, "degree": 5, "rule": "heat-bath", "temperature": 1, "max_time": 3},
        ),
        # These cycles are too long for a table of their sign patterns.
        (nx.circular_ladder_graph(7), {"k": 14, "p": 0.3, "max_time": 9}),
        (nx.circular_ladder_graph(7), {"k": 14, "rule": "constrained", "max_time": 9}),
        # This graph is large enough for the kernel to list the links that may flip.
        ("complete", {"size": 32, "rule": "constrained"}),
    ],
)
def test_longer_runs_and_larger_graphs_replay_while_they_are_sampled(graph, options):
    assert check_replay(Case(graph, options).model(), 1, times=[0.5, 2]).flips > 3


@pytest.mark.parametrize("options", [{}, {"boundary": "open"}, {"keep": 0.99}], ids=str)
def test_the_methods_for_large_lattices_replay(monkeypatch, options):
    """Lower thresholds make a small lattice split its run, and search for frustrated faces."""
    monkeypatch.setattr(stages, "FLIPS_PER_STAGE", 500)
    monkeypatch.setattr(walkers, "MAX_CACHED_FACES", 0)
    case = Case("triangular", {"size": 24, "p": 0.4} | options)
    assert check_replay(case.model(), 1, times=[0.5, 3, 40, 41]).flips > 2000
    assert not check_replay(case.changed(max_time=20).model(), 1).frozen


def test_the_method_for_large_graphs_gives_the_same_run(monkeypatch):
    """A lower threshold makes a small graph draw its random numbers ahead."""
    model = Case(nx.gnp_random_graph(20, 0.6, seed=1), {"p": 0.3, "max_time": 8}).model()
    usual = check_replay(model, 1)
    monkeypatch.setattr(graph_kernel, "MAX_CACHED_TRIANGLES", 0)
    assert check_replay(model, 1) == usual


@pytest.mark.parametrize("engine", ["reference", "fast"])
def test_the_heat_bath_does_not_freeze_on_a_graph_without_links(engine):
    options = {"rule": "heat-bath", "temperature": 2, "max_time": 1, "engine": engine}
    result = triadyn.simulate("complete", size=3, keep=0, runs=2, **options)
    assert (result.frozen, result.jammed) == (0, 0)
