"""Follow a log under one rule, and find how probable each flip and each wait was."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import special

from fast.crosscheck.logs import LogState, follow, new_state, set_signs
from fast.support.compiling import STEPS_PER_CALL
from refimpl.arrays import Array
from triadyn.crosscheck.causes.variants import Variant
from triadyn.crosscheck.logs.reading import Log
from triadyn.model.description import Model

_ALMOST_ONE = 1 - 1e-15  # keeps the logarithm of 1 - rate finite


class Count(NamedTuple):
    """The number of flips of one kind, and what the rule expects of it."""

    observed: float
    expected: float
    variance: float


@dataclass(frozen=True)
class Replay:
    """The first `made` flips of a log, as one rule sees them. The arrays have an entry for each."""

    log: Log
    state: LogState  # the signs and the totals after those flips
    made: int
    is_possible: bool  # if not, the replay stopped because the next flip is impossible
    probabilities: Array  # of this flip, given that some link flips
    rates: Array  # the probability that an attempt flips any link, just before this flip
    idle: Array  # the idle attempts before this flip, or -1 where their number is not known
    obstacle: str = ""  # why the next flip is impossible, if the order of the updates is the reason

    def counts(self) -> dict[int | str, Count]:
        """Return the count of each kind of flip, by its number in the kernel or by its name."""
        totals = zip(self.state.observed, self.state.expected, self.state.variance, strict=True)
        return {kind: Count(*each) for kind, each in enumerate(totals)}

    def log_likelihoods(self) -> Array:
        """Return the log-likelihood of each flip, together with the geometric wait for it."""
        of_waits = special.xlog1py(self.idle.clip(min=0), -self.rates) + np.log(self.rates)
        return np.log(self.probabilities) + np.where(self.idle < 0, 0, of_waits)


def replay(
    log: Log,
    model: Model,
    variant: Variant,
    count: int,
    start: Array | None = None,
    is_timed: bool = True,
) -> Replay:
    """Follow the first `count` flips under a variant of the model. Stop at an impossible one.

    `start` marks the negative links at the start of each run, and by default is the graph's own.
    With ``is_timed=False``, the numbers of the attempts are ignored.
    """
    graph, count = model.topology, min(count, len(log))
    tables = variant.tables(variant.model(model), graph)
    state = new_state(tables, variant.conventions.choice)
    start = np.asarray(graph.given if start is None else start)

    # Under any rule it is impossible to flip a link that does not exist, or two in one attempt.
    is_impossible, idle = log.links[:count] < 0, np.full(count, -1)
    run_starts = log.flips.starts[:-1]
    if is_timed and log.flips.attempts is not None:
        idle = np.diff(log.flips.attempts[:count], prepend=0) - 1
        # The wait for a run's first flip is not known, since attempts may count from 0 or from 1.
        is_first = np.isin(np.arange(count), run_starts)
        is_impossible |= (idle < 0) & ~is_first
        idle[is_first] = -1
    made = int(is_impossible.argmax()) if is_impossible.any() else count

    # The compiled code is called anew for each run, and often enough for Ctrl-C to work.
    flips_per_call = max(int(STEPS_PER_CALL / cost_of_flip(model)), graph.links)
    begins = np.union1d(run_starts[run_starts <= made], [*range(0, made, flips_per_call), made])
    probabilities, total_rates = np.zeros(made), np.zeros(made)
    for (begin, end), is_new_run in zip(
        pairwise([*begins, made]), np.isin(begins, run_starts), strict=True
    ):
        if is_new_run:
            set_signs(tables, state, start)
        part = slice(begin, end)
        followed = follow(
            tables, state, log.links[part], log.picked[part], probabilities[part], total_rates[part]
        )
        if begin + followed < end:
            made = int(begin + followed)
            break

    choices = tables.read("cycles") if tables.proposal.size else graph.links  # of one attempt
    rates = (total_rates[:made] / choices).clip(max=_ALMOST_ONE)
    return Replay(log, state, made, made == count, probabilities[:made], rates, idle[:made])


def cost_of_flip(model: Model) -> float:
    """Return about how many cycles a flip touches."""
    cycles, links = model.topology.cycles(model.k, model.budget), model.topology.links
    through = model.topology.shared(
        ("through", model.k), lambda: np.bincount(cycles.ravel(), minlength=links).astype(float)
    )
    # A link is picked in proportion to its number of cycles.
    return 1 + float(through @ through) / max(cycles.size, 1)
