"""Hold another engine's flips to the rule."""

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
    """Apply flips, each given as (the links of the cycle picked, the link flipped).

    Raises ValueError at the first one that the rule could not have made.
    """
    state = State(start, cycles, rule)
    cycle_with = {frozenset(map(frozenset, links_of(cycle))): cycle for cycle in cycles}
    for count, (links, flipped) in enumerate(flips, start=1):
        if rule.picks_cycles:
            cycle = cycle_with.get(frozenset(map(frozenset, links)))
            if cycle is None:
                raise ValueError(f"flip {count}: the links {links} are not one of the cycles")
            chances = rule.proposal(signs_of(state.graph, cycle))
            chance_of = dict(zip(map(frozenset, links_of(cycle)), chances, strict=True))
            if not chance_of.get(frozenset(flipped)):
                raise ValueError(f"flip {count}: the rule cannot flip {flipped} to repair {cycle}")
        if not state.acceptance(flipped):
            raise ValueError(f"flip {count}: the rule would refuse to flip {flipped}")
        state.flip(flipped)
    return state
