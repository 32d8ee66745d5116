"""Power laws and data collapses, each with its chi-square and drift."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from scipy import optimize

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import Undefined


@dataclass(frozen=True)
class Fit:
    replicas: Array
    chi_square: float = np.nan
    dof: int = 0
    drift: float = np.nan  # the change when the smallest size is dropped
    window: str = ""

    def mapped(self, function: Callable[[Array], Array]) -> "Fit":
        value = self.replicas[:1]
        drift = float((function(value + self.drift) - function(value))[0])
        return Fit(function(self.replicas), self.chi_square, self.dof, drift, self.window)


def slopes(x: Array, y: Array) -> Array:
    centred = x - x.mean()
    return np.asarray(y @ centred / (centred @ centred))


def line_chi_square(x: Array, y: Array) -> float:
    """Of the best weighted line through the data of the replicas `y`."""
    weight = 1 / y[1:].std(axis=0)
    residual = weight * (polynomial.polyval(x, polynomial.polyfit(x, y[0], 1, w=weight)) - y[0])
    return float(residual @ residual)


def power_law(x: Array, log_y: Array, name: str) -> Fit:
    """The exponent. All points count alike, as in the paper; weights would favour small sizes."""
    if len(x) < 2:
        raise Undefined(f"a power law needs two values of {name}, and there is {len(x)}")
    log_x = np.log(x)
    exponent = slopes(log_x, log_y)
    drift = slopes(log_x[1:], log_y[0, 1:]) - exponent[0] if len(x) > 2 else np.nan
    whole = log_y[np.isfinite(log_y).all(axis=1)]
    if len(whole) < 0.9 * len(log_y) or not np.isfinite(exponent[0]):
        raise Undefined("the data are too noisy: more runs are needed")
    window = f"{name} {x[0]:.4g} to {x[-1]:.4g}"
    return Fit(exponent, line_chi_square(log_x, whole), len(x) - 2, float(drift), window)


def collapse(offset: Array, scale: Array, y: Array, name: str) -> Fit:
    """The exponent a for which y is one cubic in offset * scale^a; chi-square is its quality.

    `offset` (p - p_c) and `y` run over replicas and points; `scale` over points.
    """
    weight, bounds = 1 / y[1:].std(axis=0), (0.02, 3.0)

    def best(replica: int, points: Array) -> tuple[float, float]:
        def chi_square(exponent: float) -> float:
            x = offset[replica, points] * scale[points] ** exponent
            design = polynomial.polyvander(x / np.abs(x).max(), 3) * weight[points, None]
            target = (y[replica] * weight)[points]
            residual = design @ np.linalg.lstsq(design, target)[0] - target
            return float(residual @ residual)

        found = optimize.minimize_scalar(chi_square, bounds=bounds, options={"xatol": 1e-4})
        return found.x if bounds[0] + 0.01 < found.x < bounds[1] - 0.01 else np.nan, found.fun

    def enough(points: Array) -> bool:
        return len(set(scale[points])) > 1 and points.sum() > 6

    everything = np.ones(len(scale), bool)
    if not enough(everything):
        raise Undefined(f"a collapse needs 7 near-critical points, at 2 or more values of {name}")
    exponents, chi_squares = np.transpose([best(i, everything) for i in range(len(y))])
    larger = scale > scale.min()
    drift = best(0, larger)[0] - exponents[0] if enough(larger) else np.nan
    window = f"{name} {scale.min():.4g} to {scale.max():.4g}"
    return Fit(exponents, chi_squares[0], len(scale) - 5, drift, window)
