"""The verdicts on a conjecture, by the criteria in `design`. An unknown error decides nothing."""

from typing import NamedTuple

from refimpl.arrays import Array
from triadyn import Estimate
from validation.large.design import SIGNIFICANT
from validation.uncertainty import with_error


class Finding(NamedTuple):
    """The outcome of one test, as a row of a table."""

    test: str
    measured: Estimate
    expected: Estimate | str
    verdict: str


def significant_sign(difference: Array) -> int | None:
    """Return the sign of a significant difference, 0 for any other, or None if it has no error."""
    found = with_error(difference)
    if found.error is None:
        return None
    if abs(found.value) <= SIGNIFICANT * found.error:
        return 0
    return 1 if found.value > 0 else -1


def verdict(*, supported: bool, contradicted: bool) -> str:
    """Put the outcome of a test into a word."""
    if supported:
        return "supported"
    return "contradicted" if contradicted else "undecided"


def exponent_verdict(exponent: Array, excess: Array, excess_before: Array) -> str:
    """Judge an exponent by its excess over the conjectured value, now and one step before."""
    sign = significant_sign(excess)
    is_precise = (with_error(excess).error or 0) < abs(exponent[0]) / 10
    has_come_no_nearer = abs(excess[0]) >= abs(excess_before[0])
    return verdict(
        supported=sign == 0 and is_precise, contradicted=sign in (-1, 1) and has_come_no_nearer
    )
