"""Artificial tables of runs that obey finite-size scaling exactly, with known exponents.

With the scaling variable x = (p - p_c) L^(1/nu), P_inf is drawn from a gamma distribution whose
shape depends on x alone, and whose mean is L^(-beta/nu) times a function of x. The time is L^z
times a function of x times a random number. The functions themselves are arbitrary: they are only
chosen so that P_inf and its Binder cumulant fall smoothly through the threshold.
"""

import numpy as np
import pandas as pd

# The links grow as L^2, so hyperscaling fixes gamma/nu = 2 - 2 beta/nu.
TRUTH = {"p_c": 0.4, "inverse_nu": 0.7, "beta_over_nu": 0.25, "gamma_over_nu": 1.5, "z": 2.2}

_SIZES = (16, 32, 64, 128)
_P_VALUES = np.linspace(0.375, 0.435, 9)  # p_c is neither their centre nor one of them
_LINKS_PER_SITE = 1000  # so many that rounding the largest cluster to whole links does no harm


def synthetic_runs(seed: int, runs: int = 400) -> pd.DataFrame:
    """Draw a table for `triadyn.analyse`, with this many runs at each size and p."""
    rng = np.random.default_rng(seed)
    tables = []
    for size in _SIZES:
        links = _LINKS_PER_SITE * size**2
        for p in _P_VALUES:
            x = (p - TRUTH["p_c"]) * size ** TRUTH["inverse_nu"]
            shape = 5 + 25 * np.exp(-2.5 * x)
            mean = 0.4 * size ** -TRUTH["beta_over_nu"] / (1 + np.exp(2 * x))
            largest = np.round(links * rng.gamma(shape, mean / shape, runs))
            time = size ** TRUTH["z"] * np.exp(-x * x) * rng.gamma(2, 1, runs)
            columns = {"size": size, "p": p, "links": links, "largest": largest, "time": time}
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
