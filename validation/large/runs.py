"""The raw runs of the plan in `design`, made where the work folder lacks them.

`quick` stands a tiny lattice in for each size, with few runs, to try the code.
"""

from concurrent.futures import ThreadPoolExecutor
from os import cpu_count
from pathlib import Path

import numpy as np
import pandas as pd

import triadyn
from refimpl.theory.ising import P_C
from validation.large import design
from validation.large.equilibrium import Chain

QUICK_STATES = 30


def frozen(work: Path, quick: bool) -> pd.DataFrame:
    planned = {_run_at(size, quick): size for _, counts in design.FROZEN for size in counts}
    for rounds in range(1, 2 if quick else design.ROUNDS + 1):
        for ps, counts in design.FROZEN:
            runs = {
                _run_at(size, quick): QUICK_STATES if quick else count * rounds
                for size, count in counts.items()
            }
            sweep = triadyn.sweep(
                "triangular", size=list(runs), p=ps, runs=runs, rng=design.SEED, out=work / "frozen"
            )
    return sweep.runs.assign(size=sweep.runs["size"].map(planned))


def equilibrium(work: Path, quick: bool) -> pd.DataFrame:
    chains = [(size, P_C, count) for size, count in design.AT_P_C.items()]
    for size, count in design.LADDER.items():
        unit = 0.0033 * (_run_at(size, quick) / 65) ** -0.8
        chains += [(size, P_C - rung * unit, count) for rung in design.RUNGS]
    chains += [(design.BETA_SIZE, P_C - gap, design.BETA_UPDATES) for gap in design.BETA_DISTANCES]
    (folder := work / "equilibrium").mkdir(parents=True, exist_ok=True)

    def stored(planned: int, p: float, count: int) -> pd.DataFrame:
        size, updates = _run_at(planned, quick), QUICK_STATES if quick else count * design.ROUNDS
        path = folder / f"size{size}_p{p:.9f}_updates{updates}.parquet"
        if not path.exists():
            chain = Chain(size, p, np.random.default_rng([design.SEED, size, round(p * 1e9)]))
            chain.sample(design.WARM_UP)
            chain.sample(updates).to_parquet(partial := path.with_suffix(".partial"))
            partial.replace(path)
        return pd.read_parquet(path).assign(size=planned, p=p)

    with ThreadPoolExecutor(cpu_count()) as pool:
        return pd.concat(pool.map(lambda chain: stored(*chain), chains))


def _run_at(size: int, quick: bool) -> int:
    return 6 + size // 32 if quick else size
