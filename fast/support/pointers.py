"""Calls from one compiled function to another through its address, like a function pointer in C.

numba normally copies a function into every caller, and compiles it again there. A function that is
called through its address is compiled by itself, only if it is used, and once for all its callers.
"""

from functools import cache
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from fast.support.structs import StructType


@cache
def address_of(function: Any, first: type, second: type) -> int:
    """Compile a function, and return its address.

    The function must take two structs, of the classes `first` and `second`, and return a bool.
    """
    arguments = StructType(first), StructType(second)
    function.compile(arguments)
    result = function.overloads[arguments]
    assert isinstance(result.signature.return_type, types.Boolean)
    return int(result.library.get_pointer_to_function(result.fndesc.llvm_func_name))


@intrinsic
def call_at(_context: Any, _function: Any, first: Any, second: Any) -> Any:
    """Call the function at an address with two structs, and return its result.

    Compiled code writes ``call_at(address, first, second)``, and numba supplies `_context`. The
    first struct may be given by its address, so that the caller need not know its class.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        convention, structs = context.call_conv, (second, second)  # all structs are passed alike
        kind = convention.get_function_type(types.boolean, structs)
        function = builder.inttoptr(arguments[0], kind.as_pointer())
        values = list(arguments[1:])
        if not isinstance(first, StructType):
            values[0] = builder.inttoptr(values[0], cgutils.voidptr_t)
        # numba reports an exception in `status`, and we pass it on to our own caller.
        status, flag = convention.call_function(builder, function, types.boolean, structs, values)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return flag

    return types.boolean(types.int64, first, second), generate
