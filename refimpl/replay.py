"""Replay another program's flips in the reference, to check that the rule allows each of them."""

from collections.abc import Collection, Hashable, Iterable
from typing import NamedTuple

from refimpl.cycles import Link, links_of
from refimpl.dynamics import State


class Flip(NamedTuple):
    """One flip of another program."""

    cycle: Collection[Link]  # the links of the cycle that was picked, if the rule picks cycles
    link: Link
    attempt: int | None = None  # counted from 1; it is needed unless the order is random


def replay(state: State, flips: Iterable[Flip]) -> State:
    """Apply the flips to the state, and return it.

    The first flip that the state's rule and order could not have made raises ValueError.
    """
    choices = [links_of(cycle) for cycle in state.cycles]
    if not state.rule.picks_cycles:
        choices = [[link] for link in state.links]
    position_of = {_unordered(links): position for position, links in enumerate(choices)}
    current_sweep, visited = -1, set[int]()
    for count, flip in enumerate(flips, start=1):
        position = position_of.get(
            _unordered(flip.cycle if state.rule.picks_cycles else [flip.link])
        )
        if position is None:
            raise ValueError(f"flip {count}: the links {flip.cycle} are not one of the cycles")

        if state.update != "random":
            if flip.attempt is None:
                raise ValueError(f"flip {count}: a {state.update} order needs its attempt")
            sweep, turn = divmod(flip.attempt - 1, len(choices))
            if sweep != current_sweep:
                current_sweep, visited = sweep, set()
                state.begin_synchronous_step()
            if position in visited or (state.update == "sequential" and position != turn):
                raise ValueError(f"flip {count}: it was not the turn of {choices[position]}")
            visited.add(position)

        if state.rule.picks_cycles and set(flip.link) not in map(set, state.proposal(position)):
            cycle = state.cycles[position]
            raise ValueError(f"flip {count}: the rule cannot flip {flip.link} to repair {cycle}")
        if not state.acceptance(flip.link):
            raise ValueError(f"flip {count}: the rule would refuse to flip {flip.link}")
        state.flip(flip.link)
    return state


def _unordered(links: Iterable[Link]) -> frozenset[frozenset[Hashable]]:
    return frozenset(map(frozenset, links))
