"""Making one batch of a sweep: its runs, and their cluster sizes and masses by block.

A histogram for every run would take too much space, and a single one for all runs would have no
error bars. So they are summed over *blocks* of `BLOCK_RUNS` consecutive runs, which the analysis
can resample. The *mass* of a region is its number of negative links; see `fast.lattice.masses`.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from fast.lattice.masses import box_mass, cluster_mass, radii
from refimpl.arrays import Array
from refimpl.lattices import Torus
from triadyn.engines.batch import EVERY_RUN, Batch, Columns, Heartbeat, Request
from triadyn.engines.dispatch import Done, Span
from triadyn.engines.engine import Engine
from triadyn.engines.observables import Observables
from triadyn.engines.table import make_runs
from triadyn.model.description import Model
from triadyn.model.seeds import stream
from triadyn.sweeps.batches import encode
from triadyn.sweeps.manifest import BLOCK_RUNS, Manifest
from triadyn.sweeps.samples import Sample, Selection, samples_in
from triadyn.sweeps.states import with_state
from triadyn.sweeps.tables import BY_BLOCK, empty

BATCH_SECONDS = 3.0  # a worker reports back this often, so a crash loses about this much
# Masses are measured in this many boxes and discs of each final state. The number of boxes is the
# paper's, but a lattice of width L gets at most L / 2.
BOXES = 100
DISCS = 10


class BatchOutput(NamedTuple):
    """A batch's output is what a worker sends back to be stored."""

    files: dict[str, bytes]  # the contents of its files, by table
    counts: dict[str, int]  # how many runs were "frozen", were "jammed", and had any "cycles"
    samples: list[Sample]  # final states on which the user's observables can be checked later


def make_batch(
    manifest: Manifest, observables: Observables, engine: Engine, span: Span, heartbeat: Heartbeat
) -> Done:
    """Make the first runs of a span, with a `BatchOutput` as the result. Each worker does this."""
    model, seed = engine.model, manifest["seed"]
    request = Request(
        states=_runs_with_masses(model),
        cluster_sizes=True,
        seconds=BATCH_SECONDS,
        heartbeat=heartbeat,
    )
    selection = Selection()

    def keep_states(rows: Columns, batch: Batch) -> None:
        selection.add(
            with_state(sample, batch.graphs[sample.run], batch.states[sample.run])
            for sample in samples_in(rows, span.point, observables)
        )

    rows, batch = make_runs(engine, seed, span.start, span.stop, request, observables, keep_states)
    tables = _sums_by_block(batch, span.start, seed, model) | {"runs": pa.table(rows)}
    files = encode(manifest, span._replace(stop=span.start + len(batch)), tables)
    counts = {name: int(np.count_nonzero(rows[name])) for name in ("frozen", "jammed", "cycles")}
    return len(batch), BatchOutput(files, counts, selection.chosen())


def _runs_with_masses(model: Model) -> range:
    """Return the runs whose masses are measured, if they freeze. That needs an undiluted torus."""
    if not model.topology.torus or model.draws_graphs:
        return range(0)
    # On a small lattice, measuring every state would take about as long as the dynamics, so only
    # every 50th or every 10th is measured.
    if model.size < 64:
        return EVERY_RUN[::50]
    if model.size < 200:
        return EVERY_RUN[::10]
    return EVERY_RUN


def _sums_by_block(batch: Batch, start: int, seed: int, model: Model) -> dict[str, pa.Table]:
    """Build the tables of clusters and of masses, from the frozen runs of a batch."""
    torus = model.topology.torus
    sizes_by_row = np.split(batch.cluster_sizes, np.cumsum(batch.columns["clusters"]))
    frozen_runs = (start + np.flatnonzero(batch.columns["frozen"])).tolist()
    clusters, masses = [], []
    for block, grouped in groupby(frozen_runs, key=lambda run: run // BLOCK_RUNS):
        runs = list(grouped)
        sizes = np.concatenate([sizes_by_row[run - start] for run in runs])
        clusters.append((block, np.unique(sizes, return_counts=True)))
        measured = [run for run in runs if run in batch.states]
        if torus and measured:
            name = model.stream_name(seed)
            totals = [
                _masses(torus, batch.states[run], stream(f"{name}/{run}/masses"))
                for run in measured
            ]
            masses.append((block, [radii(torus), *np.sum(totals, axis=0)]))
    return {"clusters": _as_table("clusters", clusters), "masses": _as_table("masses", masses)}


def _masses(torus: Torus, is_negative: Array, rng: np.random.Generator) -> Array:
    """Place boxes and discs at random in one state, and count the negative links in them.

    The result has a column for each radius. Its four rows are the number of boxes, their total
    mass, the number of discs, and their total mass.
    """
    boxes = min(BOXES, torus.width // 2)
    in_boxes = box_mass(torus, is_negative, rng.integers(torus.sites, size=boxes))
    in_discs = cluster_mass(torus, is_negative, rng.random(DISCS))
    if in_discs is None:  # there is no cluster on which to centre a disc
        return np.array(np.broadcast_arrays(boxes, in_boxes, 0, 0))
    return np.array(np.broadcast_arrays(boxes, in_boxes, DISCS, in_discs))


def _as_table(table: str, blocks: Sequence[tuple[int, Sequence[Array]]]) -> pa.Table:
    """Stack blocks into one table. Each block is given as its number and its other columns."""
    if not blocks:
        return empty(table).select(BY_BLOCK[table])
    pieces = [[np.full(len(columns[0]), number), *columns] for number, columns in blocks]
    stacked = [np.concatenate(column).astype(np.int64) for column in zip(*pieces, strict=True)]
    return pa.table(stacked, names=BY_BLOCK[table])
