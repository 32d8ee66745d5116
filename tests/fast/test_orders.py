from itertools import combinations

import numba
import numpy as np
import pytest

from fast.attempts import new_block
from fast.complete.positions import ends_of, positions_in, triad_at
from fast.kernel import Run
from fast.orders import begin_block, begin_order, new_order, pick_block
from fast.support.random_streams import root_key


@numba.njit
def _picks(order, block, run, count, found):
    begin_order(order, count)
    while run.attempts < len(found):
        begin_block(order, block, run, len(found))
        pick_block(order, block, run)
        for i in range(block.size):
            found[run.attempts + i] = order.picks[i]
        run.attempts += block.size


def picks(order, count, attempts, seed="1"):
    found = np.empty(attempts, np.int64)
    _picks(order, new_block(1), Run(stream=root_key(seed)), count, found)
    return found


@pytest.mark.parametrize("count", [1, 7, 300])
@pytest.mark.parametrize("update", ["sequential", "shuffled", "synchronous"])
def test_each_sweep_visits_everything_once(update, count):
    sweeps = picks(new_order(update, count), count, 4 * count).reshape(4, count)
    assert (np.sort(sweeps) == np.arange(count)).all()
    assert len(np.unique(sweeps, axis=0)) == (4 if update == "shuffled" and count > 1 else 1)


@pytest.mark.parametrize(("count", "attempts"), [(300, 0), (300, 40), (300, 299), (500, 1200)])
def test_a_shuffle_does_not_depend_on_the_run_before_it(count, attempts):
    used = new_order("shuffled", 500)
    picks(used, count, attempts, seed="2")
    assert (picks(used, 400, 900) == picks(new_order("shuffled", 400), 400, 900)).all()


@numba.njit
def _triads(positions, wanted):
    found = np.empty((len(wanted), 3), np.int64)
    for i, position in enumerate(wanted):
        found[i, 0], link = triad_at(positions, position)
        found[i, 1], found[i, 2] = ends_of(positions, link)
    return found


@pytest.mark.parametrize("nodes", [3, 4, 11, 90])
def test_the_positions_of_a_complete_graph_are_its_triads_in_order(nodes):
    expected = np.array(list(combinations(range(nodes), 3)))
    assert (_triads(positions_in(nodes), np.arange(len(expected))) == expected).all()


def test_positions_may_pass_32_bits():
    last = 4000 * 3999 * 3998 // 6 - 1
    found = _triads(positions_in(4000), np.array([0, 3998, last]))
    assert found.tolist() == [[0, 1, 2], [0, 2, 3], [3997, 3998, 3999]]
