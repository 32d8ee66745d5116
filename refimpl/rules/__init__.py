"""The rules of the dynamics, and what they have in common.

Under every rule, an *attempt* has three steps:

1. Pick a k-cycle, by default uniformly at random. Some rules pick a link instead.
2. Propose one link of that cycle, or none, depending on the cycle's signs.
3. Accept or reject the flip of that link, depending on how it would change the number of frustrated
   cycles in the whole graph.

The paper's `local` rule accepts every flip. The `constrained` rule rejects those that add
frustration. The `thermal` rules pick links. A user's own rule becomes a `table`.
"""

from collections.abc import Sequence


def is_frustrated(signs: Sequence[int]) -> bool:
    """Return whether a cycle with these signs has an odd number of negative links."""
    return signs.count(-1) % 2 == 1


class Rule:
    """The base class of all rules.

    The reference, the compiled kernels and the exact chain all take their probabilities from the
    two methods below, so a new rule runs in all three.
    """

    picks_cycles = True  # if False, an attempt picks a link and proposes it, with no `proposal`

    def proposal(self, signs: Sequence[int]) -> list[float]:
        """Return for each link of a picked cycle the probability that it is proposed.

        If these add up to less than 1, the rest is the probability that the attempt is idle.
        """
        raise NotImplementedError

    def acceptance(self, change: int) -> float:
        """Return the probability of accepting a flip that adds `change` frustrated cycles."""
        return 1.0


def signs_in(pattern: int, k: int) -> tuple[int, ...]:
    """Return the signs of a k-cycle, from a `pattern` whose bit i is 1 if link i is negative."""
    return tuple(-1 if pattern >> side & 1 else 1 for side in range(k))


def proposal_table(rule: Rule, k: int) -> list[list[float]]:
    """Return the rule's proposal for each of the 2^k patterns."""
    return [rule.proposal(signs_in(pattern, k)) for pattern in range(2**k)]
