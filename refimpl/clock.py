"""Time counts attempts per link."""

import math

NO_LIMIT = 2**62  # attempts


def attempts_by(time: float, links: int) -> int:
    """The number of attempts made up to and including a time."""
    attempts = time * links * (1 + 1e-14)  # 0.57 * 100 falls just short of 57
    return math.floor(attempts) if attempts < NO_LIMIT else NO_LIMIT
