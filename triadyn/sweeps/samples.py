"""Choosing the runs whose final states a sweep keeps, to check its observables on later.

Suppose that an observable asks whether the largest cluster exceeds a threshold, and the user later
changes the threshold. That shows only on the states between the old threshold and the new one. So,
for each size and each value of an observable, we first keep the runs with the least and the most of
each quantity that `_ranked` lists, such as the negative links. If the observable is a step function
of one of these, they are the runs next to its steps. A pseudo-random sample of all runs fills the
space that is left.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.batch import Columns
from triadyn.sweeps import digests
from triadyn.sweeps.points import Point, size_at

MAX_STATES = 1000
MAX_BYTES = 2**24
MIN_STATES = 4  # these are kept however large they are
# A run that is made again must give these columns of its stored row.
MEASURES = ("links", "negative", "largest", "clusters", "sum_squares", "flips")

_VALUES_PER_OBSERVABLE = 16  # at each size, extreme runs are kept for about this many values
_SURPLUS = 5  # a selection is thinned out when it holds this many times the samples to keep


@dataclass(frozen=True, eq=False)
class Sample:
    """A sample is one stored run, with its final state if that is known."""

    point: Point
    run: int
    measures: dict[str, int]  # the columns in MEASURES
    values: dict[str, float]  # by observable
    signs: str | None = None  # as `states.with_state` encodes them
    links: str | None = None  # likewise; None for a whole named lattice or complete graph

    @cached_property
    def key(self) -> str:
        """A text that identifies the run, and that sorts runs in pseudo-random order."""
        point = [(name, float(value)) for name, value in self.point]
        return digests.of_bytes(f"{point} {self.run}".encode())


def samples_in(rows: Columns, point: Point, observables: Collection[str]) -> Iterator[Sample]:
    """Yield a sample, without its state, for each row of a table of runs."""
    for row, run in enumerate(rows["run"].tolist()):
        measures = {name: int(rows[name][row]) for name in MEASURES}
        yield Sample(point, run, measures, {name: float(rows[name][row]) for name in observables})


class Selection:
    """A selection holds the most informative of the samples added to it, in bounded memory."""

    def __init__(self, samples: Iterable[Sample] = ()) -> None:
        self._samples: dict[str, Sample] = {}
        self._added_bytes = 0
        self.add(samples)

    def add(self, samples: Iterable[Sample]) -> None:
        """Offer more samples. One that is held already is replaced only if it lacks its state."""
        for sample in samples:
            held = self._samples.get(sample.key)
            if held is None or held.signs is None:
                self._samples[sample.key] = sample
                self._added_bytes += len(sample.signs or "") + len(sample.links or "")
            if len(self._samples) > _SURPLUS * MAX_STATES or self._added_bytes > MAX_BYTES:
                self.chosen()  # forgets the less informative ones

    def chosen(self) -> list[Sample]:
        """Return the samples to keep, most informative first, and forget the others."""
        by_size = defaultdict(list)
        for key in sorted(self._samples):
            by_size[size_at(self._samples[key].point)].append(self._samples[key])
        # The sizes take turns, so that each gets its best samples in before the space runs out.
        in_turns = zip_longest(*(_ranked(by_size[size]) for size in sorted(by_size)))
        kept = _within_limits(sample for sample in chain.from_iterable(in_turns) if sample)
        self._samples = {sample.key: sample for sample in kept}
        self._added_bytes = 0
        return kept


def _ranked(samples: list[Sample]) -> list[Sample]:
    """Move the samples next to an observable's steps to the front. All are of one size."""
    columns = {name: np.array([each.measures[name] for each in samples]) for name in MEASURES}
    links = columns["links"].clip(min=1)
    quantities = [columns["negative"], columns["negative"] / links, columns["largest"] / links]
    quantities += [columns[name] for name in ("largest", "clusters", "sum_squares", "links")]
    by_observable = [
        _rows_by_value(np.array([each.values[name] for each in samples]))
        for name in samples[0].values
    ]
    by_observable.sort(key=len)  # an observable with few values needs few states
    groups = list(chain.from_iterable(by_observable))
    extremes = [
        int(rows[find(quantity[rows])])
        for quantity in quantities
        for rows in groups
        for find in (np.argmin, np.argmax)
    ]
    return [samples[row] for row in dict.fromkeys([*extremes, *range(len(samples))])]


def _rows_by_value(values: Array) -> list[Array]:
    """Group the rows by value, for some values that span the range. NaN counts as one value."""
    distinct, ranks = np.unique(values, return_inverse=True)
    last = len(distinct) - 1
    # A function that is cut off at either end has its step between the two outermost values.
    ends = np.clip([0, last, 1, last - 1], 0, last)
    spread = np.linspace(0, last, _VALUES_PER_OBSERVABLE).round().astype(int)
    return [np.flatnonzero(ranks == rank) for rank in dict.fromkeys([*ends, *spread])]


def _within_limits(samples: Iterable[Sample]) -> list[Sample]:
    """Take the first samples that fit. A graph that several of them lie on is counted once."""
    kept: list[Sample] = []
    graphs: set[str | None] = set()
    used = 0
    for sample in samples:
        needed = len(sample.signs or "")
        if sample.links not in graphs:
            needed += len(sample.links or "")
        if used + needed <= MAX_BYTES or len(kept) < MIN_STATES:
            kept.append(sample)
            graphs.add(sample.links)
            used += needed
        if len(kept) == MAX_STATES:
            break
    return kept
