"""Strategies and helpers that several test files use."""

import os
import subprocess
import sys
import time
from itertools import combinations
from pathlib import Path

import networkx as nx
from hypothesis import settings
from hypothesis import strategies as st

import triadyn
from triadyn.crosscheck.statistics.compare import Distribution, Values, compare

ROOT = Path(__file__).parent.parent
FALSE_ALARM = 1e-4  # of each comparison made through `agree`
EFFORT = 1 if settings().derandomize else 5  # Exploring affords more examples and larger samples.

ps = st.one_of(st.sampled_from([0.0, 1.0, 0.5]), st.floats(0.01, 0.99))
ks = st.integers(3, 6)
seeds = st.integers(0, 2**32)
lattices = st.one_of(
    st.integers(4, 8).map(triadyn.triangular), st.integers(3, 8).map(triadyn.square)
)
completes = st.integers(3, 7).map(triadyn.complete)


@st.composite
def graphs(draw, max_nodes=7):
    """Labels are of mixed types, so that nothing can rely on sorting them."""
    names = st.one_of(
        st.integers(-9, 99), st.text("abé ", max_size=2), st.tuples(st.integers(0, 3))
    )
    nodes = draw(st.lists(names, min_size=3, max_size=max_nodes, unique=True))
    graph = nx.empty_graph(nodes)
    graph.add_edges_from(pair for pair in combinations(nodes, 2) if draw(st.integers(0, 9)) < 7)
    return graph


@st.composite
def signed(draw, unsigned):
    share = draw(st.sampled_from([0.5, 0.5, 0.1, 0.9, 0.0]))
    return triadyn.random_signs(draw(unsigned), positive=share, rng=draw(seeds))


def examples(count):
    """Give a hypothesis test so many examples in CI, and more when exploring."""
    return settings(max_examples=count * EFFORT)


def signs(graph):
    return {frozenset((u, v)): sign for u, v, sign in graph.edges(data="sign")}


def agree(sample, law):
    """Whether a sample follows a `Distribution`, or the law of another sample."""
    law = law if isinstance(law, Distribution) else Distribution.of(law)
    return compare(Values.exactly(sample), law).p_value > FALSE_ALARM


def start_python(*arguments, cwd=None, environment=None, **options):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "PYTHONPATH": str(ROOT), **(environment or {})},
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True} | options,
    )


def finish(process):
    try:
        out, err = process.communicate(timeout=200)
    finally:
        process.kill()
    return process.returncode, out, err


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
