"""What a user measured, and how it is held against our runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Columns
from triadyn.crosscheck.columns import Source
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.statistics.compare import (
    Distribution,
    Outcome,
    Values,
    compare,
    compare_mean,
)
from triadyn.model.description import Model

FEWEST_RUNS = 10  # behind a mean or a curve
_NOTHING = Outcome(math.nan, math.nan, None, math.nan, 0.0, 0.0)


@dataclass(frozen=True)
class Quantity:
    name: str
    values: Values  # by run, and perhaps by the times to average over; with an `error`, one mean
    ours: Callable[[Columns], Array]  # by run, and perhaps by two readings; NaN leaves a run out
    grid: str = ""  # which of a sample's grids the values lie on
    error: float | None = None
    runs: float | None = None  # behind the mean, if the file says so
    time: float | None = None  # on a curve
    where: str = ""  # in words
    exact: str = ""  # the exact law that applies, if there is one

    def theirs(self, sample: Sample) -> Values:
        values = self.values
        if self.error is None and self.grid in sample.grids:
            values = values.on_grid(sample.grids[self.grid])
            if self.grid != "time":  # 1 - a share is not a share, to the last bit
                values = Values(values.low - 1e-12, values.high + 1e-12)
        if values.low.ndim > 1:
            return Values(values.low.mean(axis=1), values.high.mean(axis=1))
        return values

    def readings(self, sample: Sample) -> list[Array]:
        both = self.table(sample)
        distinct = both.T[:1] if np.array_equal(both[:, 0], both[:, -1], True) else both.T
        return [each[~np.isnan(each)] for each in distinct]

    def table(self, sample: Sample) -> Array:
        values = np.asarray(self.ours(sample.columns), float)
        return values if values.ndim > 1 else values[:, None]

    @property
    def mean(self) -> float:
        return float(self.values.middle.mean())


@dataclass
class Point:
    """A model, and the user's measurements of it."""

    model: Model
    quantities: list[Quantity]
    times: list[float] = field(default_factory=list)

    def runs_behind(self, sample: Sample) -> list[float]:
        """By quantity. Where a file gives only errors, our spread tells how many runs they need."""
        implied: dict[str, list[float]] = {each.name: [] for each in self.quantities}
        for each in self.quantities:
            if each.error and len(ours := each.readings(sample)[0]) and ours.var() > 1e-20:
                implied[each.name].append(float(ours.var()) / each.error**2)
        pooled = [runs for column in implied.values() for runs in column] or [FEWEST_RUNS]
        return [
            len(each.values.low)
            if each.error is None
            else each.runs or float(np.median(implied[each.name] or pooled))
            for each in self.quantities
        ]

    def outcomes(
        self, sample: Sample, exact: dict[str, Distribution] | None = None
    ) -> list[Outcome]:
        outcomes = []
        for each, runs in zip(self.quantities, self.runs_behind(sample), strict=True):
            laws = [Distribution.of(ours) for ours in each.readings(sample) if len(ours) > 1]
            laws = [exact[each.exact]] if exact and each.exact in exact else laws
            theirs, runs = each.theirs(sample), max(runs, FEWEST_RUNS)
            found = (
                compare(theirs, law)
                if each.error is None
                else compare_mean(theirs, each.error, runs, law)
                for law in laws
            )
            outcomes.append(max(found, key=lambda outcome: outcome.p_value, default=_NOTHING))
        return outcomes

    def variances(self, base: Sample) -> tuple[Array, Array]:
        """By quantity: that of one run, erring on the large side, and that of the user's mean."""
        of_run, of_mean = [], []
        for each, runs in zip(self.quantities, self.runs_behind(base), strict=True):
            ours = each.readings(base)[0]
            own = each.theirs(base).middle.var() if each.error is None else each.error**2 * 10
            of_run.append(max(own, ours.var() if len(ours) else 0, 1e-18))
            is_known = each.error is not None and each.error > 0
            of_mean.append((each.error or 0) ** 2 if is_known else of_run[-1] / runs)
        return np.array(of_run), np.array(of_mean)

    def misfit(self, sample: Sample, variances: tuple[Array, Array]) -> float:
        """The largest gap between means, in standard errors: rough, and quick."""
        worst = 0.0
        for each, of_run, of_mean in zip(self.quantities, *variances, strict=True):
            low, high, gaps = each.values.low.mean(), each.values.high.mean(), []
            for ours in (ours for ours in each.readings(sample) if len(ours) > 1):
                variance = of_mean + max(of_run, ours.var()) / len(ours)
                gaps.append(max(low - ours.mean(), ours.mean() - high) / math.sqrt(variance))
            worst = max(worst, min(gaps, default=0.0))
        return worst


@dataclass
class Evidence:
    """A user's table, means or curve."""

    source: Source
    subject: str
    points: list[Point]
    notes: list[str]
    fewest: int  # runs, for a verdict of agreement
    has_cut_runs: bool = False
