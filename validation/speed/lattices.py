"""The lattice kernel against the reference and against C, in alternation on one core."""

from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd

from validation.speed.contenders import Job, Timing, peak_megabytes, run_c, time_ours

TARGETS = {33: 1.2, 257: 2, 1025: 3}  # times the speed of the rejection-free C, at p_c
P_C = {"triangular": 0.4625, "square": 0.5}
C_FORMS = {"C rejection-free": "rejection-free", "C literal": "literal"}

# Runs a round, by size. The literal forms take a time of L^4.4, so they stay at small sizes.
_RUNS = {
    9: {"fast": 5000, "C rejection-free": 5000, "C literal": 1000, "reference": 2},
    33: {"fast": 2000, "C rejection-free": 1000, "C literal": 8},
    257: {"fast": 16, "C rejection-free": 6},
    1025: {"fast": 3, "C rejection-free": 1},
}


def compare(program: Path | None, quick: bool) -> pd.DataFrame:
    rows = []
    for lattice, p_c in P_C.items():
        for size, counts in list(_RUNS.items())[: 1 if quick else None]:
            runs = {
                name: 1 + count // 50 if quick else count
                for name, count in counts.items()
                if program or name not in C_FORMS
            }
            even = size - (lattice == "square")
            memory = _memory(program, Job(lattice, even, p_c), list(runs))
            for p in (1 / 3, p_c, 0.75) if size < 1000 and not quick else (p_c,):
                timings = _alternate(program, Job(lattice, even, p), runs, 1 if quick else 3)
                per_flip = {name: 1e9 * t.seconds / t.flips for name, t in timings.items()}
                rows += [
                    {
                        "lattice": lattice,
                        "L": even,
                        "p": p,
                        "program": name,
                        "ms a run": 1e3 * timing.seconds / timing.runs,
                        "ns a flip": per_flip[name],
                        "time over ours": per_flip[name] / per_flip["fast"],
                        "peak MB": memory[name] if p == p_c else np.nan,
                    }
                    for name, timing in timings.items()
                ]
    return pd.DataFrame(rows)


def against_targets(table: pd.DataFrame) -> pd.DataFrame:
    at_p_c = table[(table["p"] == P_C["triangular"]) & table["L"].isin(TARGETS)]
    wide = at_p_c.pivot_table("ns a flip", "L", "program").reindex(
        columns=["fast", "C rejection-free"]
    )
    ratio, target = wide["C rejection-free"] / wide["fast"], wide.index.map(TARGETS)
    return pd.DataFrame(
        {
            "ns a flip": wide["fast"].round(1),
            "rejection-free C": wide["C rejection-free"].round(1),
            "times as fast": ratio.round(2),
            "target": target,
            "met": np.where(ratio >= target, "yes", "no"),
        }
    ).reset_index()


def _alternate(
    program: Path | None, job: Job, runs: dict[str, int], rounds: int
) -> dict[str, Timing]:
    timings = defaultdict(list)
    time_ours("fast", job._replace(size=5), 1, 0)  # loads the kernels
    for seed in range(rounds):
        for name, count in runs.items():
            if program and name in C_FORMS:
                table, seconds, _ = run_c(program, C_FORMS[name], job, count, seed)
                timings[name].append(Timing(seconds, count, table["flips"].sum()))
            else:
                timings[name].append(time_ours(name, job, count, seed))
    return {name: Timing(*np.sum(each, axis=0)) for name, each in timings.items()}


def _memory(program: Path | None, job: Job, names: list[str]) -> dict[str, float]:
    call = f"simulate({job.lattice!r}, size={job.size}, p={job.p}, runs=2, rng=1, workers=1, "
    return {
        name: round(
            run_c(program, C_FORMS[name], job, 1, 1)[2]
            if program and name in C_FORMS
            else peak_megabytes(f"{call}engine={name!r})")
        )
        for name in names
    }
