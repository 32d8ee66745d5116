"""Test whether `triadyn.check` catches and names other programs' faults, and passes correct ones.

`simulator` is an independent simulator with a switch for each fault. `programs` uses it to imitate
users' programs, and to write each kind of file that `check` reads. The study checks several files
of every kind from every program, and counts these outcomes:

- caught: the verdict is that the file disagrees with the model;
- named: the true cause is among the causes that `check` suggests;
- misnamed: it suggests causes, and none of them is true;
- among several: it suggests more than one cause;
- time factor: it says only that the times are off by a constant factor, which names no cause.

It writes these files, which docs/validation.md discusses:

- trials.csv: the outcome for every file of a faulty program;
- programs.csv and kinds.csv: the same, counted by program and by kind of file;
- false_alarms.csv: how many files of correct programs get a small p-value.
"""

from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np
import pandas as pd

import triadyn
from validation.bugs.programs import CORRECT, FAULTY, KINDS, UNKNOWN, Program
from validation.study import Study

# The runs in each kind of file, or the flips in a log. False alarms are counted at both sizes.
SIZES = {"table": 500, "means": 500, "curve": 300, "mean curve": 300, "log": 2000}
SMALL_SIZES = {"table": 50, "means": 20, "curve": 20, "mean curve": 20, "log": 100}

_FILES_PER_FAULT = dict.fromkeys(KINDS, 4) | {"log": 20}
_OUTCOMES = ["caught", "named", "misnamed"]
# These faults amount to another value of p, so the cause "p" is a true one for them too.
_EQUIVALENT_TO_ANOTHER_P = ("1 - p", "branch weight")


def run(study: Study) -> None:
    """Run the study and save its results."""
    seeds = count()  # every file gets a seed of its own
    if study.quick:
        name = "heat bath: Metropolis"
        trials = _trials({name: FAULTY[name]}, dict.fromkeys(KINDS, 1), seeds)
    else:
        trials = _trials(FAULTY | UNKNOWN, _FILES_PER_FAULT, seeds)
    study.save_table("trials", trials)
    study.save_table("programs", _by_program(trials))
    study.save_table("kinds", _by_kind(trials))
    if study.quick:
        alarms = _false_alarms([CORRECT["heat-bath"]], seeds, small_files=1, full_files=1)
    else:
        alarms = _false_alarms(list(CORRECT.values()), seeds, small_files=100, full_files=40)
    study.save_table("false_alarms", alarms)


def _trials(
    programs: dict[str, Program], files_by_kind: dict[str, int], seeds: Iterator[int]
) -> pd.DataFrame:
    """Check files from each faulty program, of every kind in which its fault can show."""
    rows = []
    for name, program in programs.items():
        for kind in program.kinds:
            for _ in range(files_by_kind[kind]):
                check = _check_file(program, kind, SIZES[kind], next(seeds))
                rows.append({"program": name, "kind": kind} | _outcome(check, program))
    return pd.DataFrame(rows)


def _check_file(program: Program, kind: str, size: int, seed: int) -> triadyn.Check:
    return triadyn.check(**program.arguments(kind, size, seed), rng=seed, workers=1, progress=False)


def _outcome(check: triadyn.Check, program: Program) -> dict[str, Any]:
    """Judge the verdict and the causes that `check` gave for a file of this program."""
    # If a program has two faults, one may be too slight to show, so naming either is right.
    true_causes = {program.cause, *program.cause.split(" + ")}
    if program.cause in _EQUIVALENT_TO_ANOTHER_P:
        true_causes.add("p")
    suggested = set(check.causes) - {"time factor"}
    is_named = bool(suggested & true_causes)
    return {
        "p_value": check.p_value,
        "causes": "; ".join(check.causes),
        "caught": check.agree is False,
        "named": is_named,
        "misnamed": bool(suggested) and not is_named,
        "among several": len(suggested) > 1,
        "time factor": check.causes == ["time factor"],
    }


def _by_program(trials: pd.DataFrame) -> pd.DataFrame:
    """Tabulate "caught / named / misnamed", with a row per program and a column per kind."""
    counts = trials.groupby(["program", "kind"], sort=False)[_OUTCOMES].sum().astype(str)
    cells = counts.agg(" / ".join, axis=1).rename("cell").reset_index()
    table = cells.pivot(index="program", columns="kind", values="cell")
    return table.loc[trials["program"].unique(), list(KINDS)].fillna("").reset_index()


def _by_kind(trials: pd.DataFrame) -> pd.DataFrame:
    """Count the outcomes by kind of file, separately for known and unknown faults."""
    faults = np.where(trials["program"].isin(UNKNOWN), "unknown", "known")
    groups = trials.assign(faults=faults).groupby(["faults", "kind"], sort=False)
    table = groups[[*_OUTCOMES, "among several", "time factor"]].sum()
    table.insert(0, "files", groups.size())
    table.insert(0, "runs or flips", [SIZES[kind] for _, kind in table.index])
    return table.reset_index()


def _false_alarms(
    programs: list[Program], seeds: Iterator[int], *, small_files: int, full_files: int
) -> pd.DataFrame:
    """Check this many files of each kind from each correct program, and count small p-values."""
    rows = []
    for kind in KINDS:
        for size, files in ((SMALL_SIZES[kind], small_files), (SIZES[kind], full_files)):
            p_values = [
                _check_file(program, kind, size, next(seeds)).p_value
                for _ in range(files)
                for program in programs
            ]
            row = {"kind": kind, "runs or flips": size, "files": len(p_values)}
            for level in (0.05, 0.01, 0.001):
                row[f"below {level}"] = sum(p_value < level for p_value in p_values)
            rows.append(row)
    return pd.DataFrame(rows)
