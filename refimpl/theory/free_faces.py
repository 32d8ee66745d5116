"""The heat bath on the faces of a two-dimensional lattice, whose signs are all but independent.

Its stationary law is exp(sum of the faces' signs / T). In the plane, every choice of those signs
comes from equally many states. On a torus each link lies in two faces, so the product of all the
signs is +1, and that is the only tie between them.
"""

import math


def frustrated_fraction(temperature: float, torus_faces: int | None = None) -> float:
    """The stationary share of frustrated faces: on a torus of so many, or else in the plane.

    The plane's value is also that of the infinite torus.

    >>> round(frustrated_fraction(2), 6), round(frustrated_fraction(2, torus_faces=9), 6)
    (0.268941, 0.268124)
    """
    sign = math.tanh(1 / temperature)  # the mean sign of a free face
    if torus_faces is not None:
        sign = (sign + sign ** (torus_faces - 1)) / (1 + sign**torus_faces)
    return (1 - sign) / 2
