"""Writing to a sweep's folder in such a way that a crash at any moment loses no stored run."""

import json
import shutil
import sys
import tempfile
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import filelock

from triadyn.common import checks
from triadyn.common.progress import working
from triadyn.engines.dispatch import Span
from triadyn.io.output import replacing
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps.batches import StoredBatch, encode, file_name
from triadyn.sweeps.contents import Contents
from triadyn.sweeps.manifest import Manifest
from triadyn.sweeps.tables import TABLES

_SCRATCH = ".partial"  # the folder in which files are written before they are renamed into place


def locked(folder: Path) -> AbstractContextManager[object]:
    """Lock a folder against other sweeps, or raise if one holds the lock.

    The operating system frees the lock when its process ends, however it ends, so a crash never
    leaves a folder locked.
    """
    if fault := _why_no_locks(folder):
        checks.warn(
            f"the file system of {folder} has no locks ({fault}): "
            "see to it yourself that one sweep at a time writes there"
        )
        return nullcontext()
    try:
        return filelock.FileLock(folder / ".lock").acquire(timeout=0)
    except filelock.Timeout:
        raise ValueError(
            f"another sweep is writing to {folder}: wait for it, then run this command again"
        ) from None


def _why_no_locks(folder: Path) -> str | None:
    """Return why the file system cannot lock files, or None if it can.

    filelock reports most failures as a lock that is held, so we try a file that nobody else knows.
    """
    if sys.platform != "win32":
        import fcntl

        with tempfile.NamedTemporaryFile(dir=folder, prefix=".") as probe:
            try:
                fcntl.flock(probe.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                return error.strerror or str(error)
    return None


def prepare(folder: Path, manifest: Manifest, contents: Contents, adding: bool) -> Manifest:
    """Make a locked folder ready for new batches, and return the manifest that it now has.

    Bad files are moved to damaged/, and are never deleted. Files of an older format are rewritten
    only if runs will be added, which is what `adding` says.
    """
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)
    for name in (_SCRATCH, *TABLES):
        (folder / name).mkdir(exist_ok=True)
    if adding or manifests.read(folder) != manifest:
        manifest = manifest | {"format": manifests.FORMAT}
        with replacing(folder / manifests.NAME, folder / _SCRATCH) as temporary:
            temporary.write_text(json.dumps(manifest, indent=1) + "\n")
    for path, fault in contents.damaged.items():
        _set_aside(folder, path)
        checks.warn(f"{path} {fault}: moved to {folder / 'damaged'}; missing runs are made again")
    for path in contents.stray:
        _set_aside(folder, path)
    if adding:
        _bring_up_to_date(folder, [batch for batch in contents.whole if not batch.is_current])
    return manifest


def add(folder: Path, span: Span, files: Mapping[str, bytes]) -> list[Path]:
    """Store the files of a batch, with the file of runs last, and return their paths."""
    paths = [folder / table / file_name(span, files[table]) for table in TABLES]
    for path in paths:
        with replacing(path, folder / _SCRATCH) as temporary:
            temporary.write_bytes(files[path.parent.name])
    return paths


def _bring_up_to_date(folder: Path, batches: list[StoredBatch]) -> None:
    """Rewrite older batches with the same rows, in the present format and with all its columns.

    pandas takes a folder's columns from its first file, so all the files must have the same ones.
    A batch's old files are removed only after its new ones are stored.
    """
    with working(f"rewriting {len(batches):,} batches with the present columns", bool(batches)):
        for batch in batches:
            rows = {table: batch.read(table) for table in TABLES}
            written = add(folder, batch.span, encode(batch.manifest, batch.span, rows))
            for table in TABLES:
                if batch.path(table) not in written:
                    batch.path(table).unlink()


def _set_aside(folder: Path, path: Path) -> None:
    """Move a file to damaged/, without overwriting one that is there already."""
    target = folder / "damaged" / path.parent.name / path.name
    target.parent.mkdir(parents=True, exist_ok=True)
    while target.exists():
        target = target.with_name(target.name + "~")
    path.rename(target)
