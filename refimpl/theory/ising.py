"""The Ising model behind the frozen states of the triangular lattice.

A balanced triad has 0 or 2 negative links, and each link lies in two triads. So by
`refimpl.theory.weights`, a frozen state has the statistical weight x^(number of negative links),
with x = (1 - p) / (2p). Read the two factions as up and down spins. This is then the Ising model at
exp(-2K) = x, and the negative links are the bonds that its domain walls cross.
"""

import math

P_C = 2 * math.sqrt(3) - 3  # the Ising critical point, where x = 1 / sqrt(3)


def wall_weight(p: float) -> float:
    """Return x, the statistical weight of one negative link, for p > 0."""
    return (1 - p) / (2 * p)


def coupling(p: float) -> float:
    """Return the coupling K, for 0 < p < 1. It is 0 at p = 1/3, and antiferromagnetic below.

    >>> math.isclose(coupling(P_C), math.log(3) / 4)
    True
    """
    return (math.log(2 * p) - math.log(1 - p)) / 2


def wall_fraction(p: float) -> float:
    """Return the fraction of links that are domain walls in the infinite Ising model.

    It is defined for 0 < p < 1. Up to `P_C`, the negative fraction of the frozen states approaches
    it as the lattice grows. Above `P_C` it does not, because a run freezes before it equilibrates.

    It is the derivative of Houtappel's free energy. With c = cosh 2K, s = sinh 2K,
    S = cos a + cos b + cos(a + b), and <.> the mean over the angles a and b,

        fraction = 1/2 - <(3 c^2 s + 3 s^2 c - c S) / (c^3 + s^3 - s S)> / 6.

    The integrand has a pole at `P_C`. But the mean is a complete elliptic integral, which can be
    computed from an arithmetic-geometric mean with no loss of accuracy there.

    >>> [round(wall_fraction(p), 7) for p in (1 / 3, 0.4, P_C)]
    [0.5, 0.3998042, 0.1666667]
    """
    up, down = 1 - p, 2 * p  # x = up / down; kept apart so that a small p cannot overflow
    tanh_k = (down - up) / (down + up)
    if abs(tanh_k) < 1e-4:  # the closed form tends to 0 / 0: use the high-temperature series
        return (1 - (tanh_k + 2 * tanh_k**2 + 4 * tanh_k**3)) / 2
    total, difference = down**2 + up**2, down**2 - up**2
    disorder = 3 * up**2 - down**2  # 0 at P_C, and positive below
    if disorder == 0:
        return 1 / 6
    first = 4 * up**3 * down if disorder > 0 else math.sqrt(difference**3 * (down**2 + 3 * up**2))
    mean = _arithmetic_geometric_mean(first, math.sqrt(total**3 * abs(disorder)))
    correlation = total / (3 * difference) * (1 - 2 * disorder * down**2 / mean)
    return (1 - correlation) / 2


def _arithmetic_geometric_mean(a: float, b: float) -> float:
    while not math.isclose(a, b, rel_tol=1e-15):
        a, b = (a + b) / 2, math.sqrt(a * b)
    return a
