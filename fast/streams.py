"""Random numbers. A kernel's stream is the four words of an SFC64 generator, held by its run."""

import hashlib
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types, uint64
from numba.extending import intrinsic

from fast.compiled import compiled, inlined
from refimpl.record import Array


class NamedStreams:
    """Independent generators by name, several times cheaper than a SeedSequence each.

    One generator is reused, so each call ends the stream before it.
    """

    def __init__(self) -> None:
        self._bits = np.random.SFC64(0)
        self._generator = np.random.Generator(self._bits)
        self._state: Any = self._bits.state

    def __call__(self, name: str) -> np.random.Generator:
        digest = hashlib.blake2b(name.encode(), digest_size=32).digest()
        self._state["state"]["state"] = np.frombuffer(digest, dtype="<u8")
        self._bits.state = self._state
        return self._generator


def new_stream(rng: np.random.Generator) -> Array:
    return np.asarray(rng.bit_generator.random_raw(4))


@intrinsic
def scale(_context: Any, _draw: Any, _bound: Any) -> Any:
    """Split a 64-bit draw into an integer below a bound, and a remainder to draw from again.

    These are the two halves of their 128-bit product, which numba cannot spell otherwise.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        halves = builder.trunc(builder.lshr(product, wide(64)), word), builder.trunc(product, word)
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(uint64, 2)(uint64, uint64), generate


@inlined
def load(stream: Array) -> Any:
    """The stream as a tuple, which a loop keeps in registers until it calls `store`."""
    return stream[0], stream[1], stream[2], stream[3]


@inlined
def store(stream: Array, state: Any) -> None:
    stream[0], stream[1], stream[2], stream[3] = state


@inlined
def draw(state: Any) -> Any:
    """64 random bits and the next state."""
    a, b, c, counter = state
    bits = a + b + counter
    rotated = c << uint64(24) | c >> uint64(40)
    return bits, (b ^ b >> uint64(11), c + (c << uint64(3)), rotated + bits, counter + uint64(1))


@inlined
def unit(bits: Any) -> float:
    """A draw as a number in [0, 1)."""
    return np.int64(bits >> uint64(11)) * 2.0**-53


@compiled
def random_hostile(links: int, positive: float, stream: Array) -> Array:
    """A random start. At the usual share of 1/2, one draw serves 64 links."""
    hostile = np.empty(links + 63, np.bool_)
    state = load(stream)
    if positive == 0.5:
        for word in range((links + 63) // 64):
            bits, state = draw(state)
            for bit in range(64):
                hostile[64 * word + bit] = bits >> uint64(bit) & uint64(1)
    else:
        for link in range(links):
            bits, state = draw(state)
            hostile[link] = unit(bits) >= positive
    return hostile[:links]
