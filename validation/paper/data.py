"""The paper's sweeps, and their analyses."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

import triadyn

SEED = 2006
P_C = 0.4625
QUINTIC_WINDOW = (0.46, 0.465)

TRIAD_SIZES = (17, 33, 49, 65, 97, 129, 193, 257)
TRIAD_P = (
    *np.linspace(0.46, 0.465, 11),
    0.45,
    0.4525,
    0.455,
    0.4575,
    0.4675,
    0.47,
    0.4725,
    0.475,
    0.44,
    0.48,
    0.49,
    0.5,
    1 / 3,
    0.75,
    1,
)
TETRAD_SIZES = (16, 32, 48, 64, 96, 128, 192, 256)
TETRAD_P = (
    0.5,
    1,
    *(0.5 + side * step for step in (0.005, 0.01, 0.02, 0.03, 0.05) for side in (-1, 1)),
)


@dataclass(frozen=True)
class Data:
    triads: triadyn.Analysis  # at the paper's p_c, as the paper does
    free: triadyn.Analysis  # at our own p_c, carrying its error
    smaller: triadyn.Analysis  # like `triads`, up to the size of the inset of figure 9
    tetrads: triadyn.Analysis


def measure(work: Path, quick: bool) -> Data:
    sweeps = []
    for lattice, sizes, ps in (
        ("triangular", TRIAD_SIZES, TRIAD_P),
        ("square", TETRAD_SIZES, TETRAD_P),
    ):
        runs = {size: 10_000 if size <= 65 else 1000 for size in sizes}
        if quick:
            runs = {size: 300 if size <= 33 else 100 for size in sizes[:2] + sizes[3:6:2]}
        sweeps.append(
            triadyn.sweep(lattice, size=list(runs), p=ps, runs=runs, rng=SEED, out=work / lattice)
        )
    triads, tetrads = sweeps
    up_to_129 = [size for size in triads.runs["size"].unique() if size <= 129]
    resamples = 50 if quick else 400
    return Data(
        triads=triadyn.analyse(triads, at=P_C, window=QUINTIC_WINDOW, resamples=resamples),
        free=triadyn.analyse(triads, window=QUINTIC_WINDOW, resamples=resamples),
        smaller=triadyn.analyse(triads, at=P_C, sizes=up_to_129, resamples=resamples),
        tetrads=triadyn.analyse(tetrads, at=0.5, resamples=resamples),
    )
