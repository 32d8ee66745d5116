"""Test whether `triadyn.check` catches and names other programs' faults, and passes correct ones.

`simulator` is an independent simulator with a switch for each fault. `programs` uses it to imitate
users' programs, and to write each kind of file that `check` reads. `checking` checks several files
of every kind from every program, and `tables` counts these outcomes:

- caught: the verdict is that the file disagrees with the model;
- inconclusive: there is no verdict, or the file is refused;
- named: the true cause is among the causes that `check` suggests;
- wrong hint: `check` names causes, and none of them is true;
- warned: the verdict is "agree", but the report says that the true fault would have passed too;
- among several: `check` suggests more than one cause;
- time factor: `check` names no cause, and says only that the times are off by a constant factor.

The study writes these files, which README.md in this folder discusses:

- trials.csv: the outcome for every file of a faulty program;
- programs.csv and kinds.csv: the same, counted by program and by kind of file;
- misses.csv: the wrong programs that are called "agree", and the verdict on a larger file of each;
- false_alarms.csv: how many files of correct programs get a small p-value, or no verdict;
- rates.csv: how many wrong programs are called "agree", how many right ones are called "disagree",
  and how many hints are wrong.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np
import pandas as pd

from triadyn.engines.pools import cores
from validation.bugs import tables
from validation.bugs.checking import File, check_files
from validation.bugs.programs import ALL_KINDS, CORRECT, FAULTY, KINDS, UNKNOWN, Program
from validation.study import Study

# The runs in each kind of file, or the flips in a log. False alarms are counted at both sizes.
SIZES = {"table": 500, "means": 500, "curve": 300, "mean curve": 300, "log": 2000, "averages": 100}
SMALL_SIZES = {"table": 50, "means": 20, "curve": 20, "mean curve": 20, "log": 100, "averages": 20}

_FILES_PER_FAULT = dict.fromkeys(ALL_KINDS, 3) | {"log": 10}
_SMALL_CORRECT_FILES = dict.fromkeys(ALL_KINDS, 40)
_FULL_CORRECT_FILES = dict.fromkeys(ALL_KINDS, 15)
_LARGER = 20  # a fault that is missed is tried again, in a file with this many times the runs


def run(study: Study) -> None:
    """Run the study and save its results."""
    faulty_programs, correct_programs = FAULTY | UNKNOWN, CORRECT
    per_fault, small, full = _FILES_PER_FAULT, _SMALL_CORRECT_FILES, _FULL_CORRECT_FILES
    if study.quick:
        faulty_programs = {"heat bath: Metropolis": FAULTY["heat bath: Metropolis"]}
        correct_programs = {"heat-bath": CORRECT["heat-bath"]}
        per_fault = small = full = dict.fromkeys(KINDS, 1)

    seeds = count()  # every file gets a seed of its own
    faulty = _trials(study, _files(faulty_programs, per_fault, SIZES, seeds))
    faulty["faults"] = np.where(faulty["program"].isin(UNKNOWN), "unknown", "known")
    study.save_table("trials", faulty)
    study.save_table("programs", tables.by_program(faulty))
    study.save_table("kinds", tables.by_kind(faulty))

    small_trials = _trials(study, _files(correct_programs, small, SMALL_SIZES, seeds))
    full_trials = _trials(study, _files(correct_programs, full, SIZES, seeds))
    correct = pd.concat(
        [small_trials.assign(size="small"), full_trials.assign(size="full-size")], ignore_index=True
    )
    study.save_table("false_alarms", tables.false_alarms(correct))
    study.save_table("rates", tables.rates(faulty, correct))

    agreeing = faulty[faulty["verdict"] == "agree"]
    missed = dict.fromkeys(zip(agreeing["program"], agreeing["kind"], strict=True))
    if missed and not study.quick:
        larger = [
            File(name, faulty_programs[name], kind, _LARGER * SIZES[kind], next(seeds))
            for name, kind in missed
        ]
        study.save_table("misses", tables.misses(agreeing, _trials(study, larger)))


def _files(
    programs: dict[str, Program],
    files_by_kind: dict[str, int],
    sizes: dict[str, int],
    seeds: Iterator[int],
) -> list[File]:
    """List this many files from each program, of every kind that it writes."""
    return [
        File(name, program, kind, sizes[kind], next(seeds))
        for name, program in programs.items()
        for kind in program.kinds
        for _ in range(files_by_kind.get(kind, 0))
    ]


def _trials(study: Study, files: list[File]) -> pd.DataFrame:
    """Check the files, and return a table with a row for each."""
    # The quick form has too little work to repay the start of other processes.
    outcomes = check_files(files, study.work, processes=1 if study.quick else cores())
    return pd.DataFrame(list(map(tables.judge, files, outcomes)))
