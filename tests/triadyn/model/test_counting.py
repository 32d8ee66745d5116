import math

import networkx as nx
import numpy as np
import pytest

import triadyn
from refimpl.cycles import k_cycles
from triadyn.common import memory
from triadyn.model.counting import estimate_cycles
from triadyn.model.description import make_model

MB = 10**6


def estimate(graph, k):
    return estimate_cycles(np.array(graph.edges, np.int32), len(graph), k)


@pytest.mark.parametrize(
    ("graph", "k", "cycles"),
    [
        (nx.complete_graph(60), 3, math.comb(60, 3)),
        (nx.complete_graph(12), 7, math.perm(12, 7) // 14),
        (nx.complete_bipartite_graph(2, 500), 4, math.comb(500, 2)),
        (nx.complete_bipartite_graph(30, 30), 5, 0),
        (nx.lollipop_graph(20, 3000), 5, math.perm(20, 5) // 10),
    ],
    ids=["triangles", "long", "hubs", "none", "dense core"],
)
def test_the_estimate_is_close_to_a_known_count(graph, k, cycles):
    # It is set two standard errors high. Those are below 3% here, so each bound is over five away.
    assert 0.9 * cycles <= estimate(graph, k) <= 1.25 * cycles


def test_the_estimate_is_close_on_a_graph_with_mixed_degrees():
    graph = nx.barabasi_albert_graph(150, 6, seed=1)
    assert estimate(graph, 4) == pytest.approx(len(k_cycles(graph, 4)), rel=0.2)


@pytest.fixture
def nothing_is_listed(monkeypatch):
    monkeypatch.setattr(memory, "available_memory", lambda: (30 * MB, "this test"))
    monkeypatch.setattr("fast.graph.cycles.list_cycles", lambda *_: pytest.fail("they were listed"))


@pytest.mark.usefixtures("nothing_is_listed")
@pytest.mark.parametrize(
    ("graph", "options"),
    [
        ("complete", {"size": 400, "keep": 0.5}),
        ("complete", {"size": 100, "engine": "reference"}),
        ("erdos-renyi", {"size": 60, "degree": 40, "k": 4}),
        (nx.complete_multipartite_graph(110, 110, 110), {}),
        (nx.complete_bipartite_graph(40, 40), {"k": 4}),
    ],
    ids=["diluted", "reference", "ensemble", "own triangles", "own squares"],
)
def test_too_many_cycles_are_refused_before_they_are_listed(graph, options):
    with pytest.raises(ValueError, match=r"-cycles.* of memory, and this test leaves"):
        triadyn.simulate(graph, p=0.6, runs=1, max_time=0.01, **options)


@pytest.mark.usefixtures("nothing_is_listed")
def test_inspect_refuses_them_too():
    with pytest.raises(ValueError, match=r"listing the 4-cycles .* of memory"):
        triadyn.inspect(nx.complete_bipartite_graph(40, 40), k=4)


def test_a_diluted_complete_graph_does_not_fit_a_small_job(cli, monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "400")
    code, _, said = cli("run complete --size 1000 --keep 0.45 --p 0.7 --runs 1 --max-time 0.01")
    assert (code, "the SLURM job leaves" in said) == (2, True)


@pytest.mark.parametrize(
    "rule", [{"rule": "constrained"}, {"rule": "heat-bath", "temperature": 1}], ids=str
)
def test_a_rule_that_looks_at_the_other_cycles_needs_their_links_too(rule):
    local, other = (make_model("complete", size=400, keep=0.5, **o) for o in ({"p": 0.6}, rule))
    triangles = math.comb(400, 3) // 8
    assert other.run_bytes - local.run_bytes == triangles * 3 * 2 * 4
