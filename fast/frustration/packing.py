"""Packing frustrated cycles into the weights of links, and covering them with lengths.

Every split violates a link of each frustrated cycle. So if cycles are given amounts, and no link
carries more than its weight, their sum is a lower bound on the weight violated. The best packing
is a linear program. Its dual gives each link a length, so that no cycle is shorter than 1.

The links of cycle c are ``links[starts[c] : starts[c + 1]]``.
"""

from fast.support.compiling import compiled_without_allocation
from refimpl.arrays import Array

UNIT = 2**30  # bounds are counted in whole multiples of its inverse, so nothing is rounded


@compiled_without_allocation
def pack(starts: Array, links: Array, amounts: Array, room: Array) -> int:
    """Give each cycle as much of its amount as the `room` in its links allows, then whatever is
    left. The sum is a bound whatever the amounts are. It and `room` are in units."""
    total = 0
    for filling in range(2):
        for cycle in range(len(amounts)):
            taken = 2**62 if filling else max(int(amounts[cycle] * UNIT), 0)
            for place in range(starts[cycle], starts[cycle + 1]):
                taken = min(taken, room[links[place]])
            for place in range(starts[cycle], starts[cycle + 1]):
                room[links[place]] -= taken
            total += taken
    return total


LENGTH, FIRST_LENGTH, WEIGHT, STEP, LOAD, AHEAD = range(6)  # the rows of `of_links`
AMOUNT, FIRST_AMOUNT = range(2)  # and of `of_cycles`


@compiled_without_allocation
def improve(
    starts: Array, links: Array, of_links: Array, of_cycles: Array, done: int, stop: int, last: int
) -> None:
    """The iterations from `done` to `stop`, of `last` in all, towards the best lengths and amounts.

    They are primal-dual hybrid gradient steps, reflected, and drawn back to the first point by
    Halpern's rule. They start from any point, and may be stopped at any.
    """
    length, amount = of_links[LENGTH], of_cycles[AMOUNT]
    load, ahead = of_links[LOAD], of_links[AHEAD]
    for iteration in range(done, stop):
        reach, back = (1.0, 0.0) if iteration + 1 == last else (2.0, 1 / (iteration + 2))
        for link in range(len(length)):
            slope = of_links[STEP, link] * (load[link] - of_links[WEIGHT, link])
            move = min(max(length[link] + slope, 0.0), 1.0) - length[link]
            ahead[link], load[link] = length[link] + 2 * move, 0.0
            moved = length[link] + reach * move
            length[link] = moved + back * (of_links[FIRST_LENGTH, link] - moved)
        for cycle in range(len(amount)):
            lack = 1.0
            for place in range(starts[cycle], starts[cycle + 1]):
                lack -= ahead[links[place]]
            move = max(lack / (starts[cycle + 1] - starts[cycle]), -amount[cycle])
            moved = amount[cycle] + reach * move
            amount[cycle] = moved = moved + back * (of_cycles[FIRST_AMOUNT, cycle] - moved)
            for place in range(starts[cycle], starts[cycle + 1]):
                load[links[place]] += moved
