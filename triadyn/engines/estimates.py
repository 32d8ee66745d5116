"""Estimates with standard errors, from a table of runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.averages import AVERAGED


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error, which is None where the data cannot give one.

    >>> print(Estimate(0.46253, 0.00051))
    0.46253 +/- 0.00051
    """

    value: float
    error: float | None

    def __str__(self) -> str:
        if not self.error:
            return f"{self.value:.6g}" + ("" if self.error is None else " +/- 0")
        digits = min(max(0, 1 - math.floor(math.log10(self.error))), 12)
        return f"{self.value:.{digits}f} +/- {self.error:.{digits}f}"


def estimate(value: float, error: float) -> Estimate | None:
    """An Estimate, with None in place of what is not a finite number."""
    if not math.isfinite(value):
        return None
    return Estimate(float(value), float(error) if math.isfinite(error) else None)


def as_json(estimate: Estimate | None) -> dict[str, float | None] | None:
    return None if estimate is None else {"value": estimate.value, "error": estimate.error}


def binder(second: Any, fourth: Any) -> Any:
    """U from the moments of P_inf: equation (2) of the paper."""
    return 1 - fourth / (3 * second**2)


def susceptibility(links: Any, first: Any, second: Any) -> Any:
    """chi from the moments of P_inf: equation (5)."""
    return links * np.maximum(second - first**2, 0)


def jackknife(statistic: Callable[..., Any], *columns: Array, least: int = 1) -> Estimate | None:
    """A function of the columns' means, with its error from leaving out one row at a time.

    The statistic needs at least `least` rows, so its error needs one more.
    """
    n = len(columns[0])
    if n < least:
        return None
    with np.errstate(all="ignore"):
        value = statistic(*(column.mean() for column in columns))
        without = statistic(*((column.sum() - column) / (n - 1) for column in columns))
        return estimate(
            value, np.sqrt((n - 1) * np.var(without - without[0])) if n > least else np.nan
        )


def mean(column: Any) -> Estimate | None:
    return jackknife(lambda value: value, np.asarray(column, dtype=float))


def link_fraction(runs: Any, column: str) -> Array:
    """A count of links as a share of each run's links."""
    return np.asarray(runs[column] / np.maximum(runs["links"], 1), dtype=float)


def summarise(runs: Any) -> dict[str, Estimate | None]:
    """Of a DataFrame or columns. Frozen, jammed and cut-off runs never share a final mean."""
    frozen, negative = np.asarray(runs["frozen"]), link_fraction(runs, "negative")
    p_inf, links = link_fraction(runs, "largest")[frozen], np.asarray(runs["links"][frozen], float)
    changed = np.asarray(runs.get("changed", np.full(len(frozen), -1)))
    return {
        "time": mean(runs["time"][frozen]),
        "flips": mean(runs["flips"][frozen]),
        "negative_fraction": mean(negative[frozen]),
        "p_inf": mean(p_inf),
        "binder": jackknife(binder, p_inf**2, p_inf**4, least=2),
        "susceptibility": jackknife(susceptibility, links, p_inf, p_inf**2, least=2),
        "unfrozen_negative_fraction": mean(
            negative[~frozen & ~np.asarray(runs.get("jammed", False))]
        ),
        "changed": mean(changed[frozen & (changed >= 0)]),
        "changed_to_factions": mean(
            changed[frozen & (changed >= 0) & runs.get("two_factions", False)]
        ),
        **{name: mean(runs.get(name, ())) for name in AVERAGED[:2]},
    }
