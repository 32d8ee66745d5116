"""Checks of arguments, so that every entry point refuses bad input in the same words.

A check takes the name of an option and its value. It returns the value to use, or raises a
TypeError or ValueError that names the option.
"""

import math
import sys
import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from triadyn.common.wording import spell_options

# `rounded` replaces a number by a fraction with at most this denominator, if the relative
# difference between them is small enough to be a rounding error.
_MAX_DENOMINATOR = 10**8
_ROUNDING_ERROR = 1e-13


class TriadynWarning(UserWarning):
    """A warning that the work was done, but probably not as the caller meant it.

    All of triadyn's warnings have this class, so that they can be filtered together.

    Examples
    --------
    A square lattice has no triangle, so there is nothing to simulate at k = 3:

    >>> import warnings
    >>> import triadyn
    >>> with warnings.catch_warnings(record=True) as caught:
    ...     warnings.simplefilter("always", triadyn.TriadynWarning)
    ...     solution = triadyn.exact("square", size=2, boundary="open", k=3, p=0.5)
    >>> print(caught[0].message)
    the graph has no 3-cycle, so nothing is frustrated
    """


class MissingOption(ValueError, TypeError):
    """A required option is missing. It is a TypeError too, like any missing argument in Python."""


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep inside triadyn this is."""
    level = 1
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("triadyn."):
        level += 1
        frame = frame.f_back
    warnings.warn(spell_options(message), TriadynWarning, stacklevel=level)


def number(name: str, value: Any) -> float:
    """Accept any real number, but not True or False."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"`{name}` must be a number, not {value!r}")
    return float(value) + 0.0  # turns -0.0 into 0.0


def probability(name: str, value: Any) -> float:
    """Accept a number from 0 to 1."""
    checked = number(name, value)
    if not 0 <= checked <= 1:
        raise ValueError(f"`{name}` must be between 0 and 1, not {checked:g}")
    return checked


def duration(name: str, value: Any) -> float:
    """Accept a time or a number of steps: 0 or more, and possibly infinite."""
    checked = number(name, value)
    if math.isnan(checked) or checked < 0:
        raise ValueError(f"`{name}` must be 0 or more, not {checked:g}")
    return checked


def integer(name: str, value: Any, *, least: int, why: str = "") -> int:
    """Accept a whole number of at least `least`. The message gives `why` as the reason."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"`{name}` must be a whole number, not {value!r}")
    if int(value) < least:
        raise ValueError(f"`{name}` must be at least {least}{why}, not {value}")
    return int(value)


def cycle_length(name: str, k: Any) -> int:
    """Accept a whole number of at least 3."""
    return integer(name, k, least=3, why=" (the shortest cycle)")


def listed(name: str, values: Any) -> list[Any]:
    """Accept one value or several, and return them as a list."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    found = list(values) if several else [values]
    if not found:
        raise ValueError(f"`{name}` is empty: give at least one value")
    return found


def one_of(*choices: str) -> Callable[[str, Any], str]:
    """Return a check that accepts only these strings."""

    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            named = f"{', '.join(choices[:-1])} or {choices[-1]}"
            raise ValueError(f"`{name}` must be {named}, not {value!r}")
        return value

    return check


def rounded(value: float) -> float:
    """Remove a floating-point error, so that a value from a range equals the same one typed out.

    >>> 0.1 + 0.2, rounded(0.1 + 0.2)
    (0.30000000000000004, 0.3)
    """
    simple = float(Fraction(value).limit_denominator(_MAX_DENOMINATOR))
    return simple if abs(simple - value) <= _ROUNDING_ERROR * value else value


def rounded_probability(name: str, value: Any) -> float:
    """Accept a probability, and round it, because it may identify a point of a sweep."""
    return rounded(probability(name, value))


def non_negative(name: str, value: Any) -> float:
    """Accept a finite number of 0 or more, and round it, as it may identify a point of a sweep."""
    checked = duration(name, value)
    if checked == math.inf:
        raise ValueError(f"`{name}` must be finite")
    return rounded(checked)
