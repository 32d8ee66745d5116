"""A batch as tables: its runs, and by block of runs their cluster sizes and masses."""

import json
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from fast import geometry
from fast.driver import Run
from fast.streams import NamedStreams
from refimpl.lattices import Torus
from refimpl.record import Array
from triadyn.model.description import Model
from triadyn.running.batches import Batch, Span, runs_within
from triadyn.running.engines import Engine, stream_name
from triadyn.running.table import SCHEMA, row_of, runs_table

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
    "runs": SCHEMA,
}


def make_batch(
    engine: Engine, identity: dict[str, Any], span: Span, heartbeat: Callable[[], None]
) -> Batch:
    """The first runs of a span, as the bytes of a Parquet file for each of `SCHEMAS`."""
    seed = identity["seed"]
    with closing(runs_within(BATCH_SECONDS, engine, seed, span, heartbeat=heartbeat)) as batch:
        tables = _tabulate(batch, span, seed, engine.model)
    tables["runs"] = tables["runs"].replace_schema_metadata({"triadyn": json.dumps(identity)})
    return len(tables["runs"]), {name: _parquet(table) for name, table in tables.items()}


def _tabulate(
    batch: Iterable[tuple[int, Run]], span: Span, seed: int, model: Model
) -> dict[str, pa.Table]:
    torus, streams = model.topology.torus if model.keep == 1 else None, NamedStreams()
    rows, clusters, masses = [], [], []
    for block, runs in groupby(batch, key=lambda numbered: numbered[0] // BLOCK_RUNS):
        sizes, weighed = [np.empty(0, np.int64)], []
        for number, run in runs:
            rows.append(row_of(span.size, span.p, number, run))
            if not run.frozen:
                continue
            sizes.append(run.cluster_sizes)
            if torus and _is_weighed(span.size, number):
                rng = streams(stream_name(seed, span.size, span.p, number) + "/masses")
                weighed.append(_masses(torus, run, rng))
        clusters.append((block, np.unique(np.concatenate(sizes), return_counts=True)))
        if torus and weighed:
            masses.append((block, [geometry.radii(torus), *np.sum(weighed, axis=0)]))
    return {
        "clusters": _by_block(span, clusters, SCHEMAS["clusters"]),
        "masses": _by_block(span, masses, SCHEMAS["masses"]),
        "runs": runs_table(rows),
    }


def _is_weighed(size: int, run: int) -> bool:
    """On a small lattice, weighing every state would rival the dynamics in cost."""
    return run % (1 if size >= 200 else 10 if size >= 64 else 50) == 0


def _masses(torus: Torus, run: Run, rng: np.random.Generator) -> Array:
    """By radius: the boxes, their mass, the discs, their mass."""
    samples = min(BOXES, torus.width // 2)
    boxes = geometry.box_mass(torus, run.hostile, rng.integers(torus.sites, size=samples))
    discs = geometry.cluster_mass(torus, run.hostile, rng.random(DISCS))
    of_discs = (0, 0) if discs is None else (DISCS, discs)
    return np.array(np.broadcast_arrays(samples, boxes, *of_discs))


def _by_block(
    span: Span, blocks: Sequence[tuple[int, Iterable[Array]]], schema: pa.Schema
) -> pa.Table:
    if not blocks:
        return schema.empty_table()
    pieces = list(zip(*(columns for _, columns in blocks), strict=True))
    block = np.repeat([number for number, _ in blocks], [len(piece) for piece in pieces[0]])
    keys = [np.full(len(block), span.size), np.full(len(block), span.p), block]
    return pa.table(keys + [np.concatenate(column) for column in pieces], schema=schema)


def _parquet(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, write_statistics=False)
    return bytes(sink.getvalue())
