"""The cost of the other update orders and of the Metropolis rule, beside the defaults.

The jobs are those in which the random order also makes every attempt. Where few cycles are
frustrated it skips the idle attempts, which a sweep cannot do.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from validation.speed.kernels import Benchmark

JOBS = (
    Benchmark("complete", 200, 0.3, max_time=1500),
    Benchmark("complete", 1000, 0.3, max_time=700),  # a sweep takes the time 333
    Benchmark("G", 200, 0.3, max_time=25_000, density=0.2),
    Benchmark("G", 1000, 0.3, max_time=6000, density=0.05),
    Benchmark("complete", 256, 200, runs=10, max_time=100, rule="heat-bath"),
    Benchmark("G", 1000, 2, runs=4, max_time=200, rule="heat-bath", density=0.05),
)


def _alternatives(job: Benchmark) -> dict[str, Benchmark]:
    """Return the same job in each other order that its rule allows, and under Metropolis."""
    others = {update: replace(job, update=update) for update in ("sequential", "shuffled")}
    if job.rule == "heat-bath":
        others["synchronous"] = replace(job, update="synchronous")
        others["Metropolis"] = replace(job, rule="metropolis")
    return others


def time_against_random(jobs: Iterable[Benchmark], rounds: int) -> pd.DataFrame:
    """Tabulate the time of an attempt in each alternative, as a multiple of that in the job itself.

    They take turns, and each ratio is the median over the rounds.
    """
    rows = []
    for job in jobs:
        others = _alternatives(job)
        for each in (job, *others.values()):
            each.load_kernel()
        ratios: dict[str, list[float]] = {name: [] for name in others}
        for seed in range(rounds):
            usual = job.nanoseconds("attempt", seed)
            for name, other in others.items():
                ratios[name].append(other.nanoseconds("attempt", seed) / usual)
        rows.append(
            {"case": job.label} | {name: f"{np.median(ratios[name]):.2f}" for name in ratios}
        )
    return pd.DataFrame(rows).fillna("")
