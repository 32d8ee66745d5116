"""What a seed guarantees, on each kernel."""

import gc
import os
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import triadyn
from tests.fast.helpers import batch_of, davis
from triadyn.engines.batch import Request
from triadyn.engines.choice import engine_for
from triadyn.model.description import make_model

BATH = {"rule": "heat-bath", "temperature": 3}
MODELS = {
    "lattice": ("triangular", {"size": 7, "p": 0.4}),
    "graph": (nx.gnp_random_graph(30, 0.3, seed=1), {"p": 0.7}),
    "graph, weighed": (nx.gnp_random_graph(30, 0.3, seed=1), {"rule": "constrained"}),
    "graph, drawn": ("barabasi-albert", {"size": 30, "degree": 6, "p": 0.7}),
    "flat": ("honeycomb", {"size": 5, "p": 0.4}),
    "flat, drawn": ("square", {"size": 6, "keep": 0.9, "p": 0.5}),
    "bath": ("square", {"size": 4, **BATH}),
    "triads": ("complete", {"size": 12, "p": 0.6}),
    "triads, own rule": ("complete", {"size": 12, "rule": davis}),
    "fields": ("complete", {"size": 30, "rule": "constrained"}),
    "fields, bath": ("complete", {"size": 12, **BATH}),
    "unlisted": ("complete", {"size": 9, "k": 4, "p": 0.8}),
}


@pytest.fixture(params=MODELS)
def model(request):
    graph, options = MODELS[request.param]
    return make_model(graph, max_time=30, **options)


def rows(batch):
    return np.column_stack(list(batch.columns.values())).tolist()


def test_a_row_depends_on_neither_its_batch_nor_what_is_recorded(model):
    engine, times = engine_for(model), np.linspace(0, 30, 50)
    plain = rows(engine.batch(1, 0, 40, Request()))
    assert rows(engine.batch(1, 25, 40, Request())) == plain[25:]
    assert rows(batch_of(model, 1, 40, times=times, cluster_sizes=True)) == plain
    assert rows(engine.batch(2, 0, 40, Request())) != plain


def test_a_sample_is_the_state_at_that_time_limit(model):
    whole = batch_of(model, 1, 30, times=[0, 0.3, 2, 7])
    for sample, time in enumerate([0, 0.3, 2, 7]):
        cut = batch_of(model.changed(max_time=time), 1, 30, times=[time])
        assert (cut.columns["negative"] == whole.negative_at[:, sample]).all()
        assert (cut.census_at[:, 0] == whole.census_at[:, sample]).all()


def test_the_states_chosen_are_kept_across_calls():
    """A call has room for 2^20 signs and as many sizes."""
    engine = engine_for(make_model("square", size=100, p=0.7))
    batch = engine.batch(1, 5, 200, Request(states=range(1, 190, 3), cluster_sizes=True))
    assert list(batch.states) == list(range(7, 190, 3))
    assert [each.sum() for each in batch.states.values()] == [*batch.columns["negative"][2:185:3]]
    sizes = np.split(batch.cluster_sizes, batch.columns["clusters"].cumsum()[:-1])
    assert [each.sum() for each in sizes] == batch.columns["negative"].tolist()


def test_a_batch_out_of_time_finishes_the_run_that_it_is_in():
    engine = engine_for(make_model("triangular", size=129, p=0.4))
    batch = engine.batch(1, 0, 1000, Request(seconds=0))
    assert 0 < len(batch) < 1000
    assert rows(batch) == rows(engine.batch(1, 0, len(batch), Request()))


@pytest.mark.parametrize("name", ["graph", "bath", "triads", "fields, bath", "unlisted", "lattice"])
def test_a_heartbeat_stops_a_run_that_would_not_end(name):
    graph, options = MODELS[name]
    endless = {"graph": {"p": 0.1}, "triads": {"p": 0.1, "size": 40}, "lattice": {"size": 500}}
    endless["unlisted"] = {"p": 0.1, "k": 5, "size": 40}
    graph = nx.gnp_random_graph(40, 0.8, seed=1) if name == "graph" else graph
    engine = engine_for(make_model(graph, **options | endless.get(name, {}), max_time=1e12))
    beats = iter(range(3))
    with pytest.raises(StopIteration):
        engine.batch(1, 0, 1, replace(Request(), heartbeat=lambda: next(beats)))


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_while_another_thread_simulates_can_simulate():
    def simulate(runs):
        return triadyn.simulate("square", size=4, p=0.5, runs=runs, progress=False).frozen

    simulate(1)
    gc.collect()
    (busy := threading.Thread(target=simulate, args=[100_000])).start()
    if not (child := os.fork()):
        threading.Timer(60, os._exit, [2]).start()
        os._exit(simulate(100) != 100)
    busy.join()
    assert os.waitpid(child, 0)[1] == 0
