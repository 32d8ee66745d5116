"""The decorators that compile our functions with numba.

Python calls a function that is marked `compiled` or `compiled_without_allocation`. Such a function
is cached on disk, and releases the global interpreter lock so that threads can share the runs.
Compiled code calls the functions that are marked `helper`, `inlined` or `specialised`.
"""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.core import event
from numba.extending import intrinsic, overload, register_jitable

from fast.support.cache import keep_on_disk

if numba.config.DISABLE_JIT:
    raise ValueError("NUMBA_DISABLE_JIT is set, but triadyn's kernels only run compiled: unset it")

Function = TypeVar("Function", bound=Callable[..., Any])

# Compiled code cannot see Ctrl-C, so it returns to Python after this many steps. A step is a rough
# unit of work, about one access to an array, so a call lasts some tens of milliseconds.
STEPS_PER_CALL = 2**22

# Without numba's runtime ("nrt"), a function cannot create arrays. In return it does not count
# references to the arrays that it is given, which would dominate a short function. The error model
# "numpy" drops the test for a division by zero.
NO_ALLOCATION = {"error_model": "numpy", "_nrt": False}

_ONLY_ONCE = "compiling a kernel, which takes some seconds; this happens only once for each kernel"
_EVERY_TIME = (
    "compiling a kernel, which takes some seconds; to make this happen only once, set "
    "NUMBA_CACHE_DIR to a folder that can be written to"
)


class _Notice(event.Listener):
    """Log that one of our functions has to be compiled. `triadyn.common.progress` shows that."""

    def on_start(self, started: Any) -> None:
        is_kept = getattr(started.data["dispatcher"], "is_kept_on_disk", None)
        if is_kept is not None:
            logging.getLogger(__name__).info(_ONLY_ONCE if is_kept else _EVERY_TIME)

    def on_end(self, _ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())


def compiled(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile a function that Python calls."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    dispatcher.is_kept_on_disk = keep_on_disk(dispatcher)
    return dispatcher


def compiled_without_allocation(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls and that creates no array."""
    return compiled(function, **NO_ALLOCATION)


def helper(function: Function) -> Function:
    """Let compiled code call this function, which must create no array."""
    register_jitable(**NO_ALLOCATION)(function)
    return function


def inlined(function: Function) -> Function:
    """Make a helper whose body is copied into each caller, to save the cost of the call."""
    register_jitable(forceinline=True, **NO_ALLOCATION)(function)
    return function


def specialised(function: Function, inline: bool = False) -> Function:
    """Make a helper that is compiled separately for each constant that it is called with.

    A call with ``k=3`` written out thus gets a version whose loops over k are unrolled.
    """
    options = {"forceinline": inline, **NO_ALLOCATION}
    overload(function, options, strict=False, prefer_literal=True)(lambda *arguments: function)
    return function


def specialised_inline(function: Function) -> Function:
    """Make a helper that is both `specialised` and `inlined`."""
    return specialised(function, inline=True)


@intrinsic
def unlikely(_context: Any, _condition: Any) -> Any:
    """Return the condition, and tell the compiler to lay the code out for it being false."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flag = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [flag], ir.FunctionType(flag, [flag, flag])
        )
        return builder.call(expect, [arguments[0], flag(0)])

    return numba.boolean(numba.boolean), generate
