"""How every kernel is compiled: cached, and free of the GIL so that threads share the work."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from llvmlite import ir
from numba.extending import intrinsic, overload, register_jitable

from fast.support.cache import keep_on_disk

if numba.config.DISABLE_JIT:
    raise ValueError("NUMBA_DISABLE_JIT is set, but triadyn's kernels only run compiled: unset it")

Function = TypeVar("Function", bound=Callable[..., Any])

STEPS_PER_CALL = 2**22  # compiled code ignores Ctrl-C, so it returns after this much work

# Without numba's runtime a function cannot allocate, and so counts no references to its arrays.
NO_ALLOCATION = {"error_model": "numpy", "_nrt": False}


def compiled(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """A function that Python calls."""
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    keep_on_disk(dispatcher)
    return dispatcher


def compiled_without_allocation(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that Python calls, and that allocates nothing."""
    return compiled(function, **NO_ALLOCATION)


def helper(function: Function) -> Function:
    """A function that compiled code calls. It allocates nothing."""
    register_jitable(**NO_ALLOCATION)(function)
    return function


def inlined(function: Function) -> Function:
    """A helper that is copied into its callers."""
    register_jitable(forceinline=True, **NO_ALLOCATION)(function)
    return function


def specialised(function: Function, inline: bool = False) -> Function:
    """A helper that is compiled anew for each constant it is given, so that its loops unroll."""
    options = {"forceinline": inline, **NO_ALLOCATION}
    overload(function, options, strict=False, prefer_literal=True)(lambda *arguments: function)
    return function


def specialised_inline(function: Function) -> Function:
    return specialised(function, inline=True)


@intrinsic
def unlikely(_context: Any, _condition: Any) -> Any:
    """The condition, with word to the compiler that it is seldom true."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        flag = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [flag], ir.FunctionType(flag, [flag, flag])
        )
        return builder.call(expect, [arguments[0], flag(0)])

    return numba.boolean(numba.boolean), generate
