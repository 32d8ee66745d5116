"""The file in states/ that holds the final states kept for one origin of runs (see `origins`)."""

import gzip
import json
import time
import zlib
from collections.abc import Iterable
from pathlib import Path

from triadyn.io.output import replacing
from triadyn.sweeps.points import point_of, size_at
from triadyn.sweeps.samples import MAX_BYTES, Sample, Selection

_SECONDS_BETWEEN_WRITES = 30


class StateFile:
    """A state file holds the samples that are kept, and writes them as compressed JSON.

    The file is read when this object is made. If it is missing or damaged, the object starts empty.
    """

    def __init__(self, folder: Path, origin: str) -> None:
        self.path = folder / "states" / f"{origin}.json.gz"
        self.runs = 0  # how many runs the samples were chosen from
        self.selection = Selection()
        self.labels: dict[int, str] = {}  # from `states.labels_as_text`, for a family of graphs
        self._has_changed = False
        self._next_write = 0.0
        try:
            self._read()
        except (FileNotFoundError, gzip.BadGzipFile, zlib.error, EOFError, ValueError, KeyError):
            self.runs = 0

    def add(self, samples: Iterable[Sample], runs: int) -> None:
        """Offer samples that were chosen from `runs` further runs."""
        self.selection.add(samples)
        self.runs += runs
        self._has_changed = True

    def write_if_due(self) -> None:
        """Write the file now and then, so that a sweep that is killed leaves a recent one."""
        if time.monotonic() >= self._next_write:
            self.write()

    def write(self) -> None:
        """Write the file, if there are states and anything was added."""
        samples = self.selection.chosen() if self._has_changed else []
        if not samples:
            return
        # Each graph is written once, and the states refer to it by its number.
        distinct = dict.fromkeys(sample.links for sample in samples)
        graphs = {links: number for number, links in enumerate(distinct)}
        labels = self._labels_that_fit({size_at(sample.point) for sample in samples})
        states = [
            {
                "point": dict(sample.point),
                "run": sample.run,
                "measures": sample.measures,
                "values": sample.values,
                "signs": sample.signs,
                "graph": graphs[sample.links],
            }
            for sample in samples
        ]
        content = {"runs": self.runs, "states": states, "graphs": list(graphs), "labels": labels}
        self.path.parent.mkdir(exist_ok=True)
        with replacing(self.path) as temporary:
            temporary.write_bytes(gzip.compress(json.dumps(content).encode(), compresslevel=1))
        self._has_changed = False
        self._next_write = time.monotonic() + _SECONDS_BETWEEN_WRITES

    def _labels_that_fit(self, sizes: set[int]) -> dict[int, str]:
        """Return the labels of the graphs of these sizes, from the smallest up to `MAX_BYTES`."""
        labels = {}
        used = 0
        for size in sorted(sizes & self.labels.keys()):
            used += len(self.labels[size])
            if used <= MAX_BYTES:
                labels[size] = self.labels[size]
        return labels

    def _read(self) -> None:
        content = json.loads(gzip.decompress(self.path.read_bytes()))
        self.selection = Selection(
            Sample(
                point_of(state["point"]),
                state["run"],
                state["measures"],
                state["values"],
                state["signs"],
                content["graphs"][state["graph"]],
            )
            for state in content["states"]
        )
        self.labels = {int(size): text for size, text in content["labels"].items()}
        self.runs = content["runs"]
