"""A log under one rule: how likely each flip was, and tests of the choices made."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import special, stats

from fast.crosscheck import logs as kernel
from fast.support.compiling import STEPS_PER_CALL
from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Variant
from triadyn.crosscheck.logs.reading import Log
from triadyn.model.description import Model

Row = dict[str, Any]  # of `Check.comparisons`

_TALLIES = {
    kernel.NEGATIVE: "a negative link flips",
    kernel.LOWERS: "frustration falls",
    kernel.KEEPS: "frustration stays",
    kernel.RAISES: "frustration rises",
    kernel.AGAIN: "the last flip is undone",
    kernel.NEARBY: "beside the last flip",
    kernel.FAVOURITE: "a cycle repeats its choice",
    kernel.RIVAL: "a cycle varies its choice",
}


@dataclass(frozen=True)
class Replay:
    log: Log
    books: kernel.Books  # as they stand after the flips `made`
    made: int
    is_possible: bool  # else the next flip is not
    chances: Array  # of each flip, given that one happens
    rates: Array  # the chance of any flip in an attempt, before each
    idle: Array  # attempts before each; -1 where that is not known

    def likelihoods(self) -> Array:
        """The logarithm for each flip, with the wait for it."""
        waits = special.xlog1py(self.idle.clip(min=0), -self.rates) + np.log(self.rates)
        return np.log(self.chances) + np.where(self.idle < 0, 0, waits)

    def tests(self, rng: np.random.Generator) -> list[Row]:
        tallies, rows = self.books.tallies, []
        branches = {
            tally: f"cycle with {(tally - kernel.BRANCH) // 2} negative: a "
            f"{('positive', 'negative')[(tally - kernel.BRANCH) % 2]} link flips"
            for tally in range(kernel.BRANCH, tallies.shape[1])
        }
        for tally, name in (branches | _TALLIES).items():
            observed, expected, variance = tallies[:, tally]
            if variance > 1e-6 or abs(observed - expected) > 0.5:
                p_value = _bennett(abs(observed - expected), variance)
                rows.append(self._row(name, observed, expected, variance, 2 * p_value))
        return [*rows, self._of_links(), *self._of_waits(rng)]

    def _row(self, name: str, observed: float, expected: float, variance: float, p: float) -> Row:
        spread = np.sqrt(max(variance, 1e-12) * self.made)
        return {
            "observable": name,
            "runs": self.made,
            "mean": observed / self.made,
            "expected": expected / self.made,
            "effect": (observed - expected) / spread,
            "p_value": min(float(p), 1.0),
        }

    def _of_links(self) -> Row:
        """Chernoff's bound on each link's count, which finds links that are never picked."""
        expected = self.books.expected.clip(min=1e-300)
        observed = np.bincount(self.log.links[: self.made], minlength=len(expected))
        link = (surprise := special.kl_div(observed, expected)).argmax()
        p_value = 2 * len(expected) * np.exp(-surprise[link])
        counts = observed[link], expected[link], expected[link]
        return self._row("the link furthest from its share", *counts, p_value)

    def _of_waits(self, rng: np.random.Generator) -> list[Row]:
        """Each wait is geometric. Spread at random over its step, it becomes exponential."""
        idle, rates = self.idle[self.idle >= 0], self.rates[self.idle >= 0]
        if not (count := len(idle)):
            return []
        waits = -special.xlog1py(idle, -rates) - np.log1p(-rates * rng.random(count))
        of_mean = 2 * min(stats.gamma.cdf(waits.sum(), count), stats.gamma.sf(waits.sum(), count))
        shape = stats.kstest(-np.expm1(-waits), "uniform")
        row = {
            "observable": "attempts a flip",
            "runs": count,
            "mean": idle.mean() + 1,
            "expected": (1 / rates).mean(),
            "effect": min(waits.mean() - 1, 1e9),
            "distance": shape.statistic,
            "p_value": min(2 * min(of_mean, shape.pvalue), 1.0),
        }
        return [row]


def _bennett(gap: float, variance: float) -> float:
    """Bounds the chance that a sum of steps below 1 strays so far to one side of its expectation,
    even though each step's law depends on those before."""
    variance = max(variance, 1e-12)
    return float(np.exp(-special.kl_div(variance + gap, variance)))


def replay(
    log: Log,
    model: Model,
    variant: Variant,
    count: int,
    start: Array | None = None,
    is_timed: bool = True,
) -> Replay:
    """The first `count` flips, or those before an impossible one."""
    graph = model.topology
    tables = variant.tables(variant.model(model), graph)
    start = np.asarray(graph.given if start is None else start)
    books, count = kernel.new_books(tables, start), min(count, len(log))
    first_patterns, idle = books.pattern.copy(), np.full(count, -1)
    is_odd = log.links[:count] < 0
    if is_timed and log.flips.attempts is not None:
        idle = np.diff(log.flips.attempts[:count], prepend=0) - 1
        firsts = log.flips.starts[log.flips.starts < count]  # counted from 0 or from 1
        idle[firsts] = 0
        is_odd |= idle < 0
        idle[firsts] = -1
    made = int(is_odd.argmax()) if is_odd.any() else count
    notes, step = np.zeros((made, 2)), max(int(STEPS_PER_CALL / cost_of_flip(model)), graph.links)
    cuts = np.union1d(log.flips.starts[log.flips.starts <= made], [*range(0, made, step), made])
    for (begin, end), is_new in zip(
        pairwise([*cuts, made]), np.isin(cuts, log.flips.starts[:-1]), strict=True
    ):
        if is_new:
            books.is_negative[:], books.pattern[:] = start, first_patterns
        part = log.links[begin:end], log.picked[begin:end], notes[begin:end]
        if (done := begin + kernel.follow(tables, books, variant.habits.choice, *part)) < end:
            made = int(done)
            break
    picks = len(tables.cycles) if len(tables.proposal) else graph.links
    rates = (notes[:made, 1] / picks).clip(max=1 - 1e-15)
    return Replay(log, books, made, made == count, notes[:made, 0], rates, idle[:made])


def cost_of_flip(model: Model) -> float:
    """About how many cycles it touches."""
    cycles, links = model.topology.cycles(model.k, model.budget), model.topology.links
    through = model.topology.shared(
        ("through", model.k), lambda: np.bincount(cycles.ravel(), minlength=links).astype(float)
    )
    return 1 + float(through @ through) / max(cycles.size, 1)
