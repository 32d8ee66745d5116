"""Is the square lattice at p = 1/2 critical for percolation?

A cluster that spans the lattice has at least L links. So at a critical point the largest cluster
grows at least as fast as L, and beta/nu is at most 1.
"""

import math

import numpy as np
import pandas as pd

from triadyn import Analysis, Estimate
from validation.scan.indicators import falls_to, with_error
from validation.scan.question import Question


def at_half(runs: pd.DataFrame) -> pd.DataFrame:
    rows, before = [], None
    for size, point in runs[runs["p"] == 0.5].groupby("size"):
        largest = Estimate(point["largest"].mean(), point["largest"].sem())
        rows.append(
            {
                "L": size,
                "runs": len(point),
                "largest cluster": largest,
                "local beta/nu": before and _beta_over_nu(*before, size, largest),
                "twisted share": round(float(np.mean(point["sector"] > 0)), 3),
            }
        )
        before = size, largest
    return pd.DataFrame(rows)


def onset(analysis: Analysis) -> pd.DataFrame:
    """Where P_inf falls through 0.3, on the way up to p = 1/2."""
    rows = []
    for size, points in analysis.tables["points"].groupby("size"):
        p, mean, error = points[["p", "p_inf", "p_inf_error"]].to_numpy().T
        if len(p) > 1:
            noise = np.random.default_rng(1).normal(size=(400, len(p))) * error
            resampled = pd.DataFrame([mean, *(mean + noise)], columns=p)
            rows.append((size, with_error(falls_to(resampled, 0.3))))
    return pd.DataFrame(rows, columns=["L", "p where P_inf falls to 0.3"])


def question(runs: pd.DataFrame) -> Question:
    last = at_half(runs).iloc[-1]
    slope = last["local beta/nu"]
    text = f"square lattice at p = 1/2: beta/nu up to L = {last['L']}, less its bound of 1"
    return Question(text, Estimate(slope.value - 1, slope.error))


def _beta_over_nu(small: int, first: Estimate, large: int, second: Estimate) -> Estimate:
    span = math.log(large / small)
    error = math.hypot((first.error or 0) / first.value, (second.error or 0) / second.value)
    return Estimate(2 - math.log(second.value / first.value) / span, error / span)
