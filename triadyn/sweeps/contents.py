"""What a sweep's folder holds, with every file verified."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from triadyn.engines.dispatch import Span
from triadyn.sweeps import manifest as manifests
from triadyn.sweeps.batches import StoredBatch, open_batch, span_named, stem_of
from triadyn.sweeps.manifest import Manifest
from triadyn.sweeps.ownership import listed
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
        companions = [path for table in BY_BLOCK for path in listed(folder, table)]
        rewritten = self._assemble(batches, companions)
        used = {path for batch in self.whole for path in batch.files.values()}
        stems = set(map(stem_of, used))
        for path in sorted(set(companions) - used - rewritten):
            if span_named(path) is None or stem_of(path) in stems:
                self.damaged.setdefault(path, _UNKNOWN)
        files = [batch.files["runs"] for batch in batches] + companions
        # What is left of batches that are damaged, unfinished or rewritten.
        self.stray = [path for path in files if path not in used and path not in self.damaged]

    def _assemble(self, batches: list[StoredBatch], companions: list[Path]) -> set[Path]:
        """Find the whole batches. Returns old files that outlived an interrupted rewriting."""
        by_stem, rewritten = defaultdict(list), set[Path]()
        for path in companions:
            by_stem[path.parent.name, stem_of(path)].append(path)
        for batch in sorted(batches, key=lambda batch: (batch.span, not batch.is_current)):
            found = {table: by_stem[table, stem_of(batch.files["runs"])] for table in BY_BLOCK}
            last = self.whole[-1] if self.whole else None
            if last and last.span == batch.span and last.is_current and not batch.is_current:
                rewritten.update(*found.values())
            elif last and last.span.point == batch.span.point and batch.span.start < last.span.stop:
                self.damaged[batch.files["runs"]] = "repeats runs of another file"
            elif all(self._attach(batch, table, paths) for table, paths in found.items()):
                self.whole.append(batch)
            else:
                self.lost.append(batch.span)
        return rewritten

    def _own_batches(self, folder: Path, manifest: Manifest) -> list[StoredBatch]:
        batches = []
        for path in listed(folder, "runs"):
            if (span := span_named(path)) is None:
                self.damaged[path] = _UNKNOWN
            elif (batch := open_batch(path)) is None:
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
            batch.files[table] = own[0]
        elif paths:
            self.damaged |= {path: _UNKNOWN if path in sound else "is damaged" for path in paths}
        else:
            self.damaged[batch.files["runs"]] = f"has lost its {table}"
        return bool(own)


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
