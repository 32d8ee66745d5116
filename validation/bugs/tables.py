"""The judging of what `check` said about each file, and the tables that count the judgements."""

import re
from typing import Any

import pandas as pd

from validation.bugs.checking import File, Outcome
from validation.bugs.programs import ALL_KINDS, Program

_COUNTED = ["caught", "inconclusive", "named", "wrong hint"]


def judge(file: File, outcome: Outcome) -> dict[str, Any]:
    """Return the row of the table of trials that describes this file and its outcome."""
    program = file.program
    # If a program has two faults, one may be too slight to show, so naming either is right.
    true_causes = [
        cause for cause in outcome.causes if set(cause.split(" + ")) <= program.true_causes
    ]
    # A time factor is true of any other unit of time, but does not say which unit it is.
    is_named = any(cause != "time factor" or cause == program.cause for cause in true_causes)
    is_only_factor = outcome.causes == ["time factor"]
    return {
        "program": file.name,
        "kind": file.kind,
        "runs or flips": file.size,
        "seed": file.seed,
        "verdict": outcome.verdict,
        "p_value": outcome.p_value,
        "causes": "; ".join(outcome.causes),
        "caught": outcome.verdict == "disagree",
        "inconclusive": outcome.verdict in ("inconclusive", "refused"),
        "named": is_named,
        "wrong hint": bool(outcome.causes) and not true_causes and not is_only_factor,
        "among several": len(outcome.causes) > 1,
        "time factor": is_only_factor,
        "unit is right": program.time_unit == "links",
        "warned": _is_warned(program, outcome),
        "refusal": outcome.refusal,
    }


def _is_warned(program: Program, outcome: Outcome) -> bool:
    """Return whether the report says that the program's fault, or its p, would pass."""
    ends = re.search(r"p to between (\S+) and (\S+);", outcome.scope)
    if ends and program.cause == "p":
        return float(ends[1]) < program.p < float(ends[2])
    return bool(program.true_causes & set(outcome.unexcluded))


def rates(faulty: pd.DataFrame, correct: pd.DataFrame) -> pd.DataFrame:
    """Count the wrong verdicts and the wrong hints, and the correct files that get no verdict."""
    faults, sizes = faulty["faults"] + " faults", correct["size"] + " files"
    agrees = faulty["verdict"] == "agree"
    is_factor = faulty["time factor"] & faulty["unit is right"]
    rows = []
    for name, happened, groups in (
        ("a wrong program is called agree", agrees, faults),
        ("... and is not told that its fault would pass", agrees & ~faulty["warned"], faults),
        ("a right program is called disagree", correct["verdict"] == "disagree", sizes),
        ("a right program is inconclusive", correct["verdict"] == "inconclusive", sizes),
        ("a right program is refused", correct["verdict"] == "refused", sizes),
        ("the hint names a false cause", faulty["wrong hint"], faults),
        ("the hint is a factor of time, though the unit is right", is_factor, faults),
    ):
        for group, cases in happened.groupby(groups, sort=False):
            rows.append((name, group, int(cases.sum()), len(cases)))
    return pd.DataFrame(rows, columns=["outcome", "among", "count", "files"])


def misses(agreeing: pd.DataFrame, larger: pd.DataFrame) -> pd.DataFrame:
    """List the wrong programs that agree, each with the verdict on one `larger` file."""
    keys = ["program", "kind"]
    groups = agreeing.groupby([*keys, "runs or flips"], sort=False)
    table = groups.agg(agree=("warned", "size"), warned=("warned", "sum")).reset_index()
    names = {"runs or flips": "larger file", "verdict": "its verdict", "causes": "its hint"}
    return table.merge(larger[[*keys, *names]].rename(columns=names), on=keys)


def by_program(faulty: pd.DataFrame) -> pd.DataFrame:
    """Tabulate "caught / inconclusive / named / wrong hints" for each program and kind of file."""
    counts = faulty.groupby(["program", "kind"], sort=False)[_COUNTED].sum().astype(str)
    cells = counts.agg(" / ".join, axis=1).rename("cell").reset_index()
    table = cells.pivot(index="program", columns="kind", values="cell")
    kinds = [kind for kind in ALL_KINDS if kind in table]
    return table.loc[faulty["program"].unique(), kinds].fillna("").reset_index()


def by_kind(faulty: pd.DataFrame) -> pd.DataFrame:
    """Count the outcomes by kind of file, separately for known and unknown faults."""
    groups = faulty.groupby(["faults", "kind", "runs or flips"], sort=False)
    table = groups[[*_COUNTED, "among several", "time factor"]].sum()
    table.insert(0, "files", groups.size())
    return table.reset_index()


def false_alarms(correct: pd.DataFrame) -> pd.DataFrame:
    """Count the files of correct programs that get no verdict, and those with a small p-value."""
    p_values = correct["p_value"].astype(float)
    below = {f"below {level}": p_values < level for level in (0.05, 0.01, 0.001)}
    groups = correct.assign(**below).groupby(["kind", "runs or flips"], sort=False)
    table = groups[["inconclusive", *below]].sum()
    table.insert(0, "files", groups.size())
    return table.reset_index()
