"""Warnings that a user needs before trusting the means of a table of runs."""

import math
from collections.abc import Iterator

from triadyn.engines.batch import Columns
from triadyn.engines.estimates import mean
from triadyn.engines.plateau import Plateau
from triadyn.model.description import Model

FALSE_ALARM_RATE = 0.001  # the probability that a stationary state is said to drift
_FRACTIONS = ("negative", "frustrated")


def cautions(model: Model, table: Columns, plateau: Plateau | None = None) -> Iterator[str]:
    """Yield a message if runs were cut off, or if a time average is not of a stationary state."""
    runs = len(table["run"])
    ended = int((table["frozen"] | table["jammed"]).sum())
    if model.average:
        if ended:
            yield (
                f"{ended} of {runs} runs froze or jammed by time {model.time_limit:g}; the time "
                "averages count their last state from then on"
            )
        elif drifting := [name for name in _FRACTIONS if _drifts(table, name)]:
            yield (
                f"the {drifting[0]} fraction differs between the two halves of the window, so the "
                "state is not yet stationary: start `average` later"
            )
    elif ended < runs and model.can_freeze:
        yield (
            f"{runs - ended} of {runs} runs had not frozen by the time limit "
            f"{model.time_limit:g}, and are left out of the estimates: "
            f"{plateau or '`max_time` raises it'}"
        )


def _drifts(table: Columns, fraction: str) -> bool:
    """Return whether the runs' mean drift differs from 0, by a two-sided Student's t test.

    Both fractions are tested, so each gets half of the false-alarm rate (Bonferroni's correction).
    """
    from scipy.special import stdtr

    drift = mean(table[f"{fraction}_drift"])
    if drift is None or not drift.error or math.isclose(drift.value, 0, abs_tol=1e-12):
        return False
    degrees_of_freedom = len(table["run"]) - 1
    p_value = 2 * stdtr(degrees_of_freedom, -abs(drift.value) / drift.error)
    return bool(p_value < FALSE_ALARM_RATE / len(_FRACTIONS))
