"""The paper's two sweeps, and their finite-size scaling analyses."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import triadyn

SEED = 2006
P_C = 0.4625  # the published threshold of the triangular lattice
SQUARE_P_C = 0.5
QUINTIC_WINDOW = (0.46, 0.465)  # the range of p in which the paper fits a quintic to U
INSET_SIZE = 129  # the size in the inset of figure 9

TRIAD_SIZES = (17, 33, 49, 65, 97, 129, 193, 257)
TRIAD_P = (
    *np.linspace(*QUINTIC_WINDOW, 11),
    *(0.45, 0.4525, 0.455, 0.4575, 0.4675, 0.47, 0.4725, 0.475),  # on either side of the window
    *(0.44, 0.48, 0.49, 0.5),  # further out
    *(1 / 3, 0.75, 1),  # for the growth of the freezing time
)
TETRAD_SIZES = (16, 32, 48, 64, 96, 128, 192, 256)
TETRAD_P = (
    SQUARE_P_C,
    1,
    *(SQUARE_P_C + side * step for step in (0.005, 0.01, 0.02, 0.03, 0.05) for side in (-1, 1)),
)


@dataclass(frozen=True)
class Data:
    """The analyses from which all the claims and figures are taken."""

    triads: triadyn.Analysis  # at the published p_c, as the paper does it
    triads_at_our_p_c: triadyn.Analysis  # its errors include that of our p_c
    triads_for_inset: triadyn.Analysis  # like `triads`, but only up to INSET_SIZE
    tetrads: triadyn.Analysis


def measure(work: Path, quick: bool) -> Data:
    """Make the runs that the work folder lacks, and analyse them."""
    triads = _sweep("triangular", TRIAD_SIZES, TRIAD_P, work, quick)
    tetrads = _sweep("square", TETRAD_SIZES, TETRAD_P, work, quick)
    inset_sizes = [size for size in triads.runs["size"].unique() if size <= INSET_SIZE]
    # The paper's method uses the Binder cumulant, and does not extrapolate to infinite size.
    analyse = partial(triadyn.analyse, wrapping=False, resamples=50 if quick else 400)
    return Data(
        triads=analyse(triads, at=P_C, window=QUINTIC_WINDOW),
        triads_at_our_p_c=analyse(triads, at="crossing", window=QUINTIC_WINDOW),
        triads_for_inset=analyse(triads, at=P_C, sizes=inset_sizes),
        tetrads=analyse(tetrads, at=SQUARE_P_C),
    )


def _sweep(
    lattice: str, sizes: Sequence[int], ps: Sequence[float], work: Path, quick: bool
) -> triadyn.Sweep:
    """Sweep with the paper's numbers of runs or, if `quick`, with few runs at four sizes."""
    if quick:
        runs = {sizes[0]: 300, sizes[1]: 300, sizes[3]: 100, sizes[5]: 100}
    else:
        runs = {size: 10_000 if size <= 65 else 1000 for size in sizes}
    return triadyn.sweep(lattice, size=list(runs), p=ps, runs=runs, rng=SEED, out=work / lattice)
