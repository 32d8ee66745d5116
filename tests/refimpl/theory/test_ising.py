import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import triadyn
from refimpl.theory.ising import P_C, coupling, wall_fraction, wall_weight
from refimpl.theory.weights import face_weights


def houtappel(p):
    """By quadrature. S = 2 cos u cos v + cos 2u, and the mean over v is elementary."""
    c, s = math.cosh(2 * coupling(p)), math.sinh(2 * coupling(p))
    x = wall_weight(p)
    gap = (1 - 3 * x**2) ** 2 / (4 * x**3)  # c^3 + s^3 - 3s, without its cancellation

    def inverse(u):
        lifted = gap + 2 * s * math.sin(u) ** 2
        return (
            (lifted + 4 * s * math.sin(u / 2) ** 2) * (lifted + 4 * s * math.cos(u / 2) ** 2)
        ) ** -0.5

    marks = [10.0**-power for power in range(14)]
    mean = quad(inverse, 0, math.pi / 2, points=marks, limit=500, epsrel=1e-12)[0] * 2 / math.pi
    return 1 / 2 - (c / s + (3 * c * s * (c + s) - c * (c**3 + s**3) / s) * mean) / 6


NEAR_P_C = [P_C + side * 10.0**-power for power in range(3, 13) for side in (-1, 1)]


@pytest.mark.parametrize("p", [0.01, 0.2, 0.3333, 0.3334, 0.33338, 0.45, 0.6, 0.9, *NEAR_P_C])
def test_the_share_is_houtappels(p):
    assert wall_fraction(p) == pytest.approx(houtappel(p), abs=1e-10)


def test_known_shares():
    known = {0.05: 0.6587828, 0.15: 0.6240525, 0.25: 0.5715235, 0.45: 0.2559986, 0.46: 0.2028228}
    assert {p: round(wall_fraction(p), 7) for p in known} == known
    assert wall_fraction(P_C) == pytest.approx(1 / 6, abs=1e-13)
    assert wall_fraction(5e-324) == pytest.approx(2 / 3)  # the antiferromagnet's ground state


@given(st.floats(1e-9, 0.9))
def test_the_share_falls_with_p(p):
    assert 0 < wall_fraction(p + 1e-6) < wall_fraction(p) <= 2 / 3


@given(st.floats(0.001, 0.999))
def test_the_coupling_is_that_of_the_face_weights(p):
    assert math.exp(-2 * coupling(p)) == pytest.approx(face_weights(3, p)[2])
    assert wall_weight(p) == pytest.approx(face_weights(3, p)[2])


@pytest.mark.parametrize(("factor", "fits"), [(1, True), (0.99, False), (1.01, False)])
def test_the_fast_kernel_freezes_at_the_ising_share(factor, fits):
    """A rule whose p is wrong by 1% does not. The false-alarm rate is under 1e-4.

    At this size the frozen share lies 0.0007 above the limit; twice that is allowed.
    """
    runs = triadyn.simulate("triangular", size=257, p=0.4 * factor, runs=30, rng=1)
    share, error = runs.negative_fraction.value, runs.negative_fraction.error
    assert (-4.6 * error < share - wall_fraction(0.4) < 0.0014 + 4.6 * error) == fits
