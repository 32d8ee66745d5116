"""Do the freezing time and the torus sectors change at the p where the clusters percolate?

A gauge is a quantity that marks a transition: the time, or the share of runs that end in a twisted
sector. Each passes a fixed level at some p(L), which tends to that gauge's own transition. The
width of the Binder cumulant's fall tends to zero. So a gauge's distance from the cumulant's p(L),
plotted against that width, ends at zero if the transitions are one. This needs no exponent.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from triadyn import Estimate
from validation.scan.question import Question

SMALLEST = 257  # smaller lattices do not pass every level within the range of p
RESAMPLES = 400
BINDER_LEVELS = (0.55, 0.3)
GAUGES = {
    "twisted": "the twisted share falls to 1/2",
    "time": "T falls to 3/4 of its value at 0.462",
}


def curves(runs: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """For one size: each gauge by p and resample. Resample 0 is the data."""
    tables = []
    for p, point in runs.groupby("p"):
        p_inf = point["largest"] / point["links"]
        rows = np.column_stack([p_inf**2, p_inf**4, point["sector"] > 0, point["time"]])
        picks = [np.arange(len(rows)), *rng.integers(len(rows), size=(RESAMPLES, len(rows)))]
        second, fourth, twisted, time = np.transpose([rows[pick].mean(axis=0) for pick in picks])
        tables.append(
            pd.DataFrame(
                {"p": p, "binder": 1 - fourth / (3 * second**2), "twisted": twisted, "time": time}
            )
        )
    return pd.concat(tables).pivot(columns="p")


def compare(runs: pd.DataFrame) -> tuple[pd.DataFrame, list[Question]]:
    rng, marks = np.random.default_rng(1), {}
    for size, of_size in runs[runs["size"] >= SMALLEST].groupby("size"):
        found = curves(of_size, rng)
        early, late = (falls_to(found["binder"], level) for level in BINDER_LEVELS)
        marks[size] = {
            "early": early,
            "late": late,
            "twisted": falls_to(found["twisted"], 0.5),
            "time": falls_to(found["time"].div(found["time"].iloc[:, 0], axis=0), 0.75),
        }
    labels = {
        "early": f"U falls to {BINDER_LEVELS[0]}",
        "late": f"U falls to {BINDER_LEVELS[1]}",
    } | GAUGES
    table = [
        {"L": size} | {labels[name]: with_error(p) for name, p in each.items()}
        for size, each in marks.items()
    ]
    early, late = (
        np.transpose([each[name] for each in marks.values()]) for name in ("early", "late")
    )
    questions = []
    for name in GAUGES:
        distance = np.transpose([each[name] for each in marks.values()]) - (early + late) / 2
        weight = 1 / distance.std(axis=0)
        limits = [
            np.polyfit(x, y, 1, w=weight)[1] for x, y in zip(late - early, distance, strict=True)
        ]
        text = f"p where {GAUGES[name]}, less the percolation threshold, as L grows"
        questions.append(Question(text, with_error(np.array(limits))))
    return pd.DataFrame(table), questions


def falls_to(curve: pd.DataFrame, level: float) -> NDArray[np.float64]:
    """Where each resample first falls through the level, by linear interpolation."""
    p, values = curve.columns.to_numpy(float), curve.to_numpy()
    after, rows = (values < level).argmax(axis=1), np.arange(len(values))
    if not after.all():
        raise ValueError(f"a gauge does not fall through {level} within the range of p")
    high, low = values[rows, after - 1], values[rows, after]
    return p[after - 1] + (p[after] - p[after - 1]) * (high - level) / (high - low)


def with_error(replicas: NDArray[np.float64]) -> Estimate:
    return Estimate(float(replicas[0]), float(replicas[1:].std()))
