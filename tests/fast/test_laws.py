"""Whole distributions. Each comparison has a false-alarm rate of 1e-4 or less.

tests/triadyn/checking/test_compare.py shows that the same comparison rejects wrong models.
"""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import triadyn
from fast import driver
from fast.cycles import CycleGraph
from fast.graph import GraphProcess
from tests.support import FALSE_ALARM, agree, completes, graphs, ks, ps, seeds, signed
from triadyn.checking.laws import OBSERVABLES, exact_laws
from triadyn.model.description import make_model
from triadyn.simulating.run import run_model
from validation import baseline


def sample(model, kernel, p, runs, seed):
    return run_model(model.changed(p=p).on_kernel(kernel), runs, seed, workers=1).runs


@settings(max_examples=20)
@given(graphs(5) | signed(graphs(5)), st.integers(3, 5), ps, st.sampled_from([0.7, 100]), seeds)
def test_every_engine_follows_the_exact_chain(graph, k, p, max_time, seed):
    model = make_model(graph, p=p, k=k, max_time=max_time)
    laws = exact_laws(model, max_time) or {}
    for kernel in ("reference", *model.fast_kernels()):
        runs = sample(model, kernel, p, 150 if kernel == "reference" else 2000, seed)
        assert [name for name in laws if not agree(runs[name], laws[name])] == []


@settings(max_examples=8)
@given(graphs() | completes, ks, ps, st.sampled_from([1, 0.8]), seeds)
def test_the_fast_engine_follows_the_reference(graph, k, p, keep, seed):
    options = {"k": k, "p": p, "keep": keep, "max_time": 2, "rng": seed}
    slow = triadyn.simulate(graph, runs=100, engine="reference", **options).runs
    fast = triadyn.simulate(graph, runs=2000, **options).runs
    assert [name for name in (*OBSERVABLES, "flips") if not agree(slow[name], fast[name])] == []


@pytest.mark.parametrize("max_time", [0.5, 10_000])
def test_the_lattice_kernel_follows_the_exact_chain(max_time):
    model = make_model("square", size=3, p=0.6, max_time=max_time)
    runs, laws = sample(model, "lattice", 0.6, 20_000, 1), exact_laws(model, max_time)
    assert [name for name in laws if not agree(runs[name], laws[name])] == []


@pytest.mark.parametrize(("kernel", "runs"), [("graph", 10_000), ("reference", 300)])
def test_the_engines_agree_on_the_triangular_lattice(kernel, runs):
    model = make_model("triangular", size=5, p=0.4625)
    ours, other = (
        sample(model, "lattice", 0.4625, 10_000, 1),
        sample(model, kernel, 0.4625, runs, 2),
    )
    assert [name for name in (*OBSERVABLES, "flips") if not agree(other[name], ours[name])] == []


@pytest.mark.parametrize("busy", [0, 0.2, 1])
def test_the_graph_kernel_has_one_law_however_it_treats_idle_attempts(busy):
    model = make_model(nx.octahedral_graph(), p=0.6)
    graph, rng = (
        CycleGraph(model.topology.ends, 6, model.topology.cycles(3, 1e6)),
        np.random.default_rng(1),
    )
    runs = [
        driver.simulate(GraphProcess(graph, rng.random(12) < 0.5, 0.6, rng, busy=busy))
        for _ in range(10_000)
    ]
    laws = exact_laws(model, np.inf)
    assert agree([run.time for run in runs], laws["time"])
    assert agree([run.hostile.sum() for run in runs], laws["negative"])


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
