"""Runs that each have their own graph do not depend on the room that was made for it."""

import networkx as nx
import numpy as np
import pytest

import triadyn
from fast.drawing.generators import GENERATORS
from fast.graph.arrays import Size
from tests.agreement.support import check_replay
from tests.fast.helpers import batch_of
from tests.support import agree
from triadyn.engines import compiled
from triadyn.engines.batch import Request
from triadyn.engines.choice import engine_for
from triadyn.model.complete import Complete
from triadyn.model.description import make_model

BATH = {"rule": "heat-bath", "temperature": 2}
MODELS = [
    ("erdos-renyi", {"size": 30, "degree": 6, "p": 0.6}),
    ("erdos-renyi", {"size": 30, "degree": 9, "keep": 0.7, "rule": "constrained"}),
    ("watts-strogatz", {"size": 30, "degree": 6, "rewire": 0.3, **BATH}),
    ("barabasi-albert", {"size": 30, "degree": 6, "rule": "constrained"}),
    ("complete", {"size": 12, "keep": 0.6, "p": 0.6}),
    ("triangular", {"size": 7, "keep": 0.8, "p": 0.5}),
    ("cubic", {"size": 3, "keep": 0.8, "update": "sequential", **BATH}),
]


def results(model):
    batch = batch_of(model, 1, 40, times=[1], traces=True)
    arrays = [*batch.columns.values(), batch.census_at, *batch.traces.values()]
    arrays += [*batch.states.values(), *(graph.ends for graph in batch.graphs.values())]
    return [array.tolist() for array in arrays]


@pytest.mark.parametrize(("graph", "options"), MODELS)
def test_arrays_that_are_too_short_change_no_run(monkeypatch, graph, options):
    model = make_model(graph, max_time=3, **options)
    usual = results(model)

    def too_small(model, whole):
        return whole.size()._replace(cycles=0) if whole else Size(model.topology.nodes, 0)

    monkeypatch.setattr(compiled, "likely_capacity", too_small)
    monkeypatch.setattr("triadyn.engines.sources._GROWTH", 1)
    monkeypatch.setattr("triadyn.model.drawing.with_margin", lambda mean: 0)
    assert results(model) == usual


def of_any_size(size, rng):
    return nx.gnp_random_graph(int(rng.integers(size)), rng.random(), seed=rng)


@pytest.mark.parametrize("options", [{"p": 0.6}, BATH | {"update": "sequential"}], ids=str)
def test_a_function_may_draw_graphs_of_any_size(options):
    model = make_model(of_any_size, size=14, max_time=3, **options)
    together = batch_of(model, 1, 20).columns
    for run in range(20):
        alone = engine_for(model).batch(1, run, run + 1, Request()).columns
        assert [column[0] for column in alone.values()] == [c[run] for c in together.values()]
    assert np.ptp(together["links"]) > 20


def test_a_rare_graph_with_too_many_triangles_is_refused():
    """The budget is just enough for the graph with the most triangles, or just too little."""
    options = {"graph": "erdos-renyi", "size": 30, "degree": 6, "p": 0.7, "runs": 300, "rng": 1}
    most = int(triadyn.simulate(**options).runs["cycles"].max())
    assert triadyn.simulate(**options, budget=6 * most).frozen == 300
    with pytest.raises(ValueError, match="past the budget"):
        triadyn.simulate(**options, budget=6 * most - 1)


def test_a_batch_out_of_time_finishes_the_graph_that_it_is_drawing():
    model = make_model("erdos-renyi", size=300_000, degree=8, p=0.6)
    beats = []
    request = Request(seconds=0, heartbeat=lambda: beats.append(1))
    batch = engine_for(model).batch(1, 0, 9, request)
    assert (len(batch), len(beats) > 2) == (1, True)
    assert batch.columns["links"][0] == model.graph_of(1, 0).links


@pytest.mark.parametrize("graph", ["complete", nx.turan_graph(12, 6)])
def test_dilution_keeps_each_link_by_itself(graph):
    """The false-alarm rate of each comparison is 1e-4, and a wrong probability is caught."""
    options = {"size": 12} if graph == "complete" else {}
    model, rng = make_model(graph, keep=0.7, p=0.5, **options), np.random.default_rng(1)
    links = model.topology.links
    kept = [model.graph_of(1, run).kept for run in range(1000)]
    for found, trials in ((list(map(len, kept)), links), (np.bincount(np.hstack(kept)), 1000)):
        assert agree(found, rng.binomial(trials, 0.7, 10**5))
        assert not agree(found, rng.binomial(trials, 0.72, 10**5))


def test_a_diluted_complete_graph_never_has_all_its_links_built(monkeypatch):
    monkeypatch.setattr(Complete, "ends", property(lambda _: pytest.fail("they were built")))
    result = triadyn.simulate("complete", size=100_000, keep=1e-5, p=0.6, runs=2, rng=1)
    assert result.links == pytest.approx(50_000, abs=1000)  # over six standard errors


def test_an_ensemble_with_no_compiled_mirror_is_drawn_by_its_definition(monkeypatch):
    monkeypatch.delitem(GENERATORS, "barabasi_albert")
    model = make_model("barabasi-albert", size=20, degree=6, p=0.6)
    assert (model.draws_in_python, check_replay(model, 1).links) == (True, 51)
