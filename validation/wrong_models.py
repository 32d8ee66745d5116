"""A simulator of triad dynamics into which known faults can be put.

It shares no code for the dynamics with the reference or the kernels. The study `engines` and the
tests use it to show that a statistical comparison accepts the right model and rejects wrong ones.
"""

import networkx as nx
import numba
import numpy as np
import pandas as pd
from numpy.typing import NDArray

import triadyn

NO_FAULT = "none"
WRONG_P = "p off by 0.02"
TIME_BY_CYCLES = "time divided by cycles"
MEAN_IDLE_ATTEMPTS = "idle attempts replaced by their mean"
CLUSTERS_BY_FACES = "clusters joined through faces"
ALL_NEGATIVE_WITH_P = "three negative links repaired with probability p"
FAULTS = (
    NO_FAULT,
    WRONG_P,
    TIME_BY_CYCLES,
    MEAN_IDLE_ATTEMPTS,
    CLUSTERS_BY_FACES,
    ALL_NEGATIVE_WITH_P,
)


def wrong_runs(graph: nx.Graph, p: float, fault: str, runs: int, seed: int) -> pd.DataFrame:
    """Run the local rule on triads until it freezes, with one of `FAULTS`.

    The table has one row per run, and the columns time, negative and largest.
    """
    if fault not in FAULTS:
        raise ValueError(f"unknown fault {fault!r}: choose one of {FAULTS}")
    links = [frozenset(link) for link in graph.edges]
    triads = np.array(
        [
            [links.index(frozenset(nodes) - {opposite}) for opposite in nodes]
            for nodes in triadyn.k_cycles(graph, 3)
        ]
    )
    if fault == CLUSTERS_BY_FACES:
        in_triad = np.array([np.isin(range(len(links)), triad) for triad in triads])
        adjacent = in_triad.T @ in_triad
    else:
        adjacent = np.array([[bool(link & other) for other in links] for link in links])
    attempts, mean_attempts, negative, largest = _simulate(
        triads,
        adjacent,
        p + 0.02 if fault == WRONG_P else float(p),
        p if fault == ALL_NEGATIVE_WITH_P else 1.0,
        runs,
        np.random.default_rng(seed),
    )
    if fault == MEAN_IDLE_ATTEMPTS:
        attempts = mean_attempts
    time = attempts / (len(triads) if fault == TIME_BY_CYCLES else len(links))
    return pd.DataFrame({"time": time, "negative": negative, "largest": largest})


@numba.njit(cache=True)
def _simulate(
    triads: NDArray[np.int64],
    adjacent: NDArray[np.bool_],
    p: float,
    p_all_negative: float,
    runs: int,
    rng: np.random.Generator,
) -> NDArray[np.float64]:
    """Run the local rule from random starts, repairing all-negative triads with `p_all_negative`.

    `triads` holds the three links of each triad, and `adjacent[i, j]` says whether links i and j
    would be in one cluster. The result has a column for each run, and four rows: the attempts,
    their expectation given the flips that were made, the negative links, and the largest cluster.
    """
    results = np.zeros((4, runs))
    for run in range(runs):
        is_negative = (rng.random(len(adjacent)) < 0.5).astype(np.int64)
        frustrated = _count_frustrated(triads, is_negative)
        attempts = 0
        mean_attempts = 0.0
        while frustrated:
            attempts += 1
            triad = int(rng.random() * len(triads))
            negatives = 0
            for side in range(3):
                negatives += is_negative[triads[triad, side]]
            if negatives % 2 == 0 or (negatives == 3 and rng.random() >= p_all_negative):
                continue
            flips_negative = negatives == 3 or rng.random() < p
            link = -1
            while link < 0 or is_negative[link] != flips_negative:
                link = triads[triad, int(rng.random() * 3)]
            is_negative[link] ^= 1
            mean_attempts += len(triads) / frustrated
            frustrated = _count_frustrated(triads, is_negative)
        results[0, run] = attempts
        results[1, run] = mean_attempts
        results[2, run] = is_negative.sum()
        results[3, run] = _largest_cluster(adjacent, is_negative)
    return results


@numba.njit(cache=True)
def _count_frustrated(triads: NDArray[np.int64], is_negative: NDArray[np.int64]) -> int:
    count = 0
    for i in range(len(triads)):
        count += is_negative[triads[i, 0]] ^ is_negative[triads[i, 1]] ^ is_negative[triads[i, 2]]
    return count


@numba.njit(cache=True)
def _largest_cluster(adjacent: NDArray[np.bool_], is_negative: NDArray[np.int64]) -> int:
    """Return the number of links in the largest negative cluster, by breadth-first search."""
    unvisited = is_negative.copy()
    largest = 0
    for first in range(len(unvisited)):
        if not unvisited[first]:
            continue
        unvisited[first] = 0
        cluster = [first]
        searched = 0
        while searched < len(cluster):
            for link in range(len(unvisited)):
                if unvisited[link] and adjacent[cluster[searched], link]:
                    unvisited[link] = 0
                    cluster.append(link)
            searched += 1
        largest = max(largest, len(cluster))
    return largest
