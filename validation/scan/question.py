"""A question that comes down to whether a difference is zero."""

import math
from typing import NamedTuple

from triadyn import Estimate
from validation.uncertainty import deviation


class Question(NamedTuple):
    text: str
    ours: Estimate
    other: Estimate = Estimate(0, 0)

    def row(self) -> dict[str, object]:
        return {
            "difference": self.text,
            "measured": less(self.ours, self.other),
            "errors": round(deviation(self.ours, self.other), 1),
        }


def less(first: Estimate, second: Estimate) -> Estimate:
    return Estimate(first.value - second.value, math.hypot(first.error or 0, second.error or 0))
