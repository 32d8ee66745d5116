import numba
import numpy as np
import pytest

from fast.streams import draw, load, random_hostile, scale


@numba.njit
def draws(stream, count):
    state, found = load(stream), np.empty(count, np.uint64)
    for i in range(count):
        found[i], state = draw(state)
    return found


def test_the_stream_is_numpys_sfc64():
    bits = np.random.SFC64(1)
    assert (draws(bits.state["state"]["state"], 1000) == bits.random_raw(1000)).all()


def test_scale_is_the_128_bit_product():
    halves = numba.njit(lambda a, b: scale(a, b))(np.uint64(2**64 - 5), np.uint64(1000))
    assert halves == divmod((2**64 - 5) * 1000, 2**64)


@pytest.mark.parametrize("positive", [0, 0.2, 0.5, 1])
def test_a_random_start_has_its_share(positive):
    """Four standard errors: a false alarm of 1e-4."""
    hostile = random_hostile(10**6 + 1, float(positive), np.random.SFC64(1).random_raw(4))
    assert len(hostile) == 10**6 + 1
    assert hostile.mean() == pytest.approx(
        1 - positive, abs=0.004 * np.sqrt(positive * (1 - positive))
    )
