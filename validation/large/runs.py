"""The frozen states and the equilibrium states that `design` plans, kept in the work folder.

Only what that folder lacks is simulated. The quick form runs a tiny lattice in place of each size,
with few states, and labels them with the planned size, so that the whole analysis can be tried.
"""

from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

import numpy as np
import pandas as pd

import triadyn
from refimpl.theory.ising import P_C
from validation.large import design
from validation.large.equilibrium import SwendsenWang

_QUICK_STATES = 30


def frozen(work: Path, quick: bool) -> pd.DataFrame:
    """Return the table of runs of the local rule."""
    last_round = 1 if quick else design.ROUNDS
    for rounds in range(1, last_round + 1):
        for ps, counts in design.FROZEN:
            runs = {
                _actual_size(size, quick): _QUICK_STATES if quick else count * rounds
                for size, count in counts.items()
            }
            sweep = triadyn.sweep(
                "triangular", size=list(runs), p=ps, runs=runs, rng=design.SEED, out=work / "frozen"
            )
    planned = {_actual_size(size, quick): size for _, counts in design.FROZEN for size in counts}
    return sweep.runs.assign(size=sweep.runs["size"].map(planned))


def equilibrium(work: Path, quick: bool) -> pd.DataFrame:
    """Return the table of the control's states, from one Markov chain for each size and p."""
    chains = [(size, P_C, count) for size, count in design.UPDATES_AT_P_C.items()]
    for size, count in design.SCAN_UPDATES.items():
        unit = design.scan_unit(_actual_size(size, quick))
        chains += [(size, P_C - distance * unit, count) for distance in design.SCAN_DISTANCES]
    for distance in design.BETA_DISTANCES:
        chains.append((design.BETA_SIZE, P_C - distance, design.BETA_UPDATES))
    folder = work / "equilibrium"
    folder.mkdir(parents=True, exist_ok=True)

    def states_of(chain: tuple[int, float, int]) -> pd.DataFrame:
        size, p, count = chain
        updates = _QUICK_STATES if quick else count * design.ROUNDS
        return _stored_chain(folder, _actual_size(size, quick), p, updates).assign(size=size, p=p)

    with ThreadPoolExecutor(cpu_count()) as pool:  # the compiled parts release the GIL
        return pd.concat(pool.map(states_of, chains))


def _stored_chain(folder: Path, size: int, p: float, updates: int) -> pd.DataFrame:
    """Read the states of one chain from its file, after sampling them if there is none."""
    path = folder / f"size{size}_p{p:.9f}_updates{updates}.parquet"
    if not path.exists():
        chain = SwendsenWang(size, p, np.random.default_rng([design.SEED, size, round(p * 1e9)]))
        chain.sample(design.WARM_UP_UPDATES)
        partial = path.with_suffix(".partial")  # an interruption must not leave half a file
        chain.sample(updates).to_parquet(partial)
        partial.replace(path)
    return pd.read_parquet(path)


def _actual_size(planned: int, quick: bool) -> int:
    """Return the size to simulate. Different planned sizes stay different in the quick form."""
    return 6 + planned // 32 if quick else planned
