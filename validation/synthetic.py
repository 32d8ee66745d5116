"""Runs that obey finite-size scaling exactly, with known exponents."""

import numpy as np
import pandas as pd

TRUTH = {"p_c": 0.4, "inverse_nu": 0.7, "beta_over_nu": 0.25, "gamma_over_nu": 1.5, "z": 2.2}


def synthetic_runs(seed: int, runs: int = 400) -> pd.DataFrame:
    """P_inf is gamma distributed, with a shape and a mean that depend on (p - p_c) L^(1/nu)."""
    rng, tables = np.random.default_rng(seed), []
    for size in (16, 32, 64, 128):
        for p in np.linspace(0.375, 0.435, 9):  # p_c is neither central nor a grid point
            x, links = (p - TRUTH["p_c"]) * size ** TRUTH["inverse_nu"], 1000 * size**2
            shape = 5 + 25 * np.exp(-2.5 * x)
            mean = 0.4 * size ** -TRUTH["beta_over_nu"] / (1 + np.exp(2 * x))
            largest = np.round(links * rng.gamma(shape, mean / shape, runs))
            time = size ** TRUTH["z"] * np.exp(-x * x) * rng.gamma(2, 1, runs)
            tables.append(
                pd.DataFrame(
                    {"size": size, "p": p, "links": links, "largest": largest, "time": time}
                )
            )
    return pd.concat(tables, ignore_index=True)
