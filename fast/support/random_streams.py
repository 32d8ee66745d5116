"""Random numbers for the kernels, with an independent stream for each run.

numba's own generator belongs to a thread, so its results would depend on which thread makes which
run. Here a *stream* is an array of four 64-bit words, the state of an SFC64 generator (the same as
`numpy.random.SFC64`).

Streams form a tree. `root_key` turns the seed into the root, and `derive_stream` gives each run a
child of the root, and each purpose within the run a child of that. A run therefore never depends on
the runs before it, and taking a measurement never disturbs its flips.

A hot loop copies the stream into local variables, which the compiler keeps in registers::

    state = load_state(stream)
    for ...:
        bits, state = next_bits(state)
        cycle, bits = integer_below(bits, cycles)  # one draw picks a cycle,
        uniform = as_uniform(bits)                 # and decides what happens to it
    store_state(stream, state)
"""

import hashlib
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types, uint64
from numba.extending import intrinsic

from fast.support.compiling import helper, inlined
from refimpl.arrays import Array

STREAM_WORDS = 4
START, FLIPS, CLOCK, CENSUS, GRAPH = range(5)  # the purposes for which a run has a stream

# The kernels compare integers instead of floats. A `uniform` is a uniform random integer below
# CERTAIN, and an event of probability q happens when ``uniform < q * CERTAIN``.
UNIFORM_BITS = 63
CERTAIN = 2**UNIFORM_BITS

_GOLDEN_RATIO = 0x9E3779B97F4A7C15  # 2^64 divided by the golden ratio, and odd


def root_key(name: str) -> Array:
    """Return the root of a tree of streams. Different names give independent trees."""
    digest = hashlib.blake2b(name.encode(), digest_size=8 * STREAM_WORDS).digest()
    return np.frombuffer(digest, "<u8").copy()


@helper
def derive_stream(parent: Array, label: int, child: Array) -> None:
    """Write to `child` the stream that has this label among the children of `parent`.

    Each word is scrambled by the generator SplitMix64, whose shifts and multipliers these are.
    """
    for i in range(STREAM_WORDS):
        word = parent[i] + uint64(label) * uint64(_GOLDEN_RATIO)
        word = (word ^ word >> uint64(30)) * uint64(0xBF58476D1CE4E5B9)
        word = (word ^ word >> uint64(27)) * uint64(0x94D049BB133111EB)
        child[i] = word ^ word >> uint64(31)


@inlined
def load_state(stream: Array) -> Any:
    """Return the stream's state as a tuple."""
    return stream[0], stream[1], stream[2], stream[3]


@inlined
def store_state(stream: Array, state: Any) -> None:
    """Write a state back to its stream."""
    stream[0], stream[1], stream[2], stream[3] = state


@inlined
def next_bits(state: Any) -> Any:
    """Return 64 random bits and the next state, by one step of SFC64."""
    a, b, c, counter = state
    bits = a + b + counter
    rotated = c << uint64(24) | c >> uint64(40)
    return bits, (b ^ b >> uint64(11), c + (c << uint64(3)), rotated + bits, counter + uint64(1))


@intrinsic
def integer_below(_context: Any, _bits: Any, _bound: Any) -> Any:
    """Return a uniform integer below a bound, and the random bits that are left over.

    Read the 64 bits as a fraction in [0, 1) and multiply it by the bound. The whole part is the
    integer, and the fractional part is again uniform, with log2(bound) fewer good bits. They are
    the two halves of a 128-bit product, which numba can only express through LLVM.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        # An empty instruction puts both factors in registers. On AMD's Zen 3, a product that reads
        # one from memory can wait for unrelated work, which makes the hot loops twice as slow.
        kind = ir.FunctionType(ir.LiteralStructType([word, word]), [word, word])
        factors = builder.asm(kind, "", "=r,=r,0,1", arguments, side_effect=False)
        factors.attributes.add("readnone")
        one, other = (builder.zext(builder.extract_value(factors, i), wide) for i in range(2))
        product = builder.mul(one, other)
        halves = builder.trunc(builder.lshr(product, wide(64)), word), builder.trunc(product, word)
        return context.make_tuple(builder, signature.return_type, halves)

    return types.Tuple((types.int64, uint64))(uint64, types.int64), generate


@inlined
def as_uniform(bits: Any) -> Any:
    """Turn 64 random bits into a uniform integer below `CERTAIN`."""
    return bits >> uint64(1)


@inlined
def second_uniform(uniform: Any) -> Any:
    """Derive from a uniform integer that has made one decision another for a second decision.

    The first decision confines the integer to an interval. Multiplying by the golden ratio, and
    dropping the overflow, spreads any such interval evenly over the whole range again. With n
    values possible in the interval, a probability is off by about log(n) / n. Picking among a
    million cycles leaves n at about 10^12.
    """
    return as_uniform(uniform * uint64(_GOLDEN_RATIO))


@inlined
def unit_interval(bits: Any) -> float:
    """Turn 64 random bits into a number in [0, 1), using the 53 bits that a float holds."""
    return np.int64(bits >> uint64(11)) * 2.0**-53
