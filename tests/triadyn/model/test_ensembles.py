import itertools
import random

import networkx as nx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import agree
from triadyn.model.description import make_model

NAMED = [
    {"graph": "erdos-renyi", "degree": 4.5},
    {"graph": "watts-strogatz", "degree": 4, "rewire": 0.3},
    {"graph": "barabasi-albert", "degree": 4},
]
LATTICES = [
    {"graph": name, "size": size + (boundary == "periodic"), "boundary": boundary}
    for name, size in (("triangular", 3), ("square", 3), ("honeycomb", 2), ("cubic", 2))
    for boundary in ("periodic", "open")
]


def regular(size, rng):
    return nx.relabel_nodes(nx.random_regular_graph(4, size, seed=rng), "n{}".format)


@pytest.mark.parametrize("ensemble", [*NAMED, {"graph": regular}, {"graph": regular, "keep": 0.8}])
def test_a_seed_fixes_a_new_graph_for_each_run(ensemble):
    before = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    options = {**ensemble, "size": 12, "p": 0.7, "runs": 6, "rng": 1}
    result = triadyn.simulate(**options, workers=1)
    assert_frame_equal(triadyn.simulate(**options, workers=3).runs, result.runs)
    slow = triadyn.simulate(**options, engine="reference")
    graphs = [result.graph(run) for run in range(6)]
    assert len({frozenset(graph.edges) for graph in graphs}) == 6
    for graph, row in zip(graphs, result.runs.itertuples(), strict=True):
        assert set(graph.edges) == set(slow.graph(row.run).edges)
        found = len(graph.edges), len(triadyn.k_cycles(graph)), sum(triadyn.cluster_sizes(graph))
        assert found == (row.links, row.cycles, row.negative)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before  # noqa: NPY002


def test_the_degree_is_the_mean():
    """The false-alarm rate is 1e-4. A wrong link probability of degree / N is caught."""
    found = [triadyn.simulate(**e, size=10, p=1, runs=400, rng=1).runs["links"] for e in NAMED]
    rng = np.random.default_rng(1)
    assert agree(found[0], rng.binomial(45, 4.5 / 9, 10**5))
    assert not agree(found[0], rng.binomial(45, 4.5 / 10, 10**5))
    assert (set(found[1]), set(found[2])) == ({20}, {2 * (10 - 2)})


def test_a_function_may_give_signs_and_lattices():
    def negative_lattice(size, rng):
        return triadyn.random_signs(triadyn.dilute(triadyn.square(size), 0.9, rng=rng), positive=0)

    result = triadyn.simulate(negative_lattice, size=4, p=0.9, runs=5)
    assert (result.start, result.k, result.nodes, result.size) == ("given", 4, 16, 4)
    assert (result.flips.value, result.runs["cycles"].max() <= 16) == (0, True)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda size, rng: None, "returned no usable graph"),
        (lambda size, rng: 1 / 0, "raised ZeroDivisionError"),
        (lambda size: nx.path_graph(size), "raised TypeError"),
        (lambda size, rng: nx.gnp_random_graph(size, 0.5), "pass seed=rng"),
    ],
)
def test_a_faulty_function_is_refused_before_the_work(function, cause):
    with pytest.raises(ValueError, match=cause):
        triadyn.simulate(function, size=20, p=0.5, runs=10**6)


def test_a_function_that_sometimes_gives_no_signs_is_refused():
    calls = itertools.count()

    def signed_at_first(size, rng):
        graph = nx.complete_graph(size)
        return triadyn.random_signs(graph, positive=0) if next(calls) < 2 else graph

    model = make_model(signed_at_first, size=4, p=0.5)
    with pytest.raises(ValueError, match="the graph of run 7 has no signs"):
        model.graph_of(seed=1, run=7)


def test_exact_takes_no_ensemble():
    for graph in ("erdos-renyi", regular):
        with pytest.raises(ValueError, match="not an ensemble"):
            triadyn.exact(graph, size=5, p=0.5)
