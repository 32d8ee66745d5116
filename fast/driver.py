"""Many runs of any kernel in one compiled call: the mirror of `refimpl.dynamics`."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import int64, uint64

from fast.kernel import Kernel, Run, Workspace
from fast.observables import measure_clusters
from fast.support.compiling import STEPS_PER_CALL, compiled_without_allocation, helper
from fast.support.random_streams import (
    FLIPS,
    START,
    derive_stream,
    load_state,
    next_bits,
    unit_interval,
)
from fast.support.structs import Bytes, Floats, Int64s, Struct, UInt64s, copy
from refimpl.arrays import Array
from refimpl.clock import attempts_by

COLUMNS = (  # in the order of `_record`
    *("links", "cycles", "frozen", "jammed", "attempts", "flips"),
    *("negative", "largest", "clusters", "sum_squares"),
    *("two_factions", "sector", "changed"),
)
_STEPS_A_RUN = 100  # beside those that grow with the graph
_ROOM = 2**20  # for the signs, and for the cluster sizes, of one call
_attempts_by = helper(attempts_by)


@dataclass(frozen=True)
class Job:
    """What to make, run after run."""

    key: Array  # see `streams.root_key`
    # The positive share of a random start. Or whether each link is negative, in one row for all
    # runs or one for each.
    start: float | Array
    max_time: float
    times: Sequence[float] = ()  # when to sample, in rising order
    signs: range = range(0)  # the runs whose final signs are kept
    keeps_sizes: bool = False


class Runs(NamedTuple):
    """Consecutive runs."""

    columns: dict[str, Array]  # of whole numbers
    negative: Array  # by run and sample
    census: Array  # by run, sample and number of negative links
    signs: list[Array]  # of the runs chosen; each as long as the most links of any
    cluster_sizes: Array  # run after run


class _Batch(Struct):
    key: UInt64s
    positive: float
    is_given: bool
    given: Bytes
    stops: Floats  # the times to sample, then the limit
    first: int
    signs_next: int  # with the next two, a range of runs
    signs_stop: int
    signs_step: int
    made: int
    stage: int  # of the next run: 0 to begin, then 2 a stop, to get there and to sample or finish
    rows: Int64s
    samples: Int64s  # each the negative links, then the census
    signs: Bytes
    signs_kept: int  # by this call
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
    """The first of the runs numbered: at least one, and more while `seconds` last.

    `heartbeat` is called many times a second, and may raise to stop the work.
    """
    workspace, batch = kernel.workspace(len(job.times) > 0), _new_batch(kernel, job, numbers)
    run = Run(
        k=kernel.k,
        is_negative=kernel.links,
        key=4,
        stream=4,
        census=np.zeros(kernel.k + 1, np.int64),
        parent=kernel.nodes,
        weight=kernel.nodes,
        **({} if trace is None else {"trace": trace, "traced": len(trace)}),
    )
    signs, sizes = list[Array](), [np.empty(0, np.int64)]
    stop, deadline = len(numbers), time.monotonic() + seconds
    while batch.read("made") < stop:
        heartbeat()
        _fill(workspace, run, batch, stop)
        signs += list(batch.signs[: batch.read("signs_kept")].astype(bool))
        if kept := batch.read("sizes_kept"):
            sizes.append(batch.sizes[:kept].copy())
        if time.monotonic() > deadline:
            stop = batch.read("made") + (batch.read("stage") > 0)
    columns = dict(zip(COLUMNS, batch.rows[:stop].T, strict=True))
    samples = batch.samples[:stop]
    return Runs(columns, samples[..., 0], samples[..., 1:], signs, np.concatenate(sizes))


def trace_of(
    kernel: Kernel, job: Job, number: int, flips: int, heartbeat: Callable[[], None]
) -> Array:
    """Repeat a run that made `flips` flips, and note them. A link picked by itself has -1s."""
    trace = np.full((flips, kernel.k + 1), -1, np.int64)
    make_runs(kernel, job, range(number, number + 1), math.inf, heartbeat, trace)
    return kernel.as_links(trace)


def _new_batch(kernel: Kernel, job: Job, numbers: range) -> _Batch:
    signs, given = job.signs, isinstance(job.start, np.ndarray)
    signs = signs[len(range(signs.start, numbers.start, signs.step)) :]
    states = 1 + _ROOM // (kernel.links + 1) if signs else 0
    return _Batch(
        key=job.key,
        is_given=given,
        **{"given" if given else "positive": job.start},
        stops=[*job.times, job.max_time],
        first=numbers.start,
        signs_next=signs.start if signs else -1,
        signs_stop=min(signs.stop, numbers.stop),
        signs_step=signs.step,
        rows=np.empty((len(numbers), len(COLUMNS)), np.int64),
        samples=np.empty((len(numbers), len(job.times), kernel.k + 2), np.int64),
        signs=np.empty((states, kernel.links), np.uint8),
        sizes=kernel.nodes + _ROOM + 1 if job.keeps_sizes else 0,
    )


@compiled_without_allocation
def _fill(workspace: Workspace, run: Run, batch: _Batch, stop: int) -> None:
    """Work for a while towards `stop` runs made."""
    batch.signs_kept = batch.sizes_kept = run.steps = 0
    samples = len(batch.stops) - 1
    while batch.made < stop and run.steps < STEPS_PER_CALL:
        sample = (batch.stage - 1) >> 1
        if batch.stage == 0:
            _start(run, batch)
            workspace.begin(run)
            batch.stage = 1
        elif batch.stage & 1:
            until = _attempts_by(batch.stops[sample], run.links) if run.links else 0
            batch.stage += run.frozen or run.jammed or workspace.advance(run, until)
        elif sample == samples:
            workspace.finish(run)
            _record(run, batch)
        elif workspace.sample(run):
            first = (batch.made * samples + sample) * (run.k + 2)
            batch.samples[first] = run.negative
            for negatives in range(run.k + 1):
                batch.samples[first + 1 + negatives] = run.census[negatives]
                run.census[negatives] = 0
            batch.stage += 1


@helper
def _start(run: Run, batch: _Batch) -> None:
    is_negative, positive = run.is_negative, batch.positive
    run.index, run.links, run.sector = batch.made, len(is_negative), -1
    run.attempts = run.flips = run.last_flip = 0
    run.frozen = run.jammed = False
    run.steps += _STEPS_A_RUN + 4 * len(is_negative) + len(run.parent)
    derive_stream(batch.key, batch.first + batch.made, run.key)
    derive_stream(run.key, START, run.stream)
    state = load_state(run.stream)
    if batch.is_given:
        copy(batch.given, _given_row(run, batch), is_negative, 0, len(is_negative))
    elif positive == 0.5:  # one draw serves 64 links
        for first in range(0, len(is_negative), 64):
            bits, state = next_bits(state)
            for bit in range(min(64, len(is_negative) - first)):
                is_negative[first + bit] = bits >> uint64(bit) & uint64(1)
    else:
        for link in range(len(is_negative)):
            bits, state = next_bits(state)
            is_negative[link] = unit_interval(bits) >= positive
    derive_stream(run.key, FLIPS, run.stream)


@helper
def _given_row(run: Run, batch: _Batch) -> int:
    return run.index * len(run.is_negative) * (len(batch.given) > len(run.is_negative))


@helper
def _record(run: Run, batch: _Batch) -> None:
    """Copy out what is wanted of a finished run. Ends the call if there is no room for another."""
    changed, start = batch.is_given - 1, _given_row(run, batch)
    for link in range(run.links * batch.is_given):
        changed += run.is_negative[link] ^ batch.given[start + link]
    course = run.links, run.cycles, int64(run.frozen), int64(run.jammed), run.attempts, run.flips
    balance = int64(run.two_factions), run.sector, changed
    row = course + measure_clusters(run.parent, run.weight) + balance
    for column in range(len(row)):
        batch.rows[batch.made * len(row) + column] = row[column]
    if batch.first + batch.made == batch.signs_next < batch.signs_stop:
        copy(
            run.is_negative,
            0,
            batch.signs,
            batch.signs_kept * len(run.is_negative),
            len(run.is_negative),
        )
        batch.signs_kept += 1
        batch.signs_next += batch.signs_step
    if len(batch.sizes):
        kept = batch.sizes_kept
        for node in range(len(run.weight)):
            batch.sizes[kept] = run.weight[node]
            kept += run.weight[node] > 0
        batch.sizes_kept = kept
    if batch.signs_kept * (len(run.is_negative) + 1) > _ROOM or batch.sizes_kept > _ROOM:
        run.steps = STEPS_PER_CALL
    batch.made, batch.stage = batch.made + 1, 0
