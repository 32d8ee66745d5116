"""Counts that can be astronomically large, such as that of the long cycles of a complete graph.

Python refuses to turn an integer of over 308 digits into a float, or one of over 4300 into text.
"""

import math
import sys
from decimal import MAX_EMAX, Context

_MAX_WRITTEN_IN_FULL = 10**18
_MAX_PRINTABLE = 10**sys.int_info.default_max_str_digits


def as_text(count: float, spec: str = "") -> str:
    """Write a count in full with the format `spec`, or to four digits if it is huge.

    >>> as_text(166167000), as_text(166167000, ","), as_text(2 * 10**5000 // 3)
    ('166167000', '166,167,000', '6.667e+4999')
    """
    if count < _MAX_WRITTEN_IN_FULL or count == math.inf:
        return format(count, spec)
    return f"{Context(prec=4, Emax=MAX_EMAX).create_decimal(count):e}"


def as_float(count: int) -> float:
    """Convert a count to a float, which is infinite if the count is too large for one."""
    return float(count) if count <= sys.float_info.max else math.inf


def as_json(count: float) -> float | None:
    """Return the count, or None if Python could neither write it to JSON nor read it back."""
    return count if count < _MAX_PRINTABLE else None
