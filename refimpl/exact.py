"""The exact solution of the chain, by sparse linear algebra."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from refimpl.arrays import Array
from refimpl.chain import spread

_DIRECT_STATES = 2**10  # factorising fills in too much beyond this
_TOLERANCE = 1e-9
_TOO_STIFF = "the chain is too stiff to solve to 1e-9: move p away from 0 and 1"


@dataclass(frozen=True)
class Absorption:
    """Where and when the chain stops. The moments are those of the runs that freeze."""

    frozen: Array  # the frozen states
    probability: Array  # of ending in each
    freezes: float
    jams: float  # the chance to stop in a state that is not frozen
    mean_attempts: float
    variance_attempts: float


def solve(flips: sparse.csr_array, frozen: Array, start: Array) -> Absorption:
    """Solve the chain of `chain.transitions` from a distribution over states.

    Let A be one attempt among the states that still move but can stop, and r their chance
    to freeze in one attempt. Then P(t attempts) = start A^(t-1) r, and with N = (1 - A)^-1 the
    sums of 1, t and t (t + 1) / 2 over it are start N r, start N^2 r and start N^3 r.
    """
    leaving = flips.sum(axis=1)
    stopped = leaving == 0
    reached = spread(flips.T, start > 0)
    moving = reached & spread(flips, stopped) & ~stopped
    times_n = _solver(flips, leaving, moving)
    visits = times_n(start)
    arrivals = start + flips.T @ visits
    if not math.isclose(arrivals[~moving].sum(), 1, abs_tol=_TOLERANCE):
        raise ValueError(_TOO_STIFF)
    freezes = float(arrivals[frozen].sum()) if (reached & ~moving & ~frozen).any() else 1.0
    jams = float(arrivals[stopped & ~frozen].clip(min=0).sum())
    mean = variance = math.nan
    if freezes > 0:
        to_frozen = flips @ frozen.astype(float)
        twice = times_n(visits)
        mean = float(twice @ to_frozen) / freezes
        variance = max(2 * float(times_n(twice) @ to_frozen) / freezes - mean - mean**2, 0)
    probability = np.maximum(arrivals[frozen], 0)
    return Absorption(np.flatnonzero(frozen), probability, freezes, jams, mean, variance)


def boltzmann(energy: Array) -> Array:
    """The stationary law of a rule that obeys detailed balance for these energies."""
    weights = np.exp(energy.min() - energy)
    return weights / weights.sum()


def evolve(flips: sparse.csr_array, frozen: Array, start: Array) -> Iterator[tuple[Array, float]]:
    """After 0, 1, ... attempts: the distribution over states, and the chance of being frozen."""
    leaving = flips.sum(axis=1)
    frozen, staying, forward = np.flatnonzero(frozen), np.maximum(1 - leaving, 0), flips.T
    while True:
        yield start, float(start[frozen].sum())
        start = staying * start + forward @ start


def _solver(flips: sparse.csr_array, leaving: Array, moving: Array) -> Callable[[Array], Array]:
    """The map from a row vector b to b N. It solves for the flow out of each state."""
    stay = np.divide(1, leaving, out=np.zeros(len(leaving)), where=moving)
    forward, size = flips.T, len(leaving)
    if size <= _DIRECT_STATES:
        jumps = sparse.diags_array(moving.astype(float)) @ forward @ sparse.diags_array(stay)
        factors = linalg.splu(sparse.csc_array(sparse.eye_array(size) - jumps))
        return lambda b: stay * factors.solve(b * moving)
    system = linalg.LinearOperator(
        (size, size), lambda flow: flow - moving * (forward @ (stay * flow)), dtype=float
    )

    def times_n(b: Array) -> Array:
        b, flow = b * moving, np.zeros(size)
        for _ in range(20):
            residual = b - system @ flow
            # Rounding grows with the flow, which is large in a chain that freezes slowly.
            if np.abs(residual).sum() <= 1e-13 * b.sum() + 4e-15 * np.abs(flow).sum():
                return stay * flow
            flow += linalg.lgmres(system, residual, rtol=1e-7, maxiter=20, inner_m=20)[0]
        raise ValueError(_TOO_STIFF)

    return times_n
