"""The request that an engine receives, and the batch of consecutive runs that it returns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from refimpl.arrays import Array
from triadyn.model.topology import Topology

Columns = dict[str, Array]  # a table, as one array for each column

# Long work calls its heartbeat a few times a second. To stop the work, the heartbeat raises.
Heartbeat = Callable[[], None]

EVERY_RUN = range(2**62)

# Every engine measures these at the end of each run, and docs/reference/tables.md defines them.
# A new quantity is added here, and in each engine.
MEASURED = {
    "links": np.int64,
    "frozen": np.bool_,
    # Idle attempts count too: up to the last flip if the run ended, and otherwise up to the limit.
    "attempts": np.int64,
    "flips": np.int64,
    "negative": np.int64,
    "largest": np.int64,
    "clusters": np.int64,
    "sum_squares": np.int64,
    "cycles": np.float64,  # a complete graph can have more than 2^63
    "two_factions": np.bool_,
    "sector": np.int64,  # -1 where there is none
    "jammed": np.bool_,
    "changed": np.int64,  # links whose final sign is not the given one; -1 after a random start
    "frustrated": np.int64,  # cycles; -1 where there are too many to count
    "wraps": np.int64,  # -1 on a graph that is no torus
}
# These columns are another column divided by the number of links.
FRACTIONS = {"p_inf": "largest", "negative_fraction": "negative"}
# These columns came after the first release. They follow the options in the table, and a user's
# observable of the same name takes their place.
LATER_COLUMNS = {
    "frustrated": np.int64,
    "wraps": np.float64,  # so that the table can hold NaN where it was not measured
    **dict.fromkeys(FRACTIONS, np.float64),
}


@dataclass(frozen=True)
class Request:
    """A request says what to record besides `MEASURED`. None of it changes the course of a run."""

    times: Sequence[float] = ()  # when to sample the state: rising, and within the time limit
    states: range = range(0)  # the numbers of the runs whose final signs are kept
    cluster_sizes: bool = False  # whether to keep the size of every cluster
    traces: bool = False  # whether to keep a record of every flip
    seconds: float = math.inf  # no run starts after this much wall time, except the first
    heartbeat: Heartbeat = lambda: None


@dataclass
class Batch:
    """A batch holds the results of consecutive runs. Its dictionaries go by the run's number."""

    columns: Columns  # those of `MEASURED`
    negative_at: Array  # the number of negative links, by run and time
    census_at: Array  # the number of cycles, by run, time and number of negative links
    estimated: bool = False  # whether the census counts only a random sample of the cycles
    states: dict[int, Array] = field(default_factory=dict)  # whether each link ends negative
    graphs: dict[int, Topology] = field(default_factory=dict)  # the graph of each of `states`
    # The sizes of the first run's clusters, then those of the second run's, and so on.
    cluster_sizes: Array = field(default_factory=lambda: np.empty(0, np.int64))
    # A trace has one row for each flip: the links of the cycle, the link, and the attempt.
    traces: dict[int, Array] = field(default_factory=dict)

    def __len__(self) -> int:
        """Return the number of runs."""
        return len(self.columns["links"])


def joined(batches: Sequence[Batch]) -> Batch:
    """Join batches that follow each other into one."""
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
    """Stack the rows of tables that have the same columns."""
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def one_row(**values: float) -> Columns:
    """Return the columns of a single run, given its value for each name in `MEASURED`."""
    return {name: np.array([values[name]], kind) for name, kind in MEASURED.items()}
