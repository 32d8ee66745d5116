"""Parse numbers, lists and ranges as they are typed in a shell.

Each function takes the name of an option, for its error messages, and the text. Whether a value is
allowed is checked later, by `triadyn.common.checks`.
"""

from fractions import Fraction

MAX_RANGE = 10_000  # values in one range
_MAX_DENOMINATOR = 10**10  # of the fractions that are recovered from a range's three numbers


def number(name: str, text: str) -> float:
    """Parse a decimal number, or a fraction such as 1/3."""
    try:
        numerator, slash, denominator = text.partition("/")
        return float(numerator) / float(denominator) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"`{name}` must be a number such as 0.5 or 1/3, not {text!r}") from None


def numbers(name: str, text: str) -> list[float]:
    """Parse a comma-separated list of numbers and ranges. A range includes both of its ends.

    >>> numbers("p", "1/4,0.45:0.46:0.005")
    [0.25, 0.45, 0.455, 0.46]
    """
    values = []
    for part in text.split(","):
        if ":" in part:
            values += _range(name, part)
        else:
            values.append(number(name, part))
    return values


def _range(name: str, text: str) -> list[float]:
    """Expand FIRST:LAST:STEP. The steps are added as exact fractions, so no error builds up."""
    try:
        first, last, step = (
            Fraction(number(name, part)).limit_denominator(_MAX_DENOMINATOR)
            for part in text.split(":")
        )
    except (ValueError, OverflowError):
        raise ValueError(f"a range of `{name}` is FIRST:LAST:STEP, not {text!r}") from None
    if step <= 0 or last < first or (last - first) % step != 0:
        raise ValueError(
            f"the range {text} must rise from its first value to its last in whole steps"
        )
    count = (last - first) // step + 1
    if count > MAX_RANGE:
        raise ValueError(f"the range {text} has more than {MAX_RANGE} values")
    return [float(first + i * step) for i in range(count)]


def integers(name: str, text: str) -> list[int]:
    """Parse a list of whole numbers and ranges."""
    values = numbers(name, text)
    if not all(value.is_integer() for value in values):
        raise ValueError(f"`{name}` must be whole numbers, not {text!r}")
    return [int(value) for value in values]


def window(name: str, text: str) -> tuple[float, float]:
    """Parse two times in the form FROM:TO."""
    ends = text.split(":")
    if len(ends) != 2:
        raise ValueError(f"`{name}` must be FROM:TO, such as 100:1000, not {text!r}")
    return number(name, ends[0]), number(name, ends[1])


def integer(name: str, text: str) -> int:
    """Parse one whole number."""
    try:
        return int(text)
    except ValueError:
        raise ValueError(f"`{name}` must be a whole number, not {text!r}") from None


def text(_name: str, text: str) -> str:
    """Leave the text as it is."""
    return text
