"""The columns that describe the state at one time, as curves and time averages have them.

Each is a linear function of the fraction of negative links, or of that of frustrated cycles.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Columns
from triadyn.crosscheck.columns import Source
from triadyn.crosscheck.statistics.compare import Values
from triadyn.crosscheck.tables.measurements import fraction_values
from triadyn.io.tables.runs import parsed


class _Formula(NamedTuple):
    """A column's value is ``offset + slope * fraction``, for a fraction `of` links or cycles."""

    of: str
    offset: float = 0
    slope: float = 1


_FORMULAS = {
    "negative_fraction": _Formula("links"),
    "positive_fraction": _Formula("links", 1, -1),
    "frustrated_fraction": _Formula("cycles"),
    "magnetisation": _Formula("links", 1, -2),
    "energy": _Formula("cycles", -1, 2),
    "negative": _Formula("links"),
    "frustrated": _Formula("cycles"),
}
NAMES = tuple(_FORMULAS)
ERRORS = tuple(f"{name}_error" for name in NAMES)
FRACTIONS = NAMES[:3]
COUNTS = ("negative", "frustrated")  # these are multiplied by the number of links or cycles
_SIGNED = ("magnetisation", "energy")


def names_to_use(source: Source, notes: list[str]) -> list[str]:
    """Return the columns to compare, of those that the file has.

    Programs use words like energy in several senses. So such a column is passed over if a fraction
    in the file says the same, or if its values cannot be ours and there is another to compare.
    """
    present = [name for name in NAMES if name in source.found]
    if "runs" not in source.found:  # a mean needs its error or its number of runs
        present = [name for name in present if f"{name}_error" in source.found] or present
    names = [name for name in FRACTIONS if name in present]
    covered, problems = {_FORMULAS[name].of for name in names}, []
    for name in (*_SIGNED, *COUNTS):
        if name in present and _FORMULAS[name].of not in covered:
            try:
                values_of(name, parsed(source.table, {name: source.found[name]}, means=True)[name])
            except ValueError as error:
                problems.append(error)
            else:
                names.append(name)
                covered.add(_FORMULAS[name].of)
    if problems and not names:
        raise problems[0]
    notes += [f"a column is ignored, because {problem}" for problem in problems]
    return names


def values_of(name: str, column: pd.Series) -> Values:
    """Read a user's column, whose values may have been rounded."""
    values = column.to_numpy(float)
    if name in FRACTIONS:
        return fraction_values(name, values)
    is_whole = not (values % 1).any()
    if name in COUNTS:
        if not is_whole and values.max() <= 1:
            raise ValueError(
                f"{name} must be a number of {_FORMULAS[name].of}, and looks like a fraction: give "
                f"`columns={name}_fraction={name}`"
            )
        return Values.exactly(values) if is_whole else Values.rounded(values)
    if (largest := np.abs(values).max()) > 1 + 1e-6:
        raise ValueError(
            f"{name} must lie between -1 and 1, and its size reaches {largest:g}: divide it by the "
            f"number of {_FORMULAS[name].of}"
        )
    size = fraction_values(name, np.abs(values))
    # The interval of a value that was rounded to 0 reaches as far below 0 as above it.
    low = np.where(values > 0, size.low, -size.high)
    return Values(low, np.where(values >= 0, size.high, -size.low))


def counted_by(name: str) -> str:
    """Return whether a column is about the "links" or about the "cycles"."""
    return _FORMULAS[name].of


def grid_of(name: str) -> str:
    """Return the column's `Quantity.grid`."""
    return "" if name in COUNTS else _FORMULAS[name].of


def compute(name: str, time_index: int | None, runs: Columns) -> Array:
    """Return a column for our runs at one of the times, or with None its average over all."""
    series = _series(name, runs)
    return series.mean(axis=1) if time_index is None else series[:, time_index]


def steps(name: str, time_indices: Array, runs: Columns) -> Array:
    """Return each run's mean absolute change of a column, from these times to the next ones."""
    return np.abs(np.diff(_series(name, runs), axis=1))[:, time_indices].mean(axis=1)


def _series(name: str, runs: Columns) -> Array:
    """Return a column for our runs, by run, time and reading."""
    of, offset, slope = _FORMULAS[name]
    series = runs["negative_at" if of == "links" else "frustrated_at"]
    if name in COUNTS:
        series = np.round(series * runs[of][:, None, None])
    return offset + slope * series
