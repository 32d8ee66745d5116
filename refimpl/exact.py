"""The exact solution of the dynamics as an absorbing Markov chain, by sparse linear algebra.

An absorbing state is one that no attempt can leave. It is either frozen or jammed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import linalg

from refimpl.arrays import Array

_DIRECT_STATES = 2**10  # with more states, an LU factorisation fills in too much, so we iterate
TOLERANCE = 1e-9
TOO_STIFF = "the chain is too stiff to solve to 1e-9: move p away from 0 and 1, or raise T"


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
    if not math.isclose(arrivals[~transient].sum(), 1, abs_tol=TOLERANCE):
        raise ValueError(TOO_STIFF)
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


def long_run_average(step: Callable[[Array], Array], start: Array) -> Array:
    """Return the mean of the distributions after 0, 1, 2, ... steps, in the limit of many.

    This limit exists even if the chain is periodic or not ergodic. It is the part of `start` that a
    step S leaves unchanged. The rest, z, lies in the range of 1 - S and solves
    (1 - S) z = (1 - S) start. GMRES searches only in that range, so it finds this very solution.

    A part that decays more slowly than rounding errors can show is taken to be stationary. So the
    caller must rule out a chain with very improbable moves.
    """
    decaying = solve_iteratively(lambda x: x - step(x), start - step(start), scale=1)
    average = start - decaying
    if average.min() < -TOLERANCE or not math.isclose(average.sum(), 1, abs_tol=TOLERANCE):
        raise ValueError(TOO_STIFF)
    return np.asarray(average.clip(min=0))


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

    def multiply(flow: Array) -> Array:
        return np.asarray(flow - transient * (forward @ (stay * flow)))

    return lambda b: stay * solve_iteratively(multiply, b * transient)


def solve_iteratively(multiply: Callable[[Array], Array], b: Array, scale: float = 0) -> Array:
    """Solve multiply(x) = b by GMRES, and refine x until only rounding errors are left.

    If b is a difference of larger numbers, give their size as the `scale` of those errors.
    """
    system = linalg.LinearOperator((len(b), len(b)), multiply, dtype=float)
    x = np.zeros(len(b))
    for _ in range(20):  # a round gains up to 7 digits, so a chain that needs more is stiff
        residual = b - system @ x
        error = np.abs(residual).sum()
        # Rounding grows with x, which is large in a chain that relaxes slowly.
        rounding = 1e-13 * max(np.abs(b).sum(), scale) + 4e-15 * np.abs(x).sum()
        if error <= rounding:
            return x
        reduction = max(1e-7, rounding / error / 10)
        x += linalg.lgmres(system, residual, rtol=reduction, maxiter=20, inner_m=20)[0]
    raise ValueError(TOO_STIFF)
