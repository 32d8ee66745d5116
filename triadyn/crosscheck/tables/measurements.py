"""What a user measured, in one form for runs, means and curves, and its tests against our runs.

`Measurements` holds a `Point` for each model in the file; usually there is just one. A point holds
a `Quantity` for each comparison, such as the freezing time, or the negative fraction at time 2.
"""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Columns
from triadyn.crosscheck.columns import Source
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.statistics.compare import (
    Distribution,
    Outcome,
    Values,
    bonferroni,
    compare,
    compare_mean,
)
from triadyn.crosscheck.statistics.distributions import Distributions
from triadyn.model.description import Model

MIN_RUNS = 10  # a mean or a curve needs at least this many runs behind it
USE_AVERAGE = "give time averages as `against`, with their window as `average=FROM:TO`"

_SAME_OPTION = 5e-5  # values of an option that differ by less are the same, as 0.3333 and 1/3 are
_FRACTION_ROUNDING = 0.005  # half of the second decimal
_ROUND_OFF = 1e-12
_TINY_VARIANCE = 1e-18  # keeps a division by zero away
_ZERO_VARIANCE = 1e-20  # a smaller variance is round-off
# A stated error of 0 may be due to rounding. It is taken literally only if the expected error is at
# least this many times the largest that rounding could have hidden.
_CLEARLY_LARGER = 4
_NO_RUNS_TO_COMPARE = Outcome(math.nan, math.nan, None, math.nan, 0.0, 0.0)


@dataclass(frozen=True)
class Quantity:
    """One observable of the user's, and the way to compute it from our runs.

    Attributes
    ----------
    name : str
        The column that it comes from.
    values : Values
        One for each run, or a row for each run that is to be averaged. With an `error`, there is
        just one, which is a mean.
    compute : callable
        It gives the observable for each of our runs, and NaN for a run that is to be left out. For
        a curve it gives a row for each run, with the two readings that `Sample` describes.
    grid : str
        The key of `Sample.grids` that says which values are possible.
    error, runs : float or None
        The standard error of a mean, and its number of runs if the file gives that.
    time : float or None
        The time, for one point of a curve.
    where : str
        The words that follow the name in the report, such as " at time 2".
    has_exact : bool
        Whether the exact distribution of this name applies, if there is one.
    zero_error_below : float or None
        If a curve starts with the error 0, the largest error that rounding may have hidden.
    """

    name: str
    values: Values
    compute: Callable[[Columns], Array]
    grid: str = ""
    error: float | None = None
    runs: float | None = None
    time: float | None = None
    where: str = ""
    has_exact: bool = False
    zero_error_below: float | None = None

    @property
    def mean(self) -> float:
        """The mean of the user's values."""
        return float(self.values.middle.mean())

    def error_with_floor(self, variance: float) -> float:
        """Return the error of a mean, but no less than its runs imply if each has this variance.

        An error that was estimated from a few runs is often far too small.
        """
        return max(self.error or 0, math.sqrt(variance / self.runs) if self.runs else 0)

    def test_mean(self, runs: float, expected: Distribution) -> Outcome:
        """Test a mean of about so many runs. An error of 0 also says that they all are alike."""
        error = self.error_with_floor(expected.variance)
        outcome = compare_mean(self.values, error, max(runs, MIN_RUNS), expected)
        hidden = self.zero_error_below
        if hidden is None or _CLEARLY_LARGER * hidden >= math.sqrt(expected.variance / runs):
            return outcome
        all_alike = float(np.sum(expected.probability**runs))
        return replace(outcome, p_value=bonferroni([outcome.p_value, all_alike]))

    def theirs(self, sample: Sample) -> Values:
        """Return the user's value for each run, narrowed to what is possible in our sample."""
        values = self.values
        if self.error is None and self.grid in sample.grids:
            values = values.on_grid(sample.grids[self.grid])
            if self.grid != "time":  # 1 - 3/7 and 4/7 may differ in the last bit
                values = values.widened(_ROUND_OFF)
        if values.low.ndim > 1:
            return Values(values.low.mean(axis=1), values.high.mean(axis=1))
        return values

    def ours(self, sample: Sample) -> Array:
        """Return our values, with a row for each run and a column for each reading."""
        values = np.asarray(self.compute(sample.columns), float)
        return values if values.ndim > 1 else values[:, None]

    def readings(self, sample: Sample) -> list[Array]:
        """Return our values for each distinct reading, without the runs that are left out."""
        ours = self.ours(sample)
        are_alike = np.array_equal(ours[:, 0], ours[:, -1], equal_nan=True)
        distinct = ours.T[:1] if are_alike else ours.T
        return [values[~np.isnan(values)] for values in distinct]

    def exact(self, distributions: Distributions) -> Distribution | None:
        """Return the one of these exact distributions that applies, if any does."""
        return distributions.get(self.name) if self.has_exact else None


class Variances(NamedTuple):
    """Two variances for each quantity of a point."""

    of_run: Array  # of a single run, erring on the large side
    of_mean: Array  # of the user's mean


@dataclass
class Point:
    """A model, and the user's measurements of it. For a curve, `times` are those to be tested."""

    model: Model
    quantities: list[Quantity]
    times: list[float] = field(default_factory=list)

    def user_runs(self, sample: Sample) -> list[float]:
        """Return the number of the user's runs behind each quantity.

        If the file gives only standard errors, we infer it as our variance over the squared error,
        and take the median over the column.
        """
        inferred: dict[str, list[float]] = {quantity.name: [] for quantity in self.quantities}
        for quantity in self.quantities:
            if quantity.error:
                ours = quantity.readings(sample)[0]
                if len(ours) and ours.var() > _ZERO_VARIANCE:
                    inferred[quantity.name].append(float(ours.var()) / quantity.error**2)
        pooled = [runs for column in inferred.values() for runs in column] or [MIN_RUNS]
        return [
            len(quantity.values)
            if quantity.error is None
            else quantity.runs or float(np.median(inferred[quantity.name] or pooled))
            for quantity in self.quantities
        ]

    def effective_runs(self, sample: Sample) -> list[float]:
        """Return for each quantity how many of our runs would give a mean as good as the user's.

        That is the user's number of runs, unless the stated error is larger than it implies.
        """
        counts = []
        for quantity, runs in zip(self.quantities, self.user_runs(sample), strict=True):
            ours = quantity.readings(sample)[0]
            if quantity.error and len(ours) and ours.var() > _ZERO_VARIANCE:
                counts.append(min(runs, float(ours.var()) / quantity.error**2))
            else:
                counts.append(runs)
        return counts

    def outcomes(self, sample: Sample, exact: Distributions | None = None) -> list[Outcome]:
        """Test each quantity against its exact distribution, or else against our sample.

        Of two readings, the one that fits better counts.
        """
        outcomes = []
        for quantity, runs in zip(self.quantities, self.user_runs(sample), strict=True):
            if known := quantity.exact(exact or {}):
                expected = [known]
            else:
                expected = [Distribution.of(x) for x in quantity.readings(sample) if len(x) > 1]
            if quantity.error is None:
                theirs = quantity.theirs(sample)
                found = [compare(theirs, each) for each in expected]
            else:
                found = [quantity.test_mean(runs, each) for each in expected]
            outcomes.append(max(found, key=lambda each: each.p_value, default=_NO_RUNS_TO_COMPARE))
        return outcomes

    def variances(self, sample: Sample) -> Variances:
        """Estimate the variances, from both the user's data and our sample."""
        of_run, of_mean = [], []
        for quantity, runs in zip(self.quantities, self.user_runs(sample), strict=True):
            ours, error = quantity.readings(sample)[0], quantity.error
            # One run has at least MIN_RUNS times the variance of a mean.
            theirs = quantity.theirs(sample).middle.var() if error is None else error**2 * MIN_RUNS
            variance = ours.var() if len(ours) else 0
            of_run.append(max(theirs, variance, _TINY_VARIANCE))
            of_mean.append(quantity.error_with_floor(variance) ** 2 if error else of_run[-1] / runs)
        return Variances(np.array(of_run), np.array(of_mean))

    def largest_z_score(self, sample: Sample, variances: Variances) -> float:
        """Return the largest gap between means, in standard errors. This is rough but quick."""
        largest = 0.0
        for quantity, of_run, of_mean in zip(self.quantities, *variances, strict=True):
            low, high, scores = quantity.values.low.mean(), quantity.values.high.mean(), []
            for ours in quantity.readings(sample):
                if len(ours) > 1:
                    variance = of_mean + max(of_run, ours.var()) / len(ours)
                    scores.append(max(low - ours.mean(), ours.mean() - high) / math.sqrt(variance))
            largest = max(largest, min(scores, default=0.0))
        return largest


@dataclass
class Measurements:
    """All that is read from a user's table of runs, table of means, or curve."""

    source: Source
    subject: str  # "table", "means", "averages" or "curve"
    points: list[Point]
    notes: list[str]
    min_runs: int  # with fewer, the verdict cannot be "agree"
    has_cut_runs: bool = False  # whether some of the runs neither froze nor jammed


def fraction_values(name: str, column: pd.Series | Array) -> Values:
    """Read a column of fractions, which may have been rounded."""
    values = np.asarray(column, float)
    if values.max() > 1 + 1e-6:
        raise ValueError(
            f"{name} must be a fraction, between 0 and 1, and reaches {values.max():g}"
        )
    if (values % 1).any():
        return Values.rounded(values)
    # All are 0 or 1, but nobody rounds a fraction to a whole number.
    return Values(np.maximum(values - _FRACTION_ROUNDING, 0), values + _FRACTION_ROUNDING)


def split_by_point(
    frame: pd.DataFrame, model: Model, free: Collection[str], notes: list[str]
) -> Iterator[tuple[Model, pd.DataFrame, str]]:
    """Select the rows that belong to the model, since the table may come from a whole sweep.

    The `free` options may take several values. For each of those, yield the model, its rows, and
    the words for `Quantity.where`.
    """
    wanted = {n: value for n, value in model.point.items() if value is not None and n in frame}
    varied, all_rows = [name for name in free if name in wanted], len(frame)
    for name, value in wanted.items():
        values = frame[name].unique()
        if name in varied:
            if len(values) > 1:
                continue
            varied.remove(name)
        nearest = values[np.abs(values - value).argmin()]
        if abs(nearest - value) <= _SAME_OPTION:
            frame = frame[frame[name] == nearest]
        elif len(values) > 1:
            raise ValueError(f"the table has no runs with {name} {value:g}")
        else:
            notes.append(f"the file says that {name} is {nearest:g}, and is compared at {value:g}")
    if len(frame) < all_rows:
        notes.append(f"{len(frame)} of the {all_rows} rows belong to this model")
    for values, rows in frame.groupby(varied) if varied else [((), frame)]:
        options = dict(zip(varied, map(float, values), strict=True))
        where = "".join(f", {name} {value:g}" for name, value in options.items())
        yield model.changed(**options), rows, where
