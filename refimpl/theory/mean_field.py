"""Mean-field theory of the large complete graph, which treats a cycle's links as independent."""

import math
from collections.abc import Callable


def stationary_negative_fraction(k: int, p: float) -> float:
    """Return the fraction of negative links that the local rule settles at, from a mixed start.

    Repairing a cycle removes 2p - 1 negative links on average, or exactly 1 if all its links are
    negative. For even k an all-negative cycle is balanced, so all links drift to one sign, unless
    p = 1/2. For odd k and p < 1/2 the two kinds of repair cancel at one fraction s, where

        s^k = (1 - 2p) P(an odd number of the k links, but not all, are negative).

    >>> round(stationary_negative_fraction(3, p=1 / 3), 12)
    0.5
    """
    if k % 2 == 0:
        if p == 0.5:
            raise ValueError("for even k and p = 1/2, every fraction is stationary")
        return 1.0 if p < 0.5 else 0.0
    if p >= 0.5:
        return 0.0

    def loss(s: float) -> float:
        frustrated = (1 - (1 - 2 * s) ** k) / 2
        return s**k - (1 - 2 * p) * (frustrated - s**k)

    return _root(loss, 0, 1)


def spinodal_temperature(size: int) -> float:
    """Return the temperature above which the heat bath on triads cannot keep two factions.

    Let q be the mean of a link's sign times the sign that the factions would give it. The local
    field is then (N - 2) q^2, so q = tanh((N - 2) q^2 / T). A solution q > 0 exists up to the
    maximum over q of T = (N - 2) q^2 / artanh(q). See Malarz and Holyst, arXiv 1911.13048.

    >>> round(spinodal_temperature(50), 2)
    27.96
    """
    q = _root(lambda q: q / (1 - q**2) - 2 * math.atanh(q), 0, 1)
    return (size - 2) * q**2 / math.atanh(q)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """Find by bisection where a function turns from negative to positive.

    scipy could do this, but importing it takes longer than a small run does.
    """
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return middle
