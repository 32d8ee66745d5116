"""The second decision: which column or attribute holds the signs."""

from collections.abc import Sequence

import numpy as np

from triadyn.io.networks.decoded import MATRIX, Listing
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.text import names
from triadyn.io.text.columns import Column, find
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.names import SIGN_NAMES, column_name
from triadyn.io.text.values import is_sign_word

# Gephi's and igraph's columns, and those that `write_graph` adds.
_BOOKKEEPING = ("label", "violating", "sourcefaction", "targetfaction", "nxmultiedgekey")
_DIRECTIONS = {"directed", "undirected"}


def sign_column(listing: Listing, reading: Reading) -> Column | None:
    if reading.sign == NO_SIGN:
        return None
    if reading.sign is not None:
        if listing.origin == MATRIX and reading.sign != "weight":
            raise FileFault("the signs of an adjacency matrix are its entries: leave out `sign`")
        return find(listing.columns, "sign", reading.sign)
    usual = _usual(listing)
    if reading.listed_values:
        return _holding_listed(listing, usual, reading)
    if usual and (usual.has_negatives or column_name(usual.name) == "sign"):
        return usual
    return _by_contents(listing, usual)


def overlooked(listing: Listing, chosen: Column | None, any_hostile: bool) -> str | None:
    """A warning, if a column that was passed over looks like signs."""
    others = [column for column in listing.columns if column is not chosen]
    is_sign = chosen is not None and column_name(chosen.name) == "sign"
    if chosen and any_hostile:
        for rival in [] if is_sign else filter(_is_plainly_signs, others):
            if not _agree(chosen, rival):
                return (
                    f"{rival.title} and {chosen.title} differ in sign: {_advice([rival, chosen])}"
                )
        return None
    result = "no link is negative" if chosen else "the links are read without signs"
    if rivals := [column for column in others if _may_be_signs(column)]:
        return f"{result}, but {rivals[0].title} looks like signs: {_advice(rivals)} to use them"
    for column in others:
        if _may_be_codes(column) and (not is_sign or names.tells_of_signs(column.name)):
            return f"{result}, but {_codes_advice(column)}"
    return None


def _usual(listing: Listing) -> Column | None:
    for name in SIGN_NAMES:
        if any(column_name(column.name) == name for column in listing.columns):
            return find(listing.columns, "sign", name)
    return listing.default


def _by_contents(listing: Listing, usual: Column | None) -> Column | None:
    """No column with a sign's usual name or place has a negative value."""
    signed = [column for column in listing.columns if _may_be_signs(column)]
    likely = [c for c in signed if c.holds_only_signs or names.tells_of_amounts(c.name)]
    by_name = usual is not None and usual is not listing.default
    clear = [column for column in signed if _is_plainly_signs(column)]
    if not clear and not by_name:
        alone = len(listing.columns) == 1 and not listing.in_memory
        clear = likely or (signed if alone else [])
    if clear and all(_agree(clear[0], column) for column in clear[1:]):
        return clear[0]
    rivals = clear or likely or ([] if by_name else signed)
    if rivals and not listing.in_memory:  # for a graph, `overlooked` warns
        titles = " or ".join(column.title for column in rivals[:4])
        otherwise = f"`sign={usual.name if usual and by_name else NO_SIGN}`"
        raise FileFault(f"the signs could be in {titles}: {_advice(rivals)}, or else {otherwise}")
    return usual or _unsigned_table(listing)


def _unsigned_table(listing: Listing) -> Column | None:
    """A table's further columns are there for a reason, so it is not simply read without signs."""
    unexplained = [c for c in listing.columns if c.number and not _is_bookkeeping(c)]
    if not unexplained:
        return None
    named = [c for c in unexplained if names.tells_of_signs(c.name)]
    named += [c for c in unexplained if names.tells_of_amounts(c.name) and c.is_numeric]
    if named:
        return named[0]
    if codes := [column for column in unexplained if _may_be_codes(column)]:
        raise FileFault(f"found no signs, but {_codes_advice(codes[0])}, or else `sign=none`")
    titles = ", ".join(column.title for column in unexplained[:10])
    raise FileFault(
        f"found no signs in {titles}: give `sign=none`, or name the column with `sign` and its "
        "values with `hostile` and `friendly`"
    )


def _holding_listed(listing: Listing, usual: Column | None, reading: Reading) -> Column:
    """The column in which the values of the options hostile and friendly occur."""
    wanted = reading.listed_values
    found = {column: column.among(wanted) for column in listing.columns}
    holding = [column for column, hits in found.items() if hits.any()]
    if usual in holding and column_name(usual.name) not in SIGN_NAMES[1:]:
        return usual
    covered = [column for column in holding if (~found[column] & ~column.blank).sum() <= 1]
    candidates = covered or holding or ([usual] if usual else listing.columns)
    if not candidates:
        raise FileFault("the links have no values: leave out `hostile` and `friendly`")
    if len(candidates) > 1:
        raise FileFault(f"cannot tell where to look for {wanted[0]!r}: {_advice(candidates)}")
    return candidates[0]


def _may_be_signs(column: Column) -> bool:
    """A column of dashes alone more likely says "nothing"."""
    dashes = column.distinct == 1 and column.among(["-"]).any()
    return column.has_negatives and (not dashes or names.tells_of_signs(column.name))


def _is_plainly_signs(column: Column) -> bool:
    marks = column.distinct <= 3 and column.among(["+", "-"]).sum() == 2
    named = names.tells_of_signs(column.name) and column.has_negatives
    return bool(column.has_hostile_words or marks or named)


def _may_be_codes(column: Column) -> bool:
    kinds = len(column.values) if column.distinct == 1 else column.distinct  # a mark, or none
    few = 2 <= kinds <= (2 if column.is_numeric else 5) and kinds < len(column.codes)
    named = names.tells_of_signs(column.name) or is_sign_word(column.name)
    return (few or (named and kinds > 1)) and not _is_bookkeeping(column)


def _is_bookkeeping(column: Column) -> bool:
    name = column.name
    if names.tells_of_signs(name) or not column.distinct:
        return not column.distinct
    if column.distinct <= 2 and {str(value).lower() for value in column.values} <= _DIRECTIONS:
        return True
    is_label = column_name(name) in _BOOKKEEPING and (name.lower(), column.distinct) != ("label", 2)
    return is_label or names.tells_of_time(name) or names.tells_of_counting(name)


def _agree(first: Column, second: Column) -> bool:
    return np.array_equal((first.numbers < 0)[first.codes], (second.numbers < 0)[second.codes])


def _advice(columns: Sequence[Column]) -> str:
    return "give " + " or ".join(f"`sign={column.name}`" for column in columns[:4])


def _codes_advice(column: Column) -> str:
    return (
        f"{column.title} has the values {column.examples()}: if they are signs, "
        f"give `sign={column.name}` and name the hostile ones with `hostile`"
    )
