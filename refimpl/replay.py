"""Replay another program's flips in the reference, to check that the rule allows each of them."""

from collections.abc import Collection, Iterable, Sequence

import networkx as nx

from refimpl.cycles import Cycle, Link, links_of, signs_of
from refimpl.dynamics import State
from refimpl.rules import Rule


def replay(
    start: nx.Graph,
    cycles: Sequence[Cycle],
    flips: Iterable[tuple[Collection[Link], Link]],
    rule: Rule,
) -> State:
    """Apply the flips to the start, and return the final state.

    Each flip is a pair: the links of the cycle that was picked, and the link that flipped. The
    first flip that the rule could not have made raises ValueError.
    """
    state = State(start, cycles, rule)
    cycle_with = {frozenset(map(frozenset, links_of(cycle))): cycle for cycle in cycles}
    for count, (links, flipped) in enumerate(flips, start=1):
        if rule.picks_cycles:
            cycle = cycle_with.get(frozenset(map(frozenset, links)))
            if cycle is None:
                raise ValueError(f"flip {count}: the links {links} are not one of the cycles")
            proposal = rule.proposal(signs_of(state.graph, cycle))
            probability_of = dict(zip(map(frozenset, links_of(cycle)), proposal, strict=True))
            if not probability_of.get(frozenset(flipped)):
                raise ValueError(f"flip {count}: the rule cannot flip {flipped} to repair {cycle}")
        if not state.acceptance(flipped):
            raise ValueError(f"flip {count}: the rule would refuse to flip {flipped}")
        state.flip(flipped)
    return state
