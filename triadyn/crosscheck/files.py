"""Several files of a user's, read as one table.

Programs often write a file for each run, or for each batch of runs. The rows of all the files are
put one below another, and a column run keeps the runs of different files apart.
"""

import glob
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from triadyn.crosscheck.columns import OPTIONS, Source
from triadyn.crosscheck.wide import open_curve
from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import MeasurementTable, Renaming, TableLike
from triadyn.io.text.columns import Column, stacked_codes

Files = TableLike | Sequence[TableLike]


def expanded(option: str, given: Files) -> list[TableLike]:
    """List the tables that an option gives. A pattern such as run_*.csv stands for its files."""
    tables: list[TableLike] = []
    for each in given if isinstance(given, list | tuple) else [given]:
        if not isinstance(each, pd.DataFrame | str) and not hasattr(each, "__fspath__"):
            kind = type(each).__name__
            raise TypeError(f"`{option}` must be a path, a DataFrame or a list of them, not {kind}")
        if isinstance(each, pd.DataFrame) or not _is_pattern(str(each)):
            tables.append(each)
        elif matches := sorted(glob.glob(str(each), recursive=True)):  # noqa: PTH207
            tables += matches
        else:
            raise ValueError(f"no file matches {each}")
    if not tables:
        raise ValueError(f"`{option}` is an empty list")
    seen: set[object] = set()
    for table, name in zip(tables, _names(tables), strict=True):
        key = id(table) if isinstance(table, pd.DataFrame) else Path(table).resolve()
        if key in seen:
            raise ValueError(f"{name} is given twice, so its runs would count twice")
        seen.add(key)
    return tables


def _is_pattern(name: str) -> bool:
    return glob.escape(name) != name and not Path(name).exists()


def _names(tables: Sequence[TableLike]) -> list[str]:
    """Name each table for a message. A DataFrame that is given alone needs no name."""
    return [
        (f"table {number}" if len(tables) > 1 else "")
        if isinstance(table, pd.DataFrame)
        else str(table)
        for number, table in enumerate(tables, 1)
    ]


@contextmanager
def _named(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        if not name:
            raise
        raise ValueError(f"{name}: {error}") from None


class JoinedFiles:
    """A user's tables of runs or curves. Their rows together are in `source`."""

    def __init__(
        self,
        tables: Sequence[TableLike],
        is_curve: bool,
        wanted: Collection[str],
        renamed: Renaming,
        encoding: str | None,
    ) -> None:
        open_one = open_curve if is_curve else Source.open
        self._parts: dict[str, Source] = {}
        for table, name in zip(tables, _names(tables), strict=True):
            with _named(name):
                part = open_one(table, wanted, renamed, encoding)
                self._parts[name] = _with_runs(part) if is_curve and len(tables) > 1 else part
        self.source = _joined(self._parts) if len(tables) > 1 else part

    @contextmanager
    def named_in_errors(self, read: Callable[[Source], object] | None = None) -> Iterator[None]:
        """Put the name of the file at fault in front of any ValueError from the block.

        That is the first file which gives the same error when we `read` it alone. If there is no
        such file, all are named together.
        """
        first, *others = self._parts
        try:
            yield
        except ValueError as error:
            name = f"{first} and {len(others)} more" if others else first
            if others and read:
                alike = (n for n, part in self._parts.items() if _error(read, part) == str(error))
                name = next(alike, name)
            with _named(name):
                raise


def _error(read: Callable[[Source], object], source: Source) -> str | None:
    try:
        read(source)
    except ValueError as error:
        return str(error)
    return None


def _with_runs(curve: Source) -> Source:
    """Give a curve a column run, if it has none. A new run begins where time starts again."""
    if curve.holds_means and not curve.has_any(*OPTIONS):
        raise ValueError(
            "it holds means, which cannot be joined with other files: check each file alone, or "
            "give the rows of each run"
        )
    if curve.holds_means or "run" in curve.found or "time" not in curve.found:
        return curve
    table, width = curve.table, len(curve.table.header)
    times = parsed(table, {"time": curve.found["time"]})["time"].to_numpy()
    runs = np.cumsum((np.diff(times, prepend=times[0]) < 0) & (times == times[0]))
    notes = ["a new run is taken to begin where time starts again"] if runs.any() else []
    longer = replace(
        table,
        header=[*map(table.title, range(width)), "run"],
        has_header=True,
        column=lambda i: table.column(i) if i < width else Column.of("run", runs),
        notes=(*table.notes, *notes),
    )
    return replace(curve, table=longer, found=curve.found | {"run": width})


def _joined(parts: dict[str, Source]) -> Source:
    """Put the tables one below another. Their columns may be in any order."""
    first_name, first = next(iter(parts.items()))
    for name, part in parts.items():
        if differing := sorted(part.used.keys() ^ first.used.keys()):
            has, lacks = (name, first_name) if differing[0] in part.used else (first_name, name)
            raise ValueError(f"{lacks}: it has no column {differing[0]}, but {has} has one")
    sources, used = list(parts.values()), list(first.found)
    unused = list(dict.fromkeys(title for part in sources for title in part.ignored))
    header = [*first.used.values(), *unused]
    is_text = any(part.table.is_text for part in sources)

    def column(position: int) -> Column:
        if position >= len(used):
            return Column.stacked([_unused_column(part, header[position]) for part in sources])
        pieces = [part.table.column(part.found[used[position]]) for part in sources]
        if used[position] == "run":  # run 1 of one file is not run 1 of the next
            return Column.of("run", stacked_codes(pieces))
        return Column.stacked(pieces)

    places = [f"{place} of {name}" for name, part in parts.items() for place in part.table.places]
    table = MeasurementTable(
        header,
        has_header=any(part.table.has_header for part in sources),
        column=column,
        places=np.array(places, object),
        is_text=is_text,
        separator=first.table.separator,
        notes=(f"{len(parts)} files are read as one table", *_notes(parts)),
    )
    return replace(first, table=table, found={name: i for i, name in enumerate(used)})


def _notes(parts: dict[str, Source]) -> list[str]:
    """Return the notes on the first file that has any, since a hundred files may have the same."""
    noted = [name for name, part in parts.items() if part.table.notes]
    notes = [f"{name}: {note}" for name in noted[:1] for note in parts[name].table.notes]
    if len(noted) > 1:
        notes.append(f"{len(noted)} of the files have such a note, the last being {noted[-1]}")
    return notes


def _unused_column(source: Source, title: str) -> Column:
    """Return the unused column with this title, or an empty one if the table has none."""
    table = source.table
    for position in set(range(len(table.header))) - {*source.found.values()}:
        if table.title(position) == title:
            return table.column(position)
    return Column(title, [""], np.zeros(len(table.places), int))
