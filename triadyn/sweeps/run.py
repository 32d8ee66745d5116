"""The function `sweep`, which makes the runs that a folder lacks and stores them as they end."""

import logging
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from triadyn.common import checks
from triadyn.common.options import public
from triadyn.engines.cautions import FALSE_ALARM_RATE, cautions
from triadyn.engines.dispatch import Pool, Span, dispatch, run_cost
from triadyn.engines.observables import Observables, checked_observables
from triadyn.engines.plateau import find_plateau
from triadyn.engines.pools import local_pool
from triadyn.io.output import PathLike, writable_folder
from triadyn.model.description import Model, warn_of_no_cycles
from triadyn.model.options import ModelOptions, Numbers
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps import store
from triadyn.sweeps.blocks import BatchOutput, make_batch
from triadyn.sweeps.cluster import DaskPool
from triadyn.sweeps.grid import StoredModels, models_of, runs_by_point
from triadyn.sweeps.manifest import Manifest
from triadyn.sweeps.origins import refuse, verified_contents
from triadyn.sweeps.ownership import holds_files, stored_manifest
from triadyn.sweeps.points import KEYS, Point, point_in_words, size_at
from triadyn.sweeps.states import labels_as_text
from triadyn.sweeps.stored import Sweep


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
    """Make runs at every combination of some values of the options, and store them in a folder.

    Each of `size`, `p`, `temperature`, `positive`, `keep`, `degree` and `rewire` may be a list, and
    each combination of their values is a *point*. Only the runs that the folder still lacks are
    made, so the same call resumes an interrupted sweep, and a call with more runs or more values
    extends one. A folder that holds another model or seed is refused. At each point, the rows are
    those that `simulate` gives for the same seed.

    Parameters
    ----------
    graph : str, path, graph, callable or dict
        Anything that `simulate` takes, or a dictionary with a graph of your own for each size.
    out : str or path
        The folder that stores the sweep. It is made if it does not exist.
    runs : int, sequence of int or dict, default 100
        The total that is wanted at each point: one number, or one for each size.
    rng : int or numpy.random.Generator, optional
        The seed. The default is the folder's own seed, or a new one for a new folder.
    observables : dict of str to callable, optional
        Your own functions of a run's `FinalState`. Each returns a number, and becomes a column of
        the table of runs.
    workers : int, optional
        How many runs to make at once on this machine. The default is one for each core.
    scheduler : str or distributed.Client, optional
        The address of a Dask scheduler, or a client of one, whose workers then make the runs.
    progress : bool, default True
        Whether to report progress on stderr.

    Returns
    -------
    Sweep
        All that the folder holds, including the runs of earlier calls.

    See Also
    --------
    open_sweep : Read a folder without adding to it.
    analyse : Find the critical point and the exponents from a sweep.

    Examples
    --------
    The second call makes only the runs at the new value of p:

    >>> import tempfile, triadyn
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     first = triadyn.sweep("square", size=[4, 6], p=0.4, runs=10, out=folder)
    ...     second = triadyn.sweep("square", size=[4, 6], p=[0.4, 0.6], runs=10, out=folder)
    ...     first.computed, second.computed, len(second.runs)
    (20, 20, 40)
    """
    seed = seed_from(rng)
    observables = checked_observables(observables)
    models = models_of(graph, options)
    wanted = runs_by_point(runs, models)
    is_family = isinstance(graph, dict)

    # The pool comes first, so that a model that cannot run is refused before a folder is made. But
    # the work needs the manifest, which depends on the folder. So `asked` is filled in afterwards.
    asked: Manifest = {}
    work = partial(make_batch, asked, observables)
    pool: Pool
    if scheduler is None:
        pool = local_pool(work, models, workers, bool(observables))
    else:
        pool = DaskPool(scheduler, work, models, bool(observables))

    with ExitStack() as stack:
        stack.enter_context(closing(pool))
        asked |= manifests.describe(models, is_family, observables, seed)
        folder = writable_folder(out)
        stack.enter_context(store.locked(folder))

        # Check that the folder holds the same sweep, if any, and find out what it lacks.
        manifest = _reconcile(folder, asked, use_stored_seed=rng is None)
        manifest, contents, state_file = verified_contents(
            folder, manifest, observables, StoredModels(graph, options, models)
        )
        manifest = manifests.with_points(manifest, wanted.items())
        if observables and is_family:
            state_file.labels |= _labels_by_size(models)
        missing = contents.missing(wanted)
        manifest = store.prepare(folder, manifest, contents, adding=bool(missing))

        # Make the missing runs, and store each batch as it arrives.
        computed = sum(span.runs for span in missing)
        logging.getLogger("triadyn").info(f"seed {asked['seed']}: {computed:,} runs to make")
        counts: Counter[str] = Counter()

        def receive(span: Span, output: BatchOutput) -> None:
            store.add(folder, span, output.files)
            counts.update(output.counts)
            state_file.add(output.samples, span.runs)
            state_file.write_if_due()

        stack.callback(state_file.write)
        costs = {point: run_cost(model) for point, model in models.items()}
        dispatch(missing, costs, pool, receive, progress)

    first_model = next(iter(models.values()))
    _warn_of_endings(first_model, computed, counts)
    result = Sweep(folder, manifest, computed)
    cut_off = computed - counts["frozen"] - counts["jammed"]
    if cut_off and first_model.can_freeze and not first_model.average:
        advice = _advice_on_cut_off_runs(result, models)
        checks.warn(
            f"{cut_off} of the {computed} new runs were cut off unfrozen by the time limit: "
            f"{advice}"
        )
    if first_model.average and computed:
        _warn_of_drifts(result, models)
    return result


def _reconcile(folder: Path, asked: Manifest, use_stored_seed: bool) -> Manifest:
    """Return the manifest that the folder is to have, or refuse a folder of another sweep.

    `asked` is changed in place: it takes over the folder's seed if it should, and the identifiers
    of the user's functions, so that the new runs have the same origin as the stored ones.
    """
    stored = stored_manifest(folder)
    if stored is None:
        return asked
    if use_stored_seed:
        asked["seed"] = stored["seed"]
    if not holds_files(folder):  # a folder with no runs yet may still change its model
        return asked
    if differences := manifests.differences(stored, asked):
        refuse(folder, differences)
    asked["function"] = stored["function"]
    asked["observables"] = stored["observables"]
    return stored | {"graphs": stored["graphs"] | asked["graphs"]}


def _labels_by_size(models: Mapping[Point, Model]) -> dict[int, str]:
    """Encode each graph's labels and attributes, since a later command may leave a size out."""
    by_size = {size_at(point): model for point, model in models.items()}
    texts = {size: labels_as_text(model.topology) for size, model in by_size.items()}
    return {size: text for size, text in texts.items() if text}


def _warn_of_endings(model: Model, computed: int, counts: Counter[str]) -> None:
    """Warn if the new runs had no cycles at all, or if some of them jammed."""
    if computed and model.draws_graphs and not counts["cycles"]:
        warn_of_no_cycles(model.k)
    if counts["jammed"]:
        checks.warn(
            f"{counts['jammed']} of the {computed} new runs jammed: they are flagged, and are not "
            "frozen"
        )


def _advice_on_cut_off_runs(result: Sweep, models: Mapping[Point, Model]) -> str:
    """Advise a higher time limit, unless the runs have reached a plateau at every point."""
    advice = "in another folder, raise `max_time`, or measure a stationary state with `average`"
    if "frustrated" in result.manifest["observables"]:
        return advice
    plateaus = []
    for point, rows in _rows_by_point(result, models):
        if (rows["frozen"] | rows["jammed"]).all():
            continue
        plateau = find_plateau(models[point], result.seed, rows)
        if plateau is None:
            return advice
        plateaus.append((point, plateau))
    point, plateau = plateaus[0]
    others = f". The same holds at the other {len(plateaus) - 1} points" if plateaus[1:] else ""
    return f"at {point_in_words(point)}, {plateau}{others}"


def _rows_by_point(result: Sweep, models: Mapping[Point, Model]) -> Iterator[tuple[Point, Any]]:
    """Yield each point that was asked for, with its rows of the table of runs."""
    options = [name for name in KEYS if result.manifest["parameters"][name] is not None]
    for values, rows in result.runs.groupby(options):
        point = tuple(zip(options, values, strict=True))
        if point in models:
            yield point, rows


def _warn_of_drifts(result: Sweep, models: Mapping[Point, Model]) -> None:
    """Give one warning for all the points whose time averages are not yet stationary."""
    drifting = []
    for point, rows in _rows_by_point(result, models):
        if not (rows["frozen"] | rows["jammed"]).any():
            drifting += [(point, caution) for caution in cautions(models[point], rows)]
    if drifting:
        point, caution = drifting[0]
        checks.warn(
            f"at {len(drifting)} of {len(models)} points (noise alone flags 1 in "
            f"{1 / FALSE_ALARM_RATE:.0f}), such as {point_in_words(point)}: {caution}"
        )
