"""Values that an independent C program measured on lattices, and our deviation from them."""

import math
from typing import Any, NamedTuple

import triadyn
from validation.uncertainty import deviation

# These are attributes of `triadyn.Result`.
QUANTITIES = ("time", "negative_fraction", "p_inf", "binder", "susceptibility")


class Known(NamedTuple):
    """The C program's results for one lattice, size and p."""

    lattice: str
    size: int
    p: float
    runs: int
    values: str  # one for each of QUANTITIES; kept as text, which shows how they were rounded


KNOWN = (
    Known("triangular", 17, 0.4625, 40000, "735 0.2628 0.2379 0.591 3.5"),
    Known("triangular", 33, 1 / 3, 10000, "3131 0.5001 0.5001 0.666 0.3"),
    Known("square", 32, 0.5, 20000, "1080 0.5001 0.1731 0.239 17.1"),
    Known("triangular", 65, 0.4625, 10000, "18510 0.2205 0.1586 0.590 23.1"),
    Known("triangular", 257, 0.4625, 1500, "456000 0.1994 0.1056 0.605 125"),
    Known("triangular", 513, 0.4625, 600, "2270000 0.1936 0.0886 0.616 283"),
)


def deviations(known: Known, runs: int, **options: Any) -> dict[str, float]:
    """Simulate the same model, and return our value minus the known one, in standard errors.

    The error combines those of both samples with that of the rounding. The known values come with
    no error, so we scale ours to their number of runs.
    """
    result = triadyn.simulate(known.lattice, size=known.size, p=known.p, runs=runs, **options)
    found = {}
    for name, text in zip(QUANTITIES, known.values.split(), strict=True):
        ours = getattr(result, name)
        sampling_error = ours.error * math.sqrt(runs / known.runs)
        decimals = len(text.partition(".")[2])
        rounding_error = 10.0**-decimals / math.sqrt(12)  # the spread of a uniform distribution
        theirs = triadyn.Estimate(float(text), math.hypot(sampling_error, rounding_error))
        found[name] = deviation(ours, theirs)
    return found
