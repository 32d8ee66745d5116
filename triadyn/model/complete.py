"""The all-to-all graph, whose links and cycles are counted rather than listed."""

import math
from fractions import Fraction

import numpy as np

from refimpl.arrays import Array
from refimpl.cycles import check_budget
from triadyn.common import checks
from triadyn.model.counting import within_budget
from triadyn.model.topology import Topology, surviving

_LISTED_ONCE = 10**5  # with more cycles, each diluted graph is searched by itself


class Complete(Topology):
    """Its links are numbered (0, 1), (0, 2), ... (1, 2), ..."""

    kind = "complete"

    @classmethod
    def named(cls, _kind: str, size: int) -> "Complete":
        return cls(checks.integer("size", size, least=2), math.comb(size, 2))

    def ends_of(self, links: Array) -> Array:
        first = np.arange(self.nodes)
        row_starts = first * (2 * self.nodes - first - 1) // 2
        u = np.searchsorted(row_starts, links, side="right") - 1
        return np.stack([u, links - row_starts[u] + u + 1], axis=1, dtype=np.int32)

    @property
    def geometry(self) -> str:
        return f"{self.nodes} nodes, all linked"

    def count_cycles(self, k: int, budget: float) -> int:
        return self.known(("count", k), lambda: math.perm(self.nodes, k) // (2 * k))

    def cycles_held(self, k: int, keep: float, budget: float) -> tuple[int, int]:
        cycles = self.count_cycles(k, budget)
        kept = within_budget(surviving(cycles, k, keep), k, budget)
        return cycles if cycles <= _LISTED_ONCE else kept, kept

    def cycles_among(self, kept: Array, k: int, budget: float) -> Array:
        if self.count_cycles(k, budget) <= _LISTED_ONCE:
            return super().cycles_among(kept, k, math.inf)
        return Topology.of(self.nodes, self.ends_of(kept)).cycles(k, budget)

    def is_flat(self, k: int, budget: float) -> bool:
        return False

    def check_cycles(self, k: int, keep: float, budget: float) -> None:
        mean_paths = math.perm(self.nodes, k) * Fraction(keep) ** max(k - 1, 3)
        check_budget(float(min(mean_paths, Fraction(10**300))), k, budget)

    def links_held(self, keep: float) -> int:
        return self.links if keep == 1 else int(self.links * Fraction(keep)) + self.nodes
