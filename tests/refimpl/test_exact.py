import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from scipy import sparse

import triadyn
from refimpl import exact
from tests.support import graphs, ks, ps, signed

# Computed independently of this project, by iterating the whole chain.
TABLE = [
    (nx.complete_graph(4), 3, 0.3, 4, 8, 0.895591743, 0.514145247, 0.104134851, 0.514145247),
    (nx.complete_graph(5), 3, 0.6, 10, 16, 2.108900390, 0.248851310, 0.487697678, 0.248851310),
    (nx.complete_graph(5), 4, 0.3, 15, 32, 1.413877179, 0.771197215, 0.027496853, 0.760718219),
    (nx.octahedral_graph(), 3, 0.6, 8, 32, 2.723546220, 0.265074831, 0.398789900, 0.265074831),
    (triadyn.square(3), 4, 0.6, 9, 1024, 2.454209843, 0.373285117, 0.137212689, 0.337803403),
    (nx.petersen_graph(), 5, 0.3, 12, 512, 1.998349211, 0.616467814, 0.004184409, 0.602519969),
]


@pytest.mark.parametrize(
    ("name", "p", "expected"),
    [
        ("triangular", 0.4, (16, 8, 256, 2.330440949, 0.467143684, 0.458780698)),
        ("square", 0.6, (12, 4, 256, 0.736589424, 0.451316608, 0.356758923)),
    ],
)
def test_known_values_with_open_boundaries(name, p, expected):
    s = triadyn.exact(name, size=3, boundary="open", p=p)
    found = s.links, s.cycles, s.frozen_states, s.time, s.negative_fraction, s.p_inf
    assert found == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("row", TABLE)
def test_known_values(row):
    graph, k, p, *expected = row
    s = triadyn.exact(graph, k=k, p=p)
    found = s.cycles, s.frozen_states, s.time, s.negative_fraction, s.paradise, s.p_inf
    assert found == pytest.approx(expected, abs=1e-8)
    assert s.freezes == 1


@settings(max_examples=30)
@given(signed(graphs(5)), ks, ps)
def test_solving_and_stepping_the_chain_agree(graph, k, p):
    solution = triadyn.exact(graph, k=k, p=p, start="given" if graph.edges else None)
    long_enough = max(150, 40 * solution.time)  # some 5-cycles at p = 0 take hundreds of units
    time, chance = solution.time_distribution(long_enough).to_numpy().T
    assert chance.sum() == pytest.approx(solution.freezes)
    assert chance @ time == pytest.approx(solution.time, abs=1e-7, rel=1e-9)
    assert chance @ (time - solution.time) ** 2 == pytest.approx(
        solution.time_variance, abs=1e-6, rel=1e-8
    )
    for state in solution.states.nlargest(3, "probability").itertuples():
        final = solution.graph(state.state)
        assert triadyn.is_frozen(final, k)
        assert max(triadyn.cluster_sizes(final), default=0) == state.largest


@pytest.mark.parametrize("size", [4, 2000])  # the direct and the iterative solver
def test_states_that_can_never_freeze(size):
    """0 freezes into 1, or falls into the pair 2 and 3, which only swap."""
    flips = sparse.csr_array(([0.1, 0.3, 1, 1], ([0, 0, 2, 3], [1, 2, 3, 2])), shape=(size, size))
    ending = exact.solve(flips, flips.sum(axis=1) == 0, np.eye(1, size, 0)[0])
    assert (ending.freezes, ending.mean_attempts, ending.variance_attempts) == pytest.approx(
        (0.25, 2.5, 3.75)
    )
    assert exact.solve(flips, flips.sum(axis=1) == 0, np.eye(1, size, 2)[0]).freezes == 0


def test_a_larger_graph_is_refused_with_the_limit():
    with pytest.raises(ValueError, match="at most 21 links"):
        triadyn.exact("triangular", size=10**5, p=0.5)
