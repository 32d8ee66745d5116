"""The driver, which makes many runs of any kernel in one compiled call.

A run on a small graph takes a few microseconds, less than a call from Python. So everything from
drawing the start to writing the run's row of the table is compiled. For each run the driver does::

    draw the run's graph, if it has its own
    draw the starting signs, and workspace.begin(run)
    for each time at which the state is to be sampled:
        workspace.advance(run, that time), then workspace.sample(run)
    workspace.advance(run, the time limit), workspace.sample(run), and workspace.finish(run)

It must also return to Python many times a second, so that Ctrl-C works. That is why `_work` keeps
its place in this loop in the batch, and not in local variables.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from fast.drawing.tasks import Drawing, draw
from fast.kernel import Kernel, Run, Workspace
from fast.observables import measure_clusters
from fast.rule_tables import proposal_table
from fast.support.compiling import STEPS_PER_CALL, compiled_without_allocation, helper
from fast.support.pointers import address_of, call_at
from fast.support.random_streams import (
    FLIPS,
    START,
    STREAM_WORDS,
    derive_stream,
    load_state,
    next_bits,
    unit_interval,
)
from fast.support.structs import Bytes, Floats, Int64s, Struct, UInt64s, copy
from refimpl.arrays import Array
from refimpl.clock import attempts_by

COLUMNS = (  # in the order in which `_record` writes them
    *("links", "cycles", "frozen", "jammed", "attempts", "flips"),
    *("negative", "largest", "clusters", "sum_squares"),
    *("two_factions", "sector", "changed", "frustrated", "wraps"),
)
# What is to be done next: nothing is under way, or the run in progress is at one of three steps.
_IDLE, _BEGIN, _ADVANCE, _MEASURE = range(4)
_STEPS_PER_RUN = 100  # the fixed cost of a run, beside the cost that grows with the graph
_BUFFER = 2**20  # a compiled call returns once it has kept this many signs or cluster sizes
_attempts_by = helper(attempts_by)


@dataclass(frozen=True)
class Job:
    """How the runs start, when they stop, and what is kept of them."""

    key: Array  # the root of the random streams, from `root_key`
    # For a random start, the probability that a link is positive. For a given start, whether each
    # link is negative. If each run has its own graph, this array is rewritten along with the graph.
    start: float | Array
    max_time: float
    times: Sequence[float] = ()  # when to sample the state, in rising order
    signs: range = range(0)  # the numbers of the runs whose final signs are kept
    keeps_sizes: bool = False  # whether to keep the size of every cluster
    # If each run has its own graph, one of these writes it into the kernel's arrays. `supply` does
    # so in Python: given a run's number, it returns the number of links, or None for no room.
    drawing: Drawing | None = None
    supply: Callable[[int], int | None] | None = None


class Runs(NamedTuple):
    """The results of consecutive runs."""

    columns: dict[str, Array]  # an integer for each run, under each name in `COLUMNS`
    negative: Array  # the number of negative links, by run and sample
    census: Array  # the number of cycles, by run, sample and number of negative links
    signs: list[Array]  # `is_negative` for the runs in `Job.signs`, padded to the largest graph
    cluster_sizes: Array  # those of the first run, then those of the second, and so on


class _Batch(Struct):
    """A `Job` in the form that compiled code takes, with its progress and its results."""

    key: UInt64s
    positive: float
    is_given: bool
    given: Bytes
    stops: Floats  # the times at which to sample, and then the time limit
    first: int  # the number of the first run
    signs_next: int  # these three are what is left of the range `Job.signs`
    signs_stop: int
    signs_step: int
    frozen_means_balanced: bool  # it does not under a user's rule that leaves some cycles alone
    census_is_estimated: bool
    drawing: int  # the address of `Job.drawing`, or 0
    draw: int  # the address of `fast.drawing.tasks.draw`

    made: int  # the number of finished runs
    phase: int
    stop: int  # the index in `stops` that the run in progress is heading for

    rows: Int64s  # `COLUMNS` for each run
    samples: Int64s  # for each run and time, the number of negative links and then the census
    signs: Bytes  # this buffer and the next are emptied after each compiled call
    signs_kept: int
    sizes: Int64s
    sizes_kept: int


def make_runs(
    kernel: Kernel,
    job: Job,
    numbers: range,
    seconds: float = math.inf,
    heartbeat: Callable[[], None] = lambda: None,
    trace: Array | None = None,
) -> Runs:
    """Make the runs with these numbers, in order, but start no more after `seconds` have passed.

    The runs also end before one whose graph does not fit into the kernel's arrays, and only then
    can it be that none is made. `heartbeat` is called many times a second, and may raise an
    exception to stop the work. For `trace`, see `Run.trace`.
    """
    workspace = kernel.workspace()
    batch = _new_batch(kernel, job, numbers)
    run = Run(
        k=kernel.k,
        links=kernel.links,
        is_negative=kernel.links,
        key=STREAM_WORDS,
        stream=STREAM_WORDS,
        census=np.zeros(kernel.k + 1, np.int64),
        parent=kernel.nodes,
        links_at=kernel.nodes,
        trace=0 if trace is None else trace,
        traced=0 if trace is None else len(trace),
    )
    signs, sizes = list[Array](), [np.empty(0, np.int64)]
    wanted, deadline = len(numbers), time.monotonic() + seconds
    while (made := batch.read("made")) < wanted:
        heartbeat()
        if job.supply and batch.read("phase") == _IDLE:
            links = job.supply(numbers[made])
            if links is None:
                break
            run.write(links=links)
        _work(workspace, run, batch, made + 1 if job.supply else wanted)
        signs += list(batch.signs[: batch.read("signs_kept")].astype(bool))
        if kept := batch.read("sizes_kept"):
            sizes.append(batch.sizes[:kept].copy())
        if job.drawing and job.drawing.read("overflowed"):
            break
        if time.monotonic() > deadline:
            in_progress = 0 if batch.read("phase") == _IDLE else 1
            wanted = batch.read("made") + in_progress
    made = batch.read("made")
    columns = dict(zip(COLUMNS, batch.rows[:made].T, strict=True))
    samples = batch.samples[:made]
    return Runs(columns, samples[..., 0], samples[..., 1:], signs, np.concatenate(sizes))


def trace_of(
    kernel: Kernel, job: Job, number: int, flips: int, heartbeat: Callable[[], None]
) -> Array:
    """Repeat a run that is known to make `flips` flips, and return a row for each flip.

    The rows are those of `Run.trace`, with -1 for what a kernel does not write. Under a rule that
    picks links, that includes the links of the cycle.
    """
    trace = np.full((flips, kernel.k + 2), -1, np.int64)
    make_runs(kernel, job, range(number, number + 1), math.inf, heartbeat, trace)
    return kernel.as_links(trace)


def _new_batch(kernel: Kernel, job: Job, numbers: range) -> _Batch:
    is_given = isinstance(job.start, np.ndarray)
    before_this_batch = len(range(job.signs.start, numbers.start, job.signs.step))
    signs = job.signs[before_this_batch:]
    states_in_buffer = 1 + _BUFFER // (kernel.links + 1) if signs else 0
    return _Batch(
        key=job.key,
        is_given=is_given,
        given=job.start if is_given else 0,
        positive=0 if is_given else job.start,
        stops=[*job.times, job.max_time],
        first=numbers.start,
        signs_next=signs.start if signs else -1,
        signs_stop=min(signs.stop, numbers.stop),
        signs_step=signs.step,
        frozen_means_balanced=(
            kernel.rule.picks_cycles
            and proposal_table(kernel.rule, kernel.k).read("active_means_frustrated")
        ),
        census_is_estimated=kernel.census_is_estimated,
        drawing=job.drawing.address if job.drawing else 0,
        draw=address_of(draw, Drawing, Run) if job.drawing else 0,
        rows=np.empty((len(numbers), len(COLUMNS)), np.int64),
        samples=np.empty((len(numbers), len(job.times), kernel.k + 2), np.int64),
        signs=np.empty((states_in_buffer, kernel.links), np.uint8),
        sizes=kernel.nodes + _BUFFER + 1 if job.keeps_sizes else 0,
    )


@compiled_without_allocation
def _work(workspace: Workspace, run: Run, batch: _Batch, wanted: int) -> None:
    """Carry on with the batch until `wanted` runs are made, or it is time to return to Python."""
    batch.signs_kept = batch.sizes_kept = run.steps = 0
    while batch.made < wanted and run.steps < STEPS_PER_CALL:
        if batch.phase <= _BEGIN:
            batch.phase, run.index, run.number = _BEGIN, batch.made, batch.first + batch.made
            if batch.drawing and not call_at(batch.draw, batch.drawing, run):
                return
            _start(run, batch)
            workspace.begin(run)
            batch.phase, batch.stop = _ADVANCE, 0
        elif batch.phase == _ADVANCE:
            until = _attempts_by(batch.stops[batch.stop], run.links) if run.links else 0
            if run.frozen or run.jammed or workspace.advance(run, until):
                batch.phase = _MEASURE
        elif batch.stop == len(batch.stops) - 1:
            if not _needs_final_census(run, batch) or workspace.sample(run):
                workspace.finish(run)
                _record(run, batch)
                batch.phase, batch.made = _IDLE, batch.made + 1
        elif workspace.sample(run):
            _record_sample(run, batch)
            batch.phase, batch.stop = _ADVANCE, batch.stop + 1


@helper
def _start(run: Run, batch: _Batch) -> None:
    """Reset the run and give it its starting signs. This mirrors `refimpl.graphs.random_signs`."""
    is_negative, links, positive = run.is_negative, run.links, batch.positive
    run.sector = -1
    run.attempts = run.flips = run.last_flip = 0
    run.frozen = run.jammed = False
    run.steps += _STEPS_PER_RUN + 4 * len(is_negative) + len(run.parent)
    derive_stream(batch.key, run.number, run.key)
    derive_stream(run.key, START, run.stream)
    state = load_state(run.stream)
    if batch.is_given:
        copy(batch.given, 0, is_negative, 0, links)
    elif positive == 0.5:  # each random bit is a fair sign, so one draw serves 64 links
        for first in range(0, links, 64):
            bits, state = next_bits(state)
            for bit in range(min(64, links - first)):
                is_negative[first + bit] = bits >> uint64(bit) & uint64(1)
    else:
        for link in range(links):
            bits, state = next_bits(state)
            is_negative[link] = unit_interval(bits) >= positive
    derive_stream(run.key, FLIPS, run.stream)


@helper
def _record_sample(run: Run, batch: _Batch) -> None:
    """Move the sample that was just taken to the batch, and clear the census for the next."""
    first = (batch.made * (len(batch.stops) - 1) + batch.stop) * (run.k + 2)
    batch.samples[first] = run.negative
    for negatives in range(run.k + 1):
        batch.samples[first + 1 + negatives] = run.census[negatives]
        run.census[negatives] = 0


@helper
def _needs_final_census(run: Run, batch: _Batch) -> bool:
    """Return whether a census must, and can, count the cycles that are frustrated at the end."""
    return not (run.frozen and batch.frozen_means_balanced) and not batch.census_is_estimated


@helper
def _take_frustrated(run: Run, batch: _Batch) -> int:
    """Return the frustrated cycles at the end, or -1 if they are unknown, and clear the census."""
    if batch.census_is_estimated and not run.frozen:
        return -1
    frustrated = 0
    for negatives in range(run.k + 1):
        if negatives % 2:
            frustrated += run.census[negatives]
        run.census[negatives] = 0
    return frustrated


@helper
def _record(run: Run, batch: _Batch) -> None:
    """Write a finished run's row, and keep its signs and cluster sizes if they are wanted."""
    changed = -1
    if batch.is_given:
        changed = 0
        for link in range(run.links):
            changed += run.is_negative[link] ^ batch.given[link]
    course = run.links, run.cycles, int64(run.frozen), int64(run.jammed), run.attempts, run.flips
    state = int64(run.two_factions), run.sector, changed, _take_frustrated(run, batch), run.wraps
    row = course + measure_clusters(run.parent, run.links_at) + state
    for column in range(len(row)):
        batch.rows[batch.made * len(row) + column] = row[column]

    links = len(run.is_negative)
    if run.number == batch.signs_next < batch.signs_stop:
        copy(run.is_negative, 0, batch.signs, batch.signs_kept * links, links)
        batch.signs_kept += 1
        batch.signs_next += batch.signs_step
    if len(batch.sizes):
        kept = batch.sizes_kept
        for node in range(len(run.links_at)):  # a size of 0 is overwritten by the next
            batch.sizes[kept] = run.links_at[node]
            kept += run.links_at[node] > 0
        batch.sizes_kept = kept
    if batch.signs_kept * (links + 1) > _BUFFER or batch.sizes_kept > _BUFFER:
        run.steps = STEPS_PER_CALL  # end this call, so that Python empties the buffers
