"""Does the freezing time grow as a power of the size, or as its logarithm?"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from triadyn.scaling.curves import usable
from triadyn.scaling.fits import line_chi_square, power_law, slopes
from triadyn.scaling.replicas import Size, error, log

_DECISIVE = 9  # the difference of chi-square that counts as a preference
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
        lead = log_chi_square - power.chi_square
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
                "undecided" if abs(lead) < _DECISIVE else "power" if lead > 0 else "logarithm",
            )
        )
    return pd.DataFrame(rows, columns=COLUMNS)
