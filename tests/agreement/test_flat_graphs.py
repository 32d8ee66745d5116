"""The walkers on flat graphs: where they are chosen, and that they make the model's runs.

Each comparison of distributions has a false-alarm rate of 1e-8: see support.py.
"""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

import triadyn
from fast.rule_tables import MAX_PATTERN_K
from tests.agreement.cases import Case
from tests.agreement.support import (
    check_replay,
    differences_between,
    differences_from_exact,
    exact_distributions,
    sample,
)
from tests.fast.helpers import hesitant
from tests.support import agree


def planar_mesh():
    """Triangulate the points of a shaken grid, as a user might."""
    rng = np.random.default_rng(1)
    points = np.argwhere(np.ones((5, 5))) + rng.uniform(-0.1, 0.1, (25, 2))
    inner = [
        face for face in Delaunay(points).simplices if np.ptp(points[face], axis=0).max() < 1.5
    ]
    return nx.Graph(link for face in inner for link in combinations(map(str, face), 2))


def with_a_tail(graph):
    """Add two links that lie in no cycle."""
    return nx.compose(graph, nx.path_graph([0, "a", "b"]))


# Three paths of two links join two nodes, so any two of the three 4-cycles share two links.
THETA = nx.complete_bipartite_graph(2, 3)
TINY = {
    "open": Case("triangular", {"size": 3, "boundary": "open", "p": 0.4, "max_time": 2}),
    "honeycomb": Case("honeycomb", {"size": 2, "p": 0.3}),
    "diluted": Case(triadyn.dilute(triadyn.square(3), 0.75, rng=2), {"p": 0.6}),
    "links in no cycle": Case(with_a_tail(nx.wheel_graph(5)), {"p": 0.3, "positive": 0.3}),
    "cycles that share links": Case(THETA, {"k": 4, "p": 0.3}),
    "the longest cycle": Case(nx.cycle_graph(MAX_PATTERN_K), {"k": MAX_PATTERN_K, "p": 0.3}),
}
LARGER = {
    "mesh": Case(planar_mesh(), {"p": 0.4}),
    "signed mesh, diluted": Case(
        triadyn.random_signs(planar_mesh(), rng=1), {"p": 0.4, "keep": 0.9}
    ),
    "diluted torus": Case("triangular", {"size": 9, "keep": 0.9, "p": 0.5}),
    "open honeycomb": Case("honeycomb", {"size": 6, "boundary": "open", "p": 0.45}),
    "cut off": Case("honeycomb", {"size": 8, "p": 0.45, "max_time": 6}),
}


@pytest.mark.parametrize("name", TINY)
def test_the_walkers_follow_the_exact_chain_and_not_that_of_another_p(name):
    case = TINY[name].changed(max_time=TINY[name].options.get("max_time", 8))
    model, wrong = case.model(), case.changed(p=case.options["p"] + 0.07).model()
    distributions = exact_distributions(model)
    assert (model.kernel, differences_from_exact(model, distributions, 20_000)) == ("flat", [])
    assert differences_from_exact(wrong, distributions, 20_000)


@pytest.mark.parametrize("name", TINY | LARGER)
def test_their_flips_replay_while_they_are_sampled(name):
    model = (TINY | LARGER)[name].model()
    runs = [check_replay(model, seed, times=[0.2, 1]) for seed in range(5)]
    assert (model.kernel, any(run.flips for run in runs)) == ("flat", True)


@pytest.mark.parametrize("name", LARGER)
def test_they_agree_with_the_general_kernel_on_long_runs(name):
    model = LARGER[name].model()
    assert differences_between(model, 5000, model.on_kernel("graph"), 5000) == []


def test_a_walker_that_leaves_waits_for_its_attempt():
    """Of n separate frustrated triangles, each is repaired when it is first picked.

    The attempts are then the coupon collector's. The false-alarm rate is 1e-4, and waits with the
    right means but no spread are caught.
    """
    n, rng = 12, np.random.default_rng(1)
    graph = nx.disjoint_union_all([nx.cycle_graph(3)] * n)
    attempts = sample(Case(graph, {"p": 0.5, "positive": 0}).model(), 1, 5000)["attempts"]
    probabilities = np.arange(1, n + 1) / n
    assert agree(attempts, rng.geometric(probabilities, (50_000, n)).sum(axis=1))
    assert not agree(attempts, rng.poisson(1 / probabilities, (50_000, n)).sum(axis=1))


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (nx.complete_multipartite_graph(1, 1, 3), {"p": 0.5}),  # One link is in three triangles.
        (nx.cycle_graph(MAX_PATTERN_K + 1), {"k": MAX_PATTERN_K + 1, "p": 0.5}),
        ("cubic", {"size": 3, "keep": 0.5, "p": 0.5}),
        ("erdos-renyi", {"size": 9, "degree": 0.1, "p": 0.5}),  # Not every draw is flat.
        (lambda size, rng: THETA, {"size": 5, "k": 4, "p": 0.5}),
        ("honeycomb", {"size": 3, "p": 0.5, "update": "sequential"}),
        ("honeycomb", {"size": 3, "p": 0.5, "update": "shuffled"}),
        ("honeycomb", {"size": 3, "rule": hesitant}),
        ("honeycomb", {"size": 3, "rule": "constrained"}),
        ("honeycomb", {"size": 3, "rule": "heat-bath", "temperature": 1}),
    ],
)
def test_any_other_graph_rule_or_order_goes_to_the_general_kernel(graph, options):
    assert Case(graph, options).model().fast_kernels() == ["graph"]
