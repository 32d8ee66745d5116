"""Whole distributions. Each comparison has a false-alarm rate of 1e-4 or less.

tests/triadyn/checking/test_compare.py shows that the same comparison rejects wrong models.
"""

from dataclasses import replace
from itertools import islice

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import triadyn
from fast import triads
from fast.graph import GraphKernel
from refimpl import chain, exact
from refimpl.clock import attempts_by
from refimpl.cycles import k_cycles
from refimpl.rules.constrained import Constrained
from tests.fast.support import RULES, batch_of, davis, hesitant
from tests.support import FALSE_ALARM, agree, completes, graphs, ks, seeds, signed
from triadyn.checking.compare import Law
from triadyn.model.description import make_model
from validation import baseline
from validation.engines import JAMMING

COLUMNS = "attempts", "flips", "negative", "largest", "frozen", "jammed"


def numbered(model):
    """The graph, its cycles, and for each of the model's links its bit in a state's number."""
    graph = model.topology.bare().graph()
    bit = {frozenset(link): 1 << i for i, link in enumerate(graph.edges)}
    bits = np.array([bit[frozenset(link)] for link in model.topology.ends.tolist()], int)
    return graph, k_cycles(graph, model.k), bits


def unlike_the_chain(model, batch):
    """Which of the final state, its negative links, the attempts and jamming break its law."""
    graph, cycles, bits = numbered(model)
    flips, frozen = chain.transitions(graph, cycles, model.rule)
    given, stopped = model.positive is None, flips.sum(axis=1) == 0
    start = chain.given_start(graph) if given else chain.random_start(len(bits), model.positive)
    ended_by, limit = [], attempts_by(model.time_limit, len(bits))
    for law, _ in islice(exact.evolve(flips, frozen, start), limit + 1):
        ended_by.append(law[stopped].sum())
    states, weights = np.flatnonzero(law > 1e-15), law[law > 1e-15]
    laws = {
        "state": Law.of(states, weights),
        "negative": Law.of(np.bitwise_count(states), weights),
        "jammed": Law.of((stopped & ~frozen)[states], weights),
        "attempts": Law.of(range(limit + 1), np.diff([0, *ended_by[:-1], 1]).clip(min=0)),
    }
    found = batch.columns | {"state": np.array(list(batch.states.values())) @ bits}
    return [name for name in laws if not agree(found[name], laws[name])]


def unlike(batch, other):
    return [name for name in COLUMNS if not agree(batch.columns[name], other.columns[name])]


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=12)
@given(
    st.data(),
    graphs(5) | signed(graphs(5)) | st.integers(4, 5).map(triadyn.complete),
    st.sampled_from([3, 3, 4, 5]),
    st.sampled_from([0.7, 20]),
    seeds,
)
def test_every_engine_follows_the_exact_chain(rule, data, graph, k, max_time, seed):
    model = make_model(graph, k=k, max_time=max_time, **data.draw(RULES[rule]))
    for kernel in ("reference", *model.fast_kernels()) if graph.edges else ():
        runs = 3000 if kernel != "reference" else 100 if max_time < 1 else 10
        assert unlike_the_chain(model, batch_of(model.on_kernel(kernel), seed, runs)) == []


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
def test_the_chain_tells_a_kernel_from_a_wrong_model(graph, options, wrong):
    model = make_model(graph, **options)
    assert unlike_the_chain(model, batch_of(model, 1, 20_000)) == []
    assert unlike_the_chain(model, batch_of(model.changed(**wrong), 1, 20_000))


@pytest.mark.parametrize(("kernel", "k"), [("complete", 3), ("graph", 3), ("graph", 4)])
def test_the_heat_bath_reaches_the_boltzmann_law(kernel, k):
    model = make_model("complete", size=5, k=k, rule="heat-bath", temperature=3, max_time=40)
    graph, cycles, bits = numbered(model)
    frustrated = chain.count_frustrated(np.arange(1024), chain.as_rows(graph, cycles))
    law = Law.of(frustrated, exact.boltzmann(model.rule.energy(frustrated)))
    for temperature in (3, 3.3):
        batch = batch_of(model.changed(temperature=temperature).on_kernel(kernel), 1, 10_000)
        states = np.array(list(batch.states.values())) @ bits
        assert agree(frustrated[states], law) == (temperature == 3)


@pytest.mark.parametrize("rule", RULES)
@settings(max_examples=4)
@given(st.data(), graphs() | completes, ks, st.sampled_from([1, 0.8]), seeds)
def test_the_fast_engine_follows_the_reference(rule, data, graph, k, keep, seed):
    model = make_model(graph, k=k, keep=keep, max_time=1.5, **data.draw(RULES[rule]))
    slow = batch_of(model.on_kernel("reference"), seed, 60)
    assert unlike(slow, batch_of(model, seed + 1, 1500)) == []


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
def test_the_kernels_agree_where_the_chain_is_too_large(graph, options, kernel, runs):
    model = make_model(graph, **options)
    assert unlike(batch_of(model.on_kernel(kernel), 2, runs), batch_of(model, 1, 10_000)) == []


@pytest.mark.parametrize("busy", [0, 0.2, 1])
@pytest.mark.parametrize("options", [{"p": 0.6}, {"rule": davis}, {"rule": "constrained"}])
def test_the_graph_kernel_has_one_law_however_it_treats_idle_attempts(monkeypatch, busy, options):
    monkeypatch.setattr(GraphKernel, "busy", busy)
    model = make_model(nx.octahedral_graph(), max_time=20, **options)
    assert unlike_the_chain(model, batch_of(model, 1, 10_000)) == []


def test_a_new_rule_needs_no_kernel_of_its_own():
    class Picky(Constrained):
        def proposal(self, signs):
            return hesitant(signs)

    model = replace(make_model("complete", size=5, rule="constrained", max_time=3), rule=Picky())
    assert unlike_the_chain(model, batch_of(model, 1, 10_000)) == []


def test_a_large_complete_graph_draws_its_tickets_apart_with_the_same_law(monkeypatch):
    monkeypatch.setattr(triads, "ONE_DRAW_NODES", 0)
    model = make_model("complete", size=5, p=0.6, max_time=3)
    assert unlike_the_chain(model, batch_of(model, 1, 10_000)) == []


@pytest.mark.parametrize(
    "known", baseline.KNOWN[:4], ids=lambda known: f"{known.lattice}{known.size}"
)
def test_values_from_an_independent_program(known):
    """Four standard errors: a false alarm of 1e-4 for each value."""
    runs = 4000 if known.size < 65 else 1500
    assert max(map(abs, baseline.deviations(known, runs, rng=1).values())) < 4
    assert (
        max(map(abs, baseline.deviations(known._replace(p=known.p + 0.02), 500, rng=1).values()))
        > 4
    )


@pytest.mark.parametrize(("p", "uniform"), [(1 / 3, True), (0.6, False)])
def test_at_a_third_the_frozen_state_is_uniform(p, uniform):
    """A uniform frozen state has pairwise independent fair links, and four equal sectors."""
    runs = triadyn.simulate("triangular", size=7, p=p, runs=4000, rng=1).runs
    z = (runs["negative"].mean() - 63) / np.sqrt(126 / 4 / len(runs))
    assert (2 * stats.norm.sf(abs(z)) > FALSE_ALARM) == uniform
    assert (
        stats.chisquare(np.bincount(runs["sector"], minlength=4)).pvalue > FALSE_ALARM
    ) == uniform


@pytest.mark.parametrize(
    ("graph", "size", "k", "symmetric"),
    [("square", 6, 4, True), ("complete", 7, 4, True), ("triangular", 5, 3, False)],
)
def test_even_k_is_symmetric_under_reversing_signs_and_p(graph, size, k, symmetric):
    low, high = (
        triadyn.simulate(graph, size=size, k=k, p=p, runs=3000, rng=1).runs for p in (0.3, 0.7)
    )
    assert agree(low["time"], high["time"]) == symmetric
    assert agree(low["negative"], high["links"] - high["negative"]) == symmetric


def test_streams_of_different_runs_sizes_and_p_are_independent():
    """Shared streams would give equal starts, and so a correlation near 1. The bound is 4.5 SE."""
    starts = pd.DataFrame(
        {
            f"{size} {p}": triadyn.simulate(
                "square", size=size, p=p, runs=2000, rng=1, max_time=0
            ).runs["negative"]
            for size in (8, 9)
            for p in (0.5, 0.5001)
        }
    )
    starts["next run"] = np.roll(starts["8 0.5"], 1)
    assert np.abs(starts.corr() - np.eye(5)).max(axis=None) < 0.1
