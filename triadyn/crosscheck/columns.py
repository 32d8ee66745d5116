"""A user's file, and which of its columns are read as what."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import Renaming, Table, TableLike, mostly_numbers, open_table
from triadyn.io.text.rows import Row
from triadyn.model.description import Model

FINAL = ("time", "flips", "negative", "largest", "negative_fraction", "positive_fraction", "p_inf")
SHARES = ("negative_fraction", "positive_fraction", "frustrated_fraction")
OPTIONS = ("size", "p", "temperature", "keep", "rewire", "positive", "degree")
VARIED = ("p", "temperature")  # a file may be checked at several values of these
LOG = ("u", "v", "w", "cycle", "attempt", "run")
_ERROR_ENDINGS = ("err", "se", "sem", "stderr")  # not std or sd, the spread of one run
_SAME = 5e-5  # 0.3333 is 1/3


@dataclass
class Source:
    table: Table
    found: dict[str, int]  # the columns in use, and their positions

    @classmethod
    def open(
        cls,
        source: TableLike,
        wanted: Collection[str],
        renamed: Renaming,
        encoding: str | None,
        is_data: Callable[[Row], bool] = mostly_numbers,
    ) -> "Source":
        for name in renamed.keys() - set(wanted):
            raise ValueError(f"`columns` names {name}, which is none of {', '.join(wanted)}")
        table = open_table(source, [*wanted, *renamed.values()], encoding, is_data)
        found = table.find(wanted, renamed)
        for name in (name for name in wanted if name.endswith("_error") and name not in found):
            spellings = table.find([name.removesuffix("error") + end for end in _ERROR_ENDINGS])
            if len(free := {*spellings.values()} - {*found.values()}) == 1:
                found[name] = free.pop()
        # Only in our own tables are these sure to be options; elsewhere they may be measured.
        for name in () if "keep" in found else {"positive", "degree"} - renamed.keys():
            found.pop(name, None)
        return cls(table, found)

    def read(self, means: bool = False) -> pd.DataFrame:
        """A run may go by any name."""
        frame = parsed(self.table, {n: i for n, i in self.found.items() if n != "run"}, means)
        if "run" in self.found:
            frame["run"] = self.table.column(self.found["run"]).codes
        self.ignore(*(name for name in OPTIONS if name in frame and frame[name].isna().all()))
        return frame[list(self.found)]

    def is_timed(self) -> bool:
        """Whether time rises from most rows to the next, or stands still."""
        times = parsed(self.table, {"time": self.found["time"]})["time"].to_numpy()
        return len(times) < 10 or bool((np.diff(times) >= 0).mean() > 0.65)

    def ignore(self, *names: str) -> None:
        self.found = {name: i for name, i in self.found.items() if name not in names}

    @property
    def used(self) -> dict[str, str]:
        return {name: self.table.title(position) for name, position in self.found.items()}

    @property
    def ignored(self) -> list[str]:
        positions = range(len(self.table.header))
        return [self.table.title(i) for i in positions if i not in self.found.values()]

    def lacks(self, what: str, *examples: str) -> ValueError:
        """The error for missing columns. It guesses none, since a wrong one would be believed."""
        table = self.table
        mend = ",".join(f"{name}=COLUMN" for name in examples if name not in self.found)
        has = f"its columns are {table.titles(range(len(table.header)))}"
        return ValueError(
            f"it needs {what}, and {has if table.has_header else 'it has no header'}: say which "
            f"is which, by name or by number from 1, with `columns={mend}`"
        )


def as_renaming(columns: Renaming | str | None) -> Renaming:
    """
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
    if len(renaming := {ours.lower(): theirs for ours, theirs in pairs}) < len(pairs):
        raise ValueError(f"`columns` gives a name twice: {columns}")
    return renaming


def split_by_point(
    frame: pd.DataFrame, model: Model, free: Collection[str], notes: list[str]
) -> Iterator[tuple[Model, pd.DataFrame, str]]:
    """Narrow the table of a sweep to the model, but for the `free` options: each value of those
    gives a model, its rows, and words for it."""
    wanted = {n: v for n, v in model.point.items() if v is not None and n in frame}
    varied, rows = [name for name in free if name in wanted], len(frame)
    for name, value in wanted.items():
        values = frame[name].unique()
        nearest = values[np.abs(values - value).argmin()]
        if name in varied and len(values) > 1:
            continue
        varied = [each for each in varied if each != name]
        if abs(nearest - value) <= _SAME:
            frame = frame[frame[name] == nearest]
        elif len(values) > 1:
            raise ValueError(f"the table has no runs with {name} {value:g}")
        else:
            notes.append(f"the file says that {name} is {nearest:g}, and is compared at {value:g}")
    if len(frame) < rows:
        notes.append(f"{len(frame)} of the {rows} rows belong to this model")
    for values, part in frame.groupby(varied) if varied else [((), frame)]:
        point = dict(zip(varied, map(float, values), strict=True))
        yield model.changed(**point), part, "".join(f", {n} {v:g}" for n, v in point.items())
