"""How every kernel is compiled: cached, and free of the GIL so that threads share the work."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

STEPS_A_CALL = 2**22  # compiled code ignores Ctrl-C, so it returns after this much work

_SOURCE_DIGEST = zlib.crc32(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
)


def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
    # numba's cache misses edits to callees in other files, so name it after all of them.
    function.__qualname__ += f"_{_SOURCE_DIGEST:08x}"
    try:
        return numba.njit(nogil=True, error_model="numpy", cache=True)(function)
    except RuntimeError:  # no writable folder for the cache
        return numba.njit(nogil=True, error_model="numpy")(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper of the hot loops, compiled into its callers."""
    return numba.njit(inline="always", error_model="numpy")(function)
