"""The local rule, which is equations (1) and (13) of the paper, for cycles of any length."""

from collections.abc import Sequence
from dataclasses import dataclass

from refimpl.rules import Rule, is_frustrated


def probability_to_flip_negative(negatives: int, k: int, p: float) -> float:
    """Return the probability that a frustrated k-cycle is repaired by flipping a negative link.

    Otherwise a positive link is flipped. A cycle that has no positive link has no choice.
    """
    return 1.0 if negatives == k else p


@dataclass(frozen=True)
class Local(Rule):
    """Repair the cycle that was picked, whatever that does to the others.

    >>> Local(p=0.5).proposal([-1, 1, 1])
    [0.5, 0.25, 0.25]
    >>> Local(p=0.5).proposal([-1, -1, 1])
    [0.0, 0.0, 0.0]
    """

    p: float

    def proposal(self, signs: Sequence[int]) -> list[float]:
        """Choose the sign to flip, and then one of the links with that sign uniformly."""
        k, negatives = len(signs), signs.count(-1)
        if not is_frustrated(signs):
            return [0.0] * k
        q = probability_to_flip_negative(negatives, k, self.p)
        return [q / negatives if sign < 0 else (1 - q) / (k - negatives) for sign in signs]
