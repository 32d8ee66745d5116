"""The table of runs: one row a run, whatever the engine. A new observable is added here."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from fast.clusters import cluster_moments
from fast.driver import Run

Row = tuple[Any, ...]

SCHEMA = pa.schema(
    {
        "size": pa.int64(),
        "p": pa.float64(),
        "run": pa.int64(),
        "links": pa.int64(),
        "frozen": pa.bool_(),
        "time": pa.float64(),
        "flips": pa.int64(),
        "negative": pa.int64(),
        "largest": pa.int64(),
        "clusters": pa.int64(),
        "sum_squares": pa.int64(),
        "cycles": pa.float64(),  # a complete graph can have more than 2^63
        "two_factions": pa.bool_(),
        "sector": pa.int64(),  # -1 where there is none
    }
)


def row_of(size: int, p: float, number: int, run: Run) -> Row:
    negative, largest, sum_squares = cluster_moments(run.cluster_sizes)
    return (
        size,
        p,
        number,
        run.links,
        run.frozen,
        run.time,
        run.flips,
        negative,
        largest,
        len(run.cluster_sizes),
        sum_squares,
        float(run.cycles) if run.cycles.bit_length() < 1000 else np.inf,
        run.two_factions,
        -1 if run.sector is None else run.sector,
    )


def runs_table(rows: Sequence[Row]) -> pa.Table:
    columns = list(zip(*rows, strict=True)) if rows else [()] * len(SCHEMA)
    return pa.table([list(column) for column in columns], schema=SCHEMA)


def series_rows(number: int, run: Run) -> list[Row]:
    rows = []
    for sample in run.series:
        shares = [count / (sum(sample.census) or 1) for count in sample.census]
        positive = 1 - sample.negative / run.links if run.links else np.nan
        rows.append((number, sample.time, positive, sum(shares[1::2]), *shares, sample.estimated))
    return rows


def series_table(rows: Sequence[Row], k: int) -> pd.DataFrame:
    shares = [f"share_{negatives}" for negatives in range(k + 1)]
    columns = ["run", "time", "positive_fraction", "frustrated_fraction", *shares, "estimated"]
    return pd.DataFrame(rows, columns=columns).sort_values(["run", "time"], ignore_index=True)
