"""A question that comes down to whether a difference is zero."""

import math
from typing import NamedTuple

from triadyn import Estimate

DECISIVE = 3  # standard errors


class Question(NamedTuple):
    text: str
    ours: Estimate
    other: Estimate = Estimate(0, 0)  # more runs do not shrink its error

    def row(self) -> dict[str, object]:
        own, fixed = self.ours.error or 0, self.other.error or 0
        value, error = self.ours.value - self.other.value, math.hypot(own, fixed)
        room = (value / DECISIVE) ** 2 - fixed**2  # the variance of ours that would decide it
        verdict = f"undecided, within {abs(value) + 2 * error:.2g} of zero"
        if abs(value) >= DECISIVE * error:
            verdict = "not zero"
        elif fixed and room <= 0:
            verdict += "; the published error is too wide for more runs to decide"
        elif own**2 < 100 * room:
            verdict += (
                f"; if it is this large, {math.ceil(own**2 / room)} times the runs would decide"
            )
        return {
            "difference": self.text,
            "measured": Estimate(value, error),
            "errors": round(value / error, 1),
            "verdict": verdict,
        }
