"""The two rules with a temperature: the heat bath (Glauber dynamics) and the Metropolis rule.

The Hamiltonian H is minus the sum, over all k-cycles, of the product of their signs. A flip that
adds `change` frustrated cycles raises it by 2 * change. Both rules pick a link, and obey detailed
balance with respect to the Boltzmann distribution, which is proportional to exp(-H / T). Neither
ever freezes. At T = 0 each is its limit for T -> 0.

The *local field* h of a link is the sum, over its cycles, of the product of their other signs. If
the link has the sign s, then s h is the number of its balanced cycles minus the number of its
frustrated ones, and that is just the `change` that its flip would make.
"""

import math
from dataclasses import dataclass
from typing import Any

from refimpl.rules import Rule


@dataclass(frozen=True)
class Thermal(Rule):
    """What the heat bath and the Metropolis rule share."""

    temperature: float

    picks_cycles = False

    def boltzmann_factor(self, change: int) -> float:
        """Return exp(-2 change / T), for a change that is not negative."""
        if self.temperature == 0:
            return 1.0 if change == 0 else 0.0
        return math.exp(-2 * change / self.temperature)

    def energy(self, frustrated: Any) -> Any:
        """Return H / T, up to a constant, for one or more numbers of frustrated cycles."""
        return 2 * frustrated / self.temperature


class HeatBath(Thermal):
    """Pick a link, and make it +1 with the probability 1 / (1 + exp(-2h / T)).

    >>> [HeatBath(temperature=0).acceptance(change) for change in (-1, 0, 1)]
    [1.0, 0.5, 0.0]
    """

    def acceptance(self, change: int) -> float:
        """Return 1 / (1 + exp(2 change / T)), in a form that cannot overflow."""
        odds = self.boltzmann_factor(abs(change))  # of the sign with the higher energy
        return (odds if change > 0 else 1) / (1 + odds)


class Metropolis(Thermal):
    """Pick a link, and flip its sign s with the probability min(1, exp(-2 s h / T)).

    >>> [Metropolis(temperature=0).acceptance(change) for change in (-1, 0, 1)]
    [1.0, 1.0, 0.0]
    """

    def acceptance(self, change: int) -> float:
        """Accept every flip that does not raise the energy, and others by Boltzmann's factor."""
        return self.boltzmann_factor(max(change, 0))
