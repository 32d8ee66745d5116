"""The constrained rule and the heat bath. The values were computed independently of triadyn."""

import math

import networkx as nx
import numpy as np
import pytest

import triadyn
from tests.support import agree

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
