"""The criteria of `design`. Where an error is unknown, nothing is decided."""

from typing import NamedTuple

from refimpl.arrays import Array
from triadyn import Estimate
from validation.large.resampled import with_error

DECISIVE = 3  # standard errors


class Finding(NamedTuple):
    test: str
    measured: Estimate
    expected: Estimate | str
    verdict: str


def sign(difference: Array) -> int | None:
    """+1 or -1 if the difference is real, else 0."""
    found = with_error(difference)
    if found.error is None:
        return None
    return (found.value > DECISIVE * found.error) - (found.value < -DECISIVE * found.error)


def verdict(*, supported: bool, contradicted: bool) -> str:
    return "supported" if supported else "contradicted" if contradicted else "undecided"


def of_exponent(found: Array, off: Array, off_before: Array) -> str:
    """`off` is its distance from the conjecture, and `off_before` that of one step before."""
    precise = (with_error(off).error or 0) < abs(found[0]) / 10
    return verdict(
        supported=sign(off) == 0 and precise,
        contradicted=bool(sign(off)) and abs(off[0]) >= abs(off_before[0]),
    )
