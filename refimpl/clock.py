"""The unit of time, which as in the paper is one attempt for each link of the graph."""

import math

NO_LIMIT = 2**62  # more attempts than any run can make, and still a 64-bit integer


def attempts_by(time: float, links: int) -> int:
    """Return the number of attempts that are made up to and including a time."""
    attempts = time * links * (1 + 1e-14)  # in floats, 0.57 * 100 falls just short of 57
    return math.floor(attempts) if attempts < NO_LIMIT else NO_LIMIT
