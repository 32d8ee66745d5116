"""What a sweep's folder holds, with every file verified."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from triadyn.engines.dispatch import Span
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps.batches import StoredBatch, listed, open_batches, span_named, stem_of
from triadyn.sweeps.manifest import Manifest
from triadyn.sweeps.tables import BY_BLOCK

_UNKNOWN = "is not one of the sweep's files"


class Contents:
    """`foreign` says, for each origin whose runs do not belong, how its functions differ."""

    def __init__(
        self, folder: Path, manifest: Manifest, foreign: Mapping[str, str] | None = None
    ) -> None:
        self._foreign = foreign or {}
        self.whole: list[StoredBatch] = []  # in the order of the tables
        self.damaged: dict[Path, str] = {}  # with what is wrong
        self.lost: list[Span] = []  # of damaged batches; a point may be known only in part
        batches = self._own_batches(folder, manifest)  # runs first, in case a sweep is writing
        companions = {table: listed(folder, table) for table in BY_BLOCK}
        rewritten = self._assemble(batches, companions)
        unused = []
        for table, names in companions.items():
            used = {batch.names[table] for batch in self.whole}
            unused += [folder / table / name for name in names if name not in used]
        stems = {stem_of(batch.names["runs"]) for batch in self.whole}
        for path in unused:
            if path not in rewritten and (span_named(path) is None or stem_of(path.name) in stems):
                self.damaged.setdefault(path, _UNKNOWN)
        whole = set(self.whole)
        files = [batch.path("runs") for batch in batches if batch not in whole] + unused
        # What is left of batches that are damaged, unfinished or rewritten.
        self.stray = [path for path in files if path not in self.damaged]

    def _assemble(self, batches: list[StoredBatch], companions: dict[str, list[str]]) -> set[Path]:
        """Find the whole batches. Returns old files that outlived an interrupted rewriting."""
        rewritten = set[Path]()
        for batch in sorted(batches, key=lambda batch: (batch.span, not batch.is_current)):
            found = {table: _same_stem(batch, table, companions[table]) for table in BY_BLOCK}
            last = self.whole[-1] if self.whole else None
            if last and last.span == batch.span and last.is_current and not batch.is_current:
                rewritten.update(*found.values())
            elif last and last.span.point == batch.span.point and batch.span.start < last.span.stop:
                self.damaged[batch.path("runs")] = "repeats runs of another file"
            elif all(self._attach(batch, table, paths) for table, paths in found.items()):
                self.whole.append(batch)
            else:
                self.lost.append(batch.span)
        return rewritten

    def _own_batches(self, folder: Path, manifest: Manifest) -> list[StoredBatch]:
        batches = []
        for path, batch in open_batches(folder):
            if (span := span_named(path)) is None:
                self.damaged[path] = _UNKNOWN
            elif batch is None:
                self.damaged[path] = "is damaged"
                self.lost.append(span)
            elif how := manifests.differences(batch.manifest, manifest):
                self.damaged[path] = f"is of a sweep with {'; '.join(how)}"
            elif self._foreign and (why := self._foreign.get(manifests.origin_of(batch.manifest))):
                self.damaged[path] = f"is of a sweep with {why}"
            else:
                batches.append(batch)
        return batches

    def _attach(self, batch: StoredBatch, table: str, paths: list[Path]) -> bool:
        """Give a batch its file of a table, from those with the right name."""
        sound = [path for path in paths if span_named(path) and batch.checks_out(path)]
        own = [path for path in sound if batch.goes_with(path)]
        if len(own) > 1:
            raise ValueError(
                f"{own[0]} and {own[1].name} are of different sweeps, and format 1 cannot tell "
                "which belongs here: remove the one that was copied in"
            )
        if own:
            batch.names[table] = own[0].name
        elif paths:
            self.damaged |= {path: _UNKNOWN if path in sound else "is damaged" for path in paths}
        else:
            self.damaged[batch.path("runs")] = f"has lost its {table}"
        return bool(own)


def _same_stem(batch: StoredBatch, table: str, names: list[str]) -> list[Path]:
    """Find the files of a table that are named like the batch. `names` must be sorted."""
    stem = stem_of(batch.names["runs"])
    found = []
    for place in range(bisect_left(names, stem), len(names)):
        if not names[place].startswith(stem):
            break
        if stem_of(names[place]) == stem:
            found.append(batch.folder / table / names[place])
    return found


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
