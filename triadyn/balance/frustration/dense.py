"""Two methods for the parts in which cycles say little: those with many links of random signs."""

import math

import numpy as np

from fast.frustration.russian_doll import Dolls
from triadyn.balance.frustration.weighted import Part, Steps

_DOLL_STEPS = 2**18


def try_all(part: Part) -> Steps:
    """Every split that a bound does not rule out, deciding on the strongest nodes first."""
    graph = part.graph
    place = np.argsort(np.argsort(-graph.strengths, kind="stable"))
    weights, (u, v) = np.zeros((graph.nodes, graph.nodes), np.int64), place[graph.ends.T]
    weights[u, v] = weights[v, u] = graph.signed
    dolls = Dolls(weights)
    while (sides := dolls.search(_DOLL_STEPS)) is None:
        yield 5 * _DOLL_STEPS
    part.settle(sides[place])


def bound_by_eigenvalue(part: Part, rng: np.random.Generator) -> Steps:
    """A split s of 1 and -1 costs half the total weight, less s W s / 4. For any diagonal D,
    s W s is at most trace(D) + nodes * (the largest eigenvalue of W - D).

    A good D comes from relaxing the sides to unit vectors, and turning each towards its field.
    """
    graph = part.graph
    matrix = graph.matrix.astype(float)
    vectors = rng.normal(size=(graph.nodes, 16))
    for iterations in (30, 120, 500):
        for _ in range(iterations):
            vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
            fields = matrix @ vectors
            diagonal = np.einsum("ij,ij->i", fields, vectors)
            vectors = fields + vectors * (np.linalg.norm(fields, axis=1, keepdims=True) / 4 + 1e-3)
            yield 30_000 + 10 * matrix.nnz
        yield graph.nodes**3 / 10  # ahead of the work, so that the quicker methods go first
        largest = np.linalg.eigvalsh(matrix.toarray() - np.diag(diagonal))[-1]
        largest += 1e-9 * graph.nodes * graph.strengths.max()  # far more than LAPACK's error
        agreement = diagonal.sum() + graph.nodes * largest
        part.prove(math.ceil(graph.weights.sum() / 2 - agreement / 4))
