"""Each comparison has a false-alarm rate of 1e-4, and rejects a shift by a tenth of the width."""

import numba
import numpy as np
import pytest
from scipy import stats

from fast.support.distributions import binomial, exponential, gamma, normal, poisson
from fast.support.random_streams import load_state, root_key


@numba.njit
def draws(kind, a, b, stream, count):
    found, state = np.empty(count), load_state(stream)
    for i in range(count):
        if kind == 0:
            found[i], state = normal(state)
        elif kind == 4:
            found[i], state = exponential(state)
        elif kind == 1:
            found[i] = gamma(int(a), stream)
        else:
            found[i] = binomial(int(a), b, stream) if kind == 2 else poisson(a, stream)
    return found


def follows(sample, law):
    levels = [1e-4, 1e-3, 0.01, *np.linspace(0.05, 0.95, 19), 0.99, 0.999, 0.9999]
    cuts = np.unique(law.ppf(levels))
    counts = np.bincount(np.searchsorted(cuts, sample), minlength=len(cuts) + 1)
    expected = len(sample) * np.diff([0, *law.cdf(cuts), 1])
    return stats.chisquare(counts[expected > 0], expected[expected > 0]).pvalue > 1e-4


@pytest.mark.parametrize(
    ("kind", "a", "b", "law"),
    [
        (0, 0, 0, stats.norm()),
        (4, 0, 0, stats.expon()),
        *((1, shape, 0, stats.gamma(shape)) for shape in (1, 2, 50, 10**6)),
        *((2, n, p, stats.binom(n, p)) for n, p in [(30, 0.3), (999, 0.99), (10**12, 1e-11)]),
        *((3, mean, 0, stats.poisson(mean)) for mean in (2.5, 40, 1e5)),
        (2, 10**13, 0.4, stats.norm(4e12, 2.4e12**0.5)),
        (3, 1e15, 0, stats.norm(1e15, 1e15**0.5)),
    ],
)
def test_the_law(kind, a, b, law):
    sample = draws(kind, float(a), float(b), root_key("1"), 2 * 10**6 if kind in (0, 4) else 10**5)
    assert follows(sample, law)
    assert not follows(sample + law.std() / 10, law)


def test_certain_outcomes():
    cases = [(2, 9.0, 0.0), (2, 9.0, 1.0), (2, 0.0, 0.5), (3, 0.0, 0.0)]
    assert [set(draws(*case, root_key("1"), 1000)) for case in cases] == [{0}, {9}, {0}, {0}]
