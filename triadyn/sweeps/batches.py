"""A stored batch: one Parquet file in each table's folder.

A file's name holds its point, its runs and a checksum, so the folder needs no index that could go
stale. The file of runs says which sweep it is of, and names the two files that go with it.
"""

import json
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.engines.dispatch import Span
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps import tables
from triadyn.sweeps.manifest import Manifest
from triadyn.sweeps.points import KEYS, point_of

_NAME = re.compile(r"(size\d.*)_runs(\d+)-(\d+)_[0-9a-f]{8}\.parquet")
_VALUE = re.compile(r"([a-z][a-z_]*)(-?[\d.]+(?:e[+-]\d+)?)(?:_|$)")


@dataclass(eq=False, slots=True)
class StoredBatch:
    """A sweep may have 100,000 of these, so they hold names and not paths, and share the rest."""

    folder: Path
    span: Span
    manifest: Manifest  # the one that it carries, without its point and its companions
    salt: list[Any] | None  # what the checksums of format 1 cover beside name and contents
    is_current: bool  # it is in today's format, with today's columns
    names: dict[str, str]  # of its files, by table

    def path(self, table: str) -> Path:
        return self.folder / table / self.names[table]

    def read(self, table: str) -> pa.Table:
        with pq.ParquetFile(self.path(table)) as file:
            return file.read(use_threads=False).replace_schema_metadata()

    def checks_out(self, path: Path) -> bool:
        return path.name == _name(stem_of(path.name), path.read_bytes(), self.salt)

    def goes_with(self, path: Path) -> bool:
        """Whether a sound file of clusters or masses, of the same runs, is this batch's own."""
        table = path.parent.name
        if table in self.names:
            return self.names[table] == path.name
        return table == "masses" or not self.manifest["graphs"] or self._adds_up(path)

    def _adds_up(self, path: Path) -> bool:
        """In format 1, only their sums tie clusters to the runs of one graph."""
        runs, clusters = self.read("runs").to_pydict(), pq.read_table(path).to_pydict()
        pairs = list(zip(clusters["s"], clusters["count"], strict=True))
        return all(
            sum(size**power * count for size, count in pairs)
            == sum(value * frozen for value, frozen in zip(runs[name], runs["frozen"], strict=True))
            for power, name in enumerate(("clusters", "negative", "sum_squares"))
        )


def encode(manifest: Manifest, span: Span, rows: Mapping[str, pa.Table]) -> dict[str, bytes]:
    """The contents of a batch's files, by table."""
    whole = {name: tables.completed(name, rows[name], span.point) for name in tables.TABLES}
    files = {name: _parquet(whole[name]) for name in tables.BY_BLOCK}
    companions = {name: file_name(span, content) for name, content in files.items()}
    carried = json.dumps(manifests.at_point(manifest, span.point) | {"companions": companions})
    return files | {"runs": _parquet(whole["runs"].replace_schema_metadata({"triadyn": carried}))}


def file_name(span: Span, content: bytes) -> str:
    point = "_".join(f"{name}{value!r}" for name, value in span.point)
    return _name(f"{point}_runs{span.start:08d}-{span.stop - 1:08d}", content)


def stem_of(name: str) -> str:
    """What the names of a batch's three files share."""
    return name.rpartition("_")[0]


def span_named(path: Path) -> Span | None:
    """As far as the name tells: in an older file, its point lacks the later options."""
    match = _NAME.fullmatch(path.name)
    if not match or not path.is_file():
        return None
    try:
        values = {name: json.loads(value) for name, value in _VALUE.findall(match[1])}
    except ValueError:
        return None
    return Span(point_of(values), int(match[2]), int(match[3]) + 1)


def listed(folder: Path, table: str) -> list[str]:
    """Return the names of the Parquet files in a table's folder, less the hidden ones.

    Any other file, such as Thumbs.db, a note or an editor's backup, is not the sweep's concern.
    """
    visible = (folder / table).glob("[!._]*")
    return sorted(path.name for path in visible if path.suffix.lower() == ".parquet")


def open_batches(folder: Path) -> Iterator[tuple[Path, StoredBatch | None]]:
    """Yield each file of runs with its batch, or with None if the file is not sound."""
    seen: dict[str, Any] = {}

    def shared(value: Any) -> Any:
        return seen.setdefault(json.dumps(value), value)

    for name in listed(folder, "runs"):
        path = folder / "runs" / name
        if batch := _open_batch(folder, path):
            batch.manifest, batch.salt = shared(batch.manifest), shared(batch.salt)
        yield path, batch


def _open_batch(folder: Path, path: Path) -> StoredBatch | None:
    if (span := span_named(path)) is None:
        return None
    content = path.read_bytes()  # a file that cannot be read now may yet be sound
    try:
        schema = pq.read_schema(pa.BufferReader(content))
        text = schema.metadata[b"triadyn"]
        written = json.loads(text)
        salt = [written["seed"], written["parameters"]] if written["format"] == 1 else None
    except (OSError, ValueError, TypeError, KeyError, pa.ArrowException):
        return None
    current = salt is None and tables.standard_columns("runs").keys() <= set(schema.names)
    sound = path.name == _name(stem_of(path.name), content, salt)
    if not sound or (manifest := manifests.parsed(text, path)) is None:
        return None
    point = point_of(manifest["parameters"] | dict(span.point))
    manifest["parameters"] |= dict.fromkeys(KEYS)
    names = manifest.pop("companions", {}) | {"runs": path.name}
    return StoredBatch(folder, span._replace(point=point), manifest, salt, current, names)


def _name(stem: str, content: bytes, salt: list[Any] | None = None) -> str:
    covered = json.dumps([*salt, stem], sort_keys=True) if salt else stem
    return f"{stem}_{zlib.crc32(content, zlib.crc32(covered.encode())):08x}.parquet"


def _parquet(table: pa.Table) -> bytes:
    sink = pa.BufferOutputStream()
    pq.write_table(table, sink, write_statistics=False)
    return bytes(sink.getvalue())
