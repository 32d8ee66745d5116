"""The heat bath (Glauber dynamics) leaves the Boltzmann distribution invariant."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import triadyn
from refimpl import chain
from refimpl.rules.thermal import HeatBath
from tests.agreement.cases import Case
from tests.agreement.support import sample
from tests.support import agree, examples, graphs
from triadyn.crosscheck.statistics.compare import Distribution


@examples(30)
@given(graphs(5), st.integers(3, 5), st.floats(0.5, 10))
def test_the_heat_bath_obeys_detailed_balance(graph, k, temperature):
    """In the Boltzmann distribution, as much probability flows from one state to another as back.
    That fails at any other temperature, unless the graph has no cycle."""
    states = triadyn.exact(graph, k=k, rule="heat-bath", temperature=temperature).states
    cycles = triadyn.k_cycles(graph, k)

    def is_balanced_at(temperature):
        transitions = chain.transitions(graph, cycles, HeatBath(temperature))[0].toarray()
        flow = states["probability"].to_numpy()[:, None] * transitions
        return np.allclose(flow, flow.T, rtol=1e-9, atol=0)

    assert is_balanced_at(temperature)
    assert is_balanced_at(1.01 * temperature) == (not cycles)


@pytest.mark.parametrize(
    ("kernel", "k", "runs", "too_hot"),
    [
        ("complete", 3, 10_000, 3.3),
        ("graph", 3, 10_000, 3.3),
        ("graph", 4, 10_000, 3.3),
        ("reference", 3, 150, 6),
    ],
)
def test_the_heat_bath_reaches_the_boltzmann_distribution(kernel, k, runs, too_hot):
    """After a long time, a state with n frustrated cycles has a probability proportional to
    exp(-2n / T). The false-alarm rate is 1e-4, and a higher temperature is rejected."""
    graph = triadyn.complete(5)
    cycles = chain.as_rows(graph, triadyn.k_cycles(graph, k))
    frustrated = chain.count_frustrated(np.arange(2**10), cycles)
    boltzmann = Distribution.of(frustrated, np.exp(-2 * frustrated / 3))
    for temperature in (3, too_hot):
        options = {"k": k, "rule": "heat-bath", "temperature": temperature, "max_time": 40}
        found = sample(Case(graph, options).model().on_kernel(kernel), 1, runs)
        assert agree(frustrated[found["state"]], boltzmann) == (temperature == 3)
