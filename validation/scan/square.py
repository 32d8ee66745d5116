"""Test whether the square lattice at p = 1/2 is critical for percolation.

A cluster that spans the lattice has at least L links. So at a critical point the largest cluster
grows at least as fast as L, and beta/nu is at most 1.
"""

import math

import numpy as np
import pandas as pd

from triadyn import Analysis, Estimate
from validation.scan.indicators import RESAMPLES, falls_to
from validation.uncertainty import with_error

_ONSET_LEVEL = 0.3  # of P_inf


def at_half(runs: pd.DataFrame) -> pd.DataFrame:
    """Tabulate the largest cluster at p = 1/2, and beta/nu between each size and the one before."""
    rows = []
    previous = None
    for size, point in runs[runs["p"] == 0.5].groupby("size"):
        largest = Estimate(point["largest"].mean(), point["largest"].sem())
        rows.append(
            {
                "L": size,
                "runs": len(point),
                "largest cluster": largest,
                "local beta/nu": _beta_over_nu(*previous, size, largest) if previous else None,
                "twisted fraction": round(float(np.mean(point["sector"] > 0)), 3),
            }
        )
        previous = size, largest
    return pd.DataFrame(rows)


def _beta_over_nu(small: int, at_small: Estimate, large: int, at_large: Estimate) -> Estimate:
    """Return beta/nu from the largest cluster at two sizes. It grows as L^(2 - beta/nu)."""
    log_ratio = math.log(large / small)
    growth = math.log(at_large.value / at_small.value) / log_ratio
    relative_errors = [(each.error or 0) / each.value for each in (at_small, at_large)]
    return Estimate(2 - growth, math.hypot(*relative_errors) / log_ratio)


def onset(analysis: Analysis) -> pd.DataFrame:
    """Tabulate the p below 1/2 at which the spanning cluster vanishes, for each size.

    The error comes from adding Gaussian noise to P_inf, of the size of its own error.
    """
    rows = []
    for size, points in analysis.tables["points"].groupby("size"):
        ps, p_inf, errors = points[["p", "p_inf", "p_inf_error"]].to_numpy().T
        if len(ps) == 1:  # this size was run only at p = 1/2
            continue
        noise = np.random.default_rng(1).normal(size=(RESAMPLES, len(ps))) * errors
        curves = np.vstack([p_inf, p_inf + noise])
        rows.append((size, with_error(falls_to(_ONSET_LEVEL, ps, curves))))
    return pd.DataFrame(rows, columns=["L", f"p where P_inf falls to {_ONSET_LEVEL}"])


def differences(table: pd.DataFrame) -> dict[str, Estimate]:
    """Return how far the last beta/nu in the table of `at_half` lies above its bound."""
    last = table.iloc[-1]
    slope = last["local beta/nu"]
    label = f"square lattice at p = 1/2: beta/nu up to L = {last['L']}, minus its bound of 1"
    return {label: Estimate(slope.value - 1, slope.error)}
