"""Deciding which of a folder's runs a user's functions may extend.

Runs have one *origin* if their manifests have the same identifiers for the user's functions. They
were then made in one folder, which checked the functions each time. Runs of another origin were
copied in, and only a call of the functions can tell whether they belong.
"""

from collections import defaultdict
from pathlib import Path
from typing import NoReturn

from triadyn.common import checks
from triadyn.engines.observables import Observables
from triadyn.sweeps.batches import StoredBatch
from triadyn.sweeps.contents import Contents
from triadyn.sweeps.functions import Verdict, check_observables, draws_the_same_graphs
from triadyn.sweeps.manifest import OTHER_GRAPHS, Manifest, origin_of
from triadyn.sweeps.state_file import StateFile
from triadyn.sweeps.stored_models import StoredModels


def verified_contents(
    folder: Path, manifest: Manifest, observables: Observables, models: StoredModels
) -> tuple[Manifest, Contents, StateFile]:
    """Return a folder's manifest, contents and kept states, after checking the user's functions.

    A minority of runs that were copied in, and were made with other functions, count as damaged.
    Any other difference is an error.
    """
    contents, own = Contents(folder, manifest), origin_of(manifest)
    files = {own: StateFile(folder, own)}
    if not observables and not manifest["function"]:
        return manifest, contents, files[own]
    verdicts: dict[str, Verdict] = {}
    foreign: dict[str, str] = {}
    stored_runs = _runs_in(contents.whole)
    set_aside: list[StoredBatch] = []
    # Setting runs aside may uncover others that they overlapped, which must be checked in turn.
    while unchecked := _unchecked(contents, verdicts):
        for origin, batches in unchecked.items():
            if origin not in files:
                files[origin] = StateFile(folder, origin)
            if manifest["function"] and not draws_the_same_graphs(batches, models):
                verdicts[origin] = Verdict([OTHER_GRAPHS])
            elif observables:
                verdicts[origin] = check_observables(observables, batches, files[origin], models)
            else:
                verdicts[origin] = Verdict()
            if differences := verdicts[origin].differences:
                foreign[origin] = "; ".join(differences)
                set_aside += batches
                if origin == own or 2 * _runs_in(set_aside) > stored_runs:
                    if len(verdicts.keys() | unchecked.keys()) > 1:
                        example = batches[0].names["runs"]
                        foreign[origin] += f" in some of its merged files, such as {example}"
                    refuse(folder, [foreign[origin]])
        if foreign.keys() & unchecked.keys():
            contents = Contents(folder, manifest, foreign)
    accepted = verdicts.keys() - foreign.keys()
    for doubt in dict.fromkeys(d for origin in sorted(accepted) for d in verdicts[origin].doubts):
        checks.warn(f"in {folder}, {doubt}: make sure yourself that the definition is unchanged")
    for origin in accepted:
        files[origin].write()
    if foreign and manifest["function"]:  # forget the graphs that another function drew
        wrong = {each for batch in set_aside for each in batch.manifest["graphs"].items()}
        right = {each for batch in contents.whole for each in batch.manifest["graphs"].items()}
        graphs = manifest["graphs"].items() - (wrong - right)
        manifest = manifest | {"graphs": dict(sorted(graphs))}
    if accepted - {own}:
        manifest = manifest | {"origins": sorted(accepted | {own})}
    return manifest, contents, files[own]


def refuse(folder: Path, differences: list[str]) -> NoReturn:
    """Raise the error for a folder that holds another sweep than the one asked for."""
    raise ValueError(
        f"{folder} holds a sweep with {'; '.join(differences)}: "
        "use the same settings, or another folder"
    )


def _runs_in(batches: list[StoredBatch]) -> int:
    return sum(batch.span.runs for batch in batches)


def _unchecked(contents: Contents, verdicts: dict[str, Verdict]) -> dict[str, list[StoredBatch]]:
    """Group by origin the batches whose origin has no verdict yet."""
    by_origin = defaultdict(list)
    for batch in contents.whole:
        if (origin := origin_of(batch.manifest)) not in verdicts:
            by_origin[origin].append(batch)
    return by_origin
