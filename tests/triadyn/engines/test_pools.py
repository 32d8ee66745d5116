import os
import weakref
from contextlib import closing
from contextvars import copy_context

import networkx as nx
import pytest
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import finish, start_python
from triadyn.common import memory
from triadyn.common.progress import SILENT
from triadyn.engines import pools
from triadyn.engines.dispatch import Span
from triadyn.model.description import make_model

# No main guard, a function of the script's own, and labels that do not pickle.
SCRIPT = """
import os, threading, time, networkx as nx
from contextlib import closing
from triadyn.model.description import make_model
from triadyn.engines.batch import Request
from triadyn.engines.dispatch import Span
from triadyn.engines.pools import local_pool

def work(engine, span, heartbeat):
    time.sleep(0.05)
    return 1, (os.getpid(), engine.batch(1, 0, 3, Request()).columns["attempts"].tolist())

print("began")
graph = nx.relabel_nodes(nx.complete_graph(5), lambda _: threading.Lock())
found = {}
with closing(local_pool(work, {0: make_model(graph, p=0.6, engine="reference")}, 2)) as pool:
    while len(found) < 2:
        found.update(each.result()[1] for each in [pool.submit(Span(0, 0, 1)) for _ in "ab"])
print(len(found), len(set(map(tuple, found.values()))))
"""


def test_another_process_makes_the_same_runs_for_a_script_without_a_guard(tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    assert finish(start_python(script)) == (0, "began\n2 1\n", "")


def test_what_cannot_be_sent_is_done_here(monkeypatch):
    monkeypatch.setattr(pools, "_SECONDS_BEFORE_PROCESSES", 0)
    unsendable = (size for size in ())

    def ring(size, rng):
        return nx.watts_strogatz_graph(size, 4, 0.2, seed=rng) if unsendable else None

    one, two = (triadyn.simulate(ring, size=20, p=0.7, rng=1, workers=n).runs for n in (1, 2))
    assert_frame_equal(one, two)


@pytest.mark.parametrize(
    ("graph", "options"),
    [("square", {}), ("square", {"keep": 0.9}), ("erdos-renyi", {"degree": 2})],
)
def test_the_kernels_run_on_threads(graph, options):
    models = {0: make_model(graph, size=4, p=0.5, **options)}
    with closing(pools.local_pool(lambda *_: os.getpid(), models, 2)) as pool:
        assert (type(pool), pool.submit(Span(0, 0, 1)).result()) == (pools.ThreadPool, os.getpid())


def test_a_thread_is_silent_if_its_caller_is():
    context = copy_context()
    context.run(SILENT.set, True)
    models = {0: make_model("square", size=4, p=0.5)}
    with closing(pools.local_pool(lambda *_: SILENT.get(), models, 1)) as pool:
        futures = context.run(pool.submit, Span(0, 0, 1)), pool.submit(Span(0, 0, 1))
        assert [future.result() for future in futures] == [True, False]


def test_only_as_many_workers_as_fit(monkeypatch):
    model = make_model("triangular", size=300, p=0.5)
    needed = 10**12 // model.runs_in_memory((10**12, ""))
    monkeypatch.setattr(memory, "available_memory", lambda: (int(3.5 * needed), "this test"))
    assert [pools.local_pool(None, {0: model}, workers).slots() for workers in (2, 8)] == [2, 3]


def test_each_further_process_needs_memory_for_python_too(monkeypatch):
    models = {0: make_model("triangular", size=300, p=0.5, engine="reference")}
    needed = 3 * models[0].run_bytes + 2 * memory.PYTHON_BYTES

    def slots(free):
        monkeypatch.setattr(memory, "available_memory", lambda: (free, "this test"))
        return pools.local_pool(None, models, 8).slots()

    assert [slots(needed - 1), slots(needed + models[0].run_bytes)] == [2, 3]


def test_engines_are_built_on_demand_and_not_kept():
    models = {i: make_model("square", size=4, p=i / 20) for i in range(20)}
    engines = weakref.WeakSet()

    def work(engine, span, heartbeat):
        engines.add(engine)
        return engine.model.p

    with closing(pools.local_pool(work, models, 1)) as pool:
        found = [pool.submit(Span(i, 0, 1)).result() for i in models]
        assert (found, len(engines)) == ([i / 20 for i in models], 2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"size": 10**4, "p": 0.5, "engine": "reference"}, "of memory"),
        ({"size": 4, "rule": "heat-bath", "temperature": 1}, "never freezes"),
        ({"size": 9, "p": 0.5, "k": 6, "budget": 10}, "past the budget"),
    ],
)
def test_a_bad_model_among_good_ones_is_refused_before_any_run(monkeypatch, options, message):
    monkeypatch.setattr(memory, "available_memory", lambda: (10**9, "this test"))
    good, bad = make_model("square", size=4, p=0.5), make_model("square", **options)
    with pytest.raises(ValueError, match=message):
        pools.local_pool(None, {0: good, 1: bad, 2: good}, 2)
