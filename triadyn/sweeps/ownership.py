"""Deciding which sweep a folder holds, when its manifest and its files may disagree.

The decision is a vote among the files of runs, whose rules the package's docstring gives.
"""

import json
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path

from triadyn.common import checks
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps.batches import StoredBatch, by_origin, open_batches, parquet_names, total_runs
from triadyn.sweeps.manifest import Manifest, differences
from triadyn.sweeps.points import point_in_words, size_at
from triadyn.sweeps.tables import TABLES

_NAMES_SHOWN = 3


def stored_manifest(folder: Path) -> Manifest | None:
    """Return the manifest of the sweep in a folder, or None if the folder holds no sweep yet.

    If manifest.json is lost or outvoted, the result is rebuilt from the files of runs, with a
    warning. Nothing is written.
    """
    written = manifests.read(folder)
    batches = [batch for _, batch in open_batches(folder) if batch]
    if not batches:
        if not written and ((folder / manifests.NAME).exists() or holds_files(folder)):
            raise ValueError(
                f"{folder} has no readable {manifests.NAME}, but holds files that a sweep would "
                "replace: choose another folder"
            )
        return written
    own = _own_batches(folder, batches, written)
    graphs = {size: digest for batch in own for size, digest in batch.manifest["graphs"].items()}
    of_main_origin = max(by_origin(own).values(), key=total_runs)
    manifest = of_main_origin[0].manifest | {"graphs": graphs}
    if written and not differences(written, manifest):
        _warn_of_unlisted_points(folder, written, own)
        manifest = written | {"graphs": written["graphs"] | graphs}
    else:
        fault = "does not fit the stored runs" if written else "is damaged or missing"
        checks.warn(f"{folder / manifests.NAME} {fault}, and is rebuilt from the runs")
    return manifests.with_points(manifest, ((batch.span.point, batch.span.stop) for batch in own))


def holds_files(folder: Path) -> bool:
    """Return whether any of the folders of the three tables holds a Parquet file."""
    return any(parquet_names(folder, table) for table in TABLES)


def _own_batches(
    folder: Path, batches: list[StoredBatch], written: Manifest | None
) -> list[StoredBatch]:
    """Return the batches that win a vote on the model and seed, and then on each size's graph."""
    batches = _winners(folder, batches, written, _model_and_seed)
    if written and _model_and_seed(written) != _model_and_seed(batches[0].manifest):
        written = None  # it was outvoted, so it has no say about the graphs
    if written:
        # A manifest that half of all the files agree with settles the graphs of all its sizes.
        agreeing = [batch for batch in batches if not differences(written, batch.manifest)]
        if 2 * len(agreeing) >= len(batches):
            batches = agreeing
    by_size = defaultdict(list)
    for batch in batches:
        by_size[str(size_at(batch.span.point))].append(batch)
    own = []
    for size, of_size in by_size.items():
        knows_size = written and size in written["graphs"]
        own += _winners(folder, of_size, written if knows_size else None, partial(_graph_at, size))
    return own


def _model_and_seed(manifest: Manifest) -> str:
    """Return a text that is equal for the manifests of one sweep. A single graph is part of it."""
    single_graph = manifest["graphs"] if manifest["parameters"]["topology"] == "graph" else None
    return json.dumps([manifests.settings(manifest), single_graph], sort_keys=True)


def _graph_at(size: str, manifest: Manifest) -> str:
    return str(manifest["graphs"].get(size))


def _winners(
    folder: Path,
    batches: list[StoredBatch],
    written: Manifest | None,
    vote_of: Callable[[Manifest], str],
) -> list[StoredBatch]:
    """Take a vote among the batches and the written manifest, and return the winning batches.

    The manifest wins if half of the batches vote with it. If none does, then the largest group
    wins, provided that it has two thirds of the votes and most of the runs. All else is an error.
    """
    by_vote = defaultdict(list)
    for batch in batches:
        by_vote[vote_of(batch.manifest)].append(batch)
    with_manifest = by_vote.get(vote_of(written), []) if written else []
    if 2 * len(with_manifest) >= len(batches):
        return with_manifest
    groups = sorted(by_vote.values(), key=len, reverse=True)
    largest = groups[0]
    votes = len(batches) + 1 if written else len(batches)
    has_two_thirds = 3 * len(largest) >= 2 * votes
    has_most_runs = 2 * total_runs(largest) > total_runs(batches)
    if not with_manifest and has_two_thirds and has_most_runs:
        return largest
    raise ValueError(_undecided_message(folder, groups, written))


def _undecided_message(
    folder: Path, groups: list[list[StoredBatch]], written: Manifest | None
) -> str:
    """Explain a vote that had no winner. The groups of batches come largest first."""
    largest, smallest = groups[0], groups[-1]
    if written and len(groups) == 1:
        how = "; ".join(differences(largest[0].manifest, written))
        return (
            f"{largest[0].path('runs')} and {manifests.NAME} are of different sweeps (the file "
            f"has {how}): remove the one that does not belong"
        )
    names = ", ".join(batch.names["runs"] for batch in smallest[:_NAMES_SHOWN])
    if len(smallest) > _NAMES_SHOWN:
        names += ", ..."
    how = "; ".join(differences(smallest[0].manifest, largest[0].manifest))
    return (
        f"{folder / 'runs'} holds files of {len(groups)} sweeps, and it is not clear which is its "
        f"own: unlike {len(largest)} others, {len(smallest)} ({names}) have {how}. Nothing was "
        f"changed: move out the files that do not belong, and {manifests.NAME} if it came with them"
    )


def _warn_of_unlisted_points(folder: Path, written: Manifest, own: list[StoredBatch]) -> None:
    """Point out merged files, so that nobody averages over a point without knowing of it."""
    unlisted = {batch.span.point for batch in own} - manifests.points_of(written).keys()
    if unlisted:
        checks.warn(
            f"{folder} holds runs at {len(unlisted)} points that its {manifests.NAME} does not "
            f"list, such as {point_in_words(min(unlisted))}: they are taken as part of the sweep"
        )
