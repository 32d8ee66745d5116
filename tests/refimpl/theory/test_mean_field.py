import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import triadyn
from refimpl.theory.mean_field import spinodal_temperature, stationary_negative_fraction


@given(st.floats(0, 0.5))
def test_triads_have_the_published_share(p):
    positive = 1 / (1 + math.sqrt(3 * (1 - 2 * p)))
    assert stationary_negative_fraction(3, p) == pytest.approx(1 - positive, abs=1e-8)


@given(st.sampled_from([3, 5, 7, 21]), st.floats(0, 0.499))
def test_gains_and_losses_cancel(k, p):
    share = stationary_negative_fraction(k, p)
    gains = sum(math.comb(k, j) * share**j * (1 - share) ** (k - j) for j in range(1, k, 2))
    assert 0 < share < 1
    assert share**k == pytest.approx((1 - 2 * p) * gains, rel=1e-9, abs=0)


@pytest.mark.parametrize(("k", "p"), [(3, 0), (3, 0.4), (5, 0.2), (3, 0.7), (4, 0.3), (4, 0.7)])
def test_a_large_complete_graph_goes_there(k, p):
    """The bound is over 5 standard errors: a false-alarm rate under 1e-5."""
    runs = triadyn.simulate("complete", size=200, k=k, p=p, runs=8, max_time=60, rng=1).runs
    share = (runs["negative"] / runs["links"]).mean()
    assert share == pytest.approx(stationary_negative_fraction(k, p), abs=0.01)


def test_even_cycles_have_no_stationary_fraction_at_one_half():
    with pytest.raises(ValueError, match="every fraction"):
        stationary_negative_fraction(4, 0.5)


def test_order_is_lost_at_the_spinodal():
    assert 48 / spinodal_temperature(50) == pytest.approx(1.71649, abs=5e-6)
    temperatures, q = spinodal_temperature(50) * np.array([0.999, 1.001]), 1
    for _ in range(1000):
        q = np.tanh(48 * q**2 / temperatures)
    assert q[0] > 0.79
    assert q[1] == 0
