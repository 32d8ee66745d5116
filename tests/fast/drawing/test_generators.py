"""The compiled generators, and dilution, give the graphs of their definitions in `refimpl`.

Each comparison has a false-alarm rate of 1e-4, and is shown to reject a near miss.
"""

import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from fast.drawing import tasks
from fast.drawing.dilution import Dilution
from fast.drawing.generators import GENERATORS
from fast.drawing.tasks import Drawing
from fast.graph.arrays import Size, empty_graph
from fast.graph.triangles import TriangleSearch
from fast.support.random_streams import root_key
from refimpl import ensembles
from refimpl.cycles import k_cycles
from refimpl.graphs import dilute
from tests.support import FALSE_ALARM, agree


def compiled_graphs(name, size, count, keep=1, **parameters):
    """Yield the links and the triangles of some graphs."""
    graph = empty_graph(Size(size, size * size, size**3, size), k=3)
    steps = [GENERATORS[name](graph, **parameters), Dilution.of(graph, graph, keep)]
    drawing = Drawing([*steps, TriangleSearch.of(graph)], root_key("1"))
    for run in range(count):
        assert drawing.draw_now(run)
        _, links, cycles, *_ = graph.size()
        yield graph.ends.reshape(-1, 2)[:links], graph.cycle_links.reshape(-1, 3)[:cycles]


def defined_graphs(function, size, count, keep=1, **parameters):
    rng = np.random.default_rng(1)
    for _ in range(count):
        graph = function(size, rng, **parameters)
        yield dilute(graph, keep, rng) if keep < 1 else graph


# The near misses.


def with_links_per_node(size, rng, degree):
    """Divide the degree by N, and not by N - 1."""
    return ensembles.erdos_renyi(size, rng, degree * (size - 1) / size)


def with_fixed_links(size, rng, degree):
    return nx.gnm_random_graph(size, round(size * degree / 2), int(rng.integers(2**63)))


def moving_both_ends(size, rng, degree, rewire):
    graph = nx.watts_strogatz_graph(size, degree, 0)
    for link in list(graph.edges):
        if rng.random() < rewire:
            while (new := rng.integers(size, size=2))[0] == new[1] or graph.has_edge(*new):
                pass
            graph.remove_edge(*link)
            graph.add_edge(*new.tolist())
    return graph


def rewiring_node_by_node(size, rng, degree, rewire):
    """Give all of a node's links their turn before going on to the next node."""
    graph = nx.watts_strogatz_graph(size, degree, 0)
    for u in range(size):
        for step in range(1, degree // 2 + 1):
            if rng.random() < rewire and (free := sorted(nx.non_neighbors(graph, u))):
                graph.remove_edge(u, (u + step) % size)
                graph.add_edge(u, free[rng.integers(len(free))])
    return graph


def attaching_by_degree_plus_one(size, rng, degree):
    """Attach as igraph does by default."""
    graph, choices = nx.star_graph(degree // 2), random.Random(int(rng.integers(2**63)))
    for node in range(len(graph), size):
        weights, targets = [graph.degree(u) + 1 for u in range(node)], set()
        while len(targets) < degree // 2:
            targets.update(choices.choices(range(node), weights))
        graph.add_edges_from((node, target) for target in targets)
    return graph


def labelled(links):
    return frozenset(map(frozenset, links))


def have_equal_frequencies(one, other):
    """Compare two `Counter`s by a chi-squared test, in which the rare graphs share one class."""
    table = np.array([(one[graph], other[graph]) for graph in one | other])
    is_rare = table.sum(axis=1) < 20
    table = np.vstack([table[~is_rare], table[is_rare].sum(axis=0)])
    return stats.chi2_contingency(table[table.any(axis=1)]).pvalue > FALSE_ALARM


@pytest.mark.parametrize(
    ("name", "size", "parameters", "near_miss"),
    [
        ("erdos_renyi", 4, {"degree": 1.2}, with_links_per_node),
        ("erdos_renyi", 4, {"degree": 3, "keep": 0.6}, with_links_per_node),
        ("watts_strogatz", 5, {"degree": 2, "rewire": 0.3}, moving_both_ends),
        # Here a node may become linked to all others, and then keeps its link.
        ("watts_strogatz", 6, {"degree": 4, "rewire": 0.9}, rewiring_node_by_node),
        ("barabasi_albert", 6, {"degree": 4}, attaching_by_degree_plus_one),
    ],
)
def test_every_labelled_graph_of_a_tiny_size_has_its_frequency(name, size, parameters, near_miss):
    count = 4000
    compiled = compiled_graphs(name, size, count, **parameters)
    found = Counter(labelled(ends.tolist()) for ends, _ in compiled)
    right, wrong = (
        Counter(labelled(each.edges) for each in defined_graphs(f, size, count, **parameters))
        for f in (getattr(ensembles, name), near_miss)
    )
    assert have_equal_frequencies(found, right)
    assert not have_equal_frequencies(found, wrong)


def statistics(ends, triangles, size):
    """Return the numbers of links and of triangles, and four statistics of the degrees."""
    degrees = np.bincount(np.ravel(ends), minlength=size)
    return len(ends), triangles, degrees @ degrees, degrees.max(), degrees[0], degrees[-1]


@pytest.mark.parametrize(
    ("name", "parameters", "near_miss"),
    [
        ("erdos_renyi", {"degree": 5.5}, with_fixed_links),
        ("watts_strogatz", {"degree": 6, "rewire": 0.2}, moving_both_ends),
        ("barabasi_albert", {"degree": 4}, attaching_by_degree_plus_one),
    ],
)
def test_larger_graphs_have_the_degrees_and_triangles_of_networkx(name, parameters, near_miss):
    size = 70  # With more than 64 nodes, some of them share a bit in the search for triangles.
    compiled = compiled_graphs(name, size, 3000, **parameters)
    found = np.transpose([statistics(ends, len(triangles), size) for ends, triangles in compiled])

    def agrees_with(function, count):
        expected = [
            statistics(graph.edges, sum(nx.triangles(graph).values()) // 3, size)
            for graph in defined_graphs(function, size, count, **parameters)
        ]
        return all(map(agree, np.transpose(expected), found))

    assert agrees_with(getattr(ensembles, name), 400)
    assert not agrees_with(near_miss, 100)


@pytest.mark.parametrize(
    ("name", "size", "parameters", "links"),
    [
        ("erdos_renyi", 2, {"degree": 1}, 1),
        ("erdos_renyi", 9, {"degree": 0}, 0),
        ("erdos_renyi", 9, {"degree": 1e-300}, 0),
        ("erdos_renyi", 9, {"degree": 8}, 36),
        ("erdos_renyi", 80, {"degree": 9, "keep": 0.8}, None),
        ("watts_strogatz", 3, {"degree": 2, "rewire": 1}, 3),
        ("watts_strogatz", 9, {"degree": 8, "rewire": 1}, 36),
        ("watts_strogatz", 10, {"degree": 8, "rewire": 1}, 40),
        ("watts_strogatz", 80, {"degree": 6, "rewire": 0.2}, 240),
        ("barabasi_albert", 3, {"degree": 2}, 2),
        ("barabasi_albert", 9, {"degree": 8}, 20),
        ("barabasi_albert", 80, {"degree": 6}, 231),
    ],
)
def test_a_graph_is_simple_and_has_the_triangles_of_the_reference(name, size, parameters, links):
    for ends, triangles in compiled_graphs(name, size, 5, **parameters):
        graph = nx.Graph(ends.tolist())
        assert (len(graph.edges), nx.number_of_selfloops(graph)) == (len(ends), 0)
        assert set(graph) <= set(range(size))
        assert links in (None, len(ends))
        found = sorted(sorted(set(ends[row].ravel().tolist())) for row in triangles)
        assert found == sorted(map(sorted, k_cycles(graph, 3)))


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("erdos_renyi", {"degree": 8}),
        ("watts_strogatz", {"degree": 32, "rewire": 0.2}),
        ("barabasi_albert", {"degree": 8}),
    ],
)
def test_a_large_graph_is_drawn_in_several_calls_and_is_whole(monkeypatch, name, parameters):
    """Each call returns to Python, which can then see Ctrl-C."""
    size = 2_400_000 // parameters["degree"]
    graph = empty_graph(Size(size, 1_300_000), k=3)
    drawing, calls, draw = (
        Drawing([GENERATORS[name](graph, **parameters)], root_key("1")),
        [],
        tasks.draw,
    )
    monkeypatch.setattr(tasks, "draw", lambda *arguments: calls.append(1) or draw(*arguments))
    assert drawing.draw_now(0)
    ends = graph.ends.reshape(-1, 2)[: graph.read("links")]
    pairs = np.sort(np.minimum(*ends.T).astype(np.int64) * size + np.maximum(*ends.T))
    assert (len(calls) > 1, np.diff(pairs).all()) == (True, True)
    assert len(ends) == pytest.approx(1_200_000, abs=6000)  # over five standard deviations
