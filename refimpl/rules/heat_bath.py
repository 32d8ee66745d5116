"""The heat bath. Its stationary law is exp(sum over cycles of the product of their signs / T)."""

import math
from dataclasses import dataclass
from typing import Any

from refimpl.rules import Rule


@dataclass(frozen=True)
class HeatBath(Rule):
    """Pick a link, and make it +1 with the probability 1 / (1 + exp(-2h / T)).

    h sums, over the link's cycles, the product of their other links. With the link's sign s,
    s h is its balanced cycles less its frustrated ones, which is the `change` of a flip.

    >>> HeatBath(temperature=2).acceptance(0)
    0.5
    """

    temperature: float

    picks_cycles = False

    def acceptance(self, change: int) -> float:
        odds = math.exp(-2 * abs(change) / self.temperature)  # of the worse sign; cannot overflow
        return (odds if change > 0 else 1) / (1 + odds)

    def energy(self, frustrated: Any) -> Any:
        """A state with so many frustrated cycles weighs exp(-energy). Takes arrays too."""
        return 2 * frustrated / self.temperature
