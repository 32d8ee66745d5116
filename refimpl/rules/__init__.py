"""What a rule is. An attempt picks something, proposes a link, and may flip it."""

from collections.abc import Sequence


def is_frustrated(signs: Sequence[int]) -> bool:
    """A cycle is frustrated when it has an odd number of negative links."""
    return signs.count(-1) % 2 == 1


class Rule:
    """Every engine takes its probabilities from these two methods, and holds none of its own."""

    picks_cycles = True  # an attempt picks a k-cycle uniformly; else it proposes any link

    def proposal(self, signs: Sequence[int]) -> list[float]:
        """For each link of a picked cycle, the probability that it is proposed.

        What is missing to 1 is the probability that the attempt is idle.
        """
        raise NotImplementedError

    def acceptance(self, change: int) -> float:
        """The probability of a proposed flip that would add `change` frustrated cycles."""
        return 1.0


def signs_in(pattern: int, k: int) -> tuple[int, ...]:
    """The signs around a cycle, where bit i of `pattern` is 1 if link i is negative."""
    return tuple(-1 if pattern >> side & 1 else 1 for side in range(k))


def proposal_table(rule: Rule, k: int) -> list[list[float]]:
    """The rule's proposal for each of the 2^k patterns."""
    return [rule.proposal(signs_in(pattern, k)) for pattern in range(2**k)]
