"""The file in `states/` that holds the final states kept for one origin of runs."""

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
    """A state file is read when it is made. One that is missing or damaged starts empty."""

    def __init__(self, folder: Path, origin: str) -> None:
        self.path = folder / "states" / f"{origin}.json.gz"
        self.runs = 0  # how many runs the samples were chosen from
        self.selection = Selection()
        self.labels: dict[int, str] = {}  # by size, for a dictionary of graphs
        self._has_changed, self._next_write = False, 0.0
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
        if not self._has_changed or not (samples := self.selection.chosen()):
            return
        graphs = {links: n for n, links in enumerate(dict.fromkeys(s.links for s in samples))}
        labels, space = {}, MAX_BYTES
        for size in sorted({size_at(sample.point) for sample in samples} & self.labels.keys()):
            if (space := space - len(self.labels[size])) >= 0:
                labels[size] = self.labels[size]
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
            temporary.write_bytes(gzip.compress(json.dumps(content).encode(), 1))
        self._has_changed, self._next_write = False, time.monotonic() + _SECONDS_BETWEEN_WRITES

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
