"""Checks of arguments, so that every entry point refuses bad input in the same words."""

import math
import sys
import warnings
from collections.abc import Callable, Iterable
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

from triadyn.common.wording import spell_options


class TriadynWarning(UserWarning):
    """The work was done, but probably not as the caller meant it."""


class MissingOption(ValueError, TypeError):
    """To Python, a missing argument is a TypeError."""


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep inside triadyn this is."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("triadyn."):
        level, frame = level + 1, frame.f_back
    warnings.warn(spell_options(message), TriadynWarning, stacklevel=level)


def number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"`{name}` must be a number, not {value!r}")
    return float(value) + 0.0  # turns -0.0 into 0.0


def probability(name: str, value: Any) -> float:
    checked = number(name, value)
    if not 0 <= checked <= 1:
        raise ValueError(f"`{name}` must be between 0 and 1, not {checked:g}")
    return checked


def duration(name: str, value: Any) -> float:
    checked = number(name, value)
    if math.isnan(checked) or checked < 0:
        raise ValueError(f"`{name}` must be 0 or more, not {checked:g}")
    return checked


def integer(name: str, value: Any, *, least: int, why: str = "") -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"`{name}` must be a whole number, not {value!r}")
    if int(value) < least:
        raise ValueError(f"`{name}` must be at least {least}{why}, not {value}")
    return int(value)


def cycle_length(name: str, k: Any) -> int:
    return integer(name, k, least=3, why=" (the shortest cycle)")


def listed(name: str, values: Any) -> list[Any]:
    """One value or several, as a list."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    if not (found := list(values) if several else [values]):
        raise ValueError(f"`{name}` is empty: give at least one value")
    return found


def one_of(*choices: str) -> Callable[[str, Any], str]:
    def check(name: str, value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            named = f"{', '.join(choices[:-1])} or {choices[-1]}"
            raise ValueError(f"`{name}` must be {named}, not {value!r}")
        return value

    return check


def rounded(value: float) -> float:
    """Rid of the rounding of a range, so that 0.45 + 2 * 0.005 is 0.46."""
    simple = float(Fraction(value).limit_denominator(10**8))
    return simple if abs(simple - value) <= 1e-13 * value else value


def rounded_probability(name: str, value: Any) -> float:
    """A probability that may be a point of a sweep."""
    return rounded(probability(name, value))


def non_negative(name: str, value: Any) -> float:
    """A finite number, 0 or more, that may be a point of a sweep."""
    if (checked := duration(name, value)) == math.inf:
        raise ValueError(f"`{name}` must be finite")
    return rounded(checked)
