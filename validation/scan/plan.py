"""The sweeps of the scan."""

from pathlib import Path

import triadyn

SEED = 1025
ROUNDS = 12  # each round adds to every point, so an interrupted study is still balanced

NEAR_P_C = (0.462, 0.4625, 0.463, 0.4635, 0.464, 0.4645, 0.465, 0.466)
ABOVE_P_C = (0.467, 0.468, 0.47)
BELOW_HALF = (0.488, 0.49, 0.492, 0.494, 0.496, 0.498)

# Lattice, values of p, and runs a round by size.
PARTS = (
    ("triangular", NEAR_P_C, {65: 2000, 129: 1500, 257: 600, 385: 300, 513: 200, 1025: 90}),
    ("triangular", ABOVE_P_C, {65: 700, 129: 500, 257: 200, 385: 100, 513: 70, 1025: 30}),
    ("square", (0.5,), {32: 2000, 64: 2000, 128: 1000, 256: 600, 512: 300, 1024: 150}),
    ("square", BELOW_HALF, {64: 1000, 128: 500, 256: 200, 512: 80, 1024: 20}),
)


def run_sweeps(work: Path, quick: bool) -> dict[str, triadyn.Sweep]:
    """`quick` makes one thin round on lattices of an eighth of the size, to try the code."""
    sweeps = {}
    for rounds in range(1, 2 if quick else ROUNDS + 1):
        for lattice, ps, counts in PARTS:
            runs = {size: count * rounds for size, count in counts.items()}
            if quick:
                runs = {size // 8 + size % 2: 60 for size in counts}
            sweeps[lattice] = triadyn.sweep(
                lattice, size=list(runs), p=ps, runs=runs, rng=SEED, out=work / lattice
            )
    return sweeps
