"""Constrained dynamics (Antal, Krapivsky and Redner): frustration never grows."""

from collections.abc import Sequence
from dataclasses import dataclass

from refimpl.rules import Rule, is_frustrated


@dataclass(frozen=True)
class Constrained(Rule):
    """Propose any link of a frustrated cycle. Flip it if that helps; toss a coin for a tie."""

    def proposal(self, signs: Sequence[int]) -> list[float]:
        return [is_frustrated(signs) / len(signs)] * len(signs)

    def acceptance(self, change: int) -> float:
        return 1.0 if change < 0 else 0.5 if change == 0 else 0.0
