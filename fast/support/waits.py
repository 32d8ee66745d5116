"""Jumping over idle attempts, with a geometric draw."""

import math
from typing import Any

from fast.support.compiling import inlined
from fast.support.random_streams import next_bits, unit_interval
from fast.support.structs import Struct


class Wait(Struct):
    """For the next attempt that picks one of some things, among many."""

    due: int  # that attempt, if it is already drawn
    share: float  # theirs, when it was last drawn
    integer_below: float  # which follows from the share


@inlined
def draw_wait(wait: Wait, share: float, now: int, state: Any) -> Any:
    """Returns the stream's next state."""
    if wait.due > now:
        return state
    if share != wait.share:
        wait.share, wait.integer_below = share, 1 / math.log1p(-share)
    bits, state = next_bits(state)
    wait.due = now + 1 + int(math.log(1 - unit_interval(bits)) * wait.integer_below)
    return state
