"""The wrapping probabilities with their resamples, their crossings, and the limit of those.

Every array here is a resampled quantity, as `validation.uncertainty` describes.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.polynomial import polynomial

from refimpl.arrays import Array
from refimpl.theory.ising import P_C
from validation.large.resampled import fit_line
from validation.wrapping import design

ANY, BOTH = "P(wraps ≥ 1)", "P(wraps = 2)"

Curve = dict[float, Array]  # a probability, by p
Curves = dict[str, dict[int, Curve]]  # by event and size
Crossings = Mapping[tuple[int, int], Array]  # by pair of sizes

_UNIT = 0.001  # of p - p_c in the fits, which keeps them well conditioned
_GRID = 2001  # a crossing is found among this many values of p
_EXPONENTS = 271  # and the exponent of the drift among this many


def resampled_curves(counts: pd.DataFrame, resamples: int) -> Curves:
    """Turn the counts of runs into probabilities. Resampling the runs makes them multinomial."""
    rng = np.random.default_rng(0)
    curves: Curves = {ANY: {}, BOTH: {}}
    for point in counts.itertuples():
        found = np.array([point.wraps_0, point.wraps_1, point.wraps_2]) / point.runs
        redrawn = rng.multinomial(point.runs, found, resamples) / point.runs
        none, _, both = np.vstack([found, redrawn]).T
        curves[ANY].setdefault(point.size, {})[point.p] = 1 - none
        curves[BOTH].setdefault(point.size, {})[point.p] = both
    return curves


def fit_logit(curve: Curve) -> tuple[Array, float]:
    """Fit a parabola in p to log(P / (1 - P)). Return its coefficients, and its chi-squared."""
    x = (np.array(list(curve)) - P_C) / _UNIT
    probabilities = np.clip(list(curve.values()), 1e-4, 1 - 1e-4)  # the logit of 0 is infinite
    logits = np.log(probabilities / (1 - probabilities))
    errors = logits[:, 1:].std(axis=1).clip(min=1e-3)
    coefficients = polynomial.polyfit(x, logits, 2, w=1 / errors)
    residuals = (logits[:, 0] - polynomial.polyval(x, coefficients[:, 0])) / errors
    return coefficients, float(residuals @ residuals)


def crossing(small: Curve, large: Curve) -> Array:
    """Return the p at which the fit of the larger size falls below that of the smaller.

    It is NaN if that does not happen within the range of p that both have.
    """
    ps = np.linspace(max(min(small), min(large)), min(max(small), max(large)), _GRID)
    excess = polynomial.polyval((ps - P_C) / _UNIT, fit_logit(large)[0] - fit_logit(small)[0])
    falls = (excess[:, :-1] > 0) & (excess[:, 1:] <= 0)
    return np.where(falls.any(axis=1), ps[falls.argmax(axis=1)], np.nan)


def extrapolate(crossings: Crossings) -> tuple[Array, Array]:
    """Fit limit - a L^-w to the crossings, and return the limit and w.

    L is the geometric mean of the two sizes. For each w the fit is linear, and the best w is taken.
    """
    sizes = np.sqrt([small * large for small, large in crossings])
    found = np.array(list(crossings.values()))
    if np.isnan(found[:, 0]).any():
        return np.full(found.shape[1], np.nan), np.full(found.shape[1], np.nan)
    exponents = np.linspace(*design.DRIFT_EXPONENTS, _EXPONENTS)
    weights = 1 / np.nanvar(found, axis=1)
    limits, misfits = [], []
    for w in exponents:
        slope, limit = fit_line(sizes**-w, found)
        limits.append(limit)
        misfits.append(weights @ (found - limit - np.outer(sizes**-w, slope)) ** 2)
    best = np.argmin(misfits, axis=0)
    limit = np.array(limits)[best, np.arange(len(best))]
    return limit, np.where(np.isnan(limit), np.nan, exponents[best])
