"""A question that comes down to whether a difference is zero."""

from typing import NamedTuple

from triadyn import Estimate

DECISIVE = 3  # standard errors


class Question(NamedTuple):
    text: str
    difference: Estimate

    def row(self) -> dict[str, object]:
        value, error = self.difference.value, self.difference.error or 0
        if abs(value) >= DECISIVE * error:
            verdict = "not zero"
        else:
            more = (DECISIVE * error / value) ** 2
            verdict = f"undecided, within {abs(value) + 2 * error:.2g} of zero"
            verdict += f"; {more:.2g} times the runs would show a difference this large" * (
                more < 100
            )
        return {
            "difference": self.text,
            "measured": self.difference,
            "errors": round(value / error, 1),
            "verdict": verdict,
        }
