"""The laws that runs are held against: the exact chain's, or an engine's."""

import numpy as np
import pandas as pd

from refimpl import chain
from refimpl import exact as solver
from refimpl.record import attempts_by
from triadyn.checking.compare import Law
from triadyn.model.description import Model
from triadyn.solving.chain import Chain

OBSERVABLES = ("time", "negative", "largest")
_MAX_WORK = 2e9  # matrix entries visited while stepping the chain: some seconds
_NEGLIGIBLE = 1e-9

Laws = dict[str, Law]


def sampled_laws(runs: pd.DataFrame) -> Laws:
    return {name: Law.of(runs[name]) for name in (*OBSERVABLES, "flips")}


def exact_laws(model: Model, max_time: float) -> Laws | None:
    """The laws of runs cut off at `max_time`; None where the chain cannot give them."""
    links = model.topology.links
    if not 0 < links <= chain.MAX_LINKS or model.keep < 1:
        return None
    system, limit = Chain(model), attempts_by(max_time, links)
    last = min(limit, int(_MAX_WORK / (system.flips.nnz + 10**5)))
    frozen_by = []
    for attempt, (distribution, frozen) in enumerate(
        solver.evolve(system.flips, system.frozen, system.start)
    ):
        frozen_by.append(frozen)
        if attempt == last or frozen > 1 - _NEGLIGIBLE:
            states, weights = np.flatnonzero(distribution), distribution[distribution > 0]
            break
    if attempt < limit and frozen <= 1 - _NEGLIGIBLE:  # too slow to step to the end
        ending = solver.solve(system.flips, system.frozen, system.start)
        if (
            ending.freezes < 1
            or 50 * (ending.mean_attempts + ending.variance_attempts**0.5) > limit
        ):
            return None
        states, weights = ending.frozen, ending.probability
    likely = weights > 1e-15
    laws = {
        name: Law.of(values, weights[likely])
        for name, values in system.observables(states[likely]).items()
    }
    probability = np.diff([*frozen_by[:-1], 1], prepend=0).clip(min=0)
    return laws | {"time": Law(np.arange(attempt + 1) / links, probability, None, attempt / links)}
