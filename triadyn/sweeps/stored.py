"""Reading a stored sweep."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.common import checks
from triadyn.common.display import Displayed
from triadyn.common.options import public
from triadyn.io.output import PathLike
from triadyn.sweeps import tables
from triadyn.sweeps.batches import StoredBatch
from triadyn.sweeps.contents import Contents
from triadyn.sweeps.manifest import origin_of
from triadyn.sweeps.ownership import stored_manifest
from triadyn.sweeps.points import KEYS

if TYPE_CHECKING:
    import pandas as pd

_VALUES_SHOWN = 4
_PARTS_JOINED_AT_ONCE = 200


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Displayed):
    """A sweep's folder. Each table is verified and read when first asked for."""

    path: Path
    manifest: dict[str, Any]
    computed: int = 0  # the runs that the call which returned this added

    @property
    def seed(self) -> int:
        return int(self.manifest["seed"])

    @property
    def varied(self) -> tuple[str, ...]:
        """The options that have more than one value."""
        return tuple(name for name in KEYS if isinstance(self.manifest["parameters"][name], list))

    @property
    def description(self) -> str:
        """What the points have in common, in one line."""
        return ", ".join(
            f"{name} {_shown(value, ':')}"
            for name, value in self.manifest["parameters"].items()
            if value not in (None, "default") and name not in self.varied
        )

    @cached_property
    def runs(self) -> "pd.DataFrame":
        """A row a run, ordered by size, p, the other swept options and run."""
        parts = (tables.completed("runs", b.read("runs"), b.span.point) for b in self._batches)
        return _joined("runs", parts)

    @cached_property
    def clusters(self) -> "pd.DataFrame":
        """By point and block of runs: the `count` of clusters of `s` links."""
        return _joined("clusters", self._summed("clusters"))

    @cached_property
    def masses(self) -> "pd.DataFrame":
        """By point, block and `r`: how many boxes and discs were weighed, and their mass."""
        return _joined("masses", self._summed("masses"))

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn sweep --json`` prints."""
        return {
            "out": str(self.path),
            "seed": self.seed,
            "parameters": self.manifest["parameters"],
            "varied": list(self.varied),
            "observables": list(self.manifest["observables"]),
            "points": len({batch.span.point for batch in self._batches}),
            "runs": sum(batch.span.runs for batch in self._batches),
            **self._endings,
            "computed": self.computed,
        }

    def _lines(self) -> list[tuple[str, object]]:
        summary, parameters = self.to_dict(), self.manifest["parameters"]
        unended = "ran to the limit" if parameters["average"] else "cut off"
        endings = {name: summary[name] for name in ("frozen", "jammed")}
        endings[unended] = summary["runs"] - sum(endings.values())
        lines = [
            ("folder", summary["out"]),
            ("model", self.description),
            *((name, _shown(parameters[name], ", ")) for name in self.varied),
            ("observables", ", ".join(summary["observables"])),
            ("seed", self.seed),
            ("stored", f"{summary['runs']} runs at {summary['points']} points"),
            ("of these", ", ".join(f"{count} {how}" for how, count in endings.items() if count)),
            ("computed now", f"{self.computed} runs"),
        ]
        return [line for line in lines if line[1] != ""]

    @cached_property
    def _batches(self) -> list[StoredBatch]:
        contents = Contents(self.path, self.manifest)
        for path, fault in contents.damaged.items():
            raise ValueError(f"{path} {fault}: run the sweep's command again to mend it")
        origins = {origin_of(batch.manifest) for batch in contents.whole}
        if len(origins) > 1 and not origins <= set(self.manifest.get("origins", ())):
            checks.warn(
                f"{self.path} holds runs from {len(origins)} folders, which may have used "
                "different observables or graph functions: run the sweep's command to check that"
            )
        return contents.whole

    @cached_property
    def _endings(self) -> dict[str, int]:
        counts = dict.fromkeys(("frozen", "jammed"), 0)
        for batch in self._batches:
            with pq.ParquetFile(batch.path("runs")) as file:
                for name, flags in file.read(list(counts), False).to_pydict().items():
                    counts[name] += sum(flags)
        return counts

    def _summed(self, table: str) -> Iterator[pa.Table]:
        """A block that two batches share has rows in both."""
        columns = list(tables.BY_BLOCK[table])
        keys, counts = columns[:2], columns[2:]
        for point, batches in groupby(self._batches, key=lambda batch: batch.span.point):
            rows = pa.concat_tables(batch.read(table).select(columns) for batch in batches)
            sums = rows.group_by(keys, use_threads=False).aggregate([(n, "sum") for n in counts])
            sums = sums.rename_columns({f"{name}_sum": name for name in counts})
            ordered = sums.sort_by([(key, "ascending") for key in keys])
            yield tables.completed(table, ordered, point)


def _joined(table: str, parts: Iterator[pa.Table]) -> "pd.DataFrame":
    """Join the parts of a table, a few at a time: even a part of one row takes many kilobytes."""
    joined = []
    while some := list(islice(parts, _PARTS_JOINED_AT_ONCE)):
        joined.append(pa.concat_tables(some, promote_options="permissive").combine_chunks())
    whole = pa.concat_tables(joined or [tables.empty(table)], promote_options="permissive")
    return whole.to_pandas()


def _shown(value: Any, separator: str) -> str:
    if not isinstance(value, list):
        return f"{value:.10g}" if isinstance(value, float) else str(value)
    shown = [_shown(each, separator) for each in value]
    if len(shown) > _VALUES_SHOWN:
        return f"{len(shown)} values from {shown[0]} to {shown[-1]}"
    return separator.join(shown)


@public
def open_sweep(path: PathLike) -> Sweep:
    """The sweep stored in a folder, which may be unfinished or still running."""
    folder = Path(path)
    manifest = stored_manifest(folder) if folder.is_dir() else None
    if manifest is None:
        raise ValueError(f"{folder} holds no sweep: give the folder that a sweep wrote to")
    return Sweep(folder, manifest)
