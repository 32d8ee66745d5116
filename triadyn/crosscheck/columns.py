"""A user's file, and which of its columns is read as what.

A column is recognised by its name, or mapped by the option `columns`. We never guess one from its
values, because a verdict on a misread file would be believed.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import (
    MeasurementTable,
    Renaming,
    TableLike,
    mostly_numbers,
    open_table,
)
from triadyn.io.text.rows import Row

# A file may have a column for any of these options of the model.
OPTIONS = ("size", "p", "temperature", "keep", "rewire", "positive", "degree")
VARIED = ("p", "temperature")  # a file may be checked at several values of these

# The ways to mark the standard error of a mean, and the standard deviation of one run.
_ENDINGS = {
    "error": ("error", "err", "se", "sem", "stderr"),
    "std": ("std", "sd", "stdev", "stddev"),
}
_SPREADS = ("_error", "_std")
_MIN_ROWS_TO_JUDGE_ORDER = 10
_MIN_FRACTION_RISING = 0.65  # in a random order, half of the steps rise


def is_measured(name: str) -> bool:
    """Return whether a column of this name holds a measurement, and not its error or a label."""
    return name not in (*OPTIONS, "run", "runs") and not name.endswith(_SPREADS)


@dataclass
class Source:
    """A user's table, with the columns that are in use."""

    table: MeasurementTable
    found: dict[str, int]  # the position of each column in use, by our name for it
    declined: tuple[str, ...] = ()  # the titles of the columns that the user asks us to ignore
    from_deviations: Collection[str] = ()  # the errors that the file gives as standard deviations

    @classmethod
    def open(
        cls,
        source: TableLike,
        wanted: Collection[str],
        renamed: Renaming,
        encoding: str | None,
        is_data: Callable[[Row], bool] = mostly_numbers,
    ) -> "Source":
        """Open a table and find the `wanted` columns. `is_data` tells a row from a header."""
        renamed = dict(renamed)
        declined = str(renamed.pop("ignore")) if "ignore" in renamed else None
        errors = [name for name in wanted if name.endswith("_error")]
        deviations = [_as_deviation(name) for name in errors]
        if unknown := [name for name in renamed if name not in (*wanted, *deviations)]:
            raise ValueError(f"`columns` names {unknown[0]}, which is none of {', '.join(wanted)}")
        table = open_table(source, [*wanted, *renamed.values()], encoding, is_data)
        found = table.find(wanted, renamed)
        for name in (*wanted, *deviations):
            if name not in found:
                unused = {*table.find(_spellings(name)).values()} - {*found.values()}
                if len(unused) == 1:
                    found[name] = unused.pop()
        if "runs" not in found and (mapped := [name for name in deviations if name in renamed]):
            raise ValueError(f"{mapped[0]} needs a column runs, with the number of runs")
        from_deviations = _take_deviations_as_errors(found, errors)
        # The columns positive and degree may be measurements. They are sure to be options only in
        # our own tables, which we recognise by their column keep.
        if "keep" not in found:
            for name in {"positive", "degree"} - renamed.keys():
                found.pop(name, None)
        positions = table.positions(declined) if declined else []
        found = {name: i for name, i in found.items() if i not in positions}
        return cls(table, found, tuple(map(table.title, positions)), from_deviations)

    def read(self, means: bool = False) -> pd.DataFrame:
        """Parse the columns in use. Runs may have any names, which are replaced by numbers."""
        frame = parsed(self.table, {n: i for n, i in self.found.items() if n != "run"}, means)
        for name in self.found.keys() & self.from_deviations:
            frame[name] /= np.sqrt(frame["runs"].clip(lower=1))
        if "run" in self.found:
            frame["run"] = self.table.column(self.found["run"]).codes
        self.ignore(*(name for name in OPTIONS if name in frame and frame[name].isna().all()))
        return frame[list(self.found)]

    def has_any(self, *names: str) -> bool:
        """Return whether any of these columns is in use."""
        return any(name in self.found for name in names)

    @property
    def holds_means(self) -> bool:
        """Whether the rows are means over runs, and not single runs."""
        has_spreads = any(name.endswith(_SPREADS) for name in self.found)
        return has_spreads or ("runs" in self.found and "run" not in self.found)

    def has_rising_times(self) -> bool:
        """Return whether time rises or stands still from most rows to the next."""
        times = parsed(self.table, {"time": self.found["time"]})["time"].to_numpy()
        if len(times) < _MIN_ROWS_TO_JUDGE_ORDER:
            return True
        return bool((np.diff(times) >= 0).mean() > _MIN_FRACTION_RISING)

    def ignore(self, *names: str) -> None:
        """Stop using these columns."""
        self.found = {name: i for name, i in self.found.items() if name not in names}

    @property
    def used(self) -> dict[str, str]:
        """The file's title for each column in use, by our name for it."""
        return {
            _as_deviation(name) if name in self.from_deviations else name: self.table.title(i)
            for name, i in self.found.items()
        }

    @property
    def ignored(self) -> list[str]:
        """The titles of the columns that are not in use."""
        positions = range(len(self.table.header))
        return [self.table.title(i) for i in positions if i not in self.found.values()]

    @property
    def spare(self) -> list[int]:
        """The positions of the columns that are neither in use nor declined by the user."""
        unused = (i for i in range(len(self.table.header)) if i not in self.found.values())
        return [i for i in unused if self.table.title(i) not in self.declined]

    def missing_columns(self, what: str, *examples: str) -> ValueError:
        """Return the error for a file that lacks `what`. It shows how to map the `examples`."""
        table = self.table
        mapping = ",".join(f"{name}=COLUMN" for name in examples if name not in self.found)
        if table.has_header:
            has = f"its columns are {table.titles(range(len(table.header)))}"
        else:
            has = "it has no header"
        return ValueError(
            f"it needs {what}, and {has}: say which is which, by name or by number from 1, with "
            f"`columns={mapping}`"
        )


def _as_deviation(error: str) -> str:
    return error.removesuffix("error") + "std"


def _take_deviations_as_errors(found: dict[str, int], errors: list[str]) -> list[str]:
    """Put each NAME_std in `found` in the place of a missing NAME_error, and return those names.

    That needs a table of means with their numbers of runs. Any other NAME_std is left unused.
    """
    taken = []
    for error in errors:
        position = found.pop(_as_deviation(error), None)
        if position is not None and error not in found and "runs" in found and "run" not in found:
            found[error] = position
            taken.append(error)
    return taken


def _spellings(name: str) -> list[str]:
    """Return the names under which a file may have one of our columns."""
    stem, _, ending = name.rpartition("_")
    names = [f"{stem}_{each}" for each in _ENDINGS[ending]] if ending in _ENDINGS else [name]
    return [*names, *(each.replace("isation", "ization") for each in names if "isation" in each)]


def as_renaming(columns: Renaming | str | None) -> Renaming:
    """Turn the option `columns` into a dictionary from our names to the user's.

    >>> as_renaming("time=T, negative=3")
    {'time': 'T', 'negative': '3'}
    """
    if columns is None or isinstance(columns, Mapping):
        return columns or {}
    if not isinstance(columns, str):
        raise TypeError(
            f"`columns` must be a dict, or text like time=T,negative=3, not {columns!r}"
        )
    pairs = [[word.strip() for word in pair.split("=", 1)] for pair in columns.split(",")]
    if not all(len(pair) == 2 and all(pair) for pair in pairs):
        raise ValueError(f"`columns` must be like time=T,negative=3, not {columns!r}")
    renaming = {ours.lower(): theirs for ours, theirs in pairs}
    if len(renaming) < len(pairs):
        raise ValueError(f"`columns` gives a name twice: {columns}")
    return renaming
