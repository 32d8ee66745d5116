"""The column of a table of runs that serves as the order parameter."""

from collections.abc import Collection

import pandas as pd

from triadyn.engines.fractions import FROM_COUNTS
from triadyn.scaling.options import AXES

# A count grows with the size, so its fraction is analysed. Wrapping belongs to percolation.
_OTHER_NAMES = {
    "largest": "p_inf",
    "wraps": "p_inf",
    "negative": "negative_fraction",
    "frustrated": "frustrated_fraction",
    "magnetization": "magnetisation",
}


def standard_name(of: str, observables: Collection[str]) -> str:
    """Check the name of an order parameter, and translate it unless it is a user's observable."""
    if not isinstance(of, str):
        raise TypeError(f"`of` must be the name of a column, not {of!r}")
    if of in (*AXES, "size", "run", "links", "topology", "boundary", "rule", "k"):
        raise ValueError(f"`of` must be a column that is measured in each run, and {of} is not")
    return of if of in observables else _OTHER_NAMES.get(of, of)


def columns_for(of: str) -> list[str]:
    """List the columns from which an order parameter may be taken."""
    if of == "p_inf":  # this is always computed, so that it agrees with the other cluster counts
        return ["largest"]
    if of in FROM_COUNTS:
        source = FROM_COUNTS[of]
        return [of, source.count_column, source.total_column, source.time_average_column]
    return [of]


def with_order_parameter(runs: pd.DataFrame, of: str) -> tuple[pd.DataFrame, list[str]]:
    """Add the column order_parameter. Return the runs that have a value, and a note on the rest."""
    values = _values(runs, of)
    has_value = values.notna()
    notes = []
    if not has_value.all():
        notes.append(f"{(~has_value).sum():,} of the runs have no {of}, and count in no mean")
    return runs.assign(order_parameter=values)[has_value], notes


def _values(runs: pd.DataFrame, of: str) -> pd.Series:
    if of in runs:
        return runs[of].astype(float)
    if of not in FROM_COUNTS:
        raise ValueError(
            f"the runs have no values of {of}: `of` takes the name of a column of numbers, "
            f"or one of {', '.join(FROM_COUNTS)}"
        )
    return FROM_COUNTS[of].values(runs)
