"""Deciding which of a folder's runs a user's functions may extend.

Runs have one *origin* if their manifests have the same identifiers for the user's functions. They
were then made in one folder, which checked the functions each time. Runs of another origin were
copied in, and only a call of the functions can tell whether they belong.
"""

from pathlib import Path
from typing import NoReturn

from triadyn.common import checks
from triadyn.engines.observables import Observables
from triadyn.sweeps.batches import StoredBatch, by_origin, total_runs
from triadyn.sweeps.contents import Contents
from triadyn.sweeps.functions import Verdict, check_observables, draws_the_same_graphs
from triadyn.sweeps.grid import StoredModels
from triadyn.sweeps.manifest import OTHER_GRAPHS, Manifest, origin_of
from triadyn.sweeps.state_file import StateFile


def verified_contents(
    folder: Path, manifest: Manifest, observables: Observables, models: StoredModels
) -> tuple[Manifest, Contents, StateFile]:
    """Return a folder's manifest, contents and kept states, after checking the user's functions.

    A minority of runs that were copied in, and were made with other functions, count as damaged.
    Any other difference is an error.
    """
    if not observables and not manifest["function"]:
        return manifest, Contents(folder, manifest), StateFile(folder, origin_of(manifest))
    check = _OriginCheck(folder, manifest, observables, models)
    check.judge_all_origins()
    accepted = sorted(check.verdicts.keys() - check.foreign.keys())
    doubts = [doubt for origin in accepted for doubt in check.verdicts[origin].doubts]
    for doubt in dict.fromkeys(doubts):
        checks.warn(f"in {folder}, {doubt}: make sure yourself that the definition is unchanged")
    for origin in accepted:
        check.state_files[origin].write()  # the check may have made lost states again
    if check.foreign and manifest["function"]:  # forget the graphs that another function drew
        only_foreign = _graph_digests(check.set_aside) - _graph_digests(check.contents.whole)
        manifest = manifest | {"graphs": dict(sorted(manifest["graphs"].items() - only_foreign))}
    if any(origin != check.own for origin in accepted):
        manifest = manifest | {"origins": sorted({*accepted, check.own})}
    return manifest, check.contents, check.state_files[check.own]


def refuse(folder: Path, differences: list[str]) -> NoReturn:
    """Raise the error for a folder that holds another sweep than the one asked for."""
    raise ValueError(
        f"{folder} holds a sweep with {'; '.join(differences)}: "
        "use the same settings, or another folder"
    )


class _OriginCheck:
    """An origin check tries the user's functions on the stored runs of each origin in a folder."""

    def __init__(
        self, folder: Path, manifest: Manifest, observables: Observables, models: StoredModels
    ) -> None:
        self._folder = folder
        self._manifest = manifest
        self._observables = observables
        self._models = models
        self.own = origin_of(manifest)
        self.contents = Contents(folder, manifest)
        self.state_files = {self.own: StateFile(folder, self.own)}
        self.verdicts: dict[str, Verdict] = {}
        self.foreign: dict[str, str] = {}  # for each origin that failed, how its functions differ
        self.set_aside: list[StoredBatch] = []  # the batches of those origins

    def judge_all_origins(self) -> None:
        """Give each origin a verdict, and refuse the folder if its own or most of its runs fail."""
        stored_runs = total_runs(self.contents.whole)
        # Setting runs aside may uncover others that they overlapped, which must be checked in turn.
        while unchecked := self._unchecked():
            for origin, batches in unchecked.items():
                verdict = self.verdicts[origin] = self._judge(origin, batches)
                if not verdict.differences:
                    continue
                reason = self.foreign[origin] = "; ".join(verdict.differences)
                self.set_aside += batches
                if origin == self.own or 2 * total_runs(self.set_aside) > stored_runs:
                    if len(self.verdicts.keys() | unchecked.keys()) > 1:
                        example = batches[0].names["runs"]
                        reason += f" in some of its merged files, such as {example}"
                    refuse(self._folder, [reason])
            if self.foreign.keys() & unchecked.keys():
                self.contents = Contents(self._folder, self._manifest, self.foreign)

    def _unchecked(self) -> dict[str, list[StoredBatch]]:
        groups = by_origin(self.contents.whole)
        return {origin: groups[origin] for origin in groups if origin not in self.verdicts}

    def _judge(self, origin: str, batches: list[StoredBatch]) -> Verdict:
        if origin not in self.state_files:
            self.state_files[origin] = StateFile(self._folder, origin)
        if self._manifest["function"] and not draws_the_same_graphs(batches, self._models):
            return Verdict([OTHER_GRAPHS])
        if not self._observables:
            return Verdict()
        return check_observables(self._observables, batches, self.state_files[origin], self._models)


def _graph_digests(batches: list[StoredBatch]) -> set[tuple[str, str]]:
    """Return the pairs of a size and the digest of its graph that occur in some batches."""
    return {pair for batch in batches for pair in batch.manifest["graphs"].items()}
