"""The local rule: equations (1) and (13) of the paper, for cycles of any length."""

from collections.abc import Sequence


def is_frustrated(negatives: int) -> bool:
    """A cycle is frustrated when it has an odd number of negative links."""
    return negatives % 2 == 1


def chance_to_flip_negative(negatives: int, k: int, p: float) -> float:
    """Probability that a frustrated k-cycle is repaired by flipping a negative link.

    Otherwise a positive link is flipped; a cycle that has none has no choice.
    """
    return 1.0 if negatives == k else p


def flip_probabilities(signs: Sequence[int], p: float) -> list[float]:
    """For each link of a picked cycle, the probability that it is the one flipped.

    >>> flip_probabilities([-1, 1, 1], p=0.5)
    [0.5, 0.25, 0.25]
    >>> flip_probabilities([-1, -1, 1], p=0.5)
    [0.0, 0.0, 0.0]
    """
    k, negatives = len(signs), signs.count(-1)
    if not is_frustrated(negatives):
        return [0.0] * k
    chance = chance_to_flip_negative(negatives, k, p)
    return [chance / negatives if sign < 0 else (1 - chance) / (k - negatives) for sign in signs]
