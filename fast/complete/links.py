"""What the kernels for a complete graph share: its link numbers, factions and clusters."""

import math

from fast.kernel import Kernel, Run
from fast.support.compiling import helper, inlined
from fast.support.union_find import join, reset_forest
from refimpl.rules import Rule


class CompleteKernel(Kernel):
    """The base of the kernels for a complete graph."""

    def __init__(self, rule: Rule, nodes: int, k: int = 3, update: str = "random") -> None:
        self.rule, self.nodes, self.k, self.update = rule, nodes, k, update
        self.links = math.comb(nodes, 2)
        self.cycles = math.perm(nodes, k) // (2 * k)  # a cycle has k starts and two directions


@inlined
def link_between(one: int, other: int, nodes: int) -> int:
    """Return the number of a link, in the order (0, 1), (0, 2), ..., (1, 2), ...

    The nodes before u have u (2N - u - 1) / 2 links to later nodes, and v is at place v - u - 1
    among those of u.
    """
    u, v = min(one, other), max(one, other)
    return (u * (2 * nodes - u - 3) >> 1) + v - 1


@helper
def is_two_factions(run: Run, reversed_signs: int) -> bool:
    """Return whether the graph is two factions. If `reversed_signs` is 1, reverse all signs first.

    The factions can only be node 0 with its friends, and its enemies. So it is enough that every
    triad (0, u, v) is balanced. The link (0, u) has the number u - 1.
    """
    is_negative, nodes = run.is_negative, len(run.parent)
    link = nodes - 1
    for u in range(1, nodes):
        for v in range(u + 1, nodes):
            if is_negative[link] ^ is_negative[u - 1] ^ is_negative[v - 1] != reversed_signs:
                return False
            link += 1
    return True


@helper
def find_clusters(run: Run) -> None:
    """Write the union-find forest of the negative links, and whether there are two factions."""
    is_negative, parent, link = run.is_negative, run.parent, 0
    reset_forest(parent)
    for u in range(len(parent)):
        negative = 0
        for v in range(u + 1, len(parent)):
            # Most nodes soon share a parent, which makes this branch predictable.
            if is_negative[link] & (parent[u] != parent[v]):
                join(parent, u, v)
            negative += is_negative[link]
            link += 1
        run.links_at[u] = negative
    run.two_factions = is_two_factions(run, 0)
