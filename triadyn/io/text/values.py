"""What a cell may mean: a number, a sign in words, nothing, or the name of a node."""

import math
import re
from collections.abc import Hashable, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from refimpl.arrays import Array

_FRIENDLY = """positive pos plus friend friends friendly friendship ally allies allied alliance
    amity like likes trust trusts support supports agree agrees agreement cooperation cooperative
    activation activates activate activating activator stimulation excitatory
    up-regulates"""
_HOSTILE = """negative neg minus enemy enemies enmity foe foes hostile hostility unfriendly rival
    rivals rivalry adversary opponent antagonism antagonistic dislike dislikes hate hates distrust
    distrusts mistrust oppose opposes opposition disagree disagrees disagreement conflict
    inhibition inhibits inhibit inhibiting inhibitor inhibitory repression represses repressor
    down-regulates"""
SIGN_WORDS = (
    dict.fromkeys(_FRIENDLY.split(), 1) | dict.fromkeys(_HOSTILE.split(), -1) | {"neutral": 0}
)
_BLANKS = frozenset(("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "."))
_DASHES = str.maketrans(dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014\uff0d", "-"))
_NUMPY_SCALAR = re.compile(r"(?i)\bnp\.(?:u?int\d*|float\d*|str_)\(([^()]*)\)|\bnp\.(True|False)_")


def parse_weight(value: Any) -> Decimal | None:
    """A sign or weight as a number, or None.

    >>> [parse_weight(value) for value in ("-", "\u22122.5", 1, "foe")]
    [Decimal('-1'), Decimal('-2.5'), Decimal('1'), None]
    """
    text = str(value).strip().translate(_DASHES)
    try:
        weight = Decimal(text + "1" if text in ("+", "-") else text)
    except InvalidOperation:
        return None
    usable = weight.is_finite() and "_" not in text and abs(weight.adjusted()) < 308
    return weight if usable else None


def plain_float(text: str) -> float:
    """A number as Python writes it, else NaN."""
    try:
        number = float(text)
    except ValueError:
        return math.nan
    return number if "_" not in text and math.isfinite(number) else math.nan


def plain_floats(texts: Sequence[Any]) -> Array:
    with suppress(ValueError, TypeError):
        if "_" not in "".join(texts):
            return np.fromiter(map(float, texts), float, len(texts))
    return np.fromiter(map(plain_float, map(str, texts)), float, len(texts))


def signed_value(text: str) -> float:
    """A number, + or -, or a word such as "enemy"; NaN for anything else."""
    weight = SIGN_WORDS.get(text.strip().lower(), None)
    found = parse_weight(text) if weight is None else weight
    return math.nan if found is None else float(found)


def is_sign_word(text: str) -> bool:
    return text.strip().lower() in SIGN_WORDS


def is_blank(text: str) -> bool:
    return text.strip().lower() in _BLANKS


def without_numpy(text: str) -> str:
    """networkx writes the scalars of numpy 2 as Python code.

    >>> without_numpy("{'sign': np.int64(-1), 'new': np.True_}")
    "{'sign': -1, 'new': True}"
    """
    return _NUMPY_SCALAR.sub(r"\1\2", text)


def as_labels(names: Sequence[str]) -> Sequence[Hashable]:
    """Whole numbers if all names are; else the names as they are.

    >>> as_labels(["7", "8.0"]), as_labels(["7", "007"])
    ([7, 8], ['7', '007'])
    """
    with suppress(ValueError):
        numbers = list(map(int, names))
        joined = " ".join(["", *names])
        plain = not ("+" in joined or "_" in joined or re.search(r" 0\d", joined))
        if plain and max(map(len, names), default=0) < 19:
            return numbers
    wholes = []
    for name in names:  # a spreadsheet may turn 7 into 7.0 or 7E+00
        number = None if re.match(r"0\d|\+|-$", name) else parse_weight(name)
        if number is None or abs(number) >= 2**63 or number % 1:
            return names
        wholes.append(int(number))
    return wholes
