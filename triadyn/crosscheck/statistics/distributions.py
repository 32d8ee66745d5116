"""The laws that runs are held against: the exact chain's, or an engine's."""

from typing import Any

import numpy as np

from refimpl.clock import attempts_by
from triadyn.crosscheck.statistics.compare import Distribution
from triadyn.model.description import Model

OBSERVABLES = ("time", "negative", "largest")
_MAX_WORK = 2e9  # matrix entries visited while stepping the chain: some seconds
_NEGLIGIBLE = 1e-9
_SETTLED = 1e-13  # an attempt that moves the law by less has found the stationary one

Distributions = dict[str, Distribution]


def sampled_distributions(runs: Any) -> Distributions:
    return {name: Distribution.of(runs[name]) for name in (*OBSERVABLES, "flips")}


def exact_distributions(model: Model, max_time: float) -> Distributions | None:
    """The laws of runs cut off at `max_time`; None where the chain cannot give them.

    They cover all runs: a jammed one ends with its last flip, like a frozen one. Where runs can
    jam, there is a law of ``jammed`` too.
    """
    from refimpl import chain
    from refimpl import exact as solver
    from triadyn.markov.chain import Chain

    links = model.topology.links
    if not 0 < links <= chain.MAX_LINKS or model.draws_graphs:
        return None
    system, limit = Chain(model), attempts_by(max_time, links)
    ended = (system.flips.sum(axis=1) == 0) & model.can_freeze
    last = min(limit, int(_MAX_WORK / (system.flips.nnz + 10**5)))
    ended_by, before = [], np.zeros_like(system.start)
    for attempt, (distribution, share) in enumerate(
        solver.evolve(system.flips, ended, system.start)
    ):
        ended_by.append(share)
        is_settled = not model.can_freeze and np.abs(distribution - before).sum() < _SETTLED
        if attempt == last or share > 1 - _NEGLIGIBLE or is_settled:
            break
        before = distribution
    states, weights = np.flatnonzero(distribution), distribution[distribution > 0]
    time = Distribution(
        np.arange(attempt + 1) / links,
        np.diff([*ended_by[:-1], 1], prepend=0).clip(min=0),
        censored_at=attempt / links,
    )
    if not model.can_freeze:
        if attempt < limit and not (is_settled and limit * _SETTLED < 1e-5):
            return None
        time = Distribution(np.array([limit / links]), np.ones(1))
    elif attempt < limit and share <= 1 - _NEGLIGIBLE:  # too slow to step to the end
        ending = solver.solve(system.flips, ended, system.start)
        if (
            ending.freezes < 1
            or 50 * (ending.mean_attempts + ending.variance_attempts**0.5) > limit
        ):
            return None
        states, weights = ending.frozen, ending.probability
    states, weights = states[weights > 1e-15], weights[weights > 1e-15]
    observed = system.observables(states)
    if (jammed := (ended & ~system.frozen)[states]).any():
        observed["jammed"] = jammed
    return {name: Distribution.of(values, weights) for name, values in observed.items()} | {
        "time": time
    }
