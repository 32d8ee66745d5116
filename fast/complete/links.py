"""What the kernels on a complete graph share."""

import math

from fast.kernel import Kernel, Run
from fast.support.compiling import helper, inlined
from fast.support.union_find import join, reset_forest
from refimpl.rules import Rule


class CompleteKernel(Kernel):
    def __init__(self, rule: Rule, nodes: int, k: int = 3) -> None:
        self.rule, self.nodes, self.k = rule, nodes, k
        self.links, self.cycles = math.comb(nodes, 2), count_cycles(nodes, k)


def count_cycles(nodes: int, k: int) -> int:
    return math.perm(nodes, k) // (2 * k)


@inlined
def link_between(one: int, other: int, nodes: int) -> int:
    """The numbering is (0, 1), (0, 2), ... (1, 2), ..."""
    u, v = min(one, other), max(one, other)
    return (u * (2 * nodes - u - 3) >> 1) + v - 1


@helper
def is_split(run: Run, reverse: int) -> bool:
    """Whether it is two factions, node 0's friends and its enemies; if `reverse` is 1, with every
    sign reversed."""
    is_negative, nodes = run.is_negative, len(run.parent)
    link = nodes - 1
    for u in range(1, nodes):
        for v in range(u + 1, nodes):
            if is_negative[link] ^ is_negative[u - 1] ^ is_negative[v - 1] != reverse:
                return False
            link += 1
    return True


@helper
def finish_complete(run: Run) -> None:
    is_negative, parent, link = run.is_negative, run.parent, 0
    reset_forest(parent)
    for u in range(len(parent)):
        links_at = 0
        for v in range(u + 1, len(parent)):
            if is_negative[link] & (parent[u] != parent[v]):  # soon, most are joined
                join(parent, u, v)
            links_at, link = links_at + is_negative[link], link + 1
        run.links_at[u] = links_at
    run.two_factions = is_split(run, 0)
