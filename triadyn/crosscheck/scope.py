"""What an agreement has shown, and whether that is enough for the verdict "agree".

Passing every comparison proves little if a very different program would have passed too. So the
data must also exclude these *rivals*: a program that never flips, and the model at a grossly
different p or temperature. If one of them survives, the verdict is inconclusive.
"""

import math
from typing import NamedTuple

# A rival is excluded if the data have a smaller p-value under it. So a program that really is that
# rival gets the verdict "agree" with at most this probability, unless it is so like the model that
# it is not counted as a rival.
EXCLUSION_LEVEL = 0.01
GROSS_P = 0.25  # a gross difference in p
GROSS_TEMPERATURE = 2  # a gross factor in the temperature


class Scope(NamedTuple):
    """Whether the data exclude the rivals, and a sentence about it.

    If they do, the sentence says what they have excluded and what they cannot test. If not, it
    names a rival that survives, and says what data would decide. `unexcluded` holds the slighter
    differences from the model that would have passed too, by their cause and with their text.
    """

    is_decisive: bool
    text: str
    unexcluded: tuple[tuple[str, str], ...] = ()


def range_in_words(low: float | None, high: float | None) -> str:
    """Describe a range, of which one end may be open."""
    if low is None or high is None:
        return f"below {high:.3g}" if low is None else f"above {low:.3g}"
    return f"between {low:.3g} and {high:.3g}"


def rounded_up(count: float) -> int:
    """Round a number of runs or flips up to one significant digit, since it is only an estimate.

    >>> rounded_up(230.5)
    300
    """
    unit = 10 ** max(math.floor(math.log10(count)), 0)
    return int(math.ceil(count / unit) * unit)
