"""Compiled kernels are kept on disk, so that only the first run has to wait for the compiler.

numba's own cache is unsafe for us in three ways. All signatures of a function share one index, so
two processes that write at once can leave it pointing at the wrong machine code. It does not notice
an edit to a function that is compiled in from another file. And it fails on a damaged file or a
full disk.

Here each signature has a file of its own, whose name is a hash of everything that the machine code
depends on. Processes that write to the same name therefore write equivalent code, and the order of
their writes does not matter. A file that cannot be read or written only costs a compilation.
"""

import hashlib
import pickle
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache

import fast
import refimpl

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@cache
def source_digest() -> str:
    """Return a hash of every source file that a kernel could compile in."""
    digest = hashlib.sha256()
    for package in (fast, refimpl):
        for path in sorted(Path(package.__path__[0]).rglob("[!.]*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()


class FileForEachSignature:
    """Store the compiled versions of one function, in place of numba's index and data files.

    A file holds a checksum and then the pickled machine code. The checksum covers the file's name
    too, so a file that was renamed is never taken for another signature.
    """

    def __init__(self, folder: Path, function_name: str) -> None:
        self._folder = folder
        self._function_name = function_name
        self._sources = source_digest()

    def load(self, key: Any) -> Any:
        """Return what was saved under numba's `key`, or None if it is missing or damaged."""
        path = self._path(key)
        try:
            stored = path.read_bytes()
        except OSError:
            return None
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        return pickle.loads(content) if checksum == _checksum(path, content) else None

    def save(self, key: Any, compiled_code: Any) -> None:
        """Write the file under a temporary name and rename it, so that no reader sees a part."""
        path = self._path(key)
        content = numba.core.serialize.dumps(compiled_code)
        temporary = path.with_suffix(f".{uuid.uuid4().hex[:16]}.tmp")
        try:
            temporary.write_bytes(_checksum(path, content) + content)
            temporary.replace(path)
        finally:
            temporary.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        # numba's key holds the argument types and the processor's features.
        compiler = numba.__version__, llvmlite.__version__, bool(numba.config.BOUNDSCHECK)
        digest = hashlib.sha256(repr((key, compiler, self._sources)).encode()).hexdigest()
        return self._folder / f"{self._function_name}.{digest[:24]}.nbc"


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


class KernelCache(FunctionCache):
    """Use numba's choice of folder and its serialisation, with our own files."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = FileForEachSignature(Path(self.cache_path), self._impl.filename_base)

    def save_overload(self, signature: Any, compiled_code: Any) -> None:
        """Save the code if the disk takes it. The run goes on either way."""
        with suppress(OSError):
            super().save_overload(signature, compiled_code)


def keep_on_disk(dispatcher: Any) -> bool:
    """Give a numba function our cache, and return whether there is a folder to write it to."""
    try:
        dispatcher._cache = KernelCache(dispatcher.py_func)
    except RuntimeError:  # numba's way to say that it found no such folder
        return False
    return True
