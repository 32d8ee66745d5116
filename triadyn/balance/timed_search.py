"""The long work of `inspect`: the search and the shuffles, within the time and with progress."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from fast.observables import census
from refimpl.arrays import Array
from triadyn.balance.bounds import Bounds
from triadyn.balance.factions import Split
from triadyn.balance.frustration.search import search
from triadyn.balance.shuffling import Index, Shuffled, shuffled_signs
from triadyn.balance.stopping import Watch
from triadyn.common.checks import warn
from triadyn.common.progress import Status
from triadyn.io.networks.network import Network
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology

_FEWEST_SEARCHED = 20  # with fewer shuffles, no p-value is below 0.05


@dataclass
class Examination:
    watch: Watch
    status: Status
    seed: int
    shuffles: int
    seconds: float  # for all the searches together
    index: Bounds | None = None
    spent: float = 0  # on the network's own index

    def best_split(self, network: Network) -> Split:
        started, seconds = self.watch.now(), self.seconds / (2 if self.shuffles else 1)

        def go_on(bounds: Bounds) -> bool:
            self.spent = self.watch.now() - started
            self.status.text = f"frustration index {bounds.text()}; Ctrl-C gives the bounds so far"
            self.status.share = self.spent / seconds if 0 < seconds < math.inf else None
            return self.spent < seconds and not self.watch.interrupted

        graph = network.ends, network.signs() < 0, len(network.labels)
        self.index, sides = search(*graph, stream(f"search {self.seed}"), go_on)
        return Split(network, sides)

    def compare(self, topology: Topology, is_negative: Array, cycles: Array) -> Shuffled | None:
        """None if Ctrl-C came before the first shuffle."""
        censuses = [
            census(cycles, signs) for signs in self._shuffles(is_negative, "counting cycles")
        ]
        if not censuses:
            return None
        found = self._search_shuffles(topology, is_negative) if self.index else []
        if self.index and len(found) < self.shuffles and not self.watch.interrupted:
            warn(
                f"the time allowed the frustration index of {len(found)} of the {self.shuffles} "
                "shuffles: raise `seconds`"
            )
        index = Index.of(self.index, found) if self.index and found else None
        observed = census(cycles, is_negative).tolist()
        return Shuffled.of(is_negative, self.seed, observed, np.array(censuses), index)

    def _shuffles(self, is_negative: Array, work: str) -> Iterable[Array]:
        """The same ones at each call."""
        signs = shuffled_signs(is_negative, self.seed, self.shuffles)
        for done, each in enumerate(takewhile(lambda _: not self.watch.interrupted, signs)):
            self.status.text = f"{work} in shuffle {done + 1:,} of {self.shuffles:,}"
            self.status.share = done / self.shuffles
            yield each

    def _search_shuffles(self, topology: Topology, is_negative: Array) -> list[Bounds]:
        """They share the time left, and what the quick ones leave goes to the others.

        Too thin a share gives bounds that say nothing: it is better to search only the first few.
        """
        watch, left = self.watch, self.seconds - self.spent
        end, least = watch.now() + left, min(self.spent, left / _FEWEST_SEARCHED)
        found: dict[int, Bounds] = {}

        def go_on(_: Bounds) -> bool:
            return watch.now() < stop and not watch.interrupted

        unproved = set(range(self.shuffles))
        while unproved and end - watch.now() > least and not watch.interrupted:
            waiting, longest = len(unproved), least
            for number, signs in enumerate(self._shuffles(is_negative, "searching")):
                if (left := end - watch.now()) <= least / 2:
                    break
                if number not in unproved:
                    continue
                share = min(max(left / waiting, least), left)
                stop, waiting, longest = watch.now() + share, waiting - 1, max(longest, share)
                rng = stream(f"search {self.seed} of shuffle {number}")
                new, _ = search(topology.ends, signs, topology.nodes, rng, go_on)
                if not watch.interrupted:
                    old = found.get(number, new)
                    found[number] = Bounds(max(old.lower, new.lower), min(old.upper, new.upper))
                    unproved -= {number} if found[number].proved else set()
            least = 2 * longest
        return list(found.values())
