"""`sweep`: runs over a grid of sizes and p, stored as they finish."""

import logging
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any, Unpack

import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.common import checks
from triadyn.common.options import public
from triadyn.files.output import PathLike, writable_folder
from triadyn.model.description import make_model
from triadyn.model.options import ModelOptions, Numbers
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike, as_topology
from triadyn.model.topology import Topology
from triadyn.running.dispatch import Pool, Span, dispatch, run_cost
from triadyn.running.pools import local_pool
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps import store
from triadyn.sweeps.blocks import make_batch
from triadyn.sweeps.cluster import DaskPool
from triadyn.sweeps.stored import Sweep


@public
def sweep(
    graph: GraphLike | dict[int, GraphLike],
    *,
    out: PathLike,
    runs: int | Sequence[int] | Mapping[int, int] = 100,
    rng: Seed = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
    **options: Unpack[ModelOptions[Numbers]],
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
    ps = checks.listed("p", options.pop("p", None))
    topologies = _topologies(graph, options.pop("size", None), options)
    wanted = _runs_by_size(runs, [topology.size for topology in topologies])
    grid = (make_model(topology, **{**options, "p": p}) for topology in topologies for p in ps)
    models = {(model.size, model.p): model for model in grid}
    if len({(model.k, model.positive) for model in models.values()}) > 1:
        raise ValueError("the graphs differ in their default k or start: give both")
    seed = seed_from(rng)
    with ExitStack() as stack:
        pool: Pool = (
            DaskPool(scheduler)
            if scheduler is not None
            else local_pool(lambda *task: make_batch(identity, *task), models, workers)
        )
        stack.callback(pool.close)
        folder = writable_folder(out)
        stack.enter_context(store.locked(folder))
        stored = store.stored_manifest(folder)
        seed = stored["seed"] if stored and rng is None else seed
        asked = manifests.describe(
            {size: model for (size, _), model in models.items()}, isinstance(graph, dict), seed
        )
        manifest = manifests.extend(stored, asked, folder) if stored else asked
        manifest = manifests.with_points(manifest, {(s, p): wanted[s] for s, p in models})
        identity = manifests.identity(manifest) | {"version": asked["version"]}
        if isinstance(pool, DaskPool):
            pool.load(models, identity)
        contents = store.prepare(folder, manifest)
        # Large sizes first: the time left is then known early, and no long run comes last.
        spans = [Span(at, 0, wanted[at[0]]) for at in sorted(models, key=lambda at: -at[0])]
        spans += [span for span in contents.lost if span.point in models]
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


def _topologies(graph: Any, size: Any, options: Mapping[str, Any]) -> list[Topology]:
    if not isinstance(graph, dict):
        return [as_topology(graph, size=each, **options) for each in checks.listed("size", size)]
    if size is not None:
        raise ValueError("the dictionary's keys are the sizes: leave out `size`")
    return [
        as_topology(graph[each], **options).sized(checks.integer("size", each, least=1))
        for each in checks.listed("graph", graph)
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
