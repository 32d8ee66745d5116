"""Two methods for dense components with random signs, where packing cycles gives a weak bound.

A packing never proves more than a third of the total weight, because every cycle has at least three
links. With dense random signs, the index comes close to half of it.
"""

import math

import numpy as np

from fast.frustration.russian_doll import RussianDollSearch
from triadyn.balance.frustration.weighted import Component, Steps

_BRANCHES_PER_STEP = 2**18
_BRANCH_WORK = 5

_VECTOR_DIMENSION = 16
_ITERATIONS_BEFORE_EACH_BOUND = (30, 120, 500)
_INERTIA = 1 / 4  # how much of its old direction a vector keeps, relative to its field
_MIN_INERTIA = 1e-3  # so that a vector without a field does not vanish
_EIGENVALUE_MARGIN = 1e-9  # relative, and far more than LAPACK's rounding error
_ITERATION_WORK, _ENTRY_WORK = 30_000, 10
_DIAGONALISING_WORK = 1 / 10  # times the cube of the number of nodes


def solve_exactly(component: Component) -> Steps:
    """Find a best split by Russian doll search, which fixes the strongest nodes first."""
    graph = component.graph
    rank = np.argsort(np.argsort(-graph.strengths, kind="stable"))
    u, v = rank[graph.ends.T]
    couplings = np.zeros((graph.nodes, graph.nodes), np.int64)
    couplings[u, v] = couplings[v, u] = graph.couplings
    search = RussianDollSearch(couplings)
    while (sides := search.advance(_BRANCHES_PER_STEP)) is None:
        yield _BRANCH_WORK * _BRANCHES_PER_STEP
    component.set_solution(sides[rank])


def bound_by_eigenvalue(component: Component, rng: np.random.Generator) -> Steps:
    """Raise the lower bound by the eigenvalue bound, which is the dual of a semidefinite program.

    Let W be the matrix of the couplings, and s a split of the n nodes, written as spins. Then::

        cost = (total weight) / 2 - s W s / 4

    Every spin has the square 1, so for any diagonal matrix D::

        s W s  =  trace(D) + s (W - D) s  <=  trace(D) + n * (the largest eigenvalue of W - D)

    Every D thus gives a valid bound. To find a good one, we relax the spins to unit vectors, as in
    the semidefinite relaxation of the maximum cut, and turn each towards its local field again and
    again. D then holds the component of each node's field along its own vector.
    """
    graph = component.graph
    matrix = graph.matrix.astype(float)
    vectors = rng.normal(size=(graph.nodes, _VECTOR_DIMENSION))
    for iterations in _ITERATIONS_BEFORE_EACH_BOUND:
        for _ in range(iterations):
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
            fields = matrix @ vectors
            diagonal = np.einsum("ij,ij->i", fields, vectors)
            inertia = _INERTIA * np.linalg.norm(fields, axis=1, keepdims=True) + _MIN_INERTIA
            vectors = fields + inertia * vectors
            yield _ITERATION_WORK + _ENTRY_WORK * matrix.nnz
        # This work is reported before it is done, so that the quicker methods go first.
        yield _DIAGONALISING_WORK * graph.nodes**3
        largest = np.linalg.eigvalsh(matrix.toarray() - np.diag(diagonal))[-1]
        largest += _EIGENVALUE_MARGIN * graph.nodes * graph.strengths.max()
        max_quadratic_form = diagonal.sum() + graph.nodes * largest
        component.raise_lower(math.ceil(graph.weights.sum() / 2 - max_quadratic_form / 4))
