"""What can be changed about a model without changing its physics.

Each statistical comparison has a false-alarm rate of 1e-4, and each such test includes a model
that lacks the symmetry, to show that the comparison notices.
"""

import copy

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import triadyn
from tests.agreement.cases import Case, cases
from tests.invariants.support import both_engines, cycles_of, frustrated, switched
from tests.support import agree, examples, graphs, lattices, signed, signs

RUNS = {"reference": 150, "fast": 3000}


@given(signed(graphs() | lattices), st.integers(3, 5), st.data())
def test_switching_a_node_keeps_the_sign_of_every_cycle(graph, k, data):
    """A cycle through a node uses two of its links. So reversing all links of one node, which
    moves it to the other side, changes no cycle's sign, nor whether there are two factions."""
    other = switched(graph, [data.draw(st.sampled_from(list(graph)))])
    cycles = cycles_of(graph, k)
    assert frustrated(graph, cycles) == frustrated(other, cycles)
    assert (triadyn.factions(graph) is None) == (triadyn.factions(other) is None)


@both_engines
@pytest.mark.parametrize(
    ("rule", "symmetric"),
    [({"rule": "constrained"}, True), ({"p": 1 / 3}, True), ({"p": 0.9}, False)],
)
def test_a_rule_that_sees_only_frustration_is_blind_to_switching(engine, rule, symmetric):
    """The constrained rule, and the local rule on triads at p = 1/3, look only at the signs of
    cycles. So switching some nodes of the start leaves the distribution of the flips and of the
    freezing time as it is. At any other p the local rule tells negative links from positive."""
    start = triadyn.random_signs(triadyn.complete(5), positive=1)
    start[0][1]["sign"] = -1
    first, second = (
        Case(graph, rule, seed).simulate(engine, RUNS[engine]).runs
        for seed, graph in enumerate([start, switched(start, [0, 2])])
    )
    assert agree(first["time"], second["time"]) == symmetric
    assert agree(first["flips"], second["flips"]) == symmetric


@both_engines
@examples(30)
@given(case=cases(["own graph"], max_time=4))
def test_the_labels_of_the_nodes_do_not_matter(engine, case):
    """With the same seed, a graph whose nodes are renamed gives the very same runs. The caller's
    graph is left unchanged."""
    untouched = copy.deepcopy(case.graph)
    names = {node: ("renamed", -i) for i, node in enumerate(case.graph)}
    renamed = Case(nx.relabel_nodes(case.graph, names), case.options, case.seed)
    first, second = case.simulate(engine, runs=2), renamed.simulate(engine, runs=2)
    assert_frame_equal(first.runs, second.runs)
    assert signs(nx.relabel_nodes(first.graph(), names)) == signs(second.graph())
    assert nx.utils.graphs_equal(case.graph, untouched)


@both_engines
@pytest.mark.parametrize(("p", "same"), [(0.6, True), (0.9, False)])
def test_the_order_of_the_nodes_and_links_does_not_matter(engine, p, same):
    """Listing a graph backwards gives other runs, but the same distributions."""
    graph = nx.gnp_random_graph(12, 0.5, seed=1)
    backwards = nx.Graph(reversed(list(graph.edges)))
    first = Case(graph, {"p": 0.6}, seed=0).simulate(engine, RUNS[engine]).runs
    second = Case(backwards, {"p": p}, seed=1).simulate(engine, RUNS[engine]).runs
    for name in ("time", "negative", "largest"):
        assert agree(first[name], second[name]) == same


@pytest.mark.parametrize(
    ("engine", "graph", "size", "k"),
    [
        ("fast", "square", 6, 4),
        ("fast", "honeycomb", 3, 6),
        ("fast", "complete", 7, 4),
        ("fast", "triangular", 5, 3),
        ("reference", "square", 3, 4),
        ("reference", "complete", 5, 4),
        ("reference", "triangular", 4, 3),
    ],
)
def test_even_k_is_symmetric_under_reversing_all_signs_and_p(engine, graph, size, k):
    """At even k, reversing all signs keeps every cycle's sign, and turns the local rule at p into
    that at 1 - p. So both have the same freezing times, and the negative links of one are
    distributed as the positive links of the other. At odd k neither holds."""
    low, high = (
        Case(graph, {"size": size, "k": k, "p": p}).simulate(engine, RUNS[engine]).runs
        for p in (0.3, 0.7)
    )
    assert agree(low["time"], high["time"]) == (k % 2 == 0)
    assert agree(low["negative"], high["links"] - high["negative"]) == (k % 2 == 0)


def test_the_exact_chain_has_the_symmetry_of_even_k():
    """At k = 4 the mean freezing times at p and 1 - p are equal, and the negative fractions add up
    to 1."""
    low, high = (triadyn.exact("complete", size=5, k=4, p=p) for p in (0.2, 0.8))
    assert low.time == pytest.approx(high.time)
    assert low.negative_fraction == pytest.approx(1 - high.negative_fraction)
