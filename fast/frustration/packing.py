"""The fractional packing of frustrated cycles, which is a lower bound on the frustration index.

Every split violates at least one link of each frustrated cycle. So n frustrated cycles without a
common link prove that the index is at least n. More generally, give each cycle an *amount* y >= 0,
and call the sum of the amounts of the cycles through a link its *load*. If no load exceeds the
link's weight w, then for any split::

    sum of all amounts  <=  sum of the loads of the violated links  <=  cost of the split

To find the best such packing is a linear program. Its dual gives each link a *length* x between 0
and 1, which can be read as the degree to which the link is violated::

    packing:  maximise the sum of y,      with a load of at most w on every link
    dual:     minimise the sum of w * x,  with a length of at least 1 around every cycle

The two have the same optimum. `improve` approaches it in floating point, and `feasible_total`
turns whatever amounts it has reached into a rigorous bound.

The links of cycle c are ``links[starts[c] : starts[c + 1]]``.
"""

from fast.support.compiling import compiled_without_allocation
from refimpl.arrays import Array

UNIT = 2**30  # bounds are computed in whole multiples of 1 / UNIT, so they have no rounding error
_UNLIMITED = 2**62

# The rows of `link_state`. The "first" values are those from which the iteration started.
LINK_ROWS = 6
LENGTH, FIRST_LENGTH, WEIGHT, STEP_SIZE, LOAD, EXTRAPOLATED_LENGTH = range(LINK_ROWS)
# The rows of `cycle_state`.
AMOUNT, FIRST_AMOUNT = range(2)


@compiled_without_allocation
def feasible_total(starts: Array, links: Array, amounts: Array, capacity: Array) -> int:
    """Make a packing that overloads no link, close to the given amounts, and return its total.

    In a first pass, each cycle takes as much of its amount as its links can still carry. In a
    second, each takes whatever capacity is left. So the total is a lower bound whatever the amounts
    are. It and `capacity`, which is used up, are in multiples of 1 / `UNIT`.
    """
    total = 0
    for is_second_pass in range(2):
        for cycle in range(len(amounts)):
            taken = _UNLIMITED if is_second_pass else max(int(amounts[cycle] * UNIT), 0)
            for i in range(starts[cycle], starts[cycle + 1]):
                taken = min(taken, capacity[links[i]])
            for i in range(starts[cycle], starts[cycle + 1]):
                capacity[links[i]] -= taken
            total += taken
    return total


@compiled_without_allocation
def improve(
    starts: Array,
    links: Array,
    link_state: Array,
    cycle_state: Array,
    begin: int,
    end: int,
    iterations: int,
) -> None:
    """Do the iterations from `begin` to `end`, of `iterations` in all, towards the optimum.

    The method is the primal-dual hybrid gradient (PDHG). An overloaded link gets longer, and an
    underloaded one shorter. Then a cycle that is shorter than 1 gains amount, and a longer one
    loses some. The cycles see the lengths extrapolated by one more move, which damps the
    oscillation that the two updates would otherwise keep up.

    Two standard devices speed it up. Each move is taken twice over (reflection), and the result is
    pulled back towards the first point by a fraction that shrinks with time (Halpern iteration).
    The last iteration uses neither, so that it ends with lengths and amounts in their ranges.
    The method may start from any point, and may be stopped at any.
    """
    length, amount = link_state[LENGTH], cycle_state[AMOUNT]
    load, extrapolated = link_state[LOAD], link_state[EXTRAPOLATED_LENGTH]
    for iteration in range(begin, end):
        is_last = iteration + 1 == iterations
        reflection = 1.0 if is_last else 2.0
        pull_back = 0.0 if is_last else 1 / (iteration + 2)

        for link in range(len(length)):
            step = link_state[STEP_SIZE, link] * (load[link] - link_state[WEIGHT, link])
            move = min(max(length[link] + step, 0.0), 1.0) - length[link]
            extrapolated[link] = length[link] + 2 * move
            load[link] = 0.0  # it is summed anew below
            moved = length[link] + reflection * move
            length[link] = moved + pull_back * (link_state[FIRST_LENGTH, link] - moved)

        for cycle in range(len(amount)):
            shortfall = 1.0
            for i in range(starts[cycle], starts[cycle + 1]):
                shortfall -= extrapolated[links[i]]
            # The step size of a cycle is one over its number of links.
            move = max(shortfall / (starts[cycle + 1] - starts[cycle]), -amount[cycle])
            moved = amount[cycle] + reflection * move
            new_amount = moved + pull_back * (cycle_state[FIRST_AMOUNT, cycle] - moved)
            amount[cycle] = new_amount
            for i in range(starts[cycle], starts[cycle + 1]):
                load[links[i]] += new_amount
