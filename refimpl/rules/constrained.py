"""The constrained rule, under which the number of frustrated cycles never grows.

A run can end *jammed*, in a local minimum: some cycles are frustrated, but every flip that would
repair one frustrates more than it balances.

References
----------
T. Antal, P. L. Krapivsky and S. Redner, "Dynamics of social balance on networks", Phys. Rev. E 72,
036121 (2005).
"""

from collections.abc import Sequence
from dataclasses import dataclass

from refimpl.rules import Rule, is_frustrated


@dataclass(frozen=True)
class Constrained(Rule):
    """Flip a random link of a frustrated cycle, unless that adds frustration."""

    def proposal(self, signs: Sequence[int]) -> list[float]:
        """Propose each link of a frustrated cycle with the same probability."""
        k = len(signs)
        return [1 / k if is_frustrated(signs) else 0.0] * k

    def acceptance(self, change: int) -> float:
        """Accept a flip that lowers the frustration, and half of those that leave it unchanged."""
        if change == 0:
            return 0.5
        return 1.0 if change < 0 else 0.0
