"""Test with wrapping probabilities whether the percolation threshold is the Ising point.

The paper puts the percolation threshold of the frozen states at p = 0.4625(5). The Ising model to
which the local rule maps is critical at p_c = 0.4641016. The study measures P(wraps >= 1) and
P(wraps = 2) around both values, on the paper's triangular lattice up to L = 513.

`design` has the plan, the predictions and the criteria, `crossings` has the fits, and `figures` the
picture. The study writes these files, which README.md in this folder discusses:

- counts.csv: how many runs had each value of ``wraps``, which is all that the analysis uses;
- at_p_c.csv: the probabilities at the Ising point, by size;
- changes.csv: how they change with the size at a fixed p;
- crossings.csv and limit.csv: where the curves of successive sizes cross, and where that tends;
- fits.csv: how well a parabola fits each curve;
- wrapping.png: the curves, the crossings, and the probabilities against the size.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

import triadyn
from refimpl.arrays import Array
from refimpl.theory.ising import P_C
from triadyn import Estimate
from validation.large.verdicts import significant_sign, verdict
from validation.study import Study
from validation.uncertainty import with_error
from validation.wrapping import design, figures
from validation.wrapping.crossings import (
    BOTH,
    Curves,
    crossing,
    extrapolate,
    fit_logit,
    resampled_curves,
)

_QUICK_RUNS = 40
_RESAMPLES, _QUICK_RESAMPLES = 2000, 20


def run(study: Study) -> None:
    """Run the study and save its results."""
    counts = _counts(study)
    study.save_table("counts", counts.assign(p=counts["p"].map("{:.9g}".format)))
    curves = resampled_curves(counts, _QUICK_RESAMPLES if study.quick else _RESAMPLES)
    crossings = {
        event: {pair: crossing(by_size[pair[0]], by_size[pair[1]]) for pair in pairwise(by_size)}
        for event, by_size in curves.items()
    }
    study.save_table("at_p_c", _at_p_c(counts, curves))
    study.save_table("changes", _changes(curves))
    study.save_table("fits", _fits(curves))
    by_pair = [
        {"sizes": "{} and {}".format(*pair)}
        | {f"{event} crosses at": with_error(crossings[event][pair]) for event in crossings}
        for pair in crossings[BOTH]
    ]
    study.save_table("crossings", pd.DataFrame(by_pair))
    study.save_table("limit", judge_limit(*extrapolate(crossings[BOTH])))
    study.save_figure("wrapping", figures.overview(curves, crossings))


def _counts(study: Study) -> pd.DataFrame:
    """Make the runs that the work folder lacks, and count them by their value of ``wraps``.

    The quick form runs a tiny lattice in place of each size, and labels it with the planned size.
    """
    sizes = sorted(size for _, counts in design.PARTS for size in counts)
    actual = {size: 5 + 2 * rank if study.quick else size for rank, size in enumerate(sizes)}
    for rounds in range(1, 2 if study.quick else design.ROUNDS + 1):
        for ps, counts in design.PARTS:
            runs = {
                actual[size]: _QUICK_RUNS if study.quick else count * rounds
                for size, count in counts.items()
            }
            sweep = triadyn.sweep(
                "triangular",
                size=list(runs),
                p=ps,
                runs=runs,
                rng=design.SEED,
                out=study.work / "runs",
            )
    table = sweep.runs
    assert table["frozen"].all()
    flags = {f"wraps_{value}": table["wraps"] == value for value in range(3)}
    counted = pd.DataFrame({"runs": 1, **flags, "twisted": table["sector"] > 0})
    planned = table["size"].map({tiny: size for size, tiny in actual.items()})
    return counted.groupby([planned, table["p"]]).sum().reset_index()


def _at_p_c(counts: pd.DataFrame, curves: Curves) -> pd.DataFrame:
    """Tabulate the probabilities at the Ising point. Twisted states always wrap."""
    rows = []
    for point in counts[counts["p"] == P_C].itertuples():
        row = {"L": point.size, "runs": point.runs}
        row |= {event: with_error(by_size[point.size][P_C]) for event, by_size in curves.items()}
        untwisted = point.runs - point.twisted
        wrapping = 1 - point.wraps_0 / untwisted
        error = np.sqrt(wrapping * (1 - wrapping) / untwisted)
        rows.append(row | {"P(wraps ≥ 1) if not twisted": Estimate(wrapping, error)})
    return pd.DataFrame(rows)


def _changes(curves: Curves) -> pd.DataFrame:
    """Test at each p whether a probability rises with the size, which it does below a threshold."""
    small, large = design.COMPARED_SIZES
    rows = []
    for p in design.TESTED_PS:
        changes = {event: each[large][p] - each[small][p] for event, each in curves.items()}
        rises = any(significant_sign(change) == 1 for change in changes.values())
        rows.append(
            {"p": f"{p:.7g}"}
            | {f"change of {event}": with_error(change) for event, change in changes.items()}
            | {"a threshold at or below p": verdict(supported=False, contradicted=rises)}
        )
    return pd.DataFrame(rows)


def _fits(curves: Curves) -> pd.DataFrame:
    """Tabulate the chi-squared of each parabola."""
    return pd.DataFrame(
        {
            "event": event,
            "L": size,
            "chi2": fit_logit(curve)[1],
            "degrees of freedom": len(curve) - 3,
        }
        for event, by_size in curves.items()
        for size, curve in by_size.items()
    )


def judge_limit(limit: Array, exponent: Array) -> pd.DataFrame:
    """Compare the resampled limit of the crossings with each hypothesis."""
    found, rows = with_error(limit), []
    for name, expected, error in (
        ("the paper, 0.4625(5)", design.PUBLISHED, design.PUBLISHED_ERROR),
        (f"the Ising point, {P_C:.7f}", P_C, 0),
    ):
        distance = (found.value - expected) / np.hypot(found.error or np.nan, error)
        is_useful = (found.error or np.inf) < design.USEFUL_ERROR
        supported = is_useful and abs(distance) <= design.SIGNIFICANT
        rows.append(
            {
                "hypothesis": name,
                "limit of the crossings": found,
                "w": with_error(exponent),
                "distance in errors": round(distance, 1),
                "verdict": verdict(
                    supported=supported, contradicted=abs(distance) > design.SIGNIFICANT
                ),
            }
        )
    return pd.DataFrame(rows)
