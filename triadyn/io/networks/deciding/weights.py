"""The third decision: what each value of the signs' column weighs."""

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.decoded import Listing
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import decimal_mark, plain_number
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.values import signed_value

_MOST_CODES = 5  # so few values, each one digit, are more likely codes than weights


def weigh(column: Column, listing: Listing, reading: Reading) -> Array:
    """A weight for every row; NaN for those that the option missing drops."""
    coded = bool(reading.listed_values)
    weights = _as_listed(column, listing, reading) if coded else _as_written(column, listing)
    unusable = np.isnan(weights)[column.codes] & (listing.ends[:, 0] != listing.ends[:, 1])
    if unusable.any():
        row, strange = int(unusable.argmax()), np.flatnonzero(np.isnan(weights) & ~column.blank)
        if reading.missing != "drop" or np.isnan(weights).all():
            raise listing.fault(row, _fault(column, column.codes[row], weights, coded))
        which = f" ({column.examples(strange)})" if len(strange) else ""
        listing.notes.append(f"links without a usable sign dropped: {unusable.sum()}{which}")
    if not coded and not (weights < 0).any() and 2 <= column.distinct <= _MOST_CODES:
        codes = np.flatnonzero(np.isin(column.floats, range(10)))
        if len(codes) == column.distinct:
            only = column.examples(codes[np.argsort(weights[codes])], most=_MOST_CODES)
            listing.notes.append(
                f"no link is negative, as only {only} occur: if these are codes, name the hostile "
                "ones with `hostile`"
            )
    return weights[column.codes]


def _as_written(column: Column, listing: Listing) -> Array:
    weights = column.floats.copy()
    rest = np.flatnonzero(np.isnan(weights) & ~column.blank).tolist()
    mark = "."
    if any(character.isdigit() for code in rest for character in column.text(code)):
        rest = np.flatnonzero(~column.blank).tolist()  # 1.234 may be a thousand after all
        first_rows = np.unique(column.codes, return_index=True)[1]
        lines = (first_rows + 1 if listing.lines is None else listing.lines[first_rows]).tolist()
        mark = decimal_mark(((lines[i], column.text(i)) for i in rest), listing.separator)
    weights[rest] = [signed_value(plain_number(column.text(code), mark)) for code in rest]
    return weights


def _as_listed(column: Column, listing: Listing, reading: Reading) -> Array:
    hostile, friendly = column.among(reading.hostile), column.among(reading.friendly)
    if (both := hostile & friendly).any():
        shared = column.examples(np.flatnonzero(both))
        raise FileFault(f"{shared} is in both `hostile` and `friendly`: list it once")
    absent = [v for v in reading.listed_values if not column.among([v]).any()]
    if absent:
        message = f"{absent[0]!r} does not occur in {column.title}, which has {column.examples()}"
        if not (hostile | friendly).any() and column.distinct > 1:
            raise FileFault(f"{message}: correct `hostile` or `friendly`")
        listing.notes.append(message)
    weights = np.select([hostile, friendly], [-1.0, 1.0], np.nan)
    if reading.hostile and reading.friendly:
        return weights
    rest = np.flatnonzero(np.isnan(weights) & ~column.blank)
    other, weight = ("friendly", 1) if reading.hostile else ("hostile", -1)
    alike = (column.numbers[rest] == weight).all()
    if len(rest) > 1 and not alike:
        raise FileFault(
            f"{column.title} also has {column.examples(rest)}: list the {other} ones with "
            f"`{other}`, and leave out any others with `missing=drop`"
        )
    weights[rest] = weight
    return weights


def _fault(column: Column, code: int, weights: Array, coded: bool) -> str:
    if not column.distinct:
        return f"LINK has no sign, as all of {column.title} is blank: give `sign=none`"
    if column.blank[code]:
        return "LINK has no sign: add one, or leave such links out with `missing=drop`"
    sign = f"the sign {column.text(code)[:40]!r} of LINK"
    if coded:
        return f"{sign} is not listed: add it to `hostile` or `friendly`, or give `missing=drop`"
    if np.isnan(weights).all():
        return (
            f"{sign} is no number or known word: {column.title} has {column.examples()}, so name "
            "the hostile values with `hostile`, or give `sign=none`"
        )
    return (
        f"{sign} is no number or known word: correct it, list all values with `hostile` and "
        "`friendly`, or give `missing=drop`"
    )
