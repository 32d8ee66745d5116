"""The checking of many files, on all cores, with each outcome stored so that a study can resume."""

import hashlib
import json
import multiprocessing
import shutil
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import triadyn
from triadyn.io.output import replacing
from validation.bugs.programs import Program
from validation.study import CHECKOUT

_SOURCE_FOLDERS = ("refimpl", "fast", "triadyn", "validation/bugs")
_VERDICTS = {True: "agree", False: "disagree", None: "inconclusive"}


class File(NamedTuple):
    """A file that the program of this `name` writes, with `size` runs or flips."""

    name: str
    program: Program
    kind: str
    size: int
    seed: int


class Outcome(NamedTuple):
    """What `check` said about one file."""

    verdict: str  # "agree", "disagree", "inconclusive" or "refused"
    p_value: float | None
    causes: list[str]
    refusal: str = ""  # the error message, if the file was refused
    unexcluded: Sequence[str] = ()  # as in `Check`
    scope: str = ""  # the same


def check_files(files: list[File], work: Path, processes: int) -> list[Outcome]:
    """Return the outcome of each file, and check only those whose outcome is not stored in `work`.

    A file and its check depend only on the file's seed, so `processes` does not affect the result.
    """
    folder = _folder_for_this_source(work / "outcomes")
    paths = [folder / f"{_digest(repr(file).encode())}.json" for file in files]
    if processes == 1:
        return list(map(_stored_or_checked, files, paths))
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(_stored_or_checked, files, paths))


def _folder_for_this_source(parent: Path) -> Path:
    """Return the folder for the outcomes of the present source code, and delete all others."""
    sources = [
        path for name in _SOURCE_FOLDERS for path in sorted((CHECKOUT / name).rglob("[!.]*.py"))
    ]
    folder = parent / _digest(b"".join(path.read_bytes() for path in sources))
    folder.mkdir(parents=True, exist_ok=True)
    for other in parent.iterdir():
        if other != folder and other.is_dir():
            shutil.rmtree(other)
    return folder


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def _stored_or_checked(file: File, path: Path) -> Outcome:
    if not path.exists():
        text = json.dumps(_check(file)._asdict())
        with replacing(path) as temporary:
            temporary.write_text(text, "utf-8")
    return Outcome(**json.loads(path.read_text("utf-8")))


def _check(file: File) -> Outcome:
    arguments = file.program.arguments(file.kind, file.size, file.seed)
    try:
        check = triadyn.check(**arguments, rng=file.seed, workers=1, progress=False)
    except ValueError as error:
        return Outcome("refused", None, [], str(error))
    except Exception as error:
        error.add_note(f"while checking {file}")
        raise
    verdict = _VERDICTS[check.agree]
    return Outcome(verdict, check.p_value, check.causes, "", check.unexcluded, check.scope or "")
