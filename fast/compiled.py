"""How every kernel is compiled: cached, and free of the GIL so that threads share the work."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload, register_jitable

if numba.config.DISABLE_JIT:
    raise ValueError("NUMBA_DISABLE_JIT is set, but triadyn's kernels only run compiled: unset it")

Function = TypeVar("Function", bound=Callable[..., Any])

STEPS_A_CALL = 2**22  # compiled code ignores Ctrl-C, so it returns after this much work

_SOURCE_DIGEST = zlib.crc32(
    b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
)
# Without numba's runtime a function cannot allocate, and so counts no references to its arrays.
BARE = {"error_model": "numpy", "_nrt": False}


def compiled(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """A function that Python calls."""
    # numba's cache misses edits to callees in other files, so name it after all of them.
    function.__qualname__ += f"_{_SOURCE_DIGEST:08x}"
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no writable folder for the cache
        return numba.njit(**options)(function)


def bare(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that Python calls, and that allocates nothing."""
    return compiled(function, **BARE)


def helper(function: Function) -> Function:
    """A function that compiled code calls. It allocates nothing."""
    register_jitable(**BARE)(function)
    return function


def inlined(function: Function) -> Function:
    """A helper that is copied into its callers."""
    register_jitable(forceinline=True, **BARE)(function)
    return function


def specialised(function: Function, inline: bool = False) -> Function:
    """A helper that is compiled anew for each constant it is given, so that its loops unroll."""
    options = {"forceinline": inline, **BARE}
    overload(function, options, strict=False, prefer_literal=True)(lambda *arguments: function)
    return function


def specialised_inline(function: Function) -> Function:
    return specialised(function, inline=True)


@intrinsic
def seldom(_context: Any, _condition: Any) -> Any:
    """The condition, with word to the compiler that it is seldom true."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flag = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [flag], ir.FunctionType(flag, [flag, flag])
        )
        return builder.call(expect, [arguments[0], flag(0)])

    return numba.boolean(numba.boolean), generate
