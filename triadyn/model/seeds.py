"""Seeds, and random streams by name."""

import hashlib
from numbers import Integral

import numpy as np

from triadyn.common import checks

Seed = int | np.random.Generator | np.random.SeedSequence | None


def seed_from(rng: Seed) -> int:
    """The integer that names all streams: `rng` itself, or one drawn from it."""
    if isinstance(rng, Integral):
        return checks.integer("rng", rng, least=0)
    try:
        return int(np.random.default_rng(rng).integers(2**53))  # exact in any JSON reader
    except TypeError:
        raise TypeError(f"`rng` must be a whole number or a numpy Generator, not {rng!r}") from None


def stream(name: str) -> np.random.Generator:
    """Streams of different names are independent."""
    digest = hashlib.blake2b(name.encode(), digest_size=16).digest()
    return np.random.default_rng(int.from_bytes(digest))
