"""A user's own rule, stored as its proposal for every pattern of signs."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from refimpl.rules import Rule


@dataclass(frozen=True)
class Table(Rule):
    """A rule that looks its proposals up, and accepts every flip."""

    rows: tuple[tuple[float, ...], ...]  # in the order of `proposal_table`

    def proposal(self, signs: Sequence[int]) -> list[float]:
        """Return the row for these signs."""
        pattern = sum(1 << side for side, sign in enumerate(signs) if sign < 0)
        return list(self.rows[pattern])

    def __str__(self) -> str:
        """Name the table by a checksum, so that a stored sweep can tell it from another."""
        text = " ".join(f"{probability:.12f}" for row in self.rows for probability in row)
        return f"own table {zlib.crc32(text.encode()):08x}"
