"""The kernels that users run record their flips, and the reference replays them.

A trace comes from a second making of the run, and is held against the batch's own row and signs.
"""

from itertools import combinations

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import triadyn
from fast import graph as graph_kernel
from fast import lattice, walkers
from refimpl.balance import census, sector
from refimpl.replay import replay
from tests.fast.support import RULES, batch_of, davis, recorded
from tests.support import completes, graphs, ks, lattices, seeds, signed, signs
from triadyn.model.description import make_model
from validation.engines import JAMMING

cases = st.one_of(
    st.tuples(lattices | signed(lattices), st.none()),
    st.tuples(graphs() | signed(graphs()) | signed(completes) | completes, ks),
    st.tuples(completes | st.just(JAMMING), st.just(3)),
)


def replayed(model, seed, times=()):
    """Checks the second run of a batch against the reference, and returns its row."""
    run, end, flips, batch = recorded(model, seed, [*times, model.time_limit], run=1)
    first = batch_of(model.changed(max_time=0).on_kernel(model.kernel), seed, 2)
    start = first.graphs[1].graph(first.states[1])
    cycles = triadyn.k_cycles(start, model.k)
    state = replay(start, cycles, flips, model.rule)
    final, sizes = state.graph, batch.cluster_sizes[batch.columns["clusters"][0] :].tolist()
    assert signs(final) == signs(end)
    assert (run.flips, run.cycles, run.links) == (len(flips), len(cycles), len(end.edges))
    assert run.flips <= run.attempts
    assert run.frozen == state.is_frozen() or not run.links
    assert run.jammed == state.is_jammed()
    assert sorted(sizes, reverse=True) == triadyn.cluster_sizes(final)
    assert (run.negative, run.largest, run.clusters) == (sum(sizes), max([0, *sizes]), len(sizes))
    assert run.sum_squares == sum(size**2 for size in sizes)
    assert run.two_factions == (triadyn.factions(final) is not None)
    assert batch.census_at[1, -1].tolist() == census(final, cycles, model.k)
    assert batch.negative_at[1, -1] == run.negative
    on_torus = run.frozen and model.keep == 1 and model.topology.torus
    twists = sector(final) if on_torus else None
    assert run.sector == (-1 if twists is None else twists)
    changed = len(signs(start).items() - signs(end).items())
    assert run.changed == (changed if model.positive is None else -1)
    if model.positive is None:
        assert signs(start).items() <= signs(model.topology.graph()).items()
    return run


@pytest.mark.parametrize("rule", RULES)
@given(st.data(), cases, st.sampled_from([1, 1, 1, 0.8]), st.sampled_from([0.3, 4, 20]), seeds)
def test_every_flip_is_legal_and_every_observable_equal(rule, data, case, keep, max_time, seed):
    options = data.draw(RULES[rule])
    model = make_model(case[0], k=case[1], keep=keep, max_time=max_time, **options)
    assert model.fast_kernels()
    for kernel in model.fast_kernels():
        replayed(model.on_kernel(kernel), seed)


@settings(max_examples=100)
@given(cases, RULES["local"] | RULES["constrained"] | st.just({"rule": davis}), seeds)
def test_a_run_stops_at_the_very_attempt_that_ends_it(case, options, seed):
    model = make_model(case[0], k=case[1], max_time=300, **options)
    for kernel in model.fast_kernels():

        def row(max_time, kernel=kernel):
            batch = batch_of(model.changed(max_time=max_time).on_kernel(kernel), seed, 1)
            return [batch.columns[name][0] for name in ("frozen", "jammed", "flips", "attempts")]

        frozen, jammed, flips, attempts = whole = row(300)
        if (frozen or jammed) and attempts:
            assert row(attempts / model.topology.links) == whole
            assert row((attempts - 1) / model.topology.links) == [0, 0, flips - 1, attempts - 1]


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
        (nx.circular_ladder_graph(7), {"k": 14, "p": 0.3, "max_time": 9}),  # too long for a table
        (nx.circular_ladder_graph(7), {"k": 14, "rule": "constrained", "max_time": 9}),
        ("complete", {"size": 32, "rule": "constrained"}),  # large enough to list candidates
    ],
)
def test_other_topologies_replay(graph, options):
    assert replayed(make_model(graph, **options), 1, times=[0.5, 2]).flips > 3


def test_a_lattice_run_of_several_stretches_replays_too(monkeypatch):
    """As on a large lattice, it searches for partners, and its stretches end within a level."""
    monkeypatch.setattr(lattice, "FLIPS_A_STRETCH", 500)
    monkeypatch.setattr(walkers, "CACHED_FACES", 0)
    model = make_model("triangular", size=24, p=0.4)
    assert replayed(model, 1, times=[0.5, 3, 40, 41]).flips > 5000
    assert not replayed(model.changed(max_time=20), 1).frozen


def test_large_graphs_draw_ahead_to_the_same_runs(monkeypatch):
    model = make_model(nx.gnp_random_graph(20, 0.6, seed=1), p=0.3, max_time=8)
    usual = replayed(model, 1)
    monkeypatch.setattr(graph_kernel, "CACHED_TRIANGLES", 0)
    assert replayed(model, 1) == usual


@pytest.mark.parametrize("kernel", ["complete", "graph"])
@pytest.mark.parametrize("clique", [3, 10])
def test_three_hostile_cliques_are_jammed_at_once(kernel, clique):
    pairs = combinations(range(3 * clique), 2)
    graph = nx.Graph((u, v, {"sign": 1 if u % 3 == v % 3 else -1}) for u, v in pairs)
    model = make_model(graph, rule="constrained", max_time=float("inf")).on_kernel(kernel)
    row = recorded(model, 1)[0]
    assert (row.jammed, row.frozen, row.attempts) == (True, False, 0)
    graph[0][3]["sign"] = -1
    row = recorded(make_model(graph, rule="constrained", max_time=1e12).on_kernel(kernel), 1)[0]
    assert row.flips > 0
    assert row.jammed or row.frozen
