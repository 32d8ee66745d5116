"""Tell whether the runs that were cut off were still relaxing, or had reached a plateau.

A run that has not frozen may only need more time. But it may also wander among states of equal
frustration, or have reached a stationary state, and then a higher time limit is of no use. To tell
these apart we repeat the first part of such runs, and compare their early and final frustration.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from triadyn.engines.batch import Columns, Request
from triadyn.engines.choice import engine_for
from triadyn.engines.estimates import Estimate, mean
from triadyn.model.description import Model

_EARLY_FRACTIONS = (1 / 50, 1 / 10)  # of the time limit; the cheaper one is tried first
_MIN_EARLY_TIME = 10  # before this time, the dynamics may not even have begun to act
_MAX_REPEATED_RUNS = 30
_TOLERANCE = 0.05  # on a plateau, this fraction of the frustration may go, or of the runs end


class Plateau(NamedTuple):
    """The frustration of the cut-off runs has not fallen since an early time."""

    since: float
    frustrated: Estimate  # the mean number of frustrated cycles that is left

    def __str__(self) -> str:
        """Say so, as part of a warning."""
        return (
            f"their frustration had stopped falling by time {self.since:g}, at {self.frustrated} "
            "frustrated cycles, so more time is unlikely to freeze them"
        )


def find_plateau(model: Model, seed: int, table: Columns) -> Plateau | None:
    """Return the plateau of the cut-off runs in a table, or None if the data do not show one."""
    has_ended = np.asarray(table["frozen"] | table["jammed"])
    runs, frustrated = (np.asarray(table[name])[~has_ended] for name in ("run", "frustrated"))
    left = mean(frustrated)
    if left is None or (frustrated < 0).any():  # none was cut off, or their cycles were not counted
        return None
    for fraction in _EARLY_FRACTIONS:
        early = fraction * model.time_limit
        ended_since = np.count_nonzero(has_ended & (np.asarray(table["time"]) > early))
        if early < _MIN_EARLY_TIME or ended_since > _TOLERANCE * len(runs):
            continue
        engine, before = engine_for(replace(model, max_time=early)), 0
        for run in runs[:_MAX_REPEATED_RUNS].tolist():
            before += engine.batch(seed, run, run + 1, Request()).columns["frustrated"][0]
        if frustrated[:_MAX_REPEATED_RUNS].sum() >= (1 - _TOLERANCE) * before:
            return Plateau(early, left)
    return None
