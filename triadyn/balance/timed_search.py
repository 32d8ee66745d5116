"""The slow part of `inspect`: the searches and the shuffles, with a time limit and progress."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from fast.observables import census
from refimpl.arrays import Array
from triadyn.balance.bounds import Bounds
from triadyn.balance.factions import Split
from triadyn.balance.frustration.search import search
from triadyn.balance.shuffling import Index, Shuffled, shuffled_signs
from triadyn.balance.stopping import Stopwatch
from triadyn.common.checks import warn
from triadyn.common.progress import Status
from triadyn.io.networks.network import Network
from triadyn.model.seeds import stream
from triadyn.model.topology import Topology

_MIN_SHUFFLES_SEARCHED = 20  # with fewer, no p-value is below 0.05


@dataclass
class TimedSearch:
    """The searches of one network and of its shuffles, which have one time limit together."""

    stopwatch: Stopwatch
    status: Status
    seed: int
    shuffles: int
    seconds: float
    index: Bounds | None = None  # of the network itself, once `best_split` has been called
    seconds_spent: float = 0  # on that index

    def best_split(self, network: Network) -> Split:
        """Search the network itself. If shuffles are to follow, leave half the time for them."""
        started = self.stopwatch.now()
        allowed = self.seconds / 2 if self.shuffles else self.seconds

        def should_continue(bounds: Bounds) -> bool:
            self.seconds_spent = self.stopwatch.now() - started
            self.status.text = f"frustration index {bounds.text()}; Ctrl-C gives the bounds so far"
            self.status.fraction = self.seconds_spent / allowed if 0 < allowed < math.inf else None
            return self.seconds_spent < allowed and not self.stopwatch.interrupted

        is_negative, nodes = network.signs() < 0, len(network.labels)
        rng = stream(f"search {self.seed}")
        self.index, sides = search(network.ends, is_negative, nodes, rng, should_continue)
        return Split(network, sides)

    def compare_with_shuffles(
        self, topology: Topology, is_negative: Array, cycles: Array
    ) -> Shuffled | None:
        """Compare the census, and the index if it was searched for, with those of the shuffles.

        Return None if no shuffle was asked for, or if Ctrl-C came before the first.
        """
        censuses = [
            census(cycles, signs) for signs in self._shuffles(is_negative, "counting cycles")
        ]
        if not censuses:
            return None
        index = None
        if self.index is not None:
            found = self._search_shuffles(topology, is_negative)
            if len(found) < self.shuffles and not self.stopwatch.interrupted:
                warn(
                    f"the time allowed the frustration index of {len(found)} of the "
                    f"{self.shuffles} shuffles: raise `seconds`"
                )
            if found:
                index = Index.of(self.index, found)
        observed = census(cycles, is_negative).tolist()
        return Shuffled.of(is_negative, self.seed, observed, np.array(censuses), index)

    def _shuffles(self, is_negative: Array, activity: str) -> Iterator[Array]:
        """Yield the same shuffles at every call, with progress, until Ctrl-C."""
        for done, signs in enumerate(shuffled_signs(is_negative, self.seed, self.shuffles)):
            if self.stopwatch.interrupted:
                return
            self.status.text = f"{activity} in shuffle {done + 1:,} of {self.shuffles:,}"
            self.status.fraction = done / self.shuffles
            yield signs

    def _search_shuffles(self, topology: Topology, is_negative: Array) -> list[Bounds]:
        """Bound the index of as many shuffles as the remaining time allows.

        Each gets an equal slice of the time that is left at its turn, so what the quick ones do not
        use goes to the others. Too short a slice gives bounds that say nothing, so there is a
        minimum, even if then only the first few shuffles are searched. If time remains after a
        pass, the shuffles that are not yet proved are searched again, at least twice as long.
        """
        stopwatch = self.stopwatch
        time_left = self.seconds - self.seconds_spent
        deadline = stopwatch.now() + time_left
        min_slice = min(self.seconds_spent, time_left / _MIN_SHUFFLES_SEARCHED)
        found: dict[int, Bounds] = {}
        unproved = set(range(self.shuffles))
        while unproved and deadline - stopwatch.now() > min_slice and not stopwatch.interrupted:
            waiting = len(unproved)
            longest_slice = min_slice  # the longest that did not suffice to prove an index
            for number, signs in enumerate(self._shuffles(is_negative, "searching")):
                time_left = deadline - stopwatch.now()
                if time_left <= min_slice / 2:
                    break
                if number not in unproved:
                    continue
                time_slice = min(max(time_left / waiting, min_slice), time_left)
                waiting -= 1
                rng = stream(f"search {self.seed} of shuffle {number}")
                new, _ = search(topology.ends, signs, topology.nodes, rng, self._timer(time_slice))
                if stopwatch.interrupted:
                    break
                old = found.get(number, new)
                found[number] = Bounds(max(old.lower, new.lower), min(old.upper, new.upper))
                if found[number].proved:
                    unproved.remove(number)
                else:
                    longest_slice = max(longest_slice, time_slice)
            min_slice = 2 * longest_slice
        return list(found.values())

    def _timer(self, seconds: float) -> Callable[[Bounds], bool]:
        """Make a `should_continue` for a search that may take this long from now."""
        deadline = self.stopwatch.now() + seconds
        return lambda _: self.stopwatch.now() < deadline and not self.stopwatch.interrupted
