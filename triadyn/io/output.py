"""Writing files so that a failure loses nothing.

A path is checked before a long computation starts, and a file is written under a temporary name and
renamed once it is complete.
"""

import os
import secrets
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

PathLike = str | os.PathLike[str]


def writable(path: PathLike, suffixes: Collection[str] = ()) -> Path:
    """Return the path after checking that it can be written, and ends in one of any `suffixes`."""
    path = Path(path)
    if suffixes and path.suffix.lower() not in suffixes:
        raise ValueError(f"cannot write {path}: its name must end in {', '.join(suffixes)}")
    try:
        if path.is_dir():
            raise ValueError(f"cannot write {path}: it is a folder")
        if path.exists() and not os.access(path, os.W_OK):
            raise ValueError(f"cannot write {path}: it is read-only")
        if not _is_device(path):
            probe = _temporary_name(path.resolve())
            probe.touch()
            probe.unlink()
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}; choose another place") from None
    return path


def writable_folder(path: PathLike) -> Path:
    """Create the folder if it is missing, check that it can be written in, and return its path."""
    path = Path(path)
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(f"cannot make the folder {path}: {error.strerror}") from None
    if not os.access(path, os.W_OK):
        raise ValueError(f"cannot write in the folder {path}: it is read-only")
    return path


@contextmanager
def replacing(path: Path, scratch: Path | None = None) -> Iterator[Path]:
    """Yield a temporary path to write to, and rename that file to `path` if the block succeeds.

    The temporary file lies beside `path`, or in the folder `scratch` if one is given.
    """
    if _is_device(path):
        yield path
        return
    target = path.resolve()
    temporary = _temporary_name(scratch / path.name if scratch else target)
    try:
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise OSError(
            error.errno,
            f"cannot write {path}: {error.strerror}; what was stored before is intact",
        ) from None
    finally:
        temporary.unlink(missing_ok=True)


def _is_device(path: Path) -> bool:
    """Return whether this is a pipe or a device like /dev/stdout, which a rename would destroy."""
    return path.exists() and not path.is_file()


def _temporary_name(path: Path) -> Path:
    """Return a random hidden name with the same folder and suffix."""
    return path.with_name(f".{secrets.token_hex(4)}{path.suffix}")
