"""The three Parquet files that store a batch: their names, their checksums and their contents.

A file's name consists of a *stem*, which gives the point and the runs, and of a checksum. The file
of runs also holds the sweep's manifest, and the names of its *companions*, which are the batch's
files of clusters and of masses.
"""

import json
import re
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.engines.dispatch import Span
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps import tables
from triadyn.sweeps.manifest import Manifest
from triadyn.sweeps.points import KEYS, point_of

_FILE_NAME = re.compile(
    r"(?P<point>size\d.*)_runs(?P<first>\d+)-(?P<last>\d+)_[0-9a-f]{8}\.parquet"
)
_OPTION_AND_VALUE = re.compile(r"([a-z][a-z_]*)(-?[\d.]+(?:e[+-]\d+)?)(?:_|$)")
_METADATA_KEY = b"triadyn"


@dataclass(eq=False, slots=True)
class StoredBatch:
    """A stored batch says where its files are, and which runs of which sweep they hold.

    A sweep may have 100,000 batches. To keep them small, they hold the names of their files rather
    than paths, and equal manifests are one object, which must therefore not be changed.
    """

    folder: Path
    span: Span
    manifest: Manifest  # the one in its file of runs, without the values of the point
    salt: list[Any] | None  # in format 1, the seed and the parameters, which its checksums cover
    is_current: bool  # whether it has the present format and all the present columns
    names: dict[str, str]  # by table; in format 1, `Contents` has to find the companions' names

    def path(self, table: str) -> Path:
        """Return the path of its file of a table."""
        return self.folder / table / self.names[table]

    def read(self, table: str) -> pa.Table:
        """Read its rows of a table."""
        with pq.ParquetFile(self.path(table)) as file:
            return file.read(use_threads=False).replace_schema_metadata()

    def passes_checksum(self, path: Path) -> bool:
        """Return whether a file has the checksum in its name, as this batch's format defines it."""
        return path.name == _with_checksum(stem_of(path.name), path.read_bytes(), self.salt)

    def is_companion(self, path: Path) -> bool:
        """Return whether an intact file of clusters or masses, with the same stem, is its own."""
        table = path.parent.name
        if table in self.names:
            return self.names[table] == path.name
        # Format 1 does not name the companions. Its checksums tie them to the seed and the model,
        # but not to a user's graph. Clusters can be checked against the runs, and masses cannot.
        if table == "clusters" and self.manifest["graphs"]:
            return self._clusters_add_up(path)
        return True

    def _clusters_add_up(self, path: Path) -> bool:
        """Return whether the first three moments of a histogram are those of the frozen runs."""
        runs = self.read("runs").to_pydict()
        clusters = pq.read_table(path).to_pydict()
        histogram = list(zip(clusters["s"], clusters["count"], strict=True))
        for power, column in enumerate(("clusters", "negative", "sum_squares")):
            moment = sum(size**power * count for size, count in histogram)
            if moment != sum(compress(runs[column], runs["frozen"])):
                return False
        return True


def encode(manifest: Manifest, span: Span, rows: Mapping[str, pa.Table]) -> dict[str, bytes]:
    """Turn the rows of a batch into the contents of its three files. Both go by table."""
    complete = {name: tables.completed(name, rows[name], span.point) for name in tables.TABLES}
    files = {name: _as_parquet(complete[name]) for name in tables.BY_BLOCK}
    companions = {name: file_name(span, content) for name, content in files.items()}
    text = json.dumps(manifests.at_point(manifest, span.point) | {"companions": companions})
    files["runs"] = _as_parquet(complete["runs"].replace_schema_metadata({_METADATA_KEY: text}))
    return files


def file_name(span: Span, content: bytes) -> str:
    """Return the name under which a file of a batch is stored.

    >>> file_name(Span((("size", 9), ("p", 0.46)), 0, 100), b"the contents")
    'size9_p0.46_runs00000000-00000099_5451dd3b.parquet'
    """
    point = "_".join(f"{name}{value!r}" for name, value in span.point)
    return _with_checksum(f"{point}_runs{span.start:08d}-{span.stop - 1:08d}", content)


def stem_of(name: str) -> str:
    """Return a file's name up to the checksum, which is the same for the three files of a batch."""
    return name.rpartition("_")[0]


def span_named(path: Path) -> Span | None:
    """Read the point and the runs from a file's name, or return None if it is not a batch's name.

    The name of an older file lacks the options that could not be swept when it was written.
    """
    match = _FILE_NAME.fullmatch(path.name)
    if not match or not path.is_file():
        return None
    try:
        pairs = _OPTION_AND_VALUE.findall(match["point"])
        values = {name: json.loads(value) for name, value in pairs}
    except ValueError:
        return None
    return Span(point_of(values), int(match["first"]), int(match["last"]) + 1)


def parquet_names(folder: Path, table: str) -> list[str]:
    """Return the sorted names of the Parquet files in a table's folder, less the hidden ones.

    Any other file, such as Thumbs.db, a note or an editor's backup, is not the sweep's concern.
    """
    visible = (folder / table).glob("[!._]*")
    return sorted(path.name for path in visible if path.suffix.lower() == ".parquet")


def total_runs(batches: Iterable[StoredBatch]) -> int:
    """Count the runs in some batches."""
    return sum(batch.span.runs for batch in batches)


def by_origin(batches: Iterable[StoredBatch]) -> dict[str, list[StoredBatch]]:
    """Group batches by their origin, which `manifest.origin_of` defines."""
    groups = defaultdict(list)
    for batch in batches:
        groups[manifests.origin_of(batch.manifest)].append(batch)
    return groups


def open_batches(folder: Path) -> Iterator[tuple[Path, StoredBatch | None]]:
    """Yield each file of runs with its batch, or with None if it is damaged or wrongly named.

    The companions are not looked at yet.
    """
    seen: dict[str, Any] = {}

    def first_equal_to(value: Any) -> Any:
        return seen.setdefault(json.dumps(value), value)

    for name in parquet_names(folder, "runs"):
        path = folder / "runs" / name
        if batch := _open_batch(folder, path):
            batch.manifest = first_equal_to(batch.manifest)
            batch.salt = first_equal_to(batch.salt)
        yield path, batch


def _open_batch(folder: Path, path: Path) -> StoredBatch | None:
    span = span_named(path)
    if span is None:
        return None
    # An error here is passed on, because a file that cannot be read just now may well be intact.
    content = path.read_bytes()
    try:
        schema = pq.read_schema(pa.BufferReader(content))
        text = schema.metadata[_METADATA_KEY]
        written = json.loads(text)
        salt = [written["seed"], written["parameters"]] if written["format"] == 1 else None
    except (OSError, ValueError, TypeError, KeyError, pa.ArrowException):
        return None
    if path.name != _with_checksum(stem_of(path.name), content, salt):
        return None
    manifest = manifests.parsed(text, path)
    if manifest is None:
        return None
    point = point_of(manifest["parameters"] | dict(span.point))
    is_current = salt is None and tables.standard_columns("runs").keys() <= set(schema.names)
    # Take out what differs from batch to batch, so that the batches can have one manifest.
    manifest["parameters"] |= dict.fromkeys(KEYS)
    names = manifest.pop("companions", {}) | {"runs": path.name}
    return StoredBatch(folder, span._replace(point=point), manifest, salt, is_current, names)


def _with_checksum(stem: str, content: bytes, salt: list[Any] | None = None) -> str:
    """Complete a file's name with the CRC-32 of the salt, if any, the stem and the contents."""
    covered = json.dumps([*salt, stem], sort_keys=True) if salt else stem
    return f"{stem}_{zlib.crc32(content, zlib.crc32(covered.encode())):08x}.parquet"


def _as_parquet(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, write_statistics=False)
    return bytes(sink.getvalue())
