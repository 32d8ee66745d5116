"""Corrections to scaling: how far the result of finite lattices may lie from the infinite one.

Finite-size scaling holds only for large lattices. On a lattice of length L, the logarithm of a
quantity at p_c differs from its scaling form by about b / L, where the amplitude b is unknown. So a
straight line through such values is biased in proportion to b.

Precise runs at three or more sizes determine b. A user's first runs seldom do, but b is not
arbitrary either: the correction comes from the lattice spacing, so b is of order 1. We therefore
treat a typical amplitude as one more measurement, b = 0 +/- typical. This is known as a constrained
fit (Lepage and others, arXiv hep-lat/0110175). Where the runs say much about b they decide it, and
where they say little, the typical amplitude enters the error.
"""

from typing import NamedTuple

import numpy as np

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import error
from triadyn.scaling.findings import DataDescription

# The correction may fall as L^(-1/2) or as L^(-2) instead of 1 / L. That changes the bias by up to
# the bias itself. We take that as two standard errors.
_UNKNOWN_POWER = 0.5


class Amplitude(NamedTuple):
    """What is known about the amplitude b of the correction."""

    replicates: Array
    systematic_error: float  # the part of its error that the resamples do not show

    @property
    def root_mean_square(self) -> float:
        """The size that b may have, given its value and both its errors."""
        parts = self.replicates[0], float(error(self.replicates)), self.systematic_error
        return float(np.linalg.norm(parts))


def inverse_lengths(sizes: Array, description: DataDescription) -> Array:
    """Return 1 / L for each size. On a random graph of N nodes, corrections fall as N^(-1/3)."""
    return np.asarray(sizes, float) ** (-1 / 3 if description.counts_nodes else -1)


def least_squares(columns: list[Array], errors: Array) -> Array:
    """Return the matrix that turns measurements with these errors into the fitted coefficients.

    Each of the `columns` holds the factor of one coefficient, at each measurement.
    """
    return np.linalg.pinv(np.column_stack(columns) / errors[:, None]) / errors


def fit_amplitude(
    values: Array, errors: Array, columns: list[Array], inverse_length: Array, typical: float
) -> Amplitude:
    """Fit b in ``values = (a linear combination of the columns) + b * inverse_length``.

    `values` is indexed by replicate and by size, and `errors` gives the weights of the sizes.
    """
    if len(inverse_length) <= len(columns):  # too few sizes to say anything about b
        return Amplitude(np.zeros(len(values)), typical)
    unconstrained = values @ least_squares([*columns, inverse_length], errors)[-1]
    unconstrained = unconstrained[np.isfinite(unconstrained)]
    variance = float(error(unconstrained)) ** 2
    # If the runs show a larger amplitude than the typical one, beyond their noise, it replaces it.
    expected_square = max(typical**2, unconstrained[0] ** 2 - variance)
    weight_of_runs = expected_square / (expected_square + variance)
    replicates = np.resize(weight_of_runs * unconstrained, len(values))
    not_measured = (1 - weight_of_runs) * np.sqrt(expected_square)
    return Amplitude(replicates, float(np.hypot(not_measured, _UNKNOWN_POWER * replicates[0])))
