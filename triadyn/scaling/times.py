"""A test of whether the freezing time grows as a power of the size, or as its logarithm.

The paper finds T ~ L^z up to p_c, and T ~ log L above it. We fit both forms at every p.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.scaling.bootstrap import error, log, usable
from triadyn.scaling.fits import is_rejected, line_chi_square, power_law, slopes
from triadyn.scaling.measurements import SizeData

_MIN_SIZES = 3  # each form has two parameters, and so fits two sizes exactly
_DECISIVE_DIFFERENCE = 9  # of the two chi-squares, for one form to be preferred
_DECISIVE_RATIO = 20  # of the two chi-squares, which is needed as well if both fits are rejected
_COLUMNS = [
    "p",
    "sizes",
    "z",
    "z_error",
    "z_drift",
    "power_chi2_per_dof",
    "log_slope",
    "log_slope_error",
    "log_chi2_per_dof",
    "prefers",
]


def time_laws(by_size: Sequence[SizeData]) -> pd.DataFrame:
    """Tabulate the fits of T = a L^z and of T = a + b log L, at every p that has three sizes."""
    times: dict[float, dict[int, Array]] = {}  # the replicates of T, by p and by size
    for data in by_size:
        if "time" in data.quantities:
            time = data.quantities["time"]
            for i in np.flatnonzero(usable(log(time))):
                times.setdefault(data.p[i], {})[data.size] = time[:, i]
    rows = [{"p": p, **_fit_both(times[p])} for p in sorted(times) if len(times[p]) >= _MIN_SIZES]
    return pd.DataFrame(rows, columns=_COLUMNS)


def _fit_both(time_by_size: dict[int, Array]) -> dict[str, Any]:
    """Fit both forms at one value of p, and return its row of the table."""
    sizes = np.array(list(time_by_size), float)
    time = np.column_stack(list(time_by_size.values()))
    power = power_law(sizes, log(time), "size")
    log_slope = slopes(np.log(sizes), time)
    log_chi_square = line_chi_square(np.log(sizes), time)
    return {
        "sizes": len(sizes),
        "z": power.replicates[0],
        "z_error": float(error(power.replicates)),
        "z_drift": power.drift,
        "power_chi2_per_dof": power.chi_square / power.dof,
        "log_slope": log_slope[0],
        "log_slope_error": float(error(log_slope)),
        "log_chi2_per_dof": log_chi_square / power.dof,
        "prefers": _preferred(power.chi_square, log_chi_square, power.dof),
    }


def _preferred(power_chi_square: float, log_chi_square: float, dof: int) -> str:
    """Choose between the two forms by their chi-squares.

    With precise data, corrections to scaling make the test reject even the right form. So a form
    that is rejected can still be preferred, but only if it is far better than the other.
    """
    better, worse = sorted((power_chi_square, log_chi_square))
    if worse - better < _DECISIVE_DIFFERENCE:
        return "undecided"
    if is_rejected(better, dof) and worse < _DECISIVE_RATIO * better:
        return "neither"
    return "power" if power_chi_square < log_chi_square else "logarithm"
