"""A point of a sweep, which gives a value to each of the options that can be swept."""

from collections.abc import Iterable, Mapping
from typing import Any

from triadyn.model.options import SWEPT
from triadyn.model.words import options_in_words

# The names of the options that can be swept, in the order by which the tables are sorted.
KEYS = tuple(dict.fromkeys(("size", "p", *SWEPT)))

# A point is a tuple of (name, value) in the order of KEYS, so that it can be hashed and sorted. It
# leaves out the options that the model does not use.
Point = tuple[tuple[str, Any], ...]


def point_of(values: Mapping[str, Any]) -> Point:
    """Pick the point out of a dictionary of options."""
    return tuple((name, values[name]) for name in KEYS if values.get(name) is not None)


def values_at(point: Point) -> dict[str, Any]:
    """Return the value of every option in `KEYS`, with None for those that are not used."""
    return dict.fromkeys(KEYS) | dict(point)


def size_at(point: Point) -> int:
    """Return the size, which every point has as its first option."""
    _, size = point[0]
    return int(size)


def values_among(points: Iterable[Point]) -> dict[str, Any]:
    """Return for each option its one value, a sorted list if it has several, or None if unused."""
    pairs = sorted({pair for point in points for pair in point})
    found: dict[str, Any] = dict.fromkeys(KEYS)
    for key in KEYS:
        if values := [value for name, value in pairs if name == key]:
            found[key] = values if len(values) > 1 else values[0]
    return found


def point_in_words(point: Point) -> str:
    """Write a point for a message or a legend.

    >>> point_in_words(point_of({"p": 1 / 3, "size": 9}))
    'size = 9, p = 1/3'
    """
    return options_in_words(dict(point))
