"""`sweep`: runs over a grid of sizes and p, stored as they finish."""

import logging
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from refimpl.cycles import BUDGET
from triadyn.common import checks
from triadyn.files.convert import AnyGraph
from triadyn.files.output import PathLike, writable_folder
from triadyn.model.description import make_model, propensity
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.topology import GraphLike, Topology, as_topology
from triadyn.running.batches import LocalPool, Pool, Span, dispatch, run_cost
from triadyn.running.engines import engine_for
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps import store
from triadyn.sweeps.blocks import make_batch
from triadyn.sweeps.cluster import DaskPool
from triadyn.sweeps.stored import Sweep


def sweep(
    graph: GraphLike | dict[int, AnyGraph],
    *,
    p: float | Iterable[float],
    out: PathLike,
    size: int | Iterable[int] | None = None,
    runs: int | Sequence[int] | Mapping[int, int] = 100,
    k: int | None = None,
    rng: Seed = None,
    keep: float = 1.0,
    start: str | None = None,
    positive: float | None = None,
    sign: str | None = None,
    max_time: float | None = None,
    engine: str = "auto",
    workers: int | None = None,
    scheduler: Any = None,
    budget: float = BUDGET,
    progress: bool = True,
) -> Sweep:
    """Make the runs that the folder `out` still lacks at each size and p.

    Parameters
    ----------
    graph
        As for `simulate`, or a dictionary with a graph of your own for each size.
    runs
        The total wanted at each point: one number, or one for each size.
    rng
        By default the folder's own seed, or a new one for a new folder.
    scheduler
        The address of a Dask scheduler, or a `distributed.Client`. By default, local threads.

    The other parameters are those of `simulate`, which gives the same rows for the same seed.
    """
    ps = list(dict.fromkeys(map(propensity, checks.listed("p", p))))
    topologies = _topologies(graph, size, sign)
    wanted = _runs_by_size(runs, [size for size, _ in topologies])
    models = {
        size: make_model(
            topology,
            k=k,
            keep=keep,
            start=start,
            positive=positive,
            max_time=max_time,
            engine=engine,
            budget=budget,
        )
        for size, topology in topologies
    }
    if len({(model.k, model.positive) for model in models.values()}) > 1:
        raise ValueError("the graphs differ in their default k or start: give both")
    seed = seed_from(rng)
    engines = {size: engine_for(model) for size, model in models.items()}
    with ExitStack() as stack:
        pool: Pool = (
            DaskPool(scheduler)
            if scheduler is not None
            else LocalPool(
                lambda span, heartbeat: make_batch(engines[span.size], identity, span, heartbeat),
                models.values(),
                workers,
            )
        )
        stack.callback(pool.close)
        folder = writable_folder(out)
        stack.enter_context(store.locked(folder))
        stored = store.stored_manifest(folder)
        seed = stored["seed"] if stored and rng is None else seed
        asked = manifests.describe(models, isinstance(graph, dict), seed)
        manifest = manifests.extend(stored, asked, folder) if stored else asked
        manifest = manifests.with_points(manifest, {(s, p): wanted[s] for s in models for p in ps})
        identity = manifests.identity(manifest) | {"version": asked["version"]}
        if isinstance(pool, DaskPool):
            pool.load(models, identity)
        contents = store.prepare(folder, manifest)
        # Large sizes first: the time left is then known early, and no long run comes last.
        spans = [Span(s, p, 0, wanted[s]) for s in sorted(models, reverse=True) for p in ps]
        spans += [span for span in contents.lost if span.size in models]
        todo = store.missing(spans, contents.whole)
        computed, unfrozen = sum(span.runs for span in todo), 0
        logging.getLogger("triadyn").info(f"seed {seed}: {computed:,} runs to make")

        def receive(span: Span, files: Mapping[str, bytes]) -> None:
            nonlocal unfrozen
            store.add(folder, manifest, span, files)
            frozen = pq.ParquetFile(pa.BufferReader(files["runs"])).read(["frozen"], False)
            unfrozen += span.runs - int(frozen["frozen"].to_numpy().sum())

        dispatch(todo, {s: run_cost(model) for s, model in models.items()}, pool, receive, progress)
    if unfrozen:
        message = f"{unfrozen} of the {computed} new runs were cut off unfrozen by the time limit"
        warnings.warn(message, checks.TriadynWarning, stacklevel=2)
    return Sweep(folder, manifest, computed)


def _topologies(graph: Any, size: Any, sign: str | None) -> list[tuple[int, Topology]]:
    if not isinstance(graph, dict):
        topologies = [as_topology(graph, each, sign) for each in checks.listed("size", size)]
        return [(topology.size, topology) for topology in topologies]
    if size is not None:
        raise ValueError("the dictionary's keys are the sizes: leave out size")
    return [
        (checks.integer("size", each, least=1), as_topology(graph[each], sign=sign))
        for each in checks.listed("the dictionary of graphs", graph)
    ]


def _runs_by_size(runs: Any, sizes: list[int]) -> dict[int, int]:
    if isinstance(runs, Mapping):
        counts = [runs[size] for size in sizes if size in runs]
    else:
        counts = checks.listed("runs", runs)
        counts *= len(sizes) if len(counts) == 1 else 1
    if len(counts) != len(sizes):
        raise ValueError(f"runs must be one number, or one for each of the {len(sizes)} sizes")
    checked = (checks.integer("runs", count, least=1) for count in counts)
    return dict(sorted(zip(sizes, checked, strict=True)))
