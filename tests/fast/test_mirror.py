"""The kernels that users run record their flips, and the reference replays them."""

from types import SimpleNamespace

from hypothesis import given, settings
from hypothesis import strategies as st

import triadyn
from fast.lattice import Lattice
from refimpl.replay import replay
from tests.support import completes, graphs, ks, lattices, ps, seeds, signed, signs
from triadyn.model.description import make_model
from triadyn.running.batch import Request
from triadyn.running.engine import engine_for

cases = st.one_of(
    st.tuples(lattices | signed(lattices), st.none()),
    st.tuples(graphs() | signed(graphs()) | signed(completes) | completes, ks),
)


def recorded(model, seed, times=()):
    """A run's row, its graph, its final state, its flips, and the batch that holds it."""
    request = Request(times, range(1), cluster_sizes=True, traces=True)
    batch = engine_for(model).batch(seed, 0, 1, request)
    row = SimpleNamespace(**{name: column[0] for name, column in batch.columns.items()})
    links = batch.graphs[0].labelled(batch.graphs[0].ends)
    flips = [([links[i] for i in flip[:-1]], links[flip[-1]]) for flip in batch.traces[0]]
    return row, batch.graphs[0].graph(batch.states[0]), flips, batch


@settings(max_examples=200)
@given(cases, ps, st.sampled_from([1, 1, 1, 0.8]), st.sampled_from([0.3, 4, 50]), seeds)
def test_every_flip_is_legal_and_every_observable_equal(case, p, keep, max_time, seed):
    model = make_model(case[0], p=p, k=case[1], keep=keep, max_time=max_time)
    for kernel in model.fast_kernels():
        run, end, flips, batch = recorded(model.on_kernel(kernel), seed, times=[max_time])
        start = recorded(model.changed(max_time=0).on_kernel(kernel), seed)[1]
        cycles = triadyn.k_cycles(start, model.k)
        final = replay(start, cycles, flips, model.rule).graph
        assert signs(final) == signs(end)
        assert (run.flips, run.cycles) == (len(flips), len(cycles))
        assert run.flips <= run.attempts
        assert run.frozen == triadyn.is_frozen(final, model.k)
        assert sorted(batch.cluster_sizes, reverse=True) == triadyn.cluster_sizes(final)
        assert run.two_factions == (triadyn.factions(final) is not None)
        assert batch.census_at[0, 0].tolist() == triadyn.census(final, model.k)
        if kernel == "lattice" and run.frozen:
            assert run.sector == triadyn.sector(final)
        if model.positive is None and keep == 1:
            assert signs(start) == signs(case[0])


@given(cases, st.floats(0.5, 1), seeds)
def test_a_run_stops_at_the_very_attempt_that_freezes_it(case, p, seed):
    model = make_model(case[0], p=p, k=case[1], max_time=1000)
    for kernel in model.fast_kernels():
        whole = recorded(model.on_kernel(kernel), seed)[0]
        if whole.frozen and whole.attempts:
            at, before = (
                recorded(model.changed(max_time=attempts / whole.links).on_kernel(kernel), seed)[0]
                for attempts in (whole.attempts, whole.attempts - 1)
            )
            assert (at.frozen, at.attempts, at.flips) == (True, whole.attempts, whole.flips)
            assert (before.frozen, before.flips) == (False, whole.flips - 1)


def test_a_lattice_run_of_several_stretches_replays_too():
    """Large enough to keep slots for its walkers, and to return to Python on the way."""
    model = make_model("triangular", size=24, p=0.4)
    model.topology.shared("lattice", lambda: Lattice(model.topology.torus)).flips_a_call = 500
    _, end, flips, _ = recorded(model, 1, times=[0.5, 3, 40, 41])
    start = recorded(model.changed(max_time=0), 1)[1]
    state = replay(start, triadyn.k_cycles(start), flips, model.rule)
    assert len(flips) > 5000
    assert not state.frustrated
    assert signs(state.graph) == signs(end)
