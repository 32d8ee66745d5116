"""A third simulator, sharing no code with the engines, into which known faults can be put."""

import networkx as nx
import numba
import numpy as np
import pandas as pd
from numpy.typing import NDArray

import triadyn

FAULTS = (
    "none",
    "p off by 0.02",
    "time divided by cycles",
    "idle attempts replaced by their mean",
    "clusters joined through faces",
    "three negative links repaired with probability p",
)


def wrong_runs(graph: nx.Graph, p: float, fault: str, runs: int, seed: int) -> pd.DataFrame:
    """Triad dynamics with one of `FAULTS`: the columns time, negative and largest."""
    which = FAULTS.index(fault)
    links = [frozenset(link) for link in graph.edges]
    triads = triadyn.k_cycles(graph, 3)
    cycles = np.array([[links.index(frozenset(t) - {node}) for node in t] for t in triads])
    members = np.array([np.isin(range(len(links)), cycle) for cycle in cycles])
    touching = (
        members.T @ members
        if which == 4
        else np.array([[bool(a & b) for b in links] for a in links])
    )
    rows = _simulate(
        cycles,
        touching,
        p + 0.02 * (which == 1),
        p if which == 5 else 1.0,
        runs,
        np.random.default_rng(seed),
    )
    attempts = rows[:, 1] if which == 3 else rows[:, 0]
    time = attempts / (len(cycles) if which == 2 else len(links))
    return pd.DataFrame({"time": time, "negative": rows[:, 2], "largest": rows[:, 3]})


@numba.njit(cache=True)
def _simulate(
    cycles: NDArray[np.int64],
    touching: NDArray[np.bool_],
    p: float,
    repairs_three: float,
    runs: int,
    rng: np.random.Generator,
) -> NDArray[np.float64]:
    """A row a run: attempts, their mean given the flips, negative links, the largest cluster."""
    rows = np.zeros((runs, 4))
    for run in range(runs):
        negative = (rng.random(len(touching)) < 0.5).astype(np.int64)
        frustrated = _count_frustrated(cycles, negative)
        while frustrated:
            rows[run, 0] += 1
            picked = int(rng.random() * len(cycles))
            count = (
                negative[cycles[picked, 0]]
                + negative[cycles[picked, 1]]
                + negative[cycles[picked, 2]]
            )
            if count % 2 == 0 or (count == 3 and rng.random() >= repairs_three):
                continue
            wanted, link = count == 3 or rng.random() < p, -1
            while link < 0 or negative[link] != wanted:
                link = cycles[picked, int(rng.random() * 3)]
            negative[link] ^= 1
            rows[run, 1] += len(cycles) / frustrated
            frustrated = _count_frustrated(cycles, negative)
        rows[run, 2], rows[run, 3] = negative.sum(), _largest(touching, negative)
    return rows


@numba.njit(cache=True)
def _count_frustrated(cycles: NDArray[np.int64], negative: NDArray[np.int64]) -> int:
    count = 0
    for i in range(len(cycles)):
        count += negative[cycles[i, 0]] ^ negative[cycles[i, 1]] ^ negative[cycles[i, 2]]
    return count


@numba.njit(cache=True)
def _largest(touching: NDArray[np.bool_], negative: NDArray[np.int64]) -> int:
    left, largest = negative.copy(), 0
    for first in range(len(left)):
        if left[first]:
            cluster, left[first], done = [first], 0, 0
            while done < len(cluster):
                for link in range(len(left)):
                    if left[link] and touching[cluster[done], link]:
                        left[link] = 0
                        cluster.append(link)
                done += 1
            largest = max(largest, len(cluster))
    return largest
