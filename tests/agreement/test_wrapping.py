"""The column ``wraps``: hand-made states, the kernels against the reference, and known values."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import triadyn
from refimpl.graphs import lattice_graph
from refimpl.lattices import Lattice
from refimpl.wrapping import wraps
from tests.agreement.support import on_each_kernel
from tests.fast.helpers import batch_of
from tests.support import examples, seeds
from triadyn.model.description import make_model

pytestmark = pytest.mark.filterwarnings("ignore::triadyn.TriadynWarning")

# The thresholds of bond percolation, as the probability of a negative link.
THRESHOLDS = {"square": 0.5, "triangular": 0.347296, "honeycomb": 0.652704, "cubic": 0.2488126}
TORI = [
    *(Lattice.named("triangular", size) for size in (4, 5, 8, 11)),
    *(Lattice.named("triangular", size, "periodic") for size in (3, 9)),
    *(Lattice.named("square", size) for size in (3, 4, 10)),
    *(Lattice.named("honeycomb", size) for size in (2, 3, 7)),
    *(Lattice.named("cubic", size) for size in (3, 4, 5)),
]
STEPS = {"x": (1, 0, 0), "X": (-1, 0, 0), "y": (0, 1, 0), "Y": (0, -1, 0), "z": (0, 0, 1)}


def with_negative_walks(lattice, *walks):
    """Each walk is its first point and its steps, with a capital letter for a step backwards."""
    graph = lattice_graph(lattice)
    nx.set_edge_attributes(graph, 1, "sign")
    for start, steps in walks:
        points = np.cumsum([start, *(STEPS[step] for step in steps)], axis=0)
        for u, v in pairwise(lattice.site(*points.T)):
            graph[u][v]["sign"] = -1
    return graph


def measured(graph):
    """Return the value that the reference and every kernel give for a state."""
    model = make_model(graph, p=0.5, max_time=0, start="given")
    found = {batch_of(each, 1, 2).columns["wraps"][1] for each in on_each_kernel(model)}
    assert found == {wraps(graph)}
    return wraps(graph)


ORIGIN = (0, 0, 0)


@pytest.mark.parametrize(
    ("kind", "walks", "expected"),
    [
        ("square", [], 0),
        ("square", [(ORIGIN, "xxxx")], 0),  # it spans the torus, but does not close
        ("square", [((4, 4, 0), "xyXY")], 0),  # a face that lies across both seams
        ("square", [(ORIGIN, "xxyxxyxxy")], 0),  # an open spiral, longer than the torus
        ("square", [(ORIGIN, "xxxxx")], 1),
        ("square", [((2, 0, 0), "yyyyy")], 1),
        ("square", [(ORIGIN, "xy" * 5)], 1),  # one loop around both axes
        ("square", [(ORIGIN, "xY" * 5)], 1),
        ("square", [(ORIGIN, "xxy" * 5)], 1),
        ("square", [(ORIGIN, "xxxxxyyxxxxx")], 1),  # two parallel loops in one cluster
        ("square", [(ORIGIN, "xxxxxyyyyy")], 2),
        ("square", [(ORIGIN, "xy" * 5), (ORIGIN, "xY" * 5)], 2),
        ("triangular", [(ORIGIN, "yyyy")], 0),  # the staggered seam shifts it by two sites
        ("triangular", [(ORIGIN, "yyyyXX")], 1),
        ("triangular", [(ORIGIN, "yyyyxxx")], 1),
        ("triangular", [(ORIGIN, "yyyyxxxxx")], 2),
        ("cubic", [(ORIGIN, "xyz" * 5)], 1),
        ("cubic", [(ORIGIN, "xxxxx"), ((0, 2, 2), "yyyyy"), ((2, 2, 0), "zzzzz")], 1),  # apart
        ("cubic", [((0, 0, 0), "xxxxx"), ((0, 0, 2), "xxxxxyyyyy")], 2),
        ("cubic", [(ORIGIN, "xy" * 5 + "zzzzz" + "xyz" * 5)], 2),  # all in the plane x = y
        ("cubic", [(ORIGIN, "xxxxxyyyyy"), (ORIGIN, "xy" * 5)], 2),  # three loops in a plane
        ("cubic", [(ORIGIN, "xxxxxyyyyyzzzzz")], 3),
    ],
)
def test_hand_made_states(kind, walks, expected):
    assert measured(with_negative_walks(Lattice.named(kind, 5), *walks)) == expected


@pytest.mark.parametrize("lattice", TORI, ids=str)
def test_a_torus_of_negative_links_wraps_in_every_direction(lattice):
    graph = triadyn.random_signs(lattice_graph(lattice), positive=0)
    assert measured(graph) == lattice.cell.dimensions


@examples(40)
@given(st.sampled_from(TORI), st.sampled_from([1, 0.9]), st.floats(0.8, 1.3), seeds)
def test_the_kernels_give_the_value_of_the_reference_run_after_run(lattice, keep, factor, seed):
    """The states lie near the threshold, where every value is common."""
    positive = 1 - min(factor * THRESHOLDS[lattice.kind] / keep, 1)
    options = {"size": lattice.width, "boundary": lattice.boundary, "keep": keep}
    model = make_model(lattice.kind, **options, p=0.5, positive=positive, max_time=0)
    for each in on_each_kernel(model):
        batch = batch_of(each, seed, 4)
        graphs = [batch.graphs[run].graph(batch.states[run]) for run in range(4)]
        assert batch.columns["wraps"].tolist() == [wraps(graph) for graph in graphs]
        largest = [max(triadyn.cluster_sizes(graph), default=0) for graph in graphs]
        assert batch.columns["largest"].tolist() == largest


@examples(25)
@given(st.sampled_from(TORI), st.tuples(*[st.integers(0, 11)] * 3), seeds)
def test_a_translation_changes_nothing(lattice, shift, seed):
    graph = lattice_graph(lattice)
    graph = triadyn.random_signs(graph, positive=1 - THRESHOLDS[lattice.kind], rng=seed)
    shift = [*shift[: lattice.cell.dimensions], 0][:3]
    moved = graph.copy()
    for *link, sign in graph.edges(data="sign"):
        u, v = (lattice.site(*np.add(lattice.coordinates(site), shift)) for site in link)
        moved[u][v]["sign"] = sign
    assert measured(moved) == measured(graph)


@examples(25)
@given(st.integers(3, 9), seeds)
def test_a_state_of_the_square_torus_and_its_dual_wrap_in_two_directions_together(size, seed):
    """A link of the dual lattice is negative if the link that it crosses is positive."""
    graph = triadyn.random_signs(triadyn.square(size), rng=seed)
    dual, site = graph.copy(), Lattice.named("square", size).site
    for x, y in np.ndindex(size, size):
        dual[site(x, y - 1)][site(x, y)]["sign"] = -graph[site(x, y)][site(x + 1, y)]["sign"]
        dual[site(x - 1, y)][site(x, y)]["sign"] = -graph[site(x, y)][site(x, y + 1)]["sign"]
    assert measured(graph) + measured(dual) == 2


@pytest.mark.parametrize(
    ("kind", "boundary", "limit"),
    [
        ("square", "periodic", 0.3095263),
        ("triangular", "periodic", 0.3160534),
        ("triangular", "staggered", 0.3057119),
        ("honeycomb", "periodic", 0.3160534),
    ],
)
def test_bond_percolation_meets_the_values_of_pinson(kind, boundary, limit):
    """Four errors give a false-alarm rate near 1e-4. A threshold that is 0.01 off is rejected."""

    def distances(negative):
        options = {"size": 25, "boundary": boundary, "p": 0.5, "max_time": 0, "runs": 4000}
        runs = triadyn.simulate(kind, **options, positive=1 - negative, rng=1, workers=1).runs
        found = np.array([(runs["wraps"] == directions).mean() for directions in (0, 2)])
        return abs(found - limit) / np.sqrt(limit * (1 - limit) / len(runs))

    assert distances(THRESHOLDS[kind]).max() < 4 < distances(THRESHOLDS[kind] + 0.01).max()


def test_a_twisted_sector_of_the_triangular_torus_always_wraps():
    runs = triadyn.simulate("triangular", size=7, p=0.5, runs=300, rng=1).runs
    assert set(runs.query("sector > 0")["wraps"]) == {1, 2}
    assert 0 in set(runs.query("sector == 0")["wraps"])


@pytest.mark.parametrize("engine", ["reference", "fast"])
def test_a_function_may_draw_tori_and_other_graphs(engine):
    def either(size, rng):
        return triadyn.square(size, boundary=str(rng.choice(["open", "periodic"])))

    options = {"size": 3, "p": 0.5, "positive": 0, "runs": 12, "rng": 1, "engine": engine}
    runs = triadyn.simulate(either, **options, workers=1).runs
    assert set(zip(runs["links"], runs["wraps"].fillna(-1), strict=True)) == {(12, -1), (18, 2)}
