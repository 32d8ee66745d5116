"""A point of a sweep: a value for each of the options that can be swept."""

from collections.abc import Iterable, Mapping
from typing import Any

from triadyn.model.options import SWEPT

KEYS = tuple(dict.fromkeys(("size", "p", *SWEPT)))  # in the order that sorts the tables

Point = tuple[tuple[str, Any], ...]  # names and values, less the options that the model lacks


def point_of(values: Mapping[str, Any]) -> Point:
    return tuple((name, values[name]) for name in KEYS if values.get(name) is not None)


def values_at(point: Point) -> dict[str, Any]:
    return dict.fromkeys(KEYS) | dict(point)


def size_at(point: Point) -> int:
    return int(point[0][1])


def values_among(points: Iterable[Point]) -> dict[str, Any]:
    """For each option its one value, a sorted list of several, or None."""
    pairs = sorted({pair for point in points for pair in point})
    found = {key: [value for name, value in pairs if name == key] for key in KEYS}
    return {key: each if len(each) > 1 else next(iter(each), None) for key, each in found.items()}


def in_words(point: Point) -> str:
    return ", ".join(f"{name} {value:.10g}" for name, value in point)
