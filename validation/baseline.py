"""Lattice values from an independent C program, and ours beside them."""

import math
from typing import Any, NamedTuple

import triadyn
from validation.uncertainty import deviation


class Known(NamedTuple):
    lattice: str
    size: int
    p: float
    runs: int
    values: dict[str, str]  # as text, which tells how they were rounded


def _known(lattice: str, size: int, p: float, runs: int, values: str) -> Known:
    names = "time", "negative_fraction", "p_inf", "binder", "susceptibility"
    return Known(lattice, size, p, runs, dict(zip(names, values.split(), strict=True)))


KNOWN = (
    _known("triangular", 17, 0.4625, 40000, "735 0.2628 0.2379 0.591 3.5"),
    _known("triangular", 33, 1 / 3, 10000, "3131 0.5001 0.5001 0.666 0.3"),
    _known("square", 32, 0.5, 20000, "1080 0.5001 0.1731 0.239 17.1"),
    _known("triangular", 65, 0.4625, 10000, "18510 0.2205 0.1586 0.590 23.1"),
    _known("triangular", 257, 0.4625, 1500, "456000 0.1994 0.1056 0.605 125"),
    _known("triangular", 513, 0.4625, 600, "2270000 0.1936 0.0886 0.616 283"),
)


def deviations(known: Known, runs: int, **options: Any) -> dict[str, float]:
    """Ours less the known value, in standard errors of both samples and of the rounding."""
    result = triadyn.simulate(known.lattice, size=known.size, p=known.p, runs=runs, **options)
    found = {}
    for name, text in known.values.items():
        ours, last_digit = getattr(result, name), 10.0 ** -len(text.partition(".")[2])
        error = math.hypot(ours.error * math.sqrt(runs / known.runs), last_digit / math.sqrt(12))
        found[name] = deviation(ours, triadyn.Estimate(float(text), error))
    return found
