"""Deciding what kind of transition the runs show, and whether it is ordinary percolation.

Each verdict needs evidence of its own. The absence of a jump does not make a transition continuous,
and exponents with large errors are not "compatible" with anything.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from triadyn.engines.estimates import Estimate
from triadyn.scaling import thresholds
from triadyn.scaling.bootstrap import Undefined, error
from triadyn.scaling.estimator import Estimator
from triadyn.scaling.fits import MAX_ERRORS
from triadyn.scaling.interpolation import is_coarse


class UniversalityClass(NamedTuple):
    """The exponents of ordinary percolation, in terms of the length L."""

    dimension: int
    inverse_nu: float
    beta_over_nu: float


# The values in three dimensions are from Wang and others, Phys. Rev. E 87, 052107. Mean-field
# percolation is that of six dimensions.
CLASSES = {
    "two dimensions": UniversalityClass(2, 3 / 4, 5 / 48),
    "three dimensions": UniversalityClass(3, 1.1410, 0.47705),
    "mean field": UniversalityClass(6, 2, 2),
}
# The runs are compatible with a class only if they are within this many errors of it, and if one of
# the errors is small enough that they could have differed.
_COMPATIBLE_ERRORS = 2
_USEFUL_RELATIVE_ERROR = {"beta_over_nu": 0.5, "wraps_all": 0.05}
_COLUMNS = ["class", "quantity", "expected", "value", "error", "off_by"]


def kind_of_transition(estimator: Estimator) -> str | None:
    """Return "jump", "continuous", or None if the runs cannot tell."""
    if estimator.jump:
        return "jump"
    if estimator.best_threshold is None or estimator.is_moving:
        return None
    threshold = estimator.fit(estimator.best_threshold)
    if estimator.best_threshold == "p_c_matching" and threshold.sizes > 1:
        return "continuous"  # a jump would not have the wrapping probabilities of percolation
    p_c = threshold.replicates[0]
    return "continuous" if _vanishes(estimator) and _fluctuations_shrink(estimator, p_c) else None


def _vanishes(estimator: Estimator) -> bool:
    """Return whether the order parameter at the threshold falls with the size, beyond its error."""
    if not estimator.is_defined("beta_over_nu"):
        return False
    fit = estimator.fit("beta_over_nu")
    return bool(fit.replicates[0] > fit.whole_error)


def _fluctuations_shrink(estimator: Estimator, p_c: float) -> bool:
    """Return whether the largest variance of the order parameter falls as the size grows.

    At a continuous transition it falls as L^(-2 beta/nu), and at a jump it stays. A size whose grid
    is coarse would miss its peak, and is left out.
    """
    peaks = []
    for data in estimator.using(estimator.best_ratio):
        with suppress(Undefined):
            if not is_coarse(data, p_c):
                peaks.append((data.quantities["susceptibility"] / data.links).max(axis=1))
    if len(peaks) < 2:
        return False
    fall = peaks[0] - peaks[-1]
    return bool(fall[0] > MAX_ERRORS * error(fall))


def comparison_with_percolation(estimator: Estimator) -> pd.DataFrame:
    """Tabulate the exponents and the wrapping beside those of each class that the graph allows."""
    description = estimator.description
    measured = {}
    for name in ("inverse_nu", "beta_over_nu"):
        if estimator.is_defined(name):
            fit = estimator.fit(name)
            measured[name] = Estimate(fit.replicates[0], fit.whole_error)
    if measured:
        with suppress(Undefined):
            found = thresholds.wrapping_at_matching(estimator.using("wrapping_fraction"))
            margin = np.hypot(found.error or 0, thresholds.PINSON.error or 0)
            measured["wraps_all"] = Estimate(found.value, float(margin))

    rows = []
    for label, known in CLASSES.items():
        if not description.counts_nodes and known.dimension != description.dimension:
            continue
        # If the size counts nodes, N = L^d, so every exponent in N is d times smaller.
        divisor = known.dimension if description.counts_nodes else 1
        expected = {
            "inverse_nu": known.inverse_nu / divisor,
            "beta_over_nu": known.beta_over_nu / divisor,
            "wraps_all": thresholds.PINSON.value,
        }
        for name, ours in measured.items():
            off_by = (ours.value - expected[name]) / (ours.error or np.nan)
            rows.append((label, name, expected[name], ours.value, ours.error, off_by))
    return pd.DataFrame(rows, columns=_COLUMNS)


def verdicts(comparison: pd.DataFrame) -> dict[str, bool | None]:
    """Say for each class whether the runs are compatible with it, with None if they cannot tell."""
    found: dict[str, bool | None] = {}
    for label, rows in comparison.groupby("class", sort=False):
        worst = rows["off_by"].abs().max()
        useful_error = rows["quantity"].map(_USEFUL_RELATIVE_ERROR) * rows["expected"]
        if worst > MAX_ERRORS:
            found[label] = False
        elif worst <= _COMPATIBLE_ERRORS and (rows["error"] <= useful_error).any():
            found[label] = True
        else:
            found[label] = None
    return found
