"""Verifying every file in a sweep's folder, and finding out which runs are missing."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from triadyn.engines.dispatch import Span
from triadyn.sweeps.batches import StoredBatch, open_batches, parquet_names, span_named, stem_of
from triadyn.sweeps.manifest import Manifest, differences, origin_of
from triadyn.sweeps.points import Point, size_at
from triadyn.sweeps.tables import BY_BLOCK

_DAMAGED = "is damaged"
_UNKNOWN = "is not one of the sweep's files"


class Contents:
    """The contents of a folder are its Parquet files, sorted into the good and the bad.

    Nothing in the folder is changed. `foreign` names the origins whose runs do not belong to the
    sweep (see `origins`), and says for each how its functions differ.

    Attributes
    ----------
    whole
        The batches that belong to the sweep and have three intact files, in the order of the rows.
    damaged
        The files that the user must be told about, each with what is wrong with it.
    lost
        The runs of the damaged batches. A point that was read from a name may lack some options.
    stray
        The harmless remains of batches that are damaged, unfinished, or were rewritten.
    """

    def __init__(
        self, folder: Path, manifest: Manifest, foreign: Mapping[str, str] | None = None
    ) -> None:
        self.whole: list[StoredBatch] = []
        self.damaged: dict[Path, str] = {}
        self.lost: list[Span] = []
        # A sweep may be writing now. It writes the runs last, so if they are listed first, then
        # every file of runs that we see has its companions.
        batches = self._own_batches(folder, manifest, foreign or {})
        companions = {table: parquet_names(folder, table) for table in BY_BLOCK}
        superseded = self._find_whole_batches(batches, companions)

        unused = []
        for table, names in companions.items():
            used = {batch.names[table] for batch in self.whole}
            unused += [folder / table / name for name in names if name not in used]
        # A crash cannot explain a file with a foreign name, or a second file for a whole batch.
        stems = {stem_of(batch.names["runs"]) for batch in self.whole}
        for path in unused:
            if path not in superseded and (span_named(path) is None or stem_of(path.name) in stems):
                self.damaged.setdefault(path, _UNKNOWN)

        whole = set(self.whole)
        left_over = [batch.path("runs") for batch in batches if batch not in whole] + unused
        self.stray = [path for path in left_over if path not in self.damaged]

    def missing(self, wanted: Mapping[Point, int]) -> list[Span]:
        """Return the runs to make, given how many are wanted at each point.

        Runs that were lost at these points are made again, even if fewer runs are wanted now.
        """
        # Large sizes come first, so that the time left is known early and no long run comes last.
        points = sorted(wanted, key=size_at, reverse=True)
        spans = [Span(point, 0, wanted[point]) for point in points]
        for lost in self.lost:
            matching = [point for point in wanted if set(lost.point) <= set(point)]
            spans += [lost._replace(point=point) for point in matching]
        return _gaps(spans, (batch.span for batch in self.whole))

    def _own_batches(
        self, folder: Path, manifest: Manifest, foreign: Mapping[str, str]
    ) -> list[StoredBatch]:
        """Return the batches whose file of runs is intact and is of this sweep."""
        batches = []
        for path, batch in open_batches(folder):
            if batch is None:
                span = span_named(path)
                self.damaged[path] = _DAMAGED if span else _UNKNOWN
                if span:
                    self.lost.append(span)
            elif found := differences(batch.manifest, manifest):
                self.damaged[path] = f"is of a sweep with {'; '.join(found)}"
            elif foreign and origin_of(batch.manifest) in foreign:
                self.damaged[path] = f"is of a sweep with {foreign[origin_of(batch.manifest)]}"
            else:
                batches.append(batch)
        return batches

    def _find_whole_batches(
        self, batches: list[StoredBatch], companions: dict[str, list[str]]
    ) -> set[Path]:
        """Fill `whole` with the batches that have their companions and repeat no run.

        If the rewriting of an old batch was interrupted, then both versions are in the folder. The
        new one is taken, and the companions of both are returned, since neither is a fault.
        """
        superseded: set[Path] = set()
        for batch in sorted(batches, key=lambda batch: (batch.span, not batch.is_current)):
            candidates = {table: _same_stem(batch, table, companions[table]) for table in BY_BLOCK}
            last = self.whole[-1] if self.whole else None
            if last and last.span == batch.span and last.is_current and not batch.is_current:
                superseded.update(*candidates.values())
            elif last and last.span.point == batch.span.point and batch.span.start < last.span.stop:
                self.damaged[batch.path("runs")] = "repeats runs of another file"
            elif all(self._find_companion(batch, table, candidates[table]) for table in BY_BLOCK):
                self.whole.append(batch)
            else:
                self.lost.append(batch.span)
        return superseded

    def _find_companion(self, batch: StoredBatch, table: str, candidates: list[Path]) -> bool:
        """Look for a batch's file of a table among those with its stem, and note any fault."""
        intact = [path for path in candidates if span_named(path) and batch.passes_checksum(path)]
        own = [path for path in intact if batch.is_companion(path)]
        if len(own) > 1:
            raise ValueError(
                f"{own[0]} and {own[1].name} are of different sweeps, and format 1 cannot tell "
                "which belongs here: remove the one that was copied in"
            )
        if own:
            batch.names[table] = own[0].name
        elif candidates:
            self.damaged |= {path: _UNKNOWN if path in intact else _DAMAGED for path in candidates}
        else:
            self.damaged[batch.path("runs")] = f"has lost its {table}"
        return bool(own)


def _same_stem(batch: StoredBatch, table: str, names: list[str]) -> list[Path]:
    """Return the files of a table that have the batch's stem, given all their names in order."""
    stem = stem_of(batch.names["runs"])
    found = []
    for index in range(bisect_left(names, stem), len(names)):
        if not names[index].startswith(stem):
            break
        if stem_of(names[index]) == stem:
            found.append(batch.folder / table / names[index])
    return found


def _gaps(wanted: Iterable[Span], stored: Iterable[Span]) -> list[Span]:
    """Return the parts of the wanted spans that are not stored, with no run twice.

    >>> gaps = _gaps([Span("a", 0, 10), Span("a", 8, 12)], stored=[Span("a", 3, 5)])
    >>> [(gap.start, gap.stop) for gap in gaps]
    [(0, 3), (5, 10), (10, 12)]
    """
    covered = defaultdict(list)
    for span in stored:
        covered[span.point].append(span)
    all_gaps = []
    for span in wanted:
        gaps = []
        start = span.start
        for other in sorted(covered[span.point]):
            stop = min(other.start, span.stop)
            if start < stop:
                gaps.append(Span(span.point, start, stop))
            start = max(start, other.stop)
        if start < span.stop:
            gaps.append(Span(span.point, start, span.stop))
        covered[span.point] += gaps
        all_gaps += gaps
    return all_gaps
