"""Reading a stored sweep."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.common.display import Displayed
from triadyn.files.output import PathLike
from triadyn.running.dispatch import Span
from triadyn.sweeps import store
from triadyn.sweeps.blocks import SCHEMAS


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Displayed):
    """A sweep's folder. Each table is verified and read when first asked for."""

    path: Path
    manifest: dict[str, Any]
    computed: int = 0  # the runs that the call which returned this added

    @property
    def seed(self) -> int:
        return int(self.manifest["seed"])

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row a run, ordered by size, p and run."""
        return self._read("runs")

    @cached_property
    def clusters(self) -> pd.DataFrame:
        """By size, p and block of runs: the `count` of clusters of `s` links."""
        return self._summed("clusters", "s")

    @cached_property
    def masses(self) -> pd.DataFrame:
        """By size, p, block and `r`: how many boxes and discs were weighed, and their mass."""
        return self._summed("masses", "r")

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn sweep --json`` prints."""
        points: Counter[tuple[int, float]] = Counter()
        for span in self._files:
            points[span.point] += span.runs
        return {
            "out": str(self.path),
            "seed": self.seed,
            "parameters": self.manifest["parameters"],
            "points": len(points),
            "runs": points.total(),
            "computed": self.computed,
        }

    def _lines(self) -> list[tuple[str, object]]:
        summary = self.to_dict()
        return [
            ("folder", summary["out"]),
            ("model", ", ".join(f"{key} {value}" for key, value in summary["parameters"].items())),
            ("seed", self.seed),
            ("stored", f"{summary['runs']} runs at {summary['points']} points"),
            ("computed now", f"{self.computed} runs"),
        ]

    @cached_property
    def _files(self) -> dict[Span, dict[str, Path]]:
        contents = store.scan(self.path, self.manifest)
        for path, fault in contents.damaged.items():
            raise ValueError(f"{path} {fault}: run the sweep's command again to mend it")
        return contents.whole

    def _read(self, table: str) -> pd.DataFrame:
        parts = [
            pq.ParquetFile(files[table]).read(use_threads=False) for files in self._files.values()
        ]
        return pa.concat_tables([SCHEMAS[table].empty_table(), *parts]).to_pandas()

    def _summed(self, table: str, key: str) -> pd.DataFrame:
        """A block that two batches share has rows in both."""
        return self._read(table).groupby(["size", "p", "block", key], as_index=False).sum()


def open_sweep(path: PathLike) -> Sweep:
    """The sweep stored in a folder, which may be unfinished or still running."""
    folder = Path(path)
    manifest = store.stored_manifest(folder) if folder.is_dir() else None
    if manifest is None:
        raise ValueError(f"{folder} holds no sweep: give the folder that a sweep wrote to")
    return Sweep(folder, manifest)
