"""Does the freezing time grow as a power of the size, or as its logarithm?"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from triadyn.scaling.bootstrap import Size, error, log
from triadyn.scaling.fits import line_chi_square, power_law, slopes
from triadyn.scaling.interpolation import usable

_DECISIVE = 9  # the difference of chi-square that counts as a preference
_FAR_BETTER = 20  # the ratio of chi-square that does, where neither law fits
COLUMNS = [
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


def time_laws(sizes: Sequence[Size]) -> pd.DataFrame:
    """T = a L^z against T = a + b log L, at every p that has three sizes."""
    by_p: dict[float, dict[int, np.ndarray]] = {}
    for size in sizes:
        if "time" in size.quantities:
            for i in np.flatnonzero(usable(log(size.quantities["time"]))):
                by_p.setdefault(size.p[i], {})[size.size] = size.quantities["time"][:, i]
    rows = []
    for p, by_size in sorted(by_p.items()):
        if len(by_size) < 3:
            continue
        length, time = np.array(list(by_size), float), np.column_stack(list(by_size.values()))
        power, log_slope = power_law(length, log(time), "size"), slopes(np.log(length), time)
        log_chi_square = line_chi_square(np.log(length), time)
        rows.append(
            (
                p,
                len(length),
                power.replicas[0],
                float(error(power.replicas)),
                power.drift,
                power.chi_square / power.dof,
                log_slope[0],
                float(error(log_slope)),
                log_chi_square / power.dof,
                _preferred(power.chi_square, log_chi_square, power.dof),
            )
        )
    return pd.DataFrame(rows, columns=COLUMNS)


def _preferred(power: float, logarithm: float, dof: int) -> str:
    """By chi-square. Corrections to scaling reject both laws, so one must also be far better."""
    better, worse = sorted((power, logarithm))
    if worse - better < _DECISIVE:
        return "undecided"
    if worse < _FAR_BETTER * better and stats.chi2.sf(better, dof) < 0.01:
        return "neither"
    return "power" if power < logarithm else "logarithm"
