"""The heat bath on a two-dimensional lattice, where the faces are almost independent.

Call the product of the signs around a face its sign. The stationary distribution is proportional to
exp(sum of the faces' signs / T). On an open lattice, every choice of those signs comes from equally
many states, so the faces are independent. On a torus each link lies in two faces, so the product of
all their signs is +1, and that is the only constraint among them.
"""

import math


def frustrated_fraction(temperature: float, torus_faces: int | None = None) -> float:
    """Return the stationary fraction of frustrated faces.

    Give `torus_faces` for a torus with that many faces. Without it, the result holds for an open
    lattice of any size, and for the infinite torus.

    >>> round(frustrated_fraction(2), 6), round(frustrated_fraction(2, torus_faces=9), 6)
    (0.268941, 0.268124)
    """
    sign = math.tanh(1 / temperature)  # the mean sign of an independent face
    if torus_faces is not None:
        sign = (sign + sign ** (torus_faces - 1)) / (1 + sign**torus_faces)
    return (1 - sign) / 2
