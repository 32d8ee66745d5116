"""The constrained rule and the heat bath. The values were computed independently of triadyn."""

import math
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import triadyn
from refimpl import chain
from refimpl.rules.heat_bath import HeatBath
from tests.support import agree, graphs, ks, seeds, signed

# A triangle, each of whose links lies in two more triangles with a node of their own.
CROWN = nx.cycle_graph(3)
CROWN.add_edges_from((end, (*link, i)) for link in [*CROWN.edges] for i in (0, 1) for end in link)


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (nx.complete_graph(4), (1, 0, 0.895833333)),
        (nx.complete_graph(5), (1, 0, 1.452120536)),
        (CROWN, (0.833397450, 0.166602550, 1.175439256)),
    ],
)
def test_exact_values_of_the_constrained_rule(graph, expected):
    s = triadyn.exact(graph, rule="constrained")
    assert (s.freezes, s.jams, s.time) == pytest.approx(expected, abs=1e-8)


@given(signed(graphs(6)), ks, seeds)
def test_the_constrained_rule_never_raises_frustration(start, k, seed):
    events = islice(triadyn.events(start, rule="constrained", k=k, rng=seed), 200)
    assert all(event.after <= event.before for event in events)


@pytest.mark.parametrize("engine", ["reference", "fast"])
def test_three_hostile_cliques_are_jammed_at_once(engine):
    graph = nx.complete_graph(9)
    nx.set_edge_attributes(
        graph, {(u, v): 2 * (u % 3 == v % 3) - 1 for u, v in graph.edges}, "sign"
    )
    result = triadyn.simulate(graph, rule="constrained", runs=2, engine=engine)
    assert (result.jammed, result.frozen, result.runs["time"].max()) == (2, 0, 0)
    assert (result.time, result.unfrozen_negative_fraction) == (None, None)


def test_the_reference_jams_as_often_as_the_chain_says():
    """A false alarm of 1e-4; a share of 0.3 is rejected."""
    result = triadyn.simulate(CROWN, rule="constrained", runs=500, rng=1, engine="reference")
    draws, runs = np.random.default_rng(1).random(10**5), result.runs
    assert [agree(runs["jammed"], draws < share) for share in (0.1666, 0.3)] == [True, False]
    assert result.time.value == pytest.approx(runs["time"][~runs["jammed"]].mean())


@pytest.mark.parametrize(
    ("graph", "share"),
    [
        (nx.complete_graph(4), 0.231828198),
        (nx.complete_graph(5), 0.172870304),
        (triadyn.square(3, boundary="open"), 1 / (1 + math.e)),
    ],
)
def test_exact_values_of_the_heat_bath(graph, share):
    found = triadyn.exact(graph, rule="heat-bath", temperature=2)
    assert found.stationary_frustrated_fraction == pytest.approx(share, abs=1e-8)


@settings(max_examples=30)
@given(graphs(5), st.integers(3, 5), st.floats(0.5, 10))
def test_the_heat_bath_obeys_detailed_balance(graph, k, temperature):
    law = triadyn.exact(graph, k=k, rule="heat-bath", temperature=temperature).states
    cycles = triadyn.k_cycles(graph, k)

    def is_balanced_at(temperature):
        flips = chain.transitions(graph, cycles, HeatBath(temperature))[0].toarray()
        flow = law["probability"].to_numpy()[:, None] * flips
        return np.allclose(flow, flow.T, rtol=1e-9, atol=0)

    assert is_balanced_at(temperature)
    assert is_balanced_at(1.01 * temperature) == (not cycles)
