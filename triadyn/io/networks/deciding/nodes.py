"""The first decision: which two columns of a table hold the nodes.

The contents give one main clue. A node that is the source of one link is usually the target of
another, so the two columns of nodes have many values in common. We call that their overlap.
"""

from collections.abc import Hashable, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.deciding.cytoscape import with_columns_of_nodes
from triadyn.io.networks.decoded import MAX_UNNAMED_COLUMNS, LinkList, LinkTable
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.text import names
from triadyn.io.text.columns import MAX_NAMES_SHOWN, Column, encode, find_column
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.names import SIGN_NAMES, column_name
from triadyn.io.text.values import as_labels, unescape_formula, why_no_value

Pair = tuple[Column, Column]

# These limits keep the search cheap in a huge table.
_SAMPLE_ROWS = 50_000
_MAX_COLUMNS_COMPARED = 12
_MAX_NAMES_COMPARED = 200

# The best pair is taken, or only suggested in the refusal, if its overlap exceeds that of the next
# best pair by these factors.
_LEAD_TO_TAKE = 2
_LEAD_TO_SUGGEST = 1.5

_EARLIEST_YEAR, _LATEST_YEAR = 1000, 2200
_UNDECIDED = "cannot tell which two columns hold the nodes: give `source` and `target`"


def list_links(table: LinkTable, reading: Reading) -> LinkList:
    """Choose the two columns of nodes, and list the links between them."""
    table = with_columns_of_nodes(table) if reading.source is None else table
    pair = _by_options(table, reading) or _by_names(table) or _by_contents(table, reading)
    source, target = pair
    labels, ends = _number_nodes(source, target, table.lines)
    others = [column for column in table.columns if column not in pair]
    # Without a header, the signs are in the only other column, or in the third.
    is_usual_position = len(others) == 1 or _are_first_two(pair, table.columns)
    has_default = not table.has_names and others and is_usual_position
    return LinkList(
        labels,
        ends,
        others,
        default_signs=others[0] if has_default else None,
        origin=f"nodes from {source.title} and {target.title}",
        lines=table.lines,
        separator=table.separator,
        warnings=table.warnings,
    )


def _by_options(table: LinkTable, reading: Reading) -> Pair | None:
    if reading.source is None or reading.target is None:
        if table.nodes_first and reading.sign not in ("1", "2"):
            return table.columns[0], table.columns[1]
        return None
    source = find_column(table.columns, "source", reading.source)
    target = find_column(table.columns, "target", reading.target)
    if source is target:
        raise ReadError(f"`source` and `target` are both {source.title}: name two columns")
    return source, target


def _by_names(table: LinkTable) -> Pair | None:
    """Return the columns called source and target, from and to, or the like."""
    filled = [column for column in table.columns if not column.is_empty]
    if [column.name for column in filled[:3]] == ["source", "target", "sign"]:
        return filled[0], filled[1]  # `write_graph` may add columns such as source_name after these
    sources = [column for column in filled if names.SOURCE.fullmatch(column_name(column.name))]
    targets = [column for column in filled if names.TARGET.fullmatch(column_name(column.name))]
    if not sources or not targets:
        return None
    if len(sources) > 1 or len(targets) > 1:
        raise _undecided(*zip(sources, targets, strict=False))
    pair = sources[0], targets[0]
    # The names can mislead: "from" and "to" may be years, and "source" where the facts came from.
    others = [column for column in filled if column not in pair]
    rivals = [
        rival for rival in _named_pairs(others) if _overlap(rival) and not rival[0].is_numeric
    ]
    if rivals and (_are_years(pair) or not (_overlap(pair) or _are_first_two(pair, table.columns))):
        raise _undecided(rivals[0], pair)
    return pair


def _by_contents(table: LinkTable, reading: Reading) -> Pair:
    """Choose among the columns that are not plainly something else. The first clue that fits wins.

    1. Only two columns are left, or the first two have names such as actor1 and actor2.
    2. The table has the usual layout, node, node, sign, and the first two columns overlap.
    3. Two other columns have such a pair of names.
    4. Two columns overlap clearly more than any others.
    """
    signs = _named_signs(table, reading)
    candidates = _candidates(table, signs)
    _refuse_half_a_pair(table, candidates)
    if len(candidates) < 2 or _are_matrix_entries(candidates[:2]):
        if table.has_names:
            raise ReadError(_UNDECIDED)
        raise ReadError(f"this is neither a square matrix nor node, node, sign; {_UNDECIDED}")

    first_two = candidates[0], candidates[1]
    if len(candidates) == 2 or first_two in _named_pairs(candidates):
        return first_two
    if _has_usual_layout(table, candidates, signs):
        if _overlap(first_two):
            return first_two
        named = _only_named_pair(candidates, must_overlap=True)
        return named or _largest_overlap(candidates, fallback=first_two)
    named = _only_named_pair(candidates, must_overlap=False)
    return named or _largest_overlap(_without_row_numbers(candidates), fallback=None)


def _has_usual_layout(
    table: LinkTable, candidates: Sequence[Column], signs: Sequence[Column]
) -> bool:
    """Return whether the table seems to be node, node, sign, and then anything.

    It does if the column after the first two candidates cannot hold nodes. It is also assumed if no
    column shows where the signs are.
    """
    third = table.columns[table.columns.index(candidates[1]) + 1]
    shows_signs = signs or any(column.has_negatives for column in table.columns)
    return third not in candidates or not shows_signs


def _only_named_pair(candidates: Sequence[Column], must_overlap: bool) -> Pair | None:
    """Return the pair with names such as actor1 and actor2, or None unless there is just one.

    Of several pairs, only those that overlap count. Pairs with the same numbers of values and the
    same overlap count as one, because they are the ids and the names of the same nodes.
    """
    pairs = _named_pairs(candidates)
    if must_overlap or len(pairs) > 1:
        pairs = [pair for pair in pairs if _overlap(pair)]
    kinds = {(u.distinct, v.distinct, _overlap((u, v))) for u, v in pairs}
    return pairs[0] if len(kinds) == 1 else None


def _without_row_numbers(candidates: Sequence[Column]) -> Sequence[Column]:
    """Leave out a first column that counts up, unless it overlaps as the nodes of a ring do."""
    first, second, third, *_ = candidates
    numbers_rows = _counts_up(first) and _overlap((second, third)) > _overlap((first, second))
    return candidates[1:] if numbers_rows else candidates


def _named_signs(table: LinkTable, reading: Reading) -> list[Column]:
    """Return the columns that the option `sign`, or their own names, mark as signs."""
    if reading.sign is not None and reading.sign != NO_SIGN:
        return [find_column(table.columns, "sign", reading.sign)]
    return [column for column in table.columns if column_name(column.name) in SIGN_NAMES]


def _candidates(table: LinkTable, signs: Sequence[Column]) -> list[Column]:
    """Return the columns that could hold nodes.

    Columns of signs, columns with negative values and empty columns are set aside. If more than two
    remain, so are row numbers, and after them times.
    """
    columns = [column for column in table.columns if column not in signs]
    if len(columns) == 2 and signs:
        return columns
    negative = [column for column in columns if column.has_negatives]
    if not table.has_names and not signs and _is_no_edge_list(table, negative):
        return []
    columns = [column for column in columns if column not in negative and not column.is_empty]
    if len(columns) > 2:
        columns = [column for column in columns if not _numbers_the_rows(column)]
    if len(columns) > 2:
        columns = [column for column in columns if not names.suggests_time(column.name)]
    return columns


def _is_no_edge_list(table: LinkTable, negative: Sequence[Column]) -> bool:
    """Return whether a table without a header looks more like a faulty matrix.

    The columns in `negative` have negative values. One of the first two may be such a column only
    if it is the only one, and plainly holds signs.
    """
    if any(column in negative for column in table.columns[:2]):
        is_plainly_signs = negative[0].holds_only_signs or negative[0].has_negative_words
        return len(negative) > 1 or not is_plainly_signs
    is_wide = len(table.columns) > MAX_UNNAMED_COLUMNS and table.columns[0].is_numeric
    return is_wide and len(negative) != 1


def _refuse_half_a_pair(table: LinkTable, candidates: Sequence[Column]) -> None:
    """Refuse an empty actor1, since any other column would then pass for the partner of actor2."""
    if len(candidates) != 2 or _overlap((candidates[0], candidates[1])):
        return
    for u, v in _named_pairs(table.columns):
        for one, other in ((u, v), (v, u)):
            if one.is_empty and other in candidates:
                raise ReadError(f"{one.title} is empty: fill it, or give `source` and `target`")


def _largest_overlap(candidates: Sequence[Column], fallback: Pair | None) -> Pair:
    """Return the pair whose overlap is clearly the largest, or refuse if there is none.

    A `fallback` is preferred, unless the best pair shares values that are not numbers.
    """
    pairs = combinations(candidates[:_MAX_COLUMNS_COMPARED], 2)
    overlaps = {pair: _overlap(pair) for pair in pairs}
    best, *others = sorted(overlaps, key=overlaps.__getitem__, reverse=True)
    # Names in common are good evidence, but numbers can coincide by accident.
    if fallback and (best[0].is_numeric or not overlaps[best]):
        return fallback
    if not others:
        return best
    second = overlaps[others[0]]
    if overlaps[best] > _LEAD_TO_TAKE * second and (_are_first_two(best, candidates) or not second):
        return best
    if overlaps[best] > _LEAD_TO_SUGGEST * second:
        raise _undecided(best)
    listed = ", ".join(column.name for column in candidates[:MAX_NAMES_SHOWN])
    raise ReadError(f"{_UNDECIDED}, two of {listed}")


def _overlap(pair: Pair) -> float:
    """Return the fraction of their values that both columns have (the Jaccard index)."""
    first, second = (set(column.select(slice(_SAMPLE_ROWS)).values) - {""} for column in pair)
    if min(len(first), len(second)) <= 1:  # a constant column is no evidence
        return 0
    return len(first & second) / len(first | second)


def _are_first_two(pair: Pair, columns: Sequence[Column]) -> bool:
    return pair == tuple(columns[:2])


def _named_pairs(columns: Sequence[Column]) -> list[Pair]:
    """Return the pairs of columns with names such as actor1 and actor2."""
    titles = [column.name for column in columns[:_MAX_NAMES_COMPARED]]
    return [(columns[i], columns[j]) for i, j in names.paired_names(titles)]


def _numbers_the_rows(column: Column) -> bool:
    return len(column.values) == len(column.codes) and names.suggests_row_numbers(column.name)


def _counts_up(column: Column) -> bool:
    return column.is_numeric and bool((np.diff(column.floats[column.codes]) == 1).all())


def _are_matrix_entries(columns: Sequence[Column]) -> bool:
    """Return whether the columns hold only 0 and 1, in too many rows to be links of two nodes."""
    return len(columns[0].codes) > 3 and all(
        column.distinct <= 2 and np.isin(column.floats, (0, 1)).all() for column in columns
    )


def _are_years(pair: Pair) -> bool:
    return all(
        (((column.floats > _EARLIEST_YEAR) & (column.floats < _LATEST_YEAR)) | column.blank).all()
        for column in pair
    )


def _undecided(*pairs: Pair) -> ReadError:
    advice = ", or ".join(f"`source={u.name}` and `target={v.name}`" for u, v in pairs)
    return ReadError(f"{_UNDECIDED}, such as {advice}")


def _number_nodes(
    source: Column, target: Column, lines: Array | None
) -> tuple[list[Hashable], Array]:
    """Return the labels in order of first appearance, and each row's two indices into them.

    If there are `lines`, the columns hold text from a file. Otherwise they hold the caller's own
    labels, which stay as they are.
    """
    spelled = _node_names(source, lines) + _node_names(target, lines)
    labels, codes = encode(spelled if lines is None else as_labels(spelled))
    source_nodes, target_nodes = np.split(codes, [len(source.values)])
    ends = np.column_stack([source_nodes[source.codes], target_nodes[target.codes]])
    first_seen = np.full(len(labels), ends.size)
    np.minimum.at(first_seen, ends.ravel(), np.arange(ends.size))
    order = np.argsort(first_seen)
    new_numbers = np.argsort(order).astype(np.int32)
    return [labels[i] for i in order.tolist()], new_numbers[ends]


def _node_names(column: Column, lines: Array | None) -> list[Any]:
    """Return the column's distinct values as names of nodes, and refuse a row that has none."""
    values = column.values
    if isinstance(values, np.ndarray):
        missing = np.flatnonzero(np.isnan(values)).tolist()
        if values.dtype.kind == "f" and (abs(values) < 2**63).all() and not (values % 1).any():
            values = values.astype(np.int64)
        values = values.tolist()
    else:
        missing = [values.index(nothing) for nothing in ("", None) if nothing in values]
    if missing:
        row = int(np.isin(column.codes, missing).argmax())
        where = f"row {row + 1}" if lines is None else f"line {lines[row]}"
        raise ReadError(f"{where}: a link needs two nodes, and one is missing")
    if lines is None:
        return values
    joined = "".join(values)
    if "#" in joined and column.errors.any():
        row = int(column.errors[column.codes].argmax())
        fault = why_no_value(values[column.codes[row]])
        raise ReadError(f"a link needs two nodes, but {fault}", int(lines[row]))
    return list(map(unescape_formula, values)) if "'" in joined else values
