"""The first decision: which two columns of a table hold the nodes."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from triadyn.io.networks.deciding.nodes import numbered
from triadyn.io.networks.decoded import Listing, Table
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.text import names
from triadyn.io.text.columns import Column, find
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.names import SIGN_NAMES, column_name

Pair = tuple[Column, Column]

_WIDEST_UNNAMED = 5  # a wider table of bare numbers is more likely a faulty matrix
_MOST_CANDIDATES = 12
_SAMPLE = 50_000  # rows
_UNDECIDED = "cannot tell which two columns hold the nodes: give `source` and `target`"


def list_links(table: Table, reading: Reading) -> Listing:
    pair = _given(table, reading) or _by_name(table) or _by_contents(table, reading)
    others = [column for column in table.columns if column not in pair]
    by_place = not table.named and others and (len(others) == 1 or pair == tuple(table.columns[:2]))
    return Listing(
        *numbered(*pair, table.lines),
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
    if rivals and (_are_years(pair) or not (_overlap(pair) or pair == (*table.columns[:2],))):
        raise _undecided(rivals[0], pair)
    return pair


def _by_contents(table: Table, reading: Reading) -> Pair:
    signs = _named_signs(table, reading)
    free = _candidates(table, signs)
    _refuse_half_a_pair(table, free)
    if len(free) < 2 or _are_entries(free[:2]):
        shape = "" if table.named else "this is neither a square matrix nor node, node, sign; "
        raise FileFault(shape + _UNDECIDED)
    first = free[0], free[1]
    if len(free) == 2:
        return first
    # The usual layout is node, node, sign, and then anything.
    third = table.columns[table.columns.index(first[1]) + 1]
    usual = third not in free or not (signs or any(c.has_negatives for c in table.columns))
    paired = _twins(free)
    if first in paired or (usual and _overlap(first)):
        return first
    paired = [pair for pair in paired if _overlap(pair) or (len(paired) == 1 and not usual)]
    # Ids and names of the same nodes are as good as each other.
    if len({(u.distinct, v.distinct, _overlap((u, v))) for u, v in paired}) == 1:
        return paired[0]
    if not usual and _counts_up(free[0]) and _overlap((free[1], free[2])) > _overlap(first):
        free = free[1:]
    return _most_alike(free, first if usual else None)


def _refuse_half_a_pair(table: Table, free: Sequence[Column]) -> None:
    """With actor1 empty, any other column would pass for the partner of actor2."""
    if len(free) != 2 or _overlap((free[0], free[1])):
        return
    for u, v in _twins(table.columns):
        for empty, filled in ((u, v), (v, u)):
            if empty.is_empty and filled in free:
                raise FileFault(f"{empty.title} is empty: fill it, or give `source` and `target`")


def _most_alike(free: Sequence[Column], usual: Pair | None) -> Pair:
    """Shared names are good evidence; numbers may be shared by chance."""
    overlaps = {pair: _overlap(pair) for pair in combinations(free[:_MOST_CANDIDATES], 2)}
    best, *others = sorted(overlaps, key=overlaps.__getitem__, reverse=True)
    second = overlaps[others[0]] if others else 0
    if usual and (best[0].is_numeric or not overlaps[best]):
        return usual
    if not others or (overlaps[best] > 2 * second and (best == (*free[:2],) or not second)):
        return best
    if overlaps[best] > 1.5 * second:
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


def _counts_up(column: Column) -> bool:
    return column.is_numeric and bool((np.diff(column.floats[column.codes]) == 1).all())


def _are_entries(columns: Sequence[Column]) -> bool:
    """Nothing but 0 and 1 in many rows is part of a matrix."""
    few = all(column.distinct <= 2 for column in columns) and len(columns[0].codes) > 3
    return few and all(np.isin(column.floats, (0, 1)).all() for column in columns)


def _twins(columns: Sequence[Column]) -> list[Pair]:
    return [(columns[i], columns[j]) for i, j in names.twins([c.name for c in columns[:200]])]


def _overlap(pair: Pair) -> float:
    """The share of their values that both columns have. Nodes turn up on both sides."""
    first, second = (set(column.select(slice(_SAMPLE)).values) - {""} for column in pair)
    return len(first & second) / len(first | second) if min(len(first), len(second)) > 1 else 0


def _are_years(pair: Pair) -> bool:
    return all(((c.floats > 1000) & (c.floats < 2200) | c.blank).all() for c in pair)


def _undecided(*pairs: Pair) -> FileFault:
    advice = ", or ".join(f"`source={u.name}` and `target={v.name}`" for u, v in pairs)
    return FileFault(f"{_UNDECIDED}, such as {advice}")
