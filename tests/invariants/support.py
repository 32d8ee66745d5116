"""Follow a run of either engine through the public API.

A seed fixes a run whatever its time limit. So the run that is cut off after n attempts shows the
state that the whole run passes through at that attempt.
"""

from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest

import triadyn
from refimpl.cycles import links_of
from tests.support import signs

both_engines = pytest.mark.parametrize("engine", ["reference", "fast"])

REPAIRING_RULES = ["local", "constrained"]  # They act on the frustrated cycles, and on no others.


class Attempt(NamedTuple):
    state: nx.Graph  # the signed graph before the attempt
    flipped: set  # the links whose signs it changed
    change: int  # in the number of frustrated cycles, as the engine counts them


def cycles_of(graph, k=None):
    """List the k-cycles, each as the set of its links. A link is the set of its two nodes."""
    return [frozenset(map(frozenset, links_of(cycle))) for cycle in triadyn.k_cycles(graph, k)]


def frustrated(graph, cycles):
    """Pick out the cycles that have an odd number of negative links."""
    negative = {link for link, sign in signs(graph).items() if sign < 0}
    return {cycle for cycle in cycles if len(cycle & negative) % 2 == 1}


def changed_links(before, after):
    return {link for link, _ in signs(before).items() - signs(after).items()}


def switched(graph, nodes):
    """Move some nodes to the other side: reverse every link between them and the rest."""
    result = graph.copy()
    for u, v in nx.edge_boundary(graph, nodes):
        result[u][v]["sign"] *= -1
    return result


def counts_by_attempt(case, engine, attempts):
    """Return the numbers of frustrated cycles and of negative links after 0, 1, ... attempts."""
    start = case.simulate(engine, max_time=0)
    times = np.arange(attempts + 1) / max(start.links, 1)
    series = case.simulate(engine, max_time=times[-1], times=times).series
    negative_fraction = 1 - series["positive_fraction"].fillna(1)  # A graph may have no link.
    return (
        np.rint(series["frustrated_fraction"].to_numpy() * start.cycles).astype(int),
        np.rint(negative_fraction.to_numpy() * start.links).astype(int),
    )


def first_attempts(case, engine, count=8):
    """Yield what each of a run's first attempts does."""
    state, (frustration, _) = case.start(engine), counts_by_attempt(case, engine, count)
    for number, change in enumerate(np.diff(frustration), start=1):
        after = case.simulate(engine, max_time=number / max(len(state.edges), 1)).graph()
        yield Attempt(state, changed_links(state, after), change)
        state = after
