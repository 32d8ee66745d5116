"""The sizes, values of p and numbers of runs of the scan."""

from pathlib import Path

import triadyn

SEED = 1025
ROUNDS = 12  # each round adds runs to every point, so an interrupted study covers them all evenly
_QUICK_RUNS = 60

NEAR_P_C = (0.462, 0.4625, 0.463, 0.4635, 0.464, 0.4645, 0.465, 0.466)
ABOVE_P_C = (0.467, 0.468, 0.47)
BELOW_HALF = (0.488, 0.49, 0.492, 0.494, 0.496, 0.498)

# Each part is a lattice, its values of p, and for each size the runs that one round adds at each p.
PARTS = (
    ("triangular", NEAR_P_C, {65: 2000, 129: 1500, 257: 600, 385: 300, 513: 200, 1025: 90}),
    ("triangular", ABOVE_P_C, {65: 700, 129: 500, 257: 200, 385: 100, 513: 70, 1025: 30}),
    ("square", (0.5,), {32: 2000, 64: 2000, 128: 1000, 256: 600, 512: 300, 1024: 150}),
    ("square", BELOW_HALF, {64: 1000, 128: 500, 256: 200, 512: 80, 1024: 20}),
)


def run_sweeps(work: Path, quick: bool) -> dict[str, triadyn.Sweep]:
    """Make the runs that the work folder lacks, and return the sweep of each lattice.

    The quick form makes one short round, on lattices of about an eighth of the size.
    """
    last_round = 1 if quick else ROUNDS
    sweeps = {}
    for rounds in range(1, last_round + 1):
        for lattice, ps, counts in PARTS:
            if quick:
                runs = {size // 8 + size % 2: _QUICK_RUNS for size in counts}  # odd sizes stay odd
            else:
                runs = {size: count * rounds for size, count in counts.items()}
            sweeps[lattice] = triadyn.sweep(
                lattice, size=list(runs), p=ps, runs=runs, rng=SEED, out=work / lattice
            )
    return sweeps
