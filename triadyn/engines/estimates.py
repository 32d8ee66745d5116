"""Estimates with standard errors, computed from a table of runs.

The runs are independent, so the errors need no correction for autocorrelation. P_inf, the order
parameter of the paper, is the fraction of all links that lie in the largest negative cluster.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.averages import STATIONARY
from triadyn.engines.batch import Columns

_MAX_DECIMALS = 12


@dataclass(frozen=True)
class Estimate:
    """An estimate is a measured value with its standard error.

    It prints with two significant digits of the error. A format for numbers, such as ``.2f``,
    applies to both the value and the error, and ``float`` gives the value alone.

    Attributes
    ----------
    value : float
        The estimated value.
    error : float or None
        One standard error, or None where the data cannot give one, as with a single run.

    Examples
    --------
    >>> import triadyn
    >>> print(triadyn.Estimate(0.462534, 0.000512))
    0.46253 +/- 0.00051
    >>> print(triadyn.Estimate(2.5, float("inf")))
    2.5 +/- inf
    >>> time = triadyn.Estimate(735.218, 4.061)
    >>> f"{time:.2f}", float(time)
    ('735.22 +/- 4.06', 735.218)
    """

    value: float
    error: float | None

    def __str__(self) -> str:
        """Round the value and the error to the error's second significant digit."""
        if self.error is None:
            return f"{self.value:.6g}"
        if self.error == 0 or not math.isfinite(self.error):
            return f"{self.value:.6g} +/- {self.error:g}"
        decimals = 1 - math.floor(math.log10(self.error))
        decimals = min(max(decimals, 0), _MAX_DECIMALS)
        return f"{self.value:.{decimals}f} +/- {self.error:.{decimals}f}"

    def __float__(self) -> float:
        """Return the value without its error."""
        return float(self.value)

    def __format__(self, spec: str) -> str:
        """Format both numbers, or pad the usual text if `spec` has only an alignment and width."""
        if re.fullmatch(r"(.?[<>^])?([1-9]\d*)?s?", spec):
            return format(str(self), spec)
        if self.error is None:
            return format(self.value, spec)
        # An error has no sign. Before an alignment, the same characters are the padding.
        unsigned = re.sub(r"[-+ ](?![<>^=])", "", spec)
        return f"{self.value:{spec}} +/- {self.error:{unsigned}}"


def estimate(value: float, error: float) -> Estimate | None:
    """Make an `Estimate`, with None in place of a value or an error that is not finite."""
    if not math.isfinite(value):
        return None
    return Estimate(float(value), float(error) if math.isfinite(error) else None)


def as_json(estimate: Estimate | None) -> dict[str, float | None] | None:
    """Return an estimate in the form that the commands print with ``--json``."""
    return None if estimate is None else {"value": estimate.value, "error": estimate.error}


def binder(second: Any, fourth: Any) -> Any:
    """Compute the Binder cumulant U from two moments of P_inf, by equation (2) of the paper."""
    return 1 - fourth / (3 * second**2)


def susceptibility(links: Any, first: Any, second: Any) -> Any:
    """Compute the susceptibility from two moments of P_inf, by equation (5) of the paper."""
    return links * np.maximum(second - first**2, 0)


def jackknife(statistic: Callable[..., Any], *columns: Array, min_rows: int = 1) -> Estimate | None:
    """Evaluate a function of the columns' means, and find its error by the jackknife.

    The jackknife leaves out each of the n rows in turn. The squared error is n - 1 times the
    variance of the n results. The statistic needs `min_rows` rows, so its error needs one more.
    """
    n = len(columns[0])
    if n < min_rows:
        return None
    with np.errstate(all="ignore"):
        value = statistic(*(column.mean() for column in columns))
        if n == min_rows:
            return estimate(value, math.nan)
        leaving_one_out = statistic(*((column.sum() - column) / (n - 1) for column in columns))
        # With the shift, equal results have a variance of exactly 0, and not a rounding error.
        variance = np.var(leaving_one_out - leaving_one_out[0])
        return estimate(value, np.sqrt((n - 1) * variance))


def mean(column: Any) -> Estimate | None:
    """Return the mean of a column with its standard error, or None if the column is empty."""
    return jackknife(lambda value: value, np.asarray(column, dtype=float))


def probability(happened: Array) -> Estimate | None:
    """Estimate the probability of an event from whether it happened in each run.

    If it happened in all n runs or in none, the standard error is 0, although the probability is
    not known exactly. The error is then 1 / (n + 1), the width of Wilson's interval for one
    standard deviation.
    """
    estimate = mean(happened)
    are_all_alike = happened.all() or not happened.any()
    if estimate is not None and len(happened) > 1 and are_all_alike:
        return Estimate(estimate.value, 1 / (len(happened) + 1))
    return estimate


def link_fraction(runs: Any, column: str) -> Array:
    """Divide a column that counts links by the number of links of each run."""
    return np.asarray(runs[column] / np.maximum(runs["links"], 1), dtype=float)


def energy_and_magnetisation(runs: Columns, counts_frustrated: bool) -> dict[str, Estimate | None]:
    """Return minus the mean product of a cycle's signs, and the mean sign of a link.

    They are time averages if the table has those, and otherwise describe the ends of the runs.
    `counts_frustrated` is False if a user's observable has taken the column ``frustrated``.
    """
    if "stationary_negative_fraction" in runs:
        negative, frustrated = (runs[name] for name in STATIONARY)
    else:
        negative = link_fraction(runs, "negative")
        frustrated = runs["frustrated"] / runs["cycles"].clip(min=1)
        if not counts_frustrated:
            frustrated = np.full(len(negative), np.nan)
    return {
        "energy": mean(2 * frustrated[runs["cycles"] > 0] - 1),
        "magnetisation": mean(1 - 2 * negative[runs["links"] > 0]),
    }


def wrapping_probabilities(wraps: Array, dimensions: int) -> list[Estimate | None]:
    """Return the probability of each value of ``wraps``, from 0 to the dimension of the torus.

    Runs in which it was not measured are left out.
    """
    measured = wraps[~np.isnan(wraps)]
    return [probability(measured == directions) for directions in range(dimensions + 1)]


def summarise(runs: Any) -> dict[str, Estimate | None]:
    """Compute the estimates of a `Result` from a table of runs, as a DataFrame or as columns.

    A mean of final states never mixes frozen runs with those that jammed or were cut off.
    """
    frozen = np.asarray(runs["frozen"])
    cut_off = ~frozen & ~np.asarray(runs.get("jammed", False))
    negative = link_fraction(runs, "negative")
    p_inf = link_fraction(runs, "largest")[frozen]
    links = np.asarray(runs["links"][frozen], float)
    changed = np.asarray(runs.get("changed", np.full(len(frozen), -1)))
    frozen_from_given = frozen & (changed >= 0)
    return {
        "time": mean(runs["time"][frozen]),
        "flips": mean(runs["flips"][frozen]),
        "negative_fraction": mean(negative[frozen]),
        "p_inf": mean(p_inf),
        "binder": jackknife(binder, p_inf**2, p_inf**4, min_rows=2),
        "susceptibility": jackknife(susceptibility, links, p_inf, p_inf**2, min_rows=2),
        "unfrozen_negative_fraction": mean(negative[cut_off]),
        "changed": mean(changed[frozen_from_given]),
        "changed_to_factions": mean(changed[frozen_from_given & runs.get("two_factions", False)]),
        **{name: mean(runs.get(name, ())) for name in STATIONARY},
    }
