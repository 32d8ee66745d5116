"""Random numbers. A stream is the four words of an SFC64 generator.

Streams form a tree: a key gives each run its own `derive_stream`, and that gives one for each purpose.
"""

import hashlib
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types, uint64
from numba.extending import intrinsic

from fast.support.compiling import helper, inlined
from refimpl.arrays import Array

START, FLIPS, CLOCK, CENSUS = range(4)  # the purposes


def root_key(name: str) -> Array:
    """The root of a tree of streams. Different names give independent trees."""
    return np.frombuffer(hashlib.blake2b(name.encode(), digest_size=32).digest(), "<u8").copy()


@intrinsic
def integer_below(_context: Any, _draw: Any, _bound: Any) -> Any:
    """Split a 64-bit draw into an integer below a bound, and a remainder to draw from again.

    These are the two halves of their 128-bit product, which numba cannot spell otherwise.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        # An empty instruction puts both factors in registers. On AMD's Zen 3, a product that reads
        # one from memory can wait for unrelated work, which made the hot loops twice as slow.
        kind = ir.FunctionType(ir.LiteralStructType([word, word]), [word, word])
        factors = builder.asm(kind, "", "=r,=r,0,1", arguments, side_effect=False)
        factors.attributes.add("readnone")
        one, other = (builder.zext(builder.extract_value(factors, i), wide) for i in range(2))
        product = builder.mul(one, other)
        halves = builder.trunc(builder.lshr(product, wide(64)), word), builder.trunc(product, word)
        return context.make_tuple(builder, signature.return_type, halves)

    return types.Tuple((types.int64, uint64))(uint64, types.int64), generate


@helper
def derive_stream(parent: Array, label: int, child: Array) -> None:
    """Make `child` the stream with this label under `parent`, by SplitMix64 on each word."""
    for i in range(4):
        word = parent[i] + uint64(label) * uint64(0x9E3779B97F4A7C15)
        word = (word ^ word >> uint64(30)) * uint64(0xBF58476D1CE4E5B9)
        word = (word ^ word >> uint64(27)) * uint64(0x94D049BB133111EB)
        child[i] = word ^ word >> uint64(31)


@inlined
def load_state(stream: Array) -> Any:
    """The stream as a tuple, which a loop keeps in registers until it calls `store_state`."""
    return stream[0], stream[1], stream[2], stream[3]


@inlined
def store_state(stream: Array, state: Any) -> None:
    stream[0], stream[1], stream[2], stream[3] = state


@inlined
def next_bits(state: Any) -> Any:
    """64 random bits and the next state."""
    a, b, c, counter = state
    bits = a + b + counter
    rotated = c << uint64(24) | c >> uint64(40)
    return bits, (b ^ b >> uint64(11), c + (c << uint64(3)), rotated + bits, counter + uint64(1))


@inlined
def unit_interval(bits: Any) -> float:
    """A draw as a number in [0, 1)."""
    return np.int64(bits >> uint64(11)) * 2.0**-53
