import numba
import numpy as np
import pytest

import triadyn
from fast.complete.links import link_between
from fast.complete.long_cycle_kernel import _all_cycles
from fast.complete.triad_kernel import _before_row
from refimpl.theory.mean_field import stationary_negative_fraction
from tests.fast.helpers import batch_of
from triadyn.model.description import make_model


@pytest.mark.parametrize(("nodes", "k"), [(n, k) for n in range(3, 9) for k in range(3, n + 1)])
def test_the_k_cycles_span_what_the_test_for_frozen_assumes(nodes, k):
    basis = {}
    for cycle in _all_cycles(nodes, k).tolist():
        vector = sum(1 << link for link in cycle)
        while vector and basis.setdefault(vector.bit_length(), vector):
            vector ^= basis[vector.bit_length()]
    assert len(basis) == nodes * (nodes - 1) // 2 - (nodes - 1) - (k % 2 == 0)


@pytest.mark.parametrize("k", [3, 5])
def test_the_stationary_state(k):
    """The bound is over 5 standard errors; the share at p = 0.4 lies outside it."""
    result = triadyn.simulate(
        "complete", size=200, k=k, p=0.2, runs=2, rng=1, max_time=30, times=range(15, 31)
    )
    mean = result.series.mean()
    assert mean["positive_fraction"] == pytest.approx(
        1 - stationary_negative_fraction(k, 0.2), abs=0.005
    )
    assert mean["positive_fraction"] != pytest.approx(
        1 - stationary_negative_fraction(k, 0.4), abs=0.005
    )
    assert mean[f"share_{k}"] == pytest.approx((1 - mean["positive_fraction"]) ** k, abs=0.005)
    assert mean["estimated"] == (k > 3)


def test_a_thousand_nodes_need_no_list_of_cycles():
    result = triadyn.simulate("complete", size=1000, p=0.8, runs=1, rng=1)
    assert (result.cycles, result.frozen, result.negative_fraction.value) == (166_167_000, 1, 0)
    assert (
        triadyn.simulate("complete", size=100, k=40, p=1, runs=1, max_time=1).to_dict()["cycles"]
        > 2**64
    )


def test_each_estimate_of_a_census_draws_its_own_cycles():
    """No attempt falls between the samples, so only the cycles drawn can differ."""
    batch = batch_of(make_model("complete", size=40, k=4, p=0.3, max_time=1), 1, 1, times=[0, 1e-9])
    first, second = batch.census_at[0]
    assert batch.estimated
    assert first.sum() == second.sum() == 10**5
    assert (first != second).any()


def test_the_vector_code_numbers_links_up_to_the_largest_complete_graph():
    nodes, before_row = 2**16, numba.njit(lambda u, nodes: _before_row(np.uint32(u), nodes))
    for u in (0, 40_000, nodes - 2):
        assert before_row(u, nodes) + nodes - 1 == link_between(u, nodes - 1, nodes)


def test_the_census_of_rows_longer_than_four_words():
    batch = batch_of(
        make_model("complete", size=300, rule="constrained", max_time=0.2), 1, 1, times=[0.2]
    )
    signs = np.zeros((300, 300))
    signs[np.triu_indices(300, 1)] = 1 - 2 * batch.states[0]
    balance = np.trace(np.linalg.matrix_power(signs + signs.T, 3)) / 6
    assert batch.census_at[0, 0] @ [1, -1, 1, -1] == balance > 3 * 300**1.5  # far from random
