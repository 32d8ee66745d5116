"""The second decision: which column or attribute holds the signs.

The worst mistake would be to read a signed network as all positive without a word. So a column that
is passed over, but might hold the signs, leads to a refusal or a warning.
"""

from collections.abc import Sequence

import numpy as np

from triadyn.io.networks.decoded import FROM_MATRIX, LinkList
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.text import names
from triadyn.io.text.columns import Column, find_column
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.names import SIGN_NAMES, column_name
from triadyn.io.text.values import is_sign_word

# Gephi, igraph and `write_graph` add columns with these names, or with these values.
_BOOKKEEPING_NAMES = ("label", "violating", "sourcefaction", "targetfaction", "nxmultiedgekey")
_DIRECTIONS = {"directed", "undirected"}

# A column with no more distinct values than this may hold codes for the signs.
_MAX_NUMERIC_CODES = 2
_MAX_TEXT_CODES = 5

_MAX_SUGGESTED = 4  # columns that a message offers as the signs
_MAX_LISTED = 10  # columns in which a message says that it found none


def sign_column(listed: LinkList, reading: Reading) -> Column | None:
    """Return the column with the signs, or None if the links have no signs."""
    if reading.sign == NO_SIGN:
        return None
    if reading.sign is not None:
        if listed.origin == FROM_MATRIX and reading.sign != "weight":
            raise ReadError("the signs of an adjacency matrix are its entries: leave out `sign`")
        return find_column(listed.columns, "sign", reading.sign)
    usual = _usual_column(listed)
    if reading.listed_values:
        return _by_listed_values(listed, usual, reading.listed_values)
    if usual and (usual.has_negatives or _is_called_sign(usual)):
        return usual
    return _by_contents(listed, usual)


def overlooked_signs(listed: LinkList, chosen: Column | None, any_negative: bool) -> str | None:
    """Return a warning if a column that was not chosen looks like signs."""
    others = [column for column in listed.columns if column is not chosen]
    is_called_sign = chosen is not None and _is_called_sign(chosen)
    if chosen and any_negative:
        if is_called_sign:
            return None
        for rival in others:
            if _is_plainly_signs(rival) and not _agree(chosen, rival):
                advice = _sign_advice([rival, chosen])
                return f"{rival.title} and {chosen.title} differ in sign: {advice}"
        return None
    result = "no link is negative" if chosen else "the links are read without signs"
    if rivals := [column for column in others if _may_be_signs(column)]:
        advice = _sign_advice(rivals)
        return f"{result}, but {rivals[0].title} looks like signs: {advice} to use them"
    for column in others:
        if _may_be_codes(column) and (not is_called_sign or names.suggests_signs(column.name)):
            return f"{result}, but {_codes_advice(column)}"
    return None


def _usual_column(listed: LinkList) -> Column | None:
    """Return the column with one of the signs' usual names, or else in their usual position."""
    for name in SIGN_NAMES:
        if any(column_name(column.name) == name for column in listed.columns):
            return find_column(listed.columns, "sign", name)
    return listed.default_signs


def _by_contents(listed: LinkList, usual: Column | None) -> Column | None:
    """Look for signs in the other columns, since the `usual` one is missing or all positive.

    There are three grades of evidence. A column is `possible` if it has negative values, `likely`
    if it also holds only 1 and -1 or is named like a weight, and `accepted` at once if it passes
    `_is_plainly_signs`. A weaker grade is used only if no column has a usual name for signs.
    """
    possible = [column for column in listed.columns if _may_be_signs(column)]
    likely = [c for c in possible if c.holds_only_signs or names.suggests_weights(c.name)]
    accepted = [column for column in possible if _is_plainly_signs(column)]
    # Only plain signs can overrule a column that is called weight or rating.
    named = None if usual is listed.default_signs else usual
    if not accepted and not named:
        is_only_column = len(listed.columns) == 1 and not listed.is_graph_object
        accepted = possible if is_only_column else likely
    if accepted and all(_agree(accepted[0], column) for column in accepted[1:]):
        return accepted[0]
    rivals = accepted or likely or ([] if named else possible)
    if rivals and not listed.is_graph_object:  # for a graph, `overlooked_signs` warns instead
        titles = " or ".join(column.title for column in rivals[:_MAX_SUGGESTED])
        raise ReadError(
            f"the signs could be in {titles}: {_sign_advice(rivals)}, "
            f"or else `sign={named.name if named else NO_SIGN}`"
        )
    return usual or _by_name_alone(listed)


def _by_name_alone(listed: LinkList) -> Column | None:
    """Choose a column of a table in which nothing is negative.

    A table's further columns are there for a reason. So it is read without signs only if all of
    them are bookkeeping, such as row numbers and times.
    """
    unexplained = [c for c in listed.columns if c.number and not _is_bookkeeping(c)]
    if not unexplained:
        return None
    named = [c for c in unexplained if names.suggests_signs(c.name)]
    named += [c for c in unexplained if names.suggests_weights(c.name) and c.is_numeric]
    named += [c for c in unexplained if c.errors.any()]  # their refusal names the faulty cell
    if named:
        return named[0]
    if coded := [column for column in unexplained if _may_be_codes(column)]:
        raise ReadError(f"found no signs, but {_codes_advice(coded[0])}, or else `sign=none`")
    titles = ", ".join(column.title for column in unexplained[:_MAX_LISTED])
    raise ReadError(
        f"found no signs in {titles}: give `sign=none`, or name the column with `sign` and its "
        "values with `hostile` and `friendly`"
    )


def _by_listed_values(listed: LinkList, usual: Column | None, values: Sequence[str]) -> Column:
    """Return the column that contains the `values` of the options `hostile` and `friendly`."""
    hits = {column: column.among(values) for column in listed.columns}
    containing = [column for column in listed.columns if hits[column].any()]
    # A weight or a rating may equal a listed value by accident, so those get no preference.
    if usual in containing and column_name(usual.name) not in ("weight", "rating"):
        return usual
    # Prefer a column with at most one value that is not listed, which then gets the other sign.
    covered = [column for column in containing if (~hits[column] & ~column.blank).sum() <= 1]
    candidates = covered or containing or ([usual] if usual else listed.columns)
    if not candidates:
        raise ReadError("the links have no values: leave out `hostile` and `friendly`")
    if len(candidates) > 1:
        raise ReadError(f"cannot tell where to look for {values[0]!r}: {_sign_advice(candidates)}")
    return candidates[0]


def _is_called_sign(column: Column) -> bool:
    return column_name(column.name) == "sign"


def _may_be_signs(column: Column) -> bool:
    """Return whether the column has negative values.

    A column of nothing but dashes counts only if its name suggests signs, since a dash often marks
    missing data.
    """
    only_dashes = column.distinct == 1 and column.among(["-"]).any()
    return column.has_negatives and (not only_dashes or names.suggests_signs(column.name))


def _is_plainly_signs(column: Column) -> bool:
    """Return whether it has words like "enemy", + and -, or negatives under a name for signs."""
    has_plus_and_minus = column.distinct <= 3 and column.among(["+", "-"]).sum() == 2
    is_named_so = names.suggests_signs(column.name) and column.has_negatives
    return bool(column.has_negative_words or has_plus_and_minus or is_named_so)


def _may_be_codes(column: Column) -> bool:
    """Return whether its values could stand for signs, as 1 and 2 or "red" and "green" could."""
    # If some rows have a mark and the others are blank, the blank is the second code.
    kinds = len(column.values) if column.distinct == 1 else column.distinct
    most = _MAX_NUMERIC_CODES if column.is_numeric else _MAX_TEXT_CODES
    are_few = kinds <= most and kinds < len(column.codes)
    is_named_so = names.suggests_signs(column.name) or is_sign_word(column.name)
    return kinds > 1 and (are_few or is_named_so) and not _is_bookkeeping(column)


def _is_bookkeeping(column: Column) -> bool:
    """Return whether the column is blank, or has a known purpose other than signs."""
    name = column.name
    if not column.distinct:
        return True
    if names.suggests_signs(name):
        return False
    if column.distinct <= 2 and {str(value).lower() for value in column.values} <= _DIRECTIONS:
        return True
    if name.lower() == "label" and column.distinct == 2:  # two labels may well be the two signs
        return False
    return (
        column_name(name) in _BOOKKEEPING_NAMES
        or names.suggests_time(name)
        or names.suggests_row_numbers(name)
    )


def _agree(first: Column, second: Column) -> bool:
    """Return whether two columns are negative in the same rows."""
    return np.array_equal((first.numbers < 0)[first.codes], (second.numbers < 0)[second.codes])


def _sign_advice(columns: Sequence[Column]) -> str:
    return "give " + " or ".join(f"`sign={column.name}`" for column in columns[:_MAX_SUGGESTED])


def _codes_advice(column: Column) -> str:
    return (
        f"{column.title} has the values {column.examples()}: if they are signs, "
        f"give `sign={column.name}` and name the negative ones with `hostile`"
    )
