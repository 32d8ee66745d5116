"""Which sweep a folder holds, when its manifest and its files may disagree."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from triadyn.common import checks
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps.batches import StoredBatch, listed, open_batches
from triadyn.sweeps.manifest import Manifest, differences
from triadyn.sweeps.points import Point, in_words, size_at
from triadyn.sweeps.tables import TABLES

_NAMES_SHOWN = 3


def stored_manifest(folder: Path) -> Manifest | None:
    """The folder's manifest, rebuilt if need be; None if the folder holds no sweep yet."""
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
    found = _of_main_origin(own) | {"graphs": graphs}
    if written and not differences(written, found):
        _warn_of_guests(folder, written, own)
        found = written | {"graphs": written["graphs"] | graphs}
    else:
        fault = "does not fit the stored runs" if written else "is damaged or missing"
        checks.warn(f"{folder / manifests.NAME} {fault}, and is rebuilt from the runs")
    return manifests.with_points(found, ((batch.span.point, batch.span.stop) for batch in own))


def holds_files(folder: Path) -> bool:
    return any(listed(folder, table) for table in TABLES)


def _own_batches(
    folder: Path, batches: list[StoredBatch], written: Manifest | None
) -> list[StoredBatch]:
    """The model and seed are settled first, and then the graph of each size."""
    batches = _prevailing(folder, batches, written, _identity)
    if written and _identity(written) != _identity(batches[0].manifest):
        written = None
    fitting = [each for each in batches if written and not differences(written, each.manifest)]
    if 2 * len(fitting) >= len(batches):
        batches = fitting
    by_size = defaultdict(list)
    for batch in batches:
        by_size[str(size_at(batch.span.point))].append(batch)
    own = []
    for size, of_size in by_size.items():
        claim = written if written and size in written["graphs"] else None
        own += _prevailing(folder, of_size, claim, partial(_graph, size))
    return own


def _of_main_origin(batches: list[StoredBatch]) -> Manifest:
    """Return the manifest of a batch from the origin that has the most runs."""
    by_origin = defaultdict(list)
    for batch in batches:
        by_origin[manifests.origin_of(batch.manifest)].append(batch)
    return max(by_origin.values(), key=_runs)[0].manifest


def _identity(manifest: Manifest) -> str:
    one_graph = manifest["graphs"] if manifest["parameters"]["topology"] == "graph" else None
    return json.dumps([manifests.settings(manifest), one_graph], sort_keys=True)


def _graph(size: str, manifest: Manifest) -> str:
    return str(manifest["graphs"].get(size))


def _prevailing(
    folder: Path,
    batches: list[StoredBatch],
    written: Manifest | None,
    side_of: Callable[[Manifest], str],
) -> list[StoredBatch]:
    """The manifest's side if it has half of the files, or else a clear majority; or an error."""
    sides = defaultdict(list)
    for batch in batches:
        sides[side_of(batch.manifest)].append(batch)
    ranked = sorted(sides.values(), key=len, reverse=True)
    claimed = sides.get(side_of(written), []) if written else []
    if 2 * len(claimed) >= len(batches):
        return claimed
    two_thirds = 3 * len(ranked[0]) >= 2 * (len(batches) + bool(written))
    if not claimed and two_thirds and 2 * _runs(ranked[0]) > _runs(batches):
        return ranked[0]
    raise ValueError(_dispute(folder, ranked, written))


def _runs(batches: Sequence[StoredBatch]) -> int:
    return sum(batch.span.runs for batch in batches)


def _dispute(folder: Path, ranked: list[list[StoredBatch]], written: Manifest | None) -> str:
    if written and len(ranked) == 1:
        how = "; ".join(differences(ranked[0][0].manifest, written))
        return (
            f"{ranked[0][0].path('runs')} and {manifests.NAME} are of different sweeps (the file "
            f"has {how}): remove the one that does not belong"
        )
    most, fewest = ranked[0], ranked[-1]
    names = [batch.names["runs"] for batch in fewest]
    shown = ", ".join(names[:_NAMES_SHOWN]) + ", ..." * (len(names) > _NAMES_SHOWN)
    how = "; ".join(differences(fewest[0].manifest, most[0].manifest))
    return (
        f"{folder / 'runs'} holds files of {len(ranked)} sweeps, and it is not clear which is its "
        f"own: unlike {len(most)} others, {len(fewest)} ({shown}) have {how}. Nothing was changed: "
        f"move out the files that do not belong, and {manifests.NAME} if it came with them"
    )


def _warn_of_guests(folder: Path, written: Manifest, own: list[StoredBatch]) -> None:
    """Folders of one sweep may be merged, but nobody should average over a point unawares."""
    guests: set[Point] = {batch.span.point for batch in own} - manifests.points_of(written).keys()
    if guests:
        checks.warn(
            f"{folder} holds runs at {len(guests)} points that its {manifests.NAME} does not "
            f"list, such as {in_words(min(guests))}: they are taken as part of the sweep"
        )
