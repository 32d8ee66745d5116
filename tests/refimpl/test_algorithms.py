"""The two plain loops against the exact chain. Each comparison has a false-alarm rate of 1e-4."""

import ast
import inspect

import networkx as nx
import numpy as np
import pytest

import triadyn
from refimpl import algorithms
from tests.support import agree
from triadyn.crosscheck.statistics.compare import Distribution

RUNS = 1500
CASES = {
    "K4": (nx.complete_graph(4), 3, 0.3),
    "K4, k = 4": (nx.complete_graph(4), 4, 0.7),
    "wheel": (nx.wheel_graph(5), 3, 0.6),
}


def unlike_the_chain(loop, graph, k, p):
    """Name what does not follow the exact distribution: the final state, or the time."""
    rng, cycles = np.random.default_rng(1), algorithms.cycles_of_length(graph, k)
    signed, states, attempts = graph.copy(), [], []
    for _ in range(RUNS):
        for link in signed.edges:
            signed.edges[link]["sign"] = 1 if rng.random() < 0.5 else -1
        attempts.append(round(loop(signed, cycles, p, rng) * len(graph.edges)))
        signs = (sign for _, _, sign in signed.edges(data="sign"))
        states.append(sum(1 << i for i, sign in enumerate(signs) if sign < 0))
    solution = triadyn.exact(graph, k=k, p=p)
    times = solution.time_distribution(100)["probability"].to_numpy()
    ends, probabilities = solution.states["state"], solution.states["probability"].to_numpy()
    agrees = {
        "state": agree(states, Distribution.of(ends, probabilities)),
        "negative": agree(
            np.bitwise_count(states), Distribution.of(solution.states["negative"], probabilities)
        ),
        "time": agree(attempts, Distribution.of(range(len(times)), times.clip(min=0))),
    }
    return [name for name in agrees if not agrees[name]]


@pytest.mark.parametrize("loop", [algorithms.literal, algorithms.rejection_free])
@pytest.mark.parametrize("case", CASES)
def test_the_loop_follows_the_exact_chain(loop, case):
    assert unlike_the_chain(loop, *CASES[case]) == []


def test_the_comparison_rejects_a_wrong_p():
    def with_a_lower_p(graph, cycles, p, rng):
        return algorithms.rejection_free(graph, cycles, p - 0.1, rng)

    assert "negative" in unlike_the_chain(with_a_lower_p, *CASES["wheel"])


def test_the_comparison_rejects_the_mean_wait_in_place_of_a_random_one():
    class MeanWaits(np.random.Generator):
        def geometric(self, probability):
            return round(1 / probability)

    def with_mean_waits(graph, cycles, p, rng):
        return algorithms.rejection_free(graph, cycles, p, MeanWaits(rng.bit_generator))

    assert unlike_the_chain(with_mean_waits, *CASES["K4"]) == ["time"]


def test_the_file_stands_alone():
    nodes = list(ast.walk(ast.parse(inspect.getsource(algorithms))))
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {node.names[0].name for node in nodes if isinstance(node, ast.Import)}
    assert imported == {"collections.abc", "networkx", "numpy"}
