"""What one signed graph is like, and how it moves."""

from collections.abc import Hashable, Iterator

import networkx as nx
import numpy as np

from refimpl import balance, cycles, graphs
from refimpl import clusters as clustering
from refimpl.cycles import BUDGET, Cycle, Link
from refimpl.dynamics import Event, State
from refimpl.lattices import torus_of
from refimpl.rules.local import Local
from triadyn.common import checks
from triadyn.files.convert import AnyGraph, has_signs, signed_graph, simple_graph
from triadyn.model.seeds import Seed


def _cycles(graph: nx.Graph, k: int | None, budget: float) -> tuple[list[Cycle], int]:
    if k is None:
        k = lattice[0].k if (lattice := torus_of(graph)) else 3
    k = checks.cycle_length(k)
    return cycles.k_cycles(graph, k, checks.duration("budget", budget)), k


def k_cycles(graph: AnyGraph, k: int | None = None, *, budget: float = BUDGET) -> list[Cycle]:
    """Every cycle of k links, once, as its nodes in order.

    By default k is that of a lattice's faces, else 3. A lattice at its own k gives its faces only,
    not the cycles that wrap around a small torus. The search is refused if it could take more
    steps than `budget`.

    >>> len(k_cycles(nx.petersen_graph(), 5))
    12
    """
    return _cycles(simple_graph(graph), k, budget)[0]


def census(graph: AnyGraph, k: int | None = None, *, budget: float = BUDGET) -> list[int]:
    """How many k-cycles have 0, 1, ..., k negative links."""
    graph = signed_graph(graph)
    return balance.census(graph, *_cycles(graph, k, budget))


def is_frozen(graph: AnyGraph, k: int | None = None, *, budget: float = BUDGET) -> bool:
    """Whether every k-cycle is balanced, so that the dynamics has stopped."""
    graph = signed_graph(graph)
    return balance.is_balanced(graph, _cycles(graph, k, budget)[0])


def factions(graph: AnyGraph) -> tuple[set[Hashable], set[Hashable]] | None:
    """Two groups with positive links inside and negative ones between; None if there are none.

    One group may be empty. The first node of each connected part goes in the first group.
    """
    return balance.factions(signed_graph(graph))


def sector(graph: AnyGraph) -> int:
    """Which loops around a frozen torus are negative.

    0: none, and the nodes form two factions; 1: the loop along the rows; 2: the loop across
    them; 3: both.
    """
    if (found := balance.sector(signed_graph(graph))) is None:
        raise ValueError("only a frozen, undiluted triangular or square torus has a sector")
    return found


def clusters(graph: AnyGraph) -> list[list[Link]]:
    """The links of each cluster, largest first: negative links joined through shared nodes."""
    return clustering.clusters(signed_graph(graph))


def cluster_sizes(graph: AnyGraph) -> list[int]:
    """The size of each cluster, largest first. P_inf is the first over all links."""
    return clustering.cluster_sizes(signed_graph(graph))


def events(
    graph: AnyGraph, *, p: float, k: int | None = None, rng: Seed = None, budget: float = BUDGET
) -> Iterator[Event]:
    """The attempts of one run, from the graph's signs, or from random ones if it has none.

    The iterator ends when no link can flip. The caller's graph is not changed.

    >>> triad = nx.Graph([(0, 1, {"sign": -1}), (1, 2, {"sign": 1}), (2, 0, {"sign": 1})])
    >>> [(sorted(event.link), event.before, event.after) for event in events(triad, p=1)]
    [([0, 1], 1, 0)]
    """
    p, graph, rng = checks.probability("p", p), simple_graph(graph), np.random.default_rng(rng)
    start = graph if has_signs(graph) else graphs.random_signs(graph, 0.5, rng)
    return State(start, _cycles(graph, k, budget)[0], Local(p)).evolve(rng)
