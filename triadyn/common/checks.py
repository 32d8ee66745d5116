"""Checks of arguments, so that every entry point refuses bad input in the same words."""

import math
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any

import psutil

BYTES_PER_GRAPH_LINK = 1500  # a networkx link, with its share of nodes and cycles


class TriadynWarning(UserWarning):
    """The work was done, but probably not as the caller meant it."""


def number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    return float(value) + 0.0  # turns -0.0 into 0.0


def probability(name: str, value: Any) -> float:
    checked = number(name, value)
    if not 0 <= checked <= 1:
        raise ValueError(f"{name} must be between 0 and 1, not {checked:g}")
    return checked


def duration(name: str, value: Any) -> float:
    checked = number(name, value)
    if math.isnan(checked) or checked < 0:
        raise ValueError(f"{name} must be 0 or more, not {checked:g}")
    return checked


def integer(name: str, value: Any, *, least: int, why: str = "") -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}{why}, not {value}")
    return int(value)


def cycle_length(k: Any) -> int:
    return integer("k", k, least=3, why=" (the shortest cycle)")


def listed(name: str, values: Any) -> list[Any]:
    """One value or several, as a list."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    if not (found := list(values) if several else [values]):
        raise ValueError(f"{name} is empty: give at least one value")
    return found


def copies_in_memory(what: str, needed: int) -> int:
    """How many times `needed` bytes fit in this machine's memory; an error if not once."""
    total = psutil.virtual_memory().total
    if needed > total:
        raise ValueError(
            f"{what} needs about {needed // 10**9:,} GB of memory, and this machine has "
            f"{total // 10**9} GB: ask for less"
        )
    return total // max(needed, 1)
