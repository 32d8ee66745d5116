"""A curve with a column for each run, reshaped to have a row for each run and time.

The columns are recognised by names such as negative_fraction_1 and negative_fraction_2, or by a
pattern with an asterisk in the option `columns`, as in negative_fraction=run*.
"""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from refimpl.arrays import Array
from triadyn.crosscheck.columns import OPTIONS, Source, is_measured
from triadyn.io.tables.table import MeasurementTable, Renaming, TableLike
from triadyn.io.text.columns import Column
from triadyn.io.text.names import column_name

_NUMBERED = re.compile(r"(.*?)(\d+)\W*")
_MIN_COLUMNS_TO_ADVISE = 3


def open_curve(
    file: TableLike, wanted: Collection[str], renamed: Renaming, encoding: str | None
) -> Source:
    """Open a curve like `Source.open`, and reshape it if it has a column for each run."""
    measured = [name for name in wanted if is_measured(name) and name != "time"]
    patterns = {name: str(renamed[name]) for name in measured if "*" in str(renamed.get(name))}
    plain = {name: column for name, column in renamed.items() if name not in patterns}
    source = Source.open(file, wanted, plain, encoding)
    source.ignore(*patterns)
    groups = {}
    for name in measured:
        if patterns.get(name) in source.table.header:  # the asterisk is part of a column's name
            source.found[name] = source.table.header.index(patterns[name])
        elif name in patterns:
            groups[name] = _matching(source, patterns[name])
        elif name not in source.found and len(numbered := _numbered(source, name)) > 1:
            groups[name] = numbered
    # Beside a measurement that is read as usual, numbered columns may well be something else.
    if groups and (patterns or not source.has_any(*measured)):
        return _reshaped(source, groups)
    if not source.has_any(*measured):
        _refuse_unnamed_runs(source)
    return source


def _unused(source: Source) -> dict[int, str]:
    """Return the titles of the unused columns by position, in the order of their numbers."""

    def number(item: tuple[int, str]) -> int:
        match = _NUMBERED.fullmatch(item[1])
        return int(match[2]) if match else -1

    return dict(sorted(((i, source.table.header[i]) for i in source.spare), key=number))


def _numbered(source: Source, name: str) -> list[int]:
    stem = column_name(name).replace("isation", "i[sz]ation")
    pattern = re.compile(rf"{stem}(run)?\d+|run\d+{stem}")
    return [i for i, title in _unused(source).items() if pattern.fullmatch(column_name(title))]


def _matching(source: Source, pattern: str) -> list[int]:
    regex = re.compile(".*".join(map(re.escape, pattern.split("*"))), re.IGNORECASE)
    positions = [i for i, title in _unused(source).items() if regex.fullmatch(title)]
    if not positions:
        titles = source.table.titles(range(len(source.table.header)))
        raise ValueError(f"{pattern}, of `columns`, matches no unused column: there are {titles}")
    return positions


def _refuse_unnamed_runs(source: Source) -> None:
    """If columns are numbered like runs, ask what they hold."""
    matches = map(_NUMBERED.fullmatch, _unused(source).values())
    for stem, count in Counter(match[1] for match in matches if match).most_common(1):
        if count >= _MIN_COLUMNS_TO_ADVISE and "time" in source.found:
            time = source.table.header[source.found["time"]]
            mapping = "" if column_name(time) == "time" else f"time={time},"
            raise ValueError(
                f"{count} columns are numbered, and may be one for each run: say what they hold, "
                f"as with `columns={mapping}negative_fraction={stem}*`"
            )


def _reshaped(source: Source, groups: dict[str, list[int]]) -> Source:
    """Put the columns of each group one below another, and repeat the other columns beside them."""
    table, first = source.table, next(iter(groups.values()))
    if len({len(group) for group in groups.values()}) > 1:
        counts = " and ".join(f"{len(group)} of {name}" for name, group in groups.items())
        raise ValueError(f"each run needs the same columns, but there are {counts}")
    grouped = [position for group in groups.values() for position in group]
    if len(set(grouped)) < len(grouped):
        raise ValueError("`columns` gives one column two names")
    others = [i for i in range(len(table.header)) if i not in grouped]
    runs, rows = _recorded_rows(table, list(groups.values()))
    stacked_rows = runs * len(table.places) + rows
    if "run" in source.found:
        runs = runs + len(first) * table.column(source.found["run"]).codes[rows]

    def column(position: int) -> Column:
        if position < len(others):
            return table.column(others[position]).select(rows)
        if position == len(others) + len(groups):
            return Column.of("run", runs)
        group = list(groups.values())[position - len(others)]
        return Column.stacked([table.column(i) for i in group]).select(stacked_rows)

    spans = [f"{table.title(group[0])} to {table.title(group[-1])}" for group in groups.values()]
    places = [f"{place}, {table.title(i)}" for i in first for place in table.places]
    long = replace(
        table,
        header=[*map(table.title, others), *spans, "run"],
        has_header=True,
        column=column,
        places=np.array(places, object)[stacked_rows],
        notes=table.notes if table.is_text else (),  # an array this wide need not be transposed
    )
    # A measurement with a single column belongs to no one run, so it is left unused.
    found = {n: others.index(i) for n, i in source.found.items() if n in ("time", *OPTIONS)}
    found |= {name: i for i, name in enumerate([*groups, "run"], len(others))}
    return replace(source, table=long, found=found)


def _recorded_rows(table: MeasurementTable, groups: list[list[int]]) -> tuple[Array, Array]:
    """Return the run and the row of each record. A run that ends early leaves blanks below it."""
    lengths = []
    for positions in zip(*groups, strict=True):
        is_blank = [column.blank[column.codes] for column in map(table.column, positions)]
        filled = np.flatnonzero(~np.all(is_blank, axis=0))
        if not len(filled):
            raise ValueError(f"{table.title(positions[0])} is empty")
        lengths.append(filled[-1] + 1)
    runs = np.repeat(np.arange(len(lengths)), lengths)
    return runs, np.concatenate([np.arange(length) for length in lengths])
