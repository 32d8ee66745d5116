"""What is asked of an engine, and what it returns: consecutive runs, as columns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from refimpl.arrays import Array
from triadyn.model.topology import Topology

Columns = dict[str, Array]

EVERY_RUN = range(2**62)

# What every engine measures. A new observable is added here, and in each engine.
MEASURED = {
    "links": np.int64,
    "frozen": np.bool_,
    "attempts": np.int64,  # idle ones too; up to the last flip if it ended, else up to the limit
    "flips": np.int64,
    "negative": np.int64,
    "largest": np.int64,
    "clusters": np.int64,
    "sum_squares": np.int64,
    "cycles": np.float64,  # a complete graph can have more than 2^63
    "two_factions": np.bool_,
    "sector": np.int64,  # -1 where there is none
    "jammed": np.bool_,
    "changed": np.int64,  # links that end unlike a given start; -1 after a random one
}


@dataclass(frozen=True)
class Request:
    """What to record beside the columns. None of it changes a run's course."""

    times: Sequence[float] = ()  # rising, and within the time limit
    states: range = range(0)  # the runs whose final signs are kept
    cluster_sizes: bool = False
    traces: bool = False
    seconds: float = math.inf  # no run starts after this time, but the first always does
    heartbeat: Callable[[], None] = lambda: None  # called now and then; it may raise


@dataclass
class Batch:
    columns: Columns  # those of MEASURED
    negative_at: Array  # the negative links, by run and time
    census_at: Array  # the cycles, by run, time and number of negative links
    estimated: bool = False  # the census counts a random sample of the cycles
    states: dict[int, Array] = field(default_factory=dict)  # by run: whether each link is negative
    graphs: dict[int, Topology] = field(default_factory=dict)  # for each of `states`
    cluster_sizes: Array = field(default_factory=lambda: np.empty(0, np.int64))  # run after run
    traces: dict[int, Array] = field(default_factory=dict)  # a row a flip: cycle's links, the link

    def __len__(self) -> int:
        return len(self.columns["links"])


def joined(batches: Sequence[Batch]) -> Batch:
    if len(batches) == 1:
        return batches[0]
    return Batch(
        concatenated([batch.columns for batch in batches]),
        np.concatenate([batch.negative_at for batch in batches]),
        np.concatenate([batch.census_at for batch in batches]),
        batches[0].estimated,
        {run: state for batch in batches for run, state in batch.states.items()},
        {run: graph for batch in batches for run, graph in batch.graphs.items()},
        np.concatenate([batch.cluster_sizes for batch in batches]),
        {run: trace for batch in batches for run, trace in batch.traces.items()},
    )


def concatenated(tables: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def one_row(**values: float) -> Columns:
    return {name: np.array([values[name]], kind) for name, kind in MEASURED.items()}
