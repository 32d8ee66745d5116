"""The large complete graph, where the links of a cycle are taken to be independent."""

import math
from collections.abc import Callable


def stationary_negative_fraction(k: int, p: float) -> float:
    """Where the local rule takes the negative share, from a start with links of both signs.

    A frustrated cycle with j negative links loses 2p - 1 of them on average, or 1 if j = k. For
    even k that drives all links to one sign, unless p = 1/2, where nothing drives them. For odd k
    and p < 1/2 the two cancel at one share s, where

        s^k = (1 - 2p) P(an odd number of the k links, but not all, are negative).

    >>> round(stationary_negative_fraction(3, p=1 / 3), 12)
    0.5
    """
    if k % 2 == 0:
        if p == 0.5:
            raise ValueError("for even k and p = 1/2, every share is stationary")
        return float(p < 0.5)
    if p >= 0.5:
        return 0.0

    def loss(share: float) -> float:
        frustrated = (1 - (1 - 2 * share) ** k) / 2
        return share**k - (1 - 2 * p) * (frustrated - share**k)

    return _root(loss, 0, 1)


def spinodal_temperature(size: int) -> float:
    """The temperature above which the heat bath on triads cannot keep two factions.

    If a link agrees with the factions by q on average, its field is (N - 2) q^2, so that
    q = tanh((N - 2) q^2 / T). A root q > 0 exists up to the largest T = (N - 2) q^2 / artanh(q).
    See Malarz and Holyst, arXiv 1911.13048.

    >>> round(spinodal_temperature(50), 2)
    27.96
    """
    q = _root(lambda q: q / (1 - q**2) - 2 * math.atanh(q), 0, 1)
    return (size - 2) * q**2 / math.atanh(q)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function turns from negative to positive. Importing scipy would outlast a run."""
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return middle
