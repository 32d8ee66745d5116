"""Numbers, lists and ranges as they are typed in a shell. Their ranges are checked later."""

from fractions import Fraction

MAX_RANGE = 10_000


def number(name: str, text: str) -> float:
    """A decimal or a fraction."""
    try:
        top, slash, bottom = text.partition("/")
        return float(top) / float(bottom) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"`{name}` must be a number such as 0.5 or 1/3, not {text!r}") from None


def numbers(name: str, text: str) -> list[float]:
    """A list of numbers and ranges. A range includes both ends.

    >>> numbers("p", "1/4,0.45:0.46:0.005")
    [0.25, 0.45, 0.455, 0.46]
    """
    values = []
    for part in text.split(","):
        if ":" not in part:
            values.append(number(name, part))
            continue
        try:
            low, high, step = (
                Fraction(number(name, end)).limit_denominator(10**10) for end in part.split(":")
            )
        except (ValueError, OverflowError):
            raise ValueError(f"a range of `{name}` is FIRST:LAST:STEP, not {part!r}") from None
        if step <= 0 or high < low or (high - low) % step:
            raise ValueError(
                f"the range {part} must rise from its first value to its last in whole steps"
            )
        if (high - low) / step >= MAX_RANGE:
            raise ValueError(f"the range {part} has more than {MAX_RANGE} values")
        values += [float(low + i * step) for i in range((high - low) // step + 1)]
    return values


def integers(name: str, text: str) -> list[int]:
    values = numbers(name, text)
    if not all(value.is_integer() for value in values):
        raise ValueError(f"`{name}` must be whole numbers, not {text!r}")
    return [int(value) for value in values]


def window(name: str, text: str) -> tuple[float, float]:
    if len(ends := text.split(":")) != 2:
        raise ValueError(f"`{name}` must be FROM:TO, such as 100:1000, not {text!r}")
    return number(name, ends[0]), number(name, ends[1])


def integer(name: str, text: str) -> int:
    try:
        return int(text)
    except ValueError:
        raise ValueError(f"`{name}` must be a whole number, not {text!r}") from None


def text(_name: str, text: str) -> str:
    return text
