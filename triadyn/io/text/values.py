"""What one cell can mean: a number, a sign in words, a missing value, or the name of a node."""

import math
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from refimpl.arrays import Array

_POSITIVE_WORDS = """positive pos plus friend friends friendly friendship ally allies allied
    alliance amity like likes trust trusts support supports agree agrees agreement cooperation
    cooperative activation activates activate activating activator stimulation excitatory
    up-regulates"""
_NEGATIVE_WORDS = """negative neg minus enemy enemies enmity foe foes hostile hostility unfriendly
    rival rivals rivalry adversary opponent antagonism antagonistic dislike dislikes hate hates
    distrust distrusts mistrust oppose opposes opposition disagree disagrees disagreement conflict
    inhibition inhibits inhibit inhibiting inhibitor inhibitory repression represses repressor
    down-regulates"""
_SIGN_WORDS = {
    **dict.fromkeys(_POSITIVE_WORDS.split(), 1),
    **dict.fromkeys(_NEGATIVE_WORDS.split(), -1),
    "neutral": 0,
}
_BLANKS = frozenset(("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "."))
_DASHES_TO_MINUS = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-"))
_NUMERAL = re.compile(r"[-+\u2212\u2013]?\d[\d.,]*(?:[eE][-+]?\d+)?")
# Fortran writes 0.5D+02 in double precision, and leaves out the letter in 0.5-100. A name such as
# 1d2 has neither a point nor a sign, and so is not taken for a number.
_FORTRAN = re.compile(
    r"\s*([-+]?(?:\d+\.\d*|\.\d+|\d+(?=[dD][-+])))(?:[dD]|(?<=\d)(?=[-+]\d{3}\s*$))([-+]?\d+)\s*"
)
_NUMPY_SCALAR = re.compile(r"(?i)\bnp\.(?:u?int\d*|float\d*|str_)\(([^()]*)\)|\bnp\.(True|False)_")
_HEXADECIMAL = re.compile(r"(?i)\s*[-+]?0x[\da-f]+\.?[\da-f]*p[-+]?\d{1,3}\s*")  # by graph-tool
_FLOAT_EXPONENT_LIMIT = 308
_INT64_SAFE_DIGITS = 18

# A spreadsheet shows one of these where it has no value. Our reader of workbooks adds the name of
# the cell, and marks a formula whose value is not stored.
UNCOMPUTED = "#FORMULA!"
SPREADSHEET_ERROR = re.compile(
    r"(#(?:N/A|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE|SPILL|CALC|FORMULA)!))(?: in (cell \w+))?"
)

# A spreadsheet runs a cell that starts with =, +, - or @ as a formula, unless an apostrophe comes
# first. `write_graph` adds one where this pattern matches, and reading takes it off again.
_FORMULA_AHEAD = r"(?='*\s*[-=+@])"
_UNESCAPED = re.compile("^" + _FORMULA_AHEAD)
_ESCAPED = re.compile("^'" + _FORMULA_AHEAD)


def parse_number(value: Any) -> Decimal | None:
    """Return the exact value of a number, or None. A lone + or - counts as 1 or -1.

    >>> [parse_number(value) for value in ("-", "\u22122.5", 1, "foe")]
    [Decimal('-1'), Decimal('-2.5'), Decimal('1'), None]
    """
    text = _in_python_notation(str(value).strip().translate(_DASHES_TO_MINUS))
    try:
        number = Decimal(text + "1" if text in ("+", "-") else text)
    except InvalidOperation:
        return None
    fits_float = number.is_finite() and abs(number.adjusted()) < _FLOAT_EXPONENT_LIMIT
    return number if fits_float and "_" not in text else None


def _in_python_notation(text: str) -> str:
    """Rewrite a number in Fortran's notation or in hexadecimal, and leave other text alone.

    >>> [_in_python_notation(text) for text in ("0.36D+02", "1.0-100", "-0x1.8p+0", "1d2")]
    ['0.36e+02', '1.0e-100', '-1.5', '1d2']
    """
    if match := _FORTRAN.fullmatch(text):
        return f"{match[1]}e{match[2]}"
    with suppress(OverflowError):
        if _HEXADECIMAL.fullmatch(text):
            return repr(float.fromhex(text))
    return text


def plain_float(text: str) -> float:
    """Parse a finite number as a program writes it, or return NaN, as for the name 1_2."""
    try:
        number = float(text)
    except ValueError:
        rewritten = _in_python_notation(text)
        number = math.nan if rewritten == text else float(rewritten)
    return number if "_" not in text and math.isfinite(number) else math.nan


def plain_floats(texts: Sequence[Any]) -> Array:
    """Parse many cells like `plain_float`, but faster. An infinity may come through as such."""
    with suppress(ValueError, TypeError):
        if "_" not in "".join(texts):
            return np.fromiter(map(float, texts), float, len(texts))
    return np.fromiter(map(plain_float, map(str, texts)), float, len(texts))


def signed_value(text: str) -> float:
    """Return the value of a number, of + or -, or of a word such as "enemy". All else is NaN."""
    word = text.strip().lower()
    if word in _SIGN_WORDS:
        return float(_SIGN_WORDS[word])
    number = parse_number(text)
    return math.nan if number is None else float(number)


def is_numeral(cell: str) -> bool:
    """Return whether the cell is written in digits, with any decimal and thousands marks."""
    return bool(_NUMERAL.fullmatch(cell) or _FORTRAN.fullmatch(cell))


def is_number(cell: str) -> bool:
    """Return whether the cell is a number in any notation, or a lone + or -."""
    return is_numeral(cell) or parse_number(cell) is not None


def is_sign_word(text: str) -> bool:
    """Return whether the text is a word that stands for a sign, such as "friend" or "enemy"."""
    return text.strip().lower() in _SIGN_WORDS


def is_blank(text: str) -> bool:
    """Return whether the text is empty, or marks a missing value as NA does."""
    return text.strip().lower() in _BLANKS


def why_no_value(text: str) -> str | None:
    """Describe a spreadsheet's error for a message. For any other text, return None.

    >>> why_no_value("#N/A in cell B2"), why_no_value("#tag")
    ('cell B2 holds the error #N/A', None)
    """
    match = SPREADSHEET_ERROR.fullmatch(text)
    if not match:
        return None
    error, cell = match[1], match[2] or "a cell"
    if error == UNCOMPUTED:
        return f"{cell} holds a formula with no stored value (recalculate and save the workbook)"
    return f"{cell} holds the error {error}"


def without_numpy(text: str) -> str:
    """Replace numpy 2's scalars, which networkx writes as Python code, by their values.

    >>> without_numpy("{'sign': np.int64(-1), 'new': np.True_}")
    "{'sign': -1, 'new': True}"
    """
    return _NUMPY_SCALAR.sub(r"\1\2", text)


def escape_formula(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run as a formula."""
    return _UNESCAPED.sub("'", name)


def unescape_formula(name: str) -> str:
    """Undo `escape_formula`."""
    return _ESCAPED.sub("", name)


def as_labels(names: Sequence[str]) -> Sequence[Hashable]:
    """Turn the names of nodes into integers if all are whole numbers, and otherwise keep them.

    A name with a leading zero or a plus sign is not taken for a number.

    >>> as_labels(["7", "8.0"]), as_labels(["7", "007"])
    ([7, 8], ['7', '007'])
    """
    with suppress(ValueError):  # the usual case, with no loop in Python
        numbers = list(map(int, names))
        joined = " ".join(["", *names])
        are_plain = not ("+" in joined or "_" in joined or re.search(r" 0\d", joined))
        if are_plain and max(map(len, names), default=0) <= _INT64_SAFE_DIGITS:
            return numbers
    numbers = []
    for name in names:  # a spreadsheet may turn 7 into 7.0 or 7E+00
        number = None if re.match(r"0\d|\+|-$", name) else parse_number(name)
        if number is None or abs(number) >= 2**63 or number % 1:
            return names
        numbers.append(int(number))
    return numbers
