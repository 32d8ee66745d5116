"""Records that compiled code takes by reference, like a struct in C.

A kernel has dozens of counters and arrays. numba could take them as a tuple, but it then passes
seven words for each array, counts references to it, and allows for negative indices. That doubles
the time to compile and leaves the hot loops short of registers. So we declare a record as a class::

    class Walk(Struct):
        count: int
        walkers: Int32s

    walk = Walk(walkers=100)  # count is 0, and walkers is a new array of 100 items

Compiled code can then read and assign ``walk.count`` and ``walk.walkers[i]``, and ask for
``len(walk.walkers)``. Such an array is always flat and takes no negative index. Its items are read
as int64, unless they are `UInt64s` or `Floats`.

To read the kernels you need only `Struct`. The rest of this file teaches numba the new types,
through its extension API.
"""

import inspect
import operator
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any, cast, get_args, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate

from fast.support.compiling import NO_ALLOCATION, helper
from refimpl.arrays import Array

Bytes = Annotated[Array, np.uint8]
UInt16s = Annotated[Array, np.uint16]
Int32s = Annotated[Array, np.int32]  # wide enough for the number of a node, link or cycle
Int64s = Annotated[Array, np.int64]
UInt64s = Annotated[Array, np.uint64]
Floats = Annotated[Array, np.float64]

_WORD, _INDEX = ir.IntType(64), ir.IntType(32)
_SCALARS = {int: types.int64, bool: types.boolean, float: types.float64}


class Struct:
    """A record whose fields are its annotations: numbers, arrays, and other structs.

    The constructor takes the fields as keywords. A number that is left out is 0. For an array, give
    either its contents or a length, which makes a new array that is not initialised.

    In memory a struct is a row of 64-bit words. A number takes one word, another struct one for its
    address, and an array two, for its address and its length.
    """

    def __init__(self, **values: Any) -> None:
        struct = cast(type, type(self))
        self._fields = fields = _layout(struct)
        if unknown := [name for name in values if name not in fields]:
            raise TypeError(f"{type(self).__name__} has no field {', '.join(unknown)}")
        self._numba_type_, blank_words, empty_arrays = _blank(struct)
        vars(self).update(empty_arrays)
        words: list[Any] = list(blank_words)
        for name, value in values.items():
            word, kind, dtype = fields[name]
            if dtype:
                sized = isinstance(value, (int, np.integer))
                value = np.empty(value, dtype) if sized else np.ascontiguousarray(value, dtype)
                words[word : word + 2] = value.ctypes.data, value.size
            elif isinstance(kind, StructType):
                words[word] = value.address
            else:
                words[word] = np.float64(value).view(np.int64) if kind is types.float64 else value
                continue
            setattr(self, name, value)  # this reference keeps the memory from being freed
        missing = [name for name in _inner_structs(struct) if name not in values]
        if missing:
            raise TypeError(f"{type(self).__name__} needs the field {', '.join(missing)}")
        self._words = np.array(words, np.int64)
        self.address = self._words.ctypes.data

    def read(self, name: str) -> int:
        """Return the value that compiled code has left in an integer field."""
        return int(self._words[self._fields[name][0]])

    def write(self, **values: int) -> None:
        """Assign to some integer fields."""
        for name, value in values.items():
            self._words[self._fields[name][0]] = value

    def __reduce__(self) -> Any:
        """Refuse to be copied or pickled."""
        raise TypeError("a struct holds addresses, so it cannot be copied")


@helper
def copy(source: Array, first: int, target: Array, at: int, count: int) -> None:
    """Copy `count` items, from the index `first` of `source` to the index `at` of `target`."""
    for i in range(count):
        target[at + i] = source[first + i]


def compile_method(method: Callable[..., Any], inline: bool = False) -> None:
    """Let compiled code call a method of a base class, and get the version of the subclass."""

    def choose(self: StructType, *arguments: Any) -> Any:
        return getattr(self.struct, method.__name__)

    choose.__signature__ = inspect.signature(method)  # type: ignore[attr-defined]
    options = {"forceinline": inline, **NO_ALLOCATION}
    extending.overload_method(StructType, method.__name__, jit_options=options, strict=False)(
        choose
    )


class StructType(types.Type):
    """numba's type for one class of struct. A value of it is the struct's address."""

    def __init__(self, struct: type) -> None:
        self.struct = struct
        super().__init__(f"{struct.__module__}.{struct.__name__}")


class _SpanType(types.Type):
    """numba's type for an array in a struct. A value of it is an address and a length."""

    def __init__(self, item: Any) -> None:
        self.item = item
        self.read_as = item if item in (types.uint64, types.float64) else types.int64
        super().__init__(f"span({item})")


@cache
def _layout(struct: type) -> dict[str, tuple[int, Any, Any]]:
    """Return for each field its first word, its numba type, and its dtype if it is an array."""
    layout, word = {}, 0
    for name, hint in get_type_hints(struct, include_extras=True).items():
        dtype = get_args(hint)[-1] if get_args(hint) else None
        kind = (
            _SpanType(numba.from_dtype(dtype)) if dtype else _SCALARS.get(hint) or StructType(hint)
        )
        layout[name] = word, kind, dtype
        word += 2 if dtype else 1
    return layout


@cache
def _blank(struct: type) -> tuple[StructType, list[int], dict[str, Array]]:
    """Return a struct's numba type, and the words and arrays that it has if no field is given."""
    layout = _layout(struct)
    arrays = {name: np.empty(0, dtype) for name, (_, _, dtype) in layout.items() if dtype}
    return StructType(struct), [0] * (len(layout) + len(arrays)), arrays


@cache
def _inner_structs(struct: type) -> list[str]:
    return [name for name, (_, kind, _) in _layout(struct).items() if isinstance(kind, StructType)]


extending.register_model(StructType)(extending.models.OpaqueModel)


@extending.register_model(_SpanType)
class _SpanModel(extending.models.StructModel):
    def __init__(self, manager: Any, span: _SpanType) -> None:
        members = [("items", types.CPointer(span.item)), ("length", types.int64)]
        super().__init__(manager, span, members)


@extending.unbox(StructType)
def _unbox(_: StructType, struct: Any, c: Any) -> Any:
    """Turn a Python struct into its address, when it is passed to compiled code."""
    address = c.pyapi.object_getattr_string(struct, "address")
    pointer = c.pyapi.long_as_voidptr(address)
    c.pyapi.decref(address)
    return extending.NativeValue(pointer)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    """Tell numba the type of ``struct.field``."""

    key = StructType

    def generic_resolve(self, owner: StructType, name: str) -> Any:
        return _layout(owner.struct).get(name, (0, None))[1]


def _field(context: Any, builder: Any, owner: StructType, struct: Any, name: str) -> Any:
    """Return a field's address, the type that is stored there, and the field's own type."""
    word, kind, _ = _layout(owner.struct)[name]
    stored = types.int64 if kind == types.boolean else kind
    address = builder.gep(builder.bitcast(struct, _WORD.as_pointer()), [_WORD(word)], inbounds=True)
    return builder.bitcast(address, context.get_value_type(stored).as_pointer()), stored, kind


@extending.lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, owner: StructType, struct: Any, name: str) -> Any:
    """Generate the code for reading ``struct.field``."""
    address, stored, kind = _field(context, builder, owner, struct, name)
    if isinstance(kind, _SpanType):
        parts = (builder.gep(address, [_INDEX(0), _INDEX(part)]) for part in range(2))
        return cgutils.make_anonymous_struct(builder, [_fixed(builder, part) for part in parts])
    value = _fixed(builder, address) if isinstance(kind, StructType) else builder.load(address)
    return context.cast(builder, value, stored, kind)


def _fixed(builder: Any, address: Any) -> Any:
    """Load a word that compiled code never assigns, so that a loop need read it only once."""
    value = builder.load(address)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@extending.lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    """Generate the code for assigning to ``struct.field``."""
    address, stored, _ = _field(context, builder, signature.args[0], arguments[0], name)
    builder.store(context.cast(builder, arguments[1], signature.args[1], stored), address)


def _item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Return the address of an item. With NUMBA_BOUNDSCHECK=1, a bad index raises IndexError."""
    index = context.cast(builder, arguments[1], signature.args[1], types.int64)
    if context.enable_boundscheck:
        cgutils.do_boundscheck(context, builder, index, builder.extract_value(arguments[0], 1))
    return builder.gep(builder.extract_value(arguments[0], 0), [index], inbounds=True)


# Each operation on an array needs two functions: one gives numba the type of its result, and the
# other generates its code.


@extending.type_callable(operator.getitem)
def _type_get_item(_: Any) -> Any:
    return lambda span, index: span.read_as if isinstance(span, _SpanType) else None


@extending.lower_builtin(operator.getitem, _SpanType, types.Integer)
def _get_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    span = signature.args[0]
    value = builder.load(_item(context, builder, signature, arguments))
    return context.cast(builder, value, span.item, span.read_as)


@extending.type_callable(operator.setitem)
def _type_set_item(_: Any) -> Any:
    return lambda span, index, value: types.none if isinstance(span, _SpanType) else None


@extending.lower_builtin(operator.setitem, _SpanType, types.Integer, types.Any)
def _set_item(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    value = context.cast(builder, arguments[2], signature.args[2], signature.args[0].item)
    builder.store(value, _item(context, builder, signature, arguments))
    return context.get_dummy_value()


@extending.type_callable(len)
def _type_length(_: Any) -> Any:
    return lambda span: types.int64 if isinstance(span, _SpanType) else None


@extending.lower_builtin(len, _SpanType)
def _length(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.extract_value(arguments[0], 1)


@extending.intrinsic
def prefetch(_context: Any, span: Any, _index: Any) -> Any:
    """Ask the processor to start loading an item of an array that will be read soon."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # A prefetch never faults, so its index may lie past the end and is not checked.
        item = builder.gep(builder.extract_value(arguments[0], 0), [arguments[1]])
        address = builder.bitcast(item, cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [address.type, _INDEX, _INDEX, _INDEX])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        for_reading, in_every_cache, as_data = _INDEX(0), _INDEX(3), _INDEX(1)
        builder.call(function, [address, for_reading, in_every_cache, as_data])
        return context.get_dummy_value()

    return types.none(span, types.int64), generate
