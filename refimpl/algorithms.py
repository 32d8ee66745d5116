"""The paper's algorithm in plain Python. Read this file first.

Heider's theory of social balance says that three people are at ease if they are all friends, or if
two friends have a common enemy. So give each link of a graph a sign, +1 for friends and -1 for
enemies. A triangle (or *triad*), and any longer cycle, is *frustrated* if it has an odd number of
negative links, and *balanced* otherwise. The dynamics repairs frustrated cycles one at a time, each
without regard to the others, until none is left. That final, absorbing state is called *frozen*.

`literal` is the algorithm just as the paper states it. `rejection_free` gives the same distribution
of results in far fewer steps, and is the idea behind the compiled kernels in `fast`. Both take a
networkx graph whose links have the attribute ``sign``, change it in place, and return the time at
which it froze. Neither stops before that, and some graphs, such as a large complete graph at
p < 1/2, practically never freeze.

The file uses nothing else of this project, so you can copy it and change it.

References
----------
F. Radicchi, D. Vilone and H. Meyer-Ortmanns, "Universality class of triad dynamics on a triangular
lattice", arXiv cond-mat/0610868. This is "the paper" throughout the project.

T. Antal, P. L. Krapivsky and S. Redner, "Dynamics of social balance on networks", Phys. Rev. E 72,
036121 (2005), introduced the rule, on the complete graph.

Examples
--------
Four mutual enemies rearrange themselves until no triangle is frustrated:

>>> graph = nx.complete_graph(4)
>>> nx.set_edge_attributes(graph, -1, "sign")
>>> triangles = cycles_of_length(graph, 3)
>>> time = literal(graph, triangles, p=0.3, rng=np.random.default_rng(1))
>>> time > 0, any(is_frustrated(graph, triangle) for triangle in triangles)
(True, False)
"""

from collections.abc import Hashable

import networkx as nx
import numpy as np

Link = tuple[Hashable, Hashable]
Cycle = list[Link]  # in this file, a cycle is the list of its links


def cycles_of_length(graph: nx.Graph, k: int) -> list[Cycle]:
    """List the cycles that have k links."""
    return [
        list(nx.utils.pairwise(nodes, cyclic=True))
        for nodes in nx.simple_cycles(graph, length_bound=k)
        if len(nodes) == k
    ]


def is_frustrated(graph: nx.Graph, cycle: Cycle) -> bool:
    """Return whether the cycle has an odd number of negative links."""
    return sum(graph.edges[link]["sign"] < 0 for link in cycle) % 2 == 1


def repair(graph: nx.Graph, cycle: Cycle, p: float, rng: np.random.Generator) -> Link:
    """Flip one link of a frustrated cycle, which balances it, and return that link.

    This is equation (1) of the paper for triangles, and equation (13) for squares. With the
    probability p, a negative link turns positive. Otherwise a positive link turns negative. A cycle
    whose links are all negative has no such choice.
    """
    negative = [link for link in cycle if graph.edges[link]["sign"] < 0]
    positive = [link for link in cycle if graph.edges[link]["sign"] > 0]
    candidates = negative if not positive or rng.random() < p else positive
    link = candidates[rng.integers(len(candidates))]
    graph.edges[link]["sign"] *= -1
    return link


def literal(graph: nx.Graph, cycles: list[Cycle], p: float, rng: np.random.Generator) -> float:
    """Run the paper's dynamics until the graph is frozen, and return the time that this took.

    Each *attempt* picks a cycle at random, and repairs it if it is frustrated. An attempt that
    flips nothing is *idle*, but it counts all the same. One unit of time is as many
    attempts as the graph has links.
    """
    attempts = 0
    while any(is_frustrated(graph, cycle) for cycle in cycles):
        attempts += 1
        cycle = cycles[rng.integers(len(cycles))]
        if is_frustrated(graph, cycle):
            repair(graph, cycle, p, rng)
    return attempts / graph.number_of_edges()


def rejection_free(
    graph: nx.Graph, cycles: list[Cycle], p: float, rng: np.random.Generator
) -> float:
    """Do the same as `literal`, but without making the idle attempts.

    Late in a run few cycles are frustrated, and nearly all attempts are idle. An idle attempt
    changes nothing but the clock. So while n of the C cycles are frustrated, the attempts are
    independent trials, each of which hits a frustrated cycle with the probability n / C. The number
    of attempts up to the first hit is geometrically distributed, and the cycle that is hit is
    equally likely to be any of the n, however long the wait was.

    We can therefore draw the wait and the cycle directly. The time then has exactly the
    distribution that it has in `literal`, which it would not if we added only the mean wait C / n.
    The method is known as rejection-free or kinetic Monte Carlo, or as the n-fold way.
    """
    cycles_through: dict[frozenset[Hashable], set[int]] = {}
    for number, cycle in enumerate(cycles):
        for link in cycle:
            cycles_through.setdefault(frozenset(link), set()).add(number)
    frustrated = {number for number, cycle in enumerate(cycles) if is_frustrated(graph, cycle)}

    attempts = 0
    while frustrated:
        attempts += int(rng.geometric(len(frustrated) / len(cycles)))
        cycle = cycles[sorted(frustrated)[rng.integers(len(frustrated))]]
        link = repair(graph, cycle, p, rng)
        # The flip balances the frustrated cycles through this link, and frustrates the others.
        frustrated ^= cycles_through[frozenset(link)]
    return attempts / graph.number_of_edges()
