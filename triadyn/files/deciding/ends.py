"""The first decision: which two columns of a table hold the nodes."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from triadyn.files import names
from triadyn.files.columns import Column, encode, find
from triadyn.files.decoded import Listing, Table
from triadyn.files.names import NO_SIGN, SIGN_NAMES, column_name
from triadyn.files.options import Reading
from triadyn.files.text import FileFault
from triadyn.files.values import as_labels

Pair = tuple[Column, Column]

_WIDEST_UNNAMED = 5  # a wider table of bare numbers is more likely a faulty matrix
_MOST_CANDIDATES = 12
_SAMPLE = 50_000  # rows
_UNDECIDED = "cannot tell which two columns hold the nodes: give `source` and `target`"
_ESCAPED = re.compile(r"^'(?='*\s*[-=+@])")  # `write_graph` keeps a spreadsheet from running it


def list_links(table: Table, reading: Reading) -> Listing:
    pair = _given(table, reading) or _by_name(table) or _by_contents(table, reading)
    others = [column for column in table.columns if column not in pair]
    by_place = not table.named and others and (len(others) == 1 or pair == tuple(table.columns[:2]))
    return Listing(
        *_numbered(pair, table),
        others,
        default=others[0] if by_place else None,
        origin=f"nodes from {pair[0].title} and {pair[1].title}",
        lines=table.lines,
        separator=table.separator,
        notes=table.notes,
    )


def _given(table: Table, reading: Reading) -> Pair | None:
    if reading.source is None or reading.target is None:
        fixed = table.nodes_first and reading.sign not in ("1", "2")
        return (table.columns[0], table.columns[1]) if fixed else None
    source = find(table.columns, "source", reading.source)
    target = find(table.columns, "target", reading.target)
    if source is target:
        raise FileFault(f"`source` and `target` are both {source.title}: name two columns")
    return source, target


def _by_name(table: Table) -> Pair | None:
    filled = [column for column in table.columns if not column.is_empty]
    sources, targets = (
        [column for column in filled if kind.fullmatch(column_name(column.name))]
        for kind in (names.SOURCE, names.TARGET)
    )
    if not sources or not targets:
        return None
    pair = sources[0], targets[0]
    if len(sources) + len(targets) > 2:
        raise _undecided(*zip(sources, targets, strict=False))
    # "from" and "to" may be years, and "source" where the facts came from.
    others = [column for column in filled if column not in pair]
    rivals = [rival for rival in _twins(others) if _overlap(rival) and not rival[0].is_numeric]
    if rivals and (_are_years(pair) or not _overlap(pair)) and pair != tuple(table.columns[:2]):
        raise _undecided(rivals[0], pair)
    return pair


def _by_contents(table: Table, reading: Reading) -> Pair:
    signs = _named_signs(table, reading)
    free = _candidates(table, signs)
    if len(free) < 2:
        shape = "" if table.named else "this is neither a square matrix nor node, node, sign; "
        raise FileFault(shape + _UNDECIDED)
    if len(free) == 2:
        return free[0], free[1]
    first = free[0], free[1]
    # The usual layout is node, node, sign, and then anything.
    third = table.columns[table.columns.index(first[1]) + 1]
    usual = third not in free or not (signs or any(c.has_negatives for c in table.columns))
    if paired := _twins(free):
        if len(paired) == 1 and (not usual or _overlap(paired[0]) > _overlap(first) == 0):
            return paired[0]
        if first in paired:
            return first
    overlaps = {pair: _overlap(pair) for pair in combinations(free[:_MOST_CANDIDATES], 2)}
    best, second = sorted(overlaps, key=overlaps.__getitem__, reverse=True)[:2]
    if usual and (overlaps[first] or not overlaps[best] or not table.named):
        return first
    stands_out = overlaps[best] > (2 * overlaps[second] if best == first else 0)
    if stands_out and (best == first or not (overlaps[second] or best[0].is_numeric)):
        return best
    if overlaps[best] > 1.5 * overlaps[second]:
        raise _undecided(best)
    raise FileFault(f"{_UNDECIDED}, two of {', '.join(column.name for column in free[:20])}")


def _named_signs(table: Table, reading: Reading) -> list[Column]:
    if reading.sign is not None and reading.sign != NO_SIGN:
        return [find(table.columns, "sign", reading.sign)]
    return [column for column in table.columns if column_name(column.name) in SIGN_NAMES]


def _candidates(table: Table, signs: Sequence[Column]) -> list[Column]:
    """The columns that are not plainly something else."""
    free = [column for column in table.columns if column not in signs]
    if len(free) == 2 and signs:
        return free
    negative = [column for column in free if column.has_negatives]
    if not table.named and not signs and _is_no_edge_list(table, negative):
        return []
    free = [column for column in free if column not in negative and not column.is_empty]
    for is_other in (_counts_rows, lambda column: names.tells_of_time(column.name)):
        free = [column for column in free if not is_other(column)] if len(free) > 2 else free
    return free


def _is_no_edge_list(table: Table, negative: Sequence[Column]) -> bool:
    if any(column in negative for column in table.columns[:2]):
        return len(negative) > 1 or not (
            negative[0].holds_only_signs or negative[0].has_hostile_words
        )
    wide = len(table.columns) > _WIDEST_UNNAMED and table.columns[0].is_numeric
    return wide and len(negative) != 1


def _counts_rows(column: Column) -> bool:
    return len(column.values) == len(column.codes) and names.tells_of_counting(column.name)


def _twins(columns: Sequence[Column]) -> list[Pair]:
    return [(columns[i], columns[j]) for i, j in names.twins([c.name for c in columns[:200]])]


def _overlap(pair: Pair) -> float:
    """The share of their values that both columns have. Nodes turn up on both sides."""
    first, second = (set(column.select(slice(_SAMPLE)).values) - {""} for column in pair)
    return len(first & second) / max(len(first | second), 1)


def _are_years(pair: Pair) -> bool:
    return all(((c.floats > 1000) & (c.floats < 2200) | c.blank).all() for c in pair)


def _undecided(*pairs: Pair) -> FileFault:
    advice = ", or ".join(f"`source={u.name}` and `target={v.name}`" for u, v in pairs)
    return FileFault(f"{_UNDECIDED}, such as {advice}")


def _numbered(pair: Pair, table: Table) -> tuple[list, np.ndarray]:
    """The labels in order of appearance, and each row's two places among them."""
    spelled = [value for column in pair for value in _node_names(column, table)]
    labels, places = encode(spelled if table.lines is None else as_labels(spelled))
    ends = np.column_stack([places[pair[0].codes], places[len(pair[0].values) :][pair[1].codes]])
    first_seen = np.full(len(labels), ends.size)
    np.minimum.at(first_seen, ends.ravel(), np.arange(ends.size))
    order = np.argsort(first_seen)
    return [labels[i] for i in order.tolist()], np.argsort(order).astype(np.int32)[ends]


def _node_names(column: Column, table: Table) -> list:
    values = column.values
    if isinstance(values, np.ndarray):
        whole = (
            values.dtype.kind == "f" and ((values == values.round()) & (abs(values) < 2**63)).all()
        )
        absent = np.flatnonzero(values != values).tolist()
        values = (values.astype(np.int64) if whole else values).tolist()
    else:
        absent = [values.index(nothing) for nothing in ("", None) if nothing in values]
    if absent:
        row = int(np.isin(column.codes, absent).argmax())
        if table.lines is None:
            raise FileFault(f"row {row + 1}: a link needs two nodes, and one is missing")
        raise FileFault("a link needs two nodes, and one is missing", int(table.lines[row]))
    if table.lines is not None and "'" in "".join(values):
        return [_ESCAPED.sub("", name) for name in values]
    return values
