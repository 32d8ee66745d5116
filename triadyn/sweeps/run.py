"""`sweep`: runs over a grid of the model's options, stored as they finish."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from triadyn.common import checks
from triadyn.common.options import public
from triadyn.engines.cautions import cautions
from triadyn.engines.dispatch import Pool, Span, dispatch, run_cost
from triadyn.engines.observables import Observables, checked_observables
from triadyn.engines.pools import local_pool
from triadyn.io.output import PathLike, writable_folder
from triadyn.model.description import Model, warn_of_no_cycles
from triadyn.model.options import ModelOptions, Numbers
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps import store
from triadyn.sweeps.blocks import make_batch
from triadyn.sweeps.cluster import DaskPool
from triadyn.sweeps.contents import Contents, missing
from triadyn.sweeps.grid import models_of, runs_by_size
from triadyn.sweeps.manifest import Manifest
from triadyn.sweeps.origins import refuse, verified_contents
from triadyn.sweeps.ownership import holds_files, stored_manifest
from triadyn.sweeps.points import KEYS, Point, in_words, size_at
from triadyn.sweeps.samples import Sample
from triadyn.sweeps.states import labels_as_text
from triadyn.sweeps.stored import Sweep
from triadyn.sweeps.stored_models import StoredModels


@public
def sweep(
    graph: GraphLike | dict[int, GraphLike],
    *,
    out: PathLike,
    runs: int | Sequence[int] | Mapping[int, int] = 100,
    rng: Seed = None,
    observables: Observables | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: bool = True,
    **options: Unpack[ModelOptions[Numbers]],
) -> Sweep:
    """Make the runs that the folder `out` still lacks, at each combination of the listed values.

    Parameters
    ----------
    graph
        As for `simulate`, or a dictionary with a graph of your own for each size.
    runs
        The total wanted at each point: one number, or one for each size.
    rng
        By default the folder's own seed, or a new one for a new folder.
    scheduler
        The address of a Dask scheduler, or a `distributed.Client`. By default, local workers.

    The other parameters are those of `simulate`, which gives the same rows for the same seed.
    Each option that is a column of its table, such as `p` or `keep`, may be a list.
    """
    seed, observables = seed_from(rng), checked_observables(observables)
    models = models_of(graph, options)
    by_size = runs_by_size(runs, list(dict.fromkeys(map(size_at, models))))
    wanted = {point: by_size[size_at(point)] for point in models}
    # A pool refuses what cannot run, so it comes before the folder, which may settle the seed.
    asked: Manifest = {}
    work = partial(make_batch, asked, observables)
    with ExitStack() as stack:
        pool: Pool = (
            local_pool(work, models, workers, bool(observables))
            if scheduler is None
            else DaskPool(scheduler, work, models, bool(observables))
        )
        stack.enter_context(closing(pool))
        asked |= manifests.describe(models, isinstance(graph, dict), observables, seed)
        folder = writable_folder(out)
        stack.enter_context(store.locked(folder))
        stored = stored_manifest(folder)
        if stored and rng is None:
            asked["seed"] = stored["seed"]
        model = next(iter(models.values()))
        begun = _extended(folder, stored, asked) if stored and holds_files(folder) else asked
        asked |= {key: begun[key] for key in ("function", "observables")}  # the same origin
        manifest, contents, kept = verified_contents(
            folder, begun, observables, StoredModels(graph, options, models)
        )
        manifest = manifests.with_points(manifest, wanted.items())
        if observables and isinstance(graph, dict):
            kept.labels |= _labels_by_size(models)
        todo = _to_do(wanted, contents)
        manifest = store.prepare(folder, manifest, contents, adding=bool(todo))
        computed, counts = sum(span.runs for span in todo), Counter[str]()
        logging.getLogger("triadyn").info(f"seed {asked['seed']}: {computed:,} runs to make")

        def receive(
            span: Span, results: tuple[dict[str, bytes], dict[str, int], list[Sample]]
        ) -> None:
            files, endings, samples = results
            store.add(folder, span, files)
            counts.update(endings)
            kept.add(samples, span.runs)
            kept.write_if_due()

        stack.callback(kept.write)
        dispatch(todo, {at: run_cost(each) for at, each in models.items()}, pool, receive, progress)
    _warn_of_endings(model, computed, counts)
    result = Sweep(folder, manifest, computed)
    if model.average and computed:
        _warn_of_drifts(result, models)
    return result


def _extended(folder: Path, stored: Manifest, asked: Manifest) -> Manifest:
    """Return the stored manifest with the graphs asked for, if both are of one sweep."""
    if differences := manifests.differences(stored, asked):
        refuse(folder, differences)
    return stored | {"graphs": stored["graphs"] | asked["graphs"]}


def _labels_by_size(models: Mapping[Point, Model]) -> dict[int, str]:
    """Encode each graph's labels and attributes, since a later command may leave a size out."""
    points = {size_at(point): point for point in models}
    texts = {size: labels_as_text(models[point].topology) for size, point in points.items()}
    return {size: text for size, text in texts.items() if text}


def _to_do(wanted: Mapping[Point, int], contents: Contents) -> list[Span]:
    # Large sizes first: the time left is then known early, and no long run comes last.
    spans = [Span(at, 0, wanted[at]) for at in sorted(wanted, key=size_at, reverse=True)]
    for lost in contents.lost:
        spans += [lost._replace(point=at) for at in wanted if set(lost.point) <= set(at)]
    return missing(spans, (batch.span for batch in contents.whole))


def _warn_of_endings(model: Model, computed: int, counts: Counter[str]) -> None:
    cut_off, of_all = computed - counts["frozen"] - counts["jammed"], f"of the {computed} new runs"
    if computed and model.draws_graphs and not counts["cycles"]:
        warn_of_no_cycles(model.k)
    if counts["jammed"]:
        checks.warn(f"{counts['jammed']} {of_all} jammed: they are flagged, and are not frozen")
    if cut_off and model.can_freeze and not model.average:
        checks.warn(
            f"{cut_off} {of_all} were cut off unfrozen by the time limit: in another folder, "
            "raise `max_time`, or measure a stationary state with `average`"
        )


def _warn_of_drifts(result: Sweep, models: Mapping[Point, Model]) -> None:
    keys = [name for name in KEYS if result.manifest["parameters"][name] is not None]
    found = []
    for values, rows in result.runs.groupby(keys):
        point, ended = tuple(zip(keys, values, strict=True)), rows["frozen"] | rows["jammed"]
        if point in models and not ended.any():
            found += [(point, caution) for caution in cautions(models[point], rows)]
    if found:
        checks.warn(
            f"at {len(found)} of {len(models)} points (chance alone flags 1 in 1000), such as "
            f"{in_words(found[0][0])}: {found[0][1]}"
        )
