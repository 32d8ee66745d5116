"""The heat bath, also known as Glauber dynamics.

The energy H of a state is minus the sum, over all k-cycles, of the product of their signs. The rule
obeys detailed balance, so its stationary distribution is Boltzmann's, proportional to exp(-H / T).
It never freezes.
"""

import math
from dataclasses import dataclass
from typing import Any

from refimpl.rules import Rule


@dataclass(frozen=True)
class HeatBath(Rule):
    """Pick a link, and make it +1 with the probability 1 / (1 + exp(-2h / T)).

    The local field h is the sum, over the cycles through the link, of the product of their other
    signs. If the link has the sign s, then s h is the number of its balanced cycles minus the
    number of its frustrated ones. That is just the `change` that a flip would make.

    >>> HeatBath(temperature=2).acceptance(0)
    0.5
    """

    temperature: float

    picks_cycles = False

    def acceptance(self, change: int) -> float:
        """Return 1 / (1 + exp(2 change / T)), in a form that cannot overflow."""
        odds = math.exp(-2 * abs(change) / self.temperature)  # of the sign with the higher energy
        return (odds if change > 0 else 1) / (1 + odds)

    def energy(self, frustrated: Any) -> Any:
        """Return H / T, up to a constant, for one or more numbers of frustrated cycles."""
        return 2 * frustrated / self.temperature
