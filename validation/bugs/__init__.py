"""How often `check` catches and names the faults of other programs, and how often it cries wolf."""

from itertools import count
from typing import Any

import numpy as np
import pandas as pd

import triadyn
from validation.bugs.programs import CORRECT, FAULTY, KINDS, UNKNOWN, Program
from validation.study import Study

SIZES = {"table": 500, "means": 500, "curve": 300, "mean curve": 300, "log": 2000}  # runs, or flips
SMALL = {"table": 50, "means": 20, "curve": 20, "mean curve": 20, "log": 100}
_FILES = dict.fromkeys(KINDS, 4) | {"log": 20}  # of each faulty program
_CORRECT_FILES = 100, 40  # small and full ones, for each rule and kind
_OUTCOMES = ["caught", "named", "misnamed"]


def run(study: Study) -> None:
    seeds, faulty = count(), FAULTY | UNKNOWN
    if study.quick:
        faulty = {name: each for name, each in faulty.items() if each.cause == "Metropolis"}
    trials = pd.DataFrame(
        {"program": name, "kind": kind} | _trial(program, kind, SIZES[kind], next(seeds))
        for name, program in faulty.items()
        for kind in program.kinds
        for _ in range(1 if study.quick else _FILES[kind])
    )
    study.save_table("trials", trials)
    study.save_table("programs", _by_program(trials))
    study.save_table("kinds", _by_kind(trials))
    rules = ["heat-bath"] if study.quick else CORRECT
    study.save_table(
        "false_alarms",
        pd.DataFrame(
            _false_alarms(kind, sizes[kind], [CORRECT[rule] for rule in rules] * files, seeds)
            for kind in KINDS
            for sizes, files in zip(
                (SMALL, SIZES), (1, 1) if study.quick else _CORRECT_FILES, strict=True
            )
        ),
    )


def _trial(program: Program, kind: str, size: int, seed: int) -> dict[str, Any]:
    found = triadyn.check(
        **program.arguments(kind, size, seed), rng=seed, workers=1, progress=False
    )
    # Of two faults, either may be too slight to show. A factor in time names no cause.
    right = {program.cause, *program.cause.split(" + ")} | (
        {"p"} if program.is_another_p else set()
    )
    named = set(found.causes) - {"time factor"}
    return {
        "p_value": found.p_value,
        "causes": "; ".join(found.causes),
        "caught": found.agree is False,
        "named": bool(named & right),
        "misnamed": bool(named) and not named & right,
        "among several": len(named) > 1,
        "time factor": found.causes == ["time factor"],
    }


def _by_program(trials: pd.DataFrame) -> pd.DataFrame:
    counts = trials.groupby(["program", "kind"], sort=False)[_OUTCOMES].sum().astype(str)
    cells = counts.agg(" / ".join, axis=1).rename("cell").reset_index()
    table = cells.pivot(index="program", columns="kind", values="cell")
    return table.loc[trials["program"].unique(), list(KINDS)].fillna("").reset_index()


def _by_kind(trials: pd.DataFrame) -> pd.DataFrame:
    faults = np.where(trials["program"].isin(UNKNOWN), "unknown", "known")
    groups = trials.assign(faults=faults).groupby(["faults", "kind"], sort=False)
    table = groups[[*_OUTCOMES, "among several", "time factor"]].sum()
    table.insert(0, "files", groups.size())
    table.insert(0, "runs or flips", [SIZES[kind] for _, kind in table.index])
    return table.reset_index()


def _false_alarms(kind: str, size: int, programs: list[Program], seeds: Any) -> dict[str, Any]:
    p_values = np.array([_trial(each, kind, size, next(seeds))["p_value"] for each in programs])
    below = {f"below {level}": int((p_values < level).sum()) for level in (0.05, 0.01, 0.001)}
    return {"kind": kind, "runs or flips": size, "files": len(programs)} | below
