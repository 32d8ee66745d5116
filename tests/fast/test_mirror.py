"""The kernels that users run record their flips, and the reference replays them."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import triadyn
from refimpl.replay import replay
from refimpl.rules.local import Local
from tests.support import completes, graphs, ks, lattices, ps, seeds, signed, signs
from triadyn.model.description import fast_kernels, make_model
from triadyn.model.topology import as_topology
from triadyn.running.engines import engine_for

cases = st.one_of(
    st.tuples(lattices | signed(lattices), st.none()),
    st.tuples(graphs() | signed(graphs()) | signed(completes) | completes, ks),
)


def recorded(model, p, seed, **options):
    return engine_for(model).run(p, np.random.default_rng(seed), record=True, **options)


@settings(max_examples=200)
@given(cases, ps, st.sampled_from([1, 1, 1, 0.8]), st.sampled_from([0.3, 4, 50]), seeds)
def test_every_flip_is_legal_and_every_observable_equal(case, p, keep, max_time, seed):
    topology = as_topology(case[0])
    model = make_model(topology, k=case[1], keep=keep, max_time=max_time)
    for kernel in fast_kernels(topology, model.k, keep):
        run = recorded(replace(model, kernel=kernel), p, seed, times=[max_time])
        first = recorded(replace(model, kernel=kernel, max_time=0), p, seed)
        start = topology.signed(first.hostile, first.ends)
        links = topology.labelled(topology.ends if run.ends is None else run.ends)
        flips = [([links[i] for i in row[:-1]], links[row[-1]]) for row in run.trace]
        cycles = triadyn.k_cycles(start, model.k)
        final = replay(start, cycles, flips, Local(p)).graph
        assert signs(final) == signs(topology.signed(run.hostile, run.ends))
        assert (run.flips, run.cycles) == (len(flips), len(cycles))
        assert run.flips <= run.attempts
        assert run.frozen == triadyn.is_frozen(final, model.k)
        assert sorted(run.cluster_sizes, reverse=True) == triadyn.cluster_sizes(final)
        assert run.two_factions == (triadyn.factions(final) is not None)
        assert run.series[0].census == triadyn.census(final, model.k)
        if kernel == "lattice" and run.frozen:
            assert run.sector == triadyn.sector(final)
        if model.positive is None and keep == 1:
            assert signs(start) == signs(case[0])


@given(cases, st.floats(0.5, 1), seeds)
def test_a_run_stops_at_the_very_attempt_that_freezes_it(case, p, seed):
    topology = as_topology(case[0])
    model = make_model(topology, k=case[1], max_time=1000)
    for kernel in fast_kernels(topology, model.k, 1):
        whole = recorded(replace(model, kernel=kernel), p, seed)
        if whole.frozen and whole.attempts:
            at, before = (
                recorded(replace(model, kernel=kernel, max_time=attempts / whole.links), p, seed)
                for attempts in (whole.attempts, whole.attempts - 1)
            )
            assert (at.frozen, at.attempts, at.flips) == (True, whole.attempts, whole.flips)
            assert (before.frozen, before.flips) == (False, whole.flips - 1)


def test_a_lattice_run_of_several_stretches_replays_too():
    """Large enough to keep slots for its walkers, and to return to Python on the way."""
    topology = as_topology("triangular", 24)
    engine = engine_for(make_model(topology))
    engine._lattice.flips_a_call = 500
    run = engine.run(0.4, np.random.default_rng(1), record=True, times=[0.5, 3, 40, 41])
    start = topology.signed(recorded(replace(engine.model, max_time=0), 0.4, 1).hostile)
    links = topology.labelled(topology.ends)
    flips = [([links[i] for i in row[:-1]], links[row[-1]]) for row in run.trace]
    state = replay(start, triadyn.k_cycles(start), flips, Local(0.4))
    assert len(flips) > 5000
    assert not state.frustrated
    assert signs(state.graph) == signs(topology.signed(run.hostile))
