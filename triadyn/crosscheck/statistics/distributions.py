"""The distributions that runs are tested against: those of other runs, or of the exact chain."""

from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.clock import attempts_by
from triadyn.crosscheck.statistics.compare import Distribution
from triadyn.model.description import Model

OBSERVABLES = ("time", "negative", "largest")

_MAX_WORK = 2e9  # matrix entries visited while stepping the chain, which takes some seconds
_STEP_OVERHEAD = 10**5  # the fixed cost of a step, in the same unit
_NEGLIGIBLE = 1e-9  # a probability that a run is still going
_STATIONARY = 1e-13  # a distribution is stationary if an attempt moves it by less than this
_MAX_TOTAL_DRIFT = 1e-5  # how far it may then move in all the attempts that we skip
_LIMIT_MARGIN = 50  # a time limit cuts no run if it is this many times the usual freezing time
_MIN_WEIGHT = 1e-15  # a smaller probability of a state is round-off

Distributions = dict[str, Distribution]


def sampled_distributions(runs: Any) -> Distributions:
    """Return the distributions of the observables in a table of runs."""
    return {name: Distribution.of(runs[name]) for name in (*OBSERVABLES, "flips")}


def exact_distributions(model: Model, max_time: float) -> Distributions | None:
    """Return the exact distributions for runs cut off at `max_time`, or None if too costly.

    They cover all runs: a jammed one ends with its last flip, like a frozen one. Where runs can
    jam, there is a distribution of ``jammed`` too.
    """
    from refimpl.chain import MAX_LINKS, RandomChain
    from refimpl.exact import solve
    from triadyn.markov.chain import Chain

    links = model.topology.links
    if not 0 < links <= MAX_LINKS or model.draws_graphs:
        return None
    chain, limit = Chain(model), attempts_by(model.last_update_by(max_time), links)
    try:
        dynamics = chain.dynamics
    except ValueError:  # this order has a lower limit on the size
        return None
    is_absorbing = dynamics.stopped & model.can_freeze
    # In sweeps, one idle attempt does not show that the next will be idle too.
    may_settle = not model.can_freeze and model.update == "random"
    last, ended_by, is_stationary = _step(chain, is_absorbing, limit, may_settle)
    attempts = len(ended_by) - 1
    states, weights = np.flatnonzero(last), last[last > 0]

    if model.can_freeze:
        # Runs that are still going after the last attempt are counted at that attempt.
        ending_at = np.diff([*ended_by[:-1], 1], prepend=0).clip(min=0)
        time = Distribution(np.arange(attempts + 1) / links, ending_at, None, attempts / links)
        if attempts < limit and ended_by[-1] <= 1 - _NEGLIGIBLE:
            # Stepping to the end is too slow, but the final states can be solved for.
            if not isinstance(dynamics, RandomChain):
                return None
            solution = solve(dynamics.flips, is_absorbing, chain.start)
            usual_attempts = solution.mean_attempts + solution.variance_attempts**0.5
            if solution.freezes < 1 or _LIMIT_MARGIN * usual_attempts > limit:
                return None
            states, weights = solution.frozen, solution.probability
    elif attempts == limit or (is_stationary and limit * _STATIONARY < _MAX_TOTAL_DRIFT):
        time = Distribution(np.array([limit / links]), np.ones(1))
    else:
        return None

    states, weights = states[weights > _MIN_WEIGHT], weights[weights > _MIN_WEIGHT]
    observed = chain.observables(states)
    if (is_jammed := (is_absorbing & ~dynamics.frozen)[states]).any():
        observed["jammed"] = is_jammed
    of_states = {name: Distribution.of(values, weights) for name, values in observed.items()}
    return of_states | {"time": time}


def _step(
    chain: Any, is_absorbing: Array, limit: int, may_settle: bool
) -> tuple[Array, list[float], bool]:
    """Evolve the chain until the attempt `limit`, or until more steps are useless or too costly.

    Return the last distribution over the states, the probability that a run has ended after
    0, 1, 2, ... attempts, and whether the last distribution is stationary.
    """
    last_attempt = min(limit, int(_MAX_WORK / (chain.dynamics.work_per_attempt + _STEP_OVERHEAD)))
    ended_by, before = [], np.zeros_like(chain.start)
    for attempt, now in enumerate(chain.evolve()):
        ended = float(now[is_absorbing].sum())
        ended_by.append(ended)
        is_stationary = may_settle and np.abs(now - before).sum() < _STATIONARY
        if attempt == last_attempt or ended > 1 - _NEGLIGIBLE or is_stationary:
            break
        before = now
    return now, ended_by, is_stationary
