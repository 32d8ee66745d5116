"""A rule given by its proposal for every pattern of signs. Each proposed flip is made."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from refimpl.rules import Rule


@dataclass(frozen=True)
class Table(Rule):
    rows: tuple[tuple[float, ...], ...]  # in the order of `proposal_table`

    def proposal(self, signs: Sequence[int]) -> list[float]:
        return list(self.rows[sum(1 << side for side, sign in enumerate(signs) if sign < 0)])

    def __str__(self) -> str:
        """Tells one table from another."""
        text = " ".join(f"{chance:.12f}" for row in self.rows for chance in row)
        return f"own table {zlib.crc32(text.encode()):08x}"
