"""The files of a sweep. A batch is one file in each table's folder; its runs are written last.

A file's name holds its span and a checksum, so the folder needs no index that could go stale.
"""

import json
import re
import shutil
import warnings
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import filelock

from triadyn.common.checks import TriadynWarning
from triadyn.files.output import replacing
from triadyn.running.dispatch import Span
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps.blocks import SCHEMAS
from triadyn.sweeps.manifest import Manifest

_SCRATCH = ".partial"
_NAME = re.compile(r"size(\d+)_p([\d.e-]+)_runs(\d+)-(\d+)_[0-9a-f]{8}\.parquet")


class Contents(NamedTuple):
    whole: dict[Span, dict[str, Path]]  # the file of each table
    damaged: dict[Path, str]  # with what is wrong
    lost: list[Span]  # the spans of damaged batches
    stray: list[Path]  # sound files of batches that are damaged or were never finished


def file_name(manifest: Manifest, span: Span, content: bytes) -> str:
    """The checksum covers the model and the seed too, so a file from another sweep fails it."""
    stem = f"size{span.point[0]}_p{span.point[1]!r}_runs{span.start:08d}-{span.stop - 1:08d}"
    owner = json.dumps([manifest["seed"], manifest["parameters"], stem], sort_keys=True)
    return f"{stem}_{zlib.crc32(content, zlib.crc32(owner.encode())):08x}.parquet"


def scan(folder: Path, manifest: Manifest) -> Contents:
    """Verify every file."""
    contents = Contents({}, {}, [], [])
    sound: dict[Span, dict[str, Path]] = defaultdict(dict)
    for table in reversed(SCHEMAS):  # runs first, in case a sweep is writing
        for path in sorted((folder / table).glob("[!._]*")):
            span = _span_of(path)
            if span is None:
                contents.damaged[path] = "is not one of the sweep's files"
            elif path.name != file_name(manifest, span, path.read_bytes()):
                contents.damaged[path] = "is damaged"
                contents.lost.append(span)
            elif sound[span].setdefault(table, path) != path:
                contents.damaged[path] = "repeats another file"
    last = None
    for span, files in sorted(sound.items()):
        if "runs" in files and len(files) < len(SCHEMAS) and span not in contents.lost:
            contents.damaged[files.pop("runs")] = "has lost its clusters or masses"
            contents.lost.append(span)
        elif "runs" in files and last and last.point == span.point and span.start < last.stop:
            contents.damaged[files.pop("runs")] = "repeats runs of another file"
        if len(files) == len(SCHEMAS):
            contents.whole[span], last = files, span
        else:
            contents.stray.extend(files.values())
    return contents


def missing(wanted: Iterable[Span], stored: Iterable[Span]) -> list[Span]:
    """The parts of the wanted spans that are not stored, each run once."""
    taken = defaultdict(list)
    for span in stored:
        taken[span.point].append(span)
    gaps = []
    for span in wanted:
        start, found = span.start, []
        for other in [*sorted(taken[span.point]), span._replace(start=span.stop)]:
            if start < min(other.start, span.stop):
                found.append(span._replace(start=start, stop=min(other.start, span.stop)))
            start = max(start, other.stop)
        taken[span.point] += found
        gaps += found
    return gaps


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock when its process ends, however it ends."""
    lock = filelock.FileLock(folder / ".lock")
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise ValueError(
            f"another sweep is writing to {folder}: wait for it, then run this command again"
        ) from None
    try:
        yield
    finally:
        lock.release()


def stored_manifest(folder: Path) -> Manifest | None:
    """The folder's manifest, rebuilt if it is damaged; None if the folder holds no sweep yet."""
    written = manifests.read(folder)
    if written and _fits_the_runs(folder, written):
        return written
    manifest = manifests.rebuild(folder)
    if written and not (manifest and _fits_the_runs(folder, manifest)):
        return written  # it is the runs that are damaged, or there are none yet
    if manifest:
        message = f"{folder / manifests.NAME} is damaged or missing, and is rebuilt from the runs"
        warnings.warn(message, TriadynWarning, stacklevel=3)
    elif (folder / manifests.NAME).exists() or any(any(folder.glob(f"{t}/*")) for t in SCHEMAS):
        raise ValueError(
            f"{folder} has no readable {manifests.NAME}, but holds files that a sweep would "
            "replace: choose another folder"
        )
    return manifest


def prepare(folder: Path, manifest: Manifest) -> Contents:
    """Make a locked folder ready for writing. Damaged files are named and moved, not deleted."""
    shutil.rmtree(folder / _SCRATCH, ignore_errors=True)
    for name in (_SCRATCH, *SCHEMAS):
        (folder / name).mkdir(exist_ok=True)
    with replacing(folder / manifests.NAME, folder / _SCRATCH) as temporary:
        temporary.write_text(json.dumps(manifest, indent=1) + "\n")
    contents = scan(folder, manifest)
    for path, fault in contents.damaged.items():
        _set_aside(folder, path)
        message = f"{path} {fault}: moved to {folder / 'damaged'}; missing runs are computed again"
        warnings.warn(message, TriadynWarning, stacklevel=3)
    for path in sorted(contents.stray, key=lambda path: path.parent.name != "runs"):
        _set_aside(folder, path) if contents.damaged else path.unlink()
    return contents


def add(folder: Path, manifest: Manifest, span: Span, files: Mapping[str, bytes]) -> None:
    for table in SCHEMAS:
        path = folder / table / file_name(manifest, span, files[table])
        with replacing(path, folder / _SCRATCH) as temporary:
            temporary.write_bytes(files[table])


def _fits_the_runs(folder: Path, manifest: Manifest) -> bool:
    return any(
        (span := _span_of(path)) and path.name == file_name(manifest, span, path.read_bytes())
        for path in (folder / "runs").glob("*.parquet")
    )


def _set_aside(folder: Path, path: Path) -> None:
    target = folder / "damaged" / path.parent.name / path.name
    target.parent.mkdir(parents=True, exist_ok=True)
    while target.exists():
        target = target.with_name(target.name + "~")
    path.rename(target)


def _span_of(path: Path) -> Span | None:
    match = _NAME.fullmatch(path.name)
    try:
        return (
            Span((int(match[1]), float(match[2])), int(match[3]), int(match[4]) + 1)
            if match
            else None
        )
    except ValueError:
        return None
