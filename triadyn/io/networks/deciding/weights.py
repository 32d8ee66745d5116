"""The third decision: which number each value in the column of signs stands for.

A link keeps its whole weight here, and not only its sign, because the weights of repeated links
are added up before the sign is taken.
"""

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.options import Reading
from triadyn.io.text.columns import Column
from triadyn.io.text.decimals import decimal_mark, plain_number
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import signed_value, why_no_value

_MAX_CODES = 5  # so few distinct values, each a single digit, are more likely codes than weights
_MAX_CHARACTERS_SHOWN = 40  # of a faulty sign


def link_weights(column: Column, listed: LinkList, reading: Reading) -> Array:
    """Return the weight of every link, with NaN for those that are left out."""
    # There is one weight for each distinct value. It is NaN if the value cannot be used.
    if reading.listed_values:
        weights = _weights_as_listed(column, listed, reading)
    else:
        weights = _weights_as_written(column, listed)
    if reading.missing == "positive":
        is_left_out = np.isnan(weights) & column.blank & ~column.errors
        weights[is_left_out] = 1
        if count := is_left_out[column.codes].sum():
            listed.warnings.append(f"links without a sign given the weight 1: {count}")
    _check_unusable(column, weights, listed, reading)
    if not reading.listed_values:
        _warn_of_codes(column, weights, listed)
    by_link = weights[column.codes]
    # A link that is listed again because another of its attributes changes must count only once.
    by_link[[row for row, new in listed.later_times.items() if column.name not in new]] = np.nan
    return by_link


def _weights_as_written(column: Column, listed: LinkList) -> Array:
    """Parse each value as a number, as + or -, or as a word such as "enemy"."""
    weights = column.floats.copy()
    unparsed = np.flatnonzero(np.isnan(weights) & ~column.blank).tolist()
    mark = "."
    if any(character.isdigit() for code in unparsed for character in column.text(code)):
        # Some numbers are not written as in Python, so even 1.234 may be above a thousand.
        unparsed = np.flatnonzero(~column.blank).tolist()
        rows = column.first_rows()
        lines = (rows + 1 if listed.lines is None else listed.lines[rows]).tolist()
        cells = ((lines[code], column.text(code)) for code in unparsed)
        mark = decimal_mark(cells, listed.separator)
    weights[unparsed] = [signed_value(plain_number(column.text(code), mark)) for code in unparsed]
    return weights


def _weights_as_listed(column: Column, listed: LinkList, reading: Reading) -> Array:
    """Give -1 to the values that `hostile` lists, and 1 to those that `friendly` lists."""
    negative, positive = column.among(reading.hostile), column.among(reading.friendly)
    if (both := negative & positive).any():
        examples = column.examples(np.flatnonzero(both))
        raise ReadError(f"{examples} is in both `hostile` and `friendly`: list it once")
    absent = [value for value in reading.listed_values if not column.among([value]).any()]
    if absent:
        message = f"{absent[0]!r} does not occur in {column.title}, which has {column.examples()}"
        if not (negative | positive).any() and column.distinct > 1:
            raise ReadError(f"{message}: correct `hostile` or `friendly`")
        listed.warnings.append(message)
    weights = np.select([negative, positive], [-1.0, 1.0], np.nan)
    if reading.hostile and reading.friendly:
        return weights

    # If only one option is given, the values that it does not list get the opposite sign. That is
    # safe only if there is just one such value, or if all of them mean that sign anyway.
    rest = np.flatnonzero(np.isnan(weights) & ~column.blank & ~column.errors)
    other_sign = 1 if reading.hostile else -1
    if len(rest) > 1 and not (column.numbers[rest] == other_sign).all():
        kind, option = ("positive", "friendly") if reading.hostile else ("negative", "hostile")
        raise ReadError(
            f"{column.title} also has {column.examples(rest)}: list the {kind} ones with "
            f"`{option}`, and leave out any others with `missing=drop`"
        )
    weights[rest] = other_sign
    return weights


def _check_unusable(column: Column, weights: Array, listed: LinkList, reading: Reading) -> None:
    """Refuse a link without a usable sign, or with `missing=drop` warn of such links."""
    is_loop = listed.ends[:, 0] == listed.ends[:, 1]  # a loop is dropped whatever its sign
    unusable = np.isnan(weights)[column.codes] & ~is_loop
    if not unusable.any():
        return
    if reading.missing != "drop" or np.isnan(weights).all():
        row = int(unusable.argmax())
        link = listed.link_in_words(row)
        cause = _why_unusable(link, column.codes[row], column, weights, reading)
        raise ReadError(cause, listed.line_of(row))
    unknown = np.flatnonzero(np.isnan(weights) & ~column.blank)
    examples = f" ({column.examples(unknown)})" if len(unknown) else ""
    listed.warnings.append(f"links without a usable sign dropped: {unusable.sum()}{examples}")


def _why_unusable(link: str, code: int, column: Column, weights: Array, reading: Reading) -> str:
    if fault := why_no_value(column.text(code)):
        return f"{link} has no sign, as {fault}: correct it, or give `missing=drop`"
    if not column.distinct:
        return f"{link} has no sign, as all of {column.title} is blank: give `sign=none`"
    if column.blank[code]:
        return (
            f"{link} has no sign: add one, or leave such links out with `missing=drop`, or give "
            "them the weight 1 with `missing=positive`"
        )
    sign = f"the sign {column.text(code)[:_MAX_CHARACTERS_SHOWN]!r} of {link}"
    if reading.listed_values:
        return f"{sign} is not listed: add it to `hostile` or `friendly`, or give `missing=drop`"
    if np.isnan(weights).all():
        return (
            f"{sign} is no number or known word: {column.title} has {column.examples()}, so name "
            "the negative values with `hostile`, or give `sign=none`"
        )
    return (
        f"{sign} is no number or known word: correct it, list all values with `hostile` and "
        "`friendly`, or give `missing=drop`"
    )


def _warn_of_codes(column: Column, weights: Array, listed: LinkList) -> None:
    """Warn if nothing is negative and the values are a few digits, such as 1 and 2."""
    if (weights < 0).any() or not 2 <= column.distinct <= _MAX_CODES:
        return
    digits = np.flatnonzero(np.isin(column.floats, range(10)))
    if len(digits) == column.distinct:
        examples = column.examples(digits[np.argsort(weights[digits])], most=_MAX_CODES)
        listed.warnings.append(
            f"no link is negative, as only {examples} occur: if these are codes, name the negative "
            "ones with `hostile`"
        )
