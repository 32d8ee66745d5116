"""A batch as tables: its runs, and by block of runs their cluster sizes and masses."""

import json
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fast import geometry
from refimpl.lattices import Torus
from refimpl.record import Array
from triadyn.model.description import Model
from triadyn.model.seeds import stream
from triadyn.running.batch import EVERY_RUN, Batch, Request
from triadyn.running.dispatch import Done, Span
from triadyn.running.engine import Engine
from triadyn.running.table import make_runs

BLOCK_RUNS = 10
BATCH_SECONDS = 3.0
BOXES = 100  # in a state, as in the paper; L / 2 on a smaller lattice
DISCS = 10

_KEYS = {"size": pa.int64(), "p": pa.float64(), "block": pa.int64()}
SCHEMAS = {
    "clusters": pa.schema(_KEYS | dict.fromkeys(["s", "count"], pa.int64())),
    "masses": pa.schema(
        _KEYS | dict.fromkeys(["r", "boxes", "box_mass", "discs", "disc_mass"], pa.int64())
    ),
    "runs": pa.schema(
        {"size": pa.int64(), "p": pa.float64(), "run": pa.int64(), "links": pa.int64()}
        | {"frozen": pa.bool_(), "time": pa.float64()}
        | dict.fromkeys(["flips", "negative", "largest", "clusters", "sum_squares"], pa.int64())
        | {"cycles": pa.float64(), "two_factions": pa.bool_(), "sector": pa.int64()}
    ),
}


def make_batch(
    identity: dict[str, Any], engine: Engine, span: Span, heartbeat: Callable[[], None]
) -> Done:
    """The first runs of a span, as the bytes of a Parquet file for each of `SCHEMAS`."""
    model, seed = engine.model, identity["seed"]
    weighed = model.topology.torus and not model.draws_graphs
    # On a small lattice, weighing every state would rival the dynamics in cost.
    step = 1 if model.size >= 200 else 10 if model.size >= 64 else 50
    request = Request(
        states=EVERY_RUN[::step] if weighed else range(0),
        cluster_sizes=True,
        seconds=BATCH_SECONDS,
        heartbeat=heartbeat,
    )
    rows, batch = make_runs(engine, seed, span.start, span.stop, request)
    runs = pa.table({name: rows[name] for name in SCHEMAS["runs"].names})
    tables = _tabulate(batch, span, seed, model)
    tables["runs"] = runs.replace_schema_metadata({"triadyn": json.dumps(identity)})
    return len(batch), {name: _parquet(table) for name, table in tables.items()}


def _tabulate(batch: Batch, span: Span, seed: int, model: Model) -> dict[str, pa.Table]:
    torus, clusters, masses = model.topology.torus, [], []
    sizes = np.split(batch.cluster_sizes, np.cumsum(batch.columns["clusters"]))
    frozen = (span.start + np.flatnonzero(batch.columns["frozen"])).tolist()
    for block, grouped in groupby(frozen, key=lambda run: run // BLOCK_RUNS):
        runs = list(grouped)
        found = np.concatenate([sizes[run - span.start] for run in runs])
        clusters.append((block, np.unique(found, return_counts=True)))
        weighed = [
            _masses(torus, batch.states[run], stream(f"{model.stream_name(seed)}/{run}/masses"))
            for run in runs
            if torus and run in batch.states
        ]
        if torus and weighed:
            masses.append((block, [geometry.radii(torus), *np.sum(weighed, axis=0)]))
    return {
        "clusters": _by_block(span, clusters, SCHEMAS["clusters"]),
        "masses": _by_block(span, masses, SCHEMAS["masses"]),
    }


def _masses(torus: Torus, hostile: Array, rng: np.random.Generator) -> Array:
    """By radius: the boxes, their mass, the discs, their mass."""
    samples = min(BOXES, torus.width // 2)
    boxes = geometry.box_mass(torus, hostile, rng.integers(torus.sites, size=samples))
    discs = geometry.cluster_mass(torus, hostile, rng.random(DISCS))
    of_discs = (0, 0) if discs is None else (DISCS, discs)
    return np.array(np.broadcast_arrays(samples, boxes, *of_discs))


def _by_block(
    span: Span, blocks: Sequence[tuple[int, Iterable[Array]]], schema: pa.Schema
) -> pa.Table:
    if not blocks:
        return schema.empty_table()
    pieces = list(zip(*(columns for _, columns in blocks), strict=True))
    block = np.repeat([number for number, _ in blocks], [len(piece) for piece in pieces[0]])
    keys = [*(np.full(len(block), value) for value in span.point), block]
    return pa.table(keys + [np.concatenate(column) for column in pieces], schema=schema)


def _parquet(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, write_statistics=False)
    return bytes(sink.getvalue())
