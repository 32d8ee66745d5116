"""A batch as tables: its runs, and by block of runs their cluster sizes and masses."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

import numpy as np
import pyarrow as pa

from fast.lattice import masses as geometry
from refimpl.arrays import Array
from refimpl.lattices import Torus
from triadyn.engines.batch import EVERY_RUN, Batch, Columns, Request
from triadyn.engines.dispatch import Done, Span
from triadyn.engines.engine import Engine
from triadyn.engines.observables import Observables
from triadyn.engines.table import make_runs
from triadyn.model.description import Model
from triadyn.model.seeds import stream
from triadyn.sweeps.batches import encode
from triadyn.sweeps.manifest import BLOCK_RUNS, Manifest
from triadyn.sweeps.samples import Selection, samples_in
from triadyn.sweeps.states import with_state
from triadyn.sweeps.tables import BY_BLOCK, empty

BATCH_SECONDS = 3.0
BOXES = 100  # in a state, as in the paper; L / 2 on a smaller lattice
DISCS = 10


def make_batch(
    manifest: Manifest,
    observables: Observables,
    engine: Engine,
    span: Span,
    heartbeat: Callable[[], None],
) -> Done:
    """Make the first runs of a span.

    The results are their files, how many froze, jammed and had cycles, and the samples of final
    states on which the observables can be checked later.
    """
    model, seed = engine.model, manifest["seed"]
    weighed = model.topology.torus and not model.draws_graphs
    # On a small lattice, weighing every state would rival the dynamics in cost.
    step = 1 if model.size >= 200 else 10 if model.size >= 64 else 50
    request = Request(
        states=EVERY_RUN[::step] if weighed else range(0),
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
    tables = _tabulate(batch, span.start, seed, model) | {"runs": pa.table(rows)}
    files = encode(manifest, span._replace(stop=span.start + len(batch)), tables)
    counts = {name: int(np.count_nonzero(rows[name])) for name in ("frozen", "jammed", "cycles")}
    return len(batch), (files, counts, selection.chosen())


def _tabulate(batch: Batch, start: int, seed: int, model: Model) -> dict[str, pa.Table]:
    torus, clusters, masses = model.topology.torus, [], []
    sizes = np.split(batch.cluster_sizes, np.cumsum(batch.columns["clusters"]))
    frozen = (start + np.flatnonzero(batch.columns["frozen"])).tolist()
    for block, grouped in groupby(frozen, key=lambda run: run // BLOCK_RUNS):
        runs = list(grouped)
        found = np.concatenate([sizes[run - start] for run in runs])
        clusters.append((block, np.unique(found, return_counts=True)))
        weighed = [
            _masses(torus, batch.states[run], stream(f"{model.stream_name(seed)}/{run}/masses"))
            for run in runs
            if torus and run in batch.states
        ]
        if torus and weighed:
            masses.append((block, [geometry.radii(torus), *np.sum(weighed, axis=0)]))
    return {"clusters": _by_block("clusters", clusters), "masses": _by_block("masses", masses)}


def _masses(torus: Torus, is_negative: Array, rng: np.random.Generator) -> Array:
    """By radius: the boxes, their mass, the discs, their mass."""
    samples = min(BOXES, torus.width // 2)
    boxes = geometry.box_mass(torus, is_negative, rng.integers(torus.sites, size=samples))
    discs = geometry.cluster_mass(torus, is_negative, rng.random(DISCS))
    of_discs = (0, 0) if discs is None else (DISCS, discs)
    return np.array(np.broadcast_arrays(samples, boxes, *of_discs))


def _by_block(table: str, blocks: Sequence[tuple[int, Iterable[Array]]]) -> pa.Table:
    if not blocks:
        return empty(table).select(BY_BLOCK[table])
    pieces = list(zip(*(columns for _, columns in blocks), strict=True))
    block = np.repeat([number for number, _ in blocks], [len(piece) for piece in pieces[0]])
    columns = [block, *(np.concatenate(column) for column in pieces)]
    return pa.table([column.astype(np.int64) for column in columns], names=BY_BLOCK[table])
