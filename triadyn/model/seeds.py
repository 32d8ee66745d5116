"""Seeds and named random streams.

Each stream is seeded by a hash of its name, such as that of one run of one model. What it yields
therefore depends neither on which worker asks for it nor on the order of the work.
"""

import hashlib
from numbers import Integral

import numpy as np

from triadyn.common import checks

Seed = int | np.random.Generator | np.random.SeedSequence | None

_SEED_LIMIT = 2**53  # a smaller integer is exact even in a JSON reader that uses floats


def seed_from(rng: Seed) -> int:
    """Return the integer seed of a command: either `rng` itself, or one drawn from it."""
    if isinstance(rng, Integral):
        return checks.integer("rng", rng, least=0)
    try:
        return int(np.random.default_rng(rng).integers(_SEED_LIMIT))
    except TypeError:
        raise TypeError(f"`rng` must be a whole number or a numpy Generator, not {rng!r}") from None


def stream(name: str) -> np.random.Generator:
    """Return the generator of this name. Streams of different names are independent."""
    digest = hashlib.blake2b(name.encode(), digest_size=16).digest()
    return np.random.default_rng(int.from_bytes(digest))
