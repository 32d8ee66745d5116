"""What a user must be told about a table of runs before trusting its means."""

import math
from collections.abc import Iterator

from triadyn.engines.batch import Columns
from triadyn.engines.estimates import mean
from triadyn.model.description import Model

_FALSE_ALARM = 0.001  # of the warning of a drift


def cautions(model: Model, table: Columns) -> Iterator[str]:
    runs, ended = len(table["run"]), int((table["frozen"] | table["jammed"]).sum())
    if model.average:
        if ended:
            yield (
                f"{ended} of {runs} runs froze or jammed by time {model.time_limit:g}; the time "
                "averages count their last state from then on"
            )
        elif drifting := [name for name in ("negative", "frustrated") if _drifts(table, name)]:
            yield (
                f"the {drifting[0]} share differs between the two halves of the window, so the "
                "state is not yet stationary: start `average` later"
            )
    elif ended < runs and model.can_freeze:
        yield (
            f"{runs - ended} of {runs} runs had not frozen by the time limit "
            f"{model.time_limit:g}, and are left out of the estimates: `max_time` raises it"
        )


def _drifts(table: Columns, share: str) -> bool:
    """Student's test of the runs' drifts, two-sided, for two shares."""
    from scipy.special import stdtr

    drift, runs = mean(table[f"{share}_drift"]), len(table["run"])
    if drift is None or not drift.error or math.isclose(drift.value, 0, abs_tol=1e-12):
        return False
    return bool(4 * stdtr(runs - 1, -abs(drift.value) / drift.error) < _FALSE_ALARM)
