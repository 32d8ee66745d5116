"""The exact solution of the dynamics as an absorbing Markov chain, by sparse linear algebra.

An absorbing state is one that no attempt can leave. It is either frozen or jammed.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from refimpl.arrays import Array

_DIRECT_STATES = 2**10  # with more states, an LU factorisation fills in too much, so we iterate
_TOLERANCE = 1e-9
_TOO_STIFF = "the chain is too stiff to solve to 1e-9: move p away from 0 and 1"


@dataclass(frozen=True)
class Absorption:
    """Where and when the chain is absorbed."""

    frozen: Array  # the numbers of the frozen states
    probability: Array  # the probability of ending in each of them
    freezes: float  # the probability of ending in any frozen state
    jams: float  # the probability of ending in an absorbing state that is not frozen
    mean_attempts: float  # this and the variance are over the runs that freeze
    variance_attempts: float


def solve(flips: sparse.csr_array, frozen: Array, start: Array) -> Absorption:
    """Solve the chain that `refimpl.chain.transitions` returns, from the distribution `start`.

    Call a state *transient* if it can still move, and can reach an absorbing state. Let A be the
    matrix of one attempt among the transient states, and r the vector of their probabilities to
    freeze in one attempt. A run then freezes at attempt t with the probability start A^(t-1) r.

    Sums over t are geometric series. With the fundamental matrix N = (1 - A)^-1, the sums of that
    probability times 1, t and t (t + 1) / 2 are start N r, start N^2 r and start N^3 r.
    """
    leaving = flips.sum(axis=1)
    stopped = leaving == 0
    reached = _can_reach(flips.T, start > 0)  # the transpose follows the flips backwards
    transient = reached & _can_reach(flips, stopped) & ~stopped
    times_fundamental = _solver(flips, leaving, transient)
    visits = times_fundamental(start)  # the mean number of attempts spent in each state
    arrivals = start + flips.T @ visits
    if not math.isclose(arrivals[~transient].sum(), 1, abs_tol=_TOLERANCE):
        raise ValueError(_TOO_STIFF)
    can_fail_to_freeze = (reached & ~transient & ~frozen).any()
    freezes = float(arrivals[frozen].sum()) if can_fail_to_freeze else 1.0
    jams = float(arrivals[stopped & ~frozen].clip(min=0).sum())
    mean = variance = math.nan
    if freezes > 0:
        to_frozen = flips @ frozen.astype(float)  # this is r
        twice = times_fundamental(visits)
        mean = float(twice @ to_frozen) / freezes
        variance = max(
            2 * float(times_fundamental(twice) @ to_frozen) / freezes - mean - mean**2, 0
        )
    probability = np.maximum(arrivals[frozen], 0)
    return Absorption(np.flatnonzero(frozen), probability, freezes, jams, mean, variance)


def boltzmann(energy: Array) -> Array:
    """Return the distribution proportional to exp(-energy), with the energies in units of T."""
    weights = np.exp(energy.min() - energy)
    return weights / weights.sum()


def evolve(flips: sparse.csr_array, frozen: Array, start: Array) -> Iterator[tuple[Array, float]]:
    """Yield the distribution and the probability of being frozen, after 0, 1, 2, ... attempts."""
    staying = np.maximum(1 - flips.sum(axis=1), 0)
    frozen_states, forward, distribution = np.flatnonzero(frozen), flips.T, start
    while True:
        yield distribution, float(distribution[frozen_states].sum())
        distribution = staying * distribution + forward @ distribution


def _can_reach(matrix: sparse.sparray, targets: Array) -> Array:
    """Mark the states that are targets, or have a path of nonzero entries to one."""
    while True:
        grown = targets | (matrix @ targets.astype(float) > 0)
        if (grown == targets).all():
            return targets
        targets = grown


def _solver(flips: sparse.csr_array, leaving: Array, transient: Array) -> Callable[[Array], Array]:
    """Return a function that multiplies a row vector b by the fundamental matrix N.

    It first solves for the flow of probability out of each state, which leaves out the idle
    attempts and so is better conditioned. That times the mean stay in the state is b N.
    """
    stay = np.divide(1, leaving, out=np.zeros(len(leaving)), where=transient)
    forward, size = flips.T, len(leaving)
    if size <= _DIRECT_STATES:
        jumps = sparse.diags_array(transient.astype(float)) @ forward @ sparse.diags_array(stay)
        factors = linalg.splu(sparse.csc_array(sparse.eye_array(size) - jumps))
        return lambda b: stay * factors.solve(b * transient)
    system = linalg.LinearOperator(
        (size, size), lambda flow: flow - transient * (forward @ (stay * flow)), dtype=float
    )

    def times_fundamental(b: Array) -> Array:
        """Refine the solution of an iterative solver until only rounding errors are left."""
        b, flow = b * transient, np.zeros(size)
        for _ in range(20):
            residual = b - system @ flow
            # Rounding grows with the flow, which is large in a chain that freezes slowly.
            if np.abs(residual).sum() <= 1e-13 * b.sum() + 4e-15 * np.abs(flow).sum():
                return stay * flow
            flow += linalg.lgmres(system, residual, rtol=1e-7, maxiter=20, inner_m=20)[0]
        raise ValueError(_TOO_STIFF)

    return times_fundamental
