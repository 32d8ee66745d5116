"""How often the verdicts and the whole errors of `triadyn.analyse` are right, on small sweeps."""

import warnings
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import triadyn
from validation.percolation.transitions import TRANSITIONS, Transition
from validation.study import Study

_TRIALS = 40
_RESAMPLES = 100
_EXPONENTS = ("inverse_nu", "beta_over_nu", "gamma_over_nu")


def run(study: Study) -> None:
    """Make the trials of every transition, and save them with their summary."""
    transitions, count = (TRANSITIONS[:1], 1) if study.quick else (TRANSITIONS, _TRIALS)
    trials = pd.concat([_stored_trials(study.work, each, count) for each in transitions])
    study.save_table("trials", trials)
    study.save_table("calibration", summary(trials))


def _stored_trials(work: Path, transition: Transition, count: int) -> pd.DataFrame:
    """Make the trials of one transition, unless an interrupted study has left them in `work`."""
    path = work / "trials" / f"{transition.name}.csv"
    if not path.exists():
        table = pd.DataFrame([trial(transition, number) for number in range(count)])
        path.parent.mkdir(parents=True, exist_ok=True)
        table.to_csv(path, index=False)
    return pd.read_csv(path)


def trial(transition: Transition, number: int) -> dict[str, Any]:
    """Draw a sweep, simulate it and analyse it. Return how far each estimate is from the truth."""
    rng = np.random.default_rng([zlib.crc32(transition.name.encode()), number])
    sizes, values, runs = transition.design(rng)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", triadyn.TriadynWarning)  # such as "there is no 3-cycle"
        tables = [
            triadyn.simulate(
                transition.topology,
                runs=runs,
                rng=rng,
                progress=False,
                **transition.model_at(size, value),
            ).runs
            for size in sizes
            for value in values
        ]
    table = pd.concat(tables).assign(topology=transition.topology)
    analysis = triadyn.analyse(
        table, over=transition.over, resamples=_RESAMPLES, **transition.analysis
    )

    row = {
        "transition": transition.name,
        "held_back": transition.held_back,
        "sizes": " ".join(map(str, sizes)),
        "first": values[0],
        "last": values[-1],
        "points": len(values),
        "runs": runs,
        "method": analysis.threshold_method,
        "true_kind": transition.kind,
        "kind": analysis.transition,
        "compatible": analysis.universality.get(transition.universality or ""),
        "error": analysis.p_c.error if analysis.p_c else None,
    }
    truth = transition.exponents | ({"p_c": transition.threshold} if transition.has_limit else {})
    for name in ("p_c", *_EXPONENTS):
        found = analysis.estimates[name]
        row[f"{name}_off_by"] = None
        if found and found.error and name in truth:
            row[f"{name}_off_by"] = (found.value - truth[name]) / found.error
    return row


def summary(trials: pd.DataFrame) -> pd.DataFrame:
    """Count for each transition how often the truth is within two errors, and each verdict."""
    rows = []
    for name, group in trials.groupby("transition", sort=False):
        has_kind = group["kind"].notna()
        is_right = group["kind"] == group["true_kind"]
        verdicts = group["compatible"].dropna().astype(bool)
        rows.append(
            {
                "transition": name,
                "held back": "yes" if group["held_back"].iloc[0] else "no",
                "p_c covered": _covered(group[["p_c_off_by"]]),
                "median error": float(f"{group['error'].median():.2g}"),
                "exponents covered": _covered(group[[f"{each}_off_by" for each in _EXPONENTS]]),
                "kind: right, wrong": f"{is_right.sum()}, {(has_kind & ~is_right).sum()}",
                "class: right, wrong": f"{verdicts.sum()}, {(~verdicts).sum()}"
                if len(verdicts)
                else "",
            }
        )
    return pd.DataFrame(rows)


def _covered(off_by: pd.DataFrame) -> str:
    """Say how many of the estimates that were given lie within two errors of the truth."""
    given = off_by.astype(float).stack().dropna()
    return f"{(given.abs() <= 2).sum()} of {len(given)}" if len(given) else ""
