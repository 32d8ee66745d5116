"""Quantities that follow from the counts in a table of runs, with one value for each run."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    import pandas as pd


class FromCounts(NamedTuple):
    """A quantity that is a function of one count divided by another."""

    count_column: str
    total_column: str
    function: Callable[["pd.Series"], "pd.Series"] = lambda fraction: fraction
    is_time_average: bool = False  # whether it is averaged over time, in runs that have averages

    @property
    def time_average_column(self) -> str:
        """The column that holds the time average of the fraction."""
        return f"stationary_{self.count_column}_fraction"

    def values(self, runs: "pd.DataFrame") -> "pd.Series":
        """Compute the quantity for each run, with NaN where the count was not made."""
        if self.is_time_average and self.time_average_column in runs:
            return self.function(runs[self.time_average_column])
        if absent := [name for name in (self.count_column, self.total_column) if name not in runs]:
            raise ValueError(f"the table lacks the columns {', '.join(absent)}")
        counts = runs[self.count_column]
        return self.function(counts.where(counts >= 0) / runs[self.total_column].clip(lower=1))


FROM_COUNTS = {
    "p_inf": FromCounts("largest", "links"),
    "negative_fraction": FromCounts("negative", "links"),
    "positive_fraction": FromCounts("negative", "links", lambda fraction: 1 - fraction),
    "frustrated_fraction": FromCounts("frustrated", "cycles"),
    "magnetisation": FromCounts("negative", "links", lambda fraction: 1 - 2 * fraction, True),
    "energy": FromCounts("frustrated", "cycles", lambda fraction: 2 * fraction - 1, True),
}
