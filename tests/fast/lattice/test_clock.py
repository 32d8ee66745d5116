import numba
import numpy as np
from scipy import stats

from fast.lattice.clock import flips_by_attempt, new_clock, time_stage
from fast.support.random_streams import derive_stream, root_key
from tests.support import agree


@numba.njit
def _histories(clock, key, faces, attempts, found):
    for row in range(len(found)):
        derive_stream(key, row, clock.key)
        clock.idle_after, flips = 0, clock.flips_by[len(clock.flips_by) - 1]
        time_stage(clock, len(clock.flips_by) - 1, faces)
        total = found[row, 0] = flips + clock.idle_after
        for i, attempt in enumerate(attempts):
            found[row, 1 + i] = flips_by_attempt(clock, attempt) if attempt < total else flips


def histories(flips, walkers, faces, attempts, count):
    """For each of some stretches: its attempts, then its flips by each of `attempts`."""
    found = np.empty((count, 1 + len(attempts)), np.int64)
    clock = new_clock(np.cumsum([0, *flips]), np.array(walkers))
    _histories(clock, root_key("1"), faces, np.array(attempts), found)
    return found


def test_attempts_and_flips_have_the_law_of_the_literal_process():
    """Each comparison has a false-alarm rate of 1e-4."""
    rng, flips = np.random.default_rng(1), [3, 1, 6]
    chances = np.repeat([6 / 20, 4 / 20, 3 / 20], flips)
    literal = stats.geom.rvs(chances, size=(20_000, 10), random_state=rng).cumsum(axis=1)
    total, by_12, by_40 = histories(flips, [6, 4, 3], 20, [12, 40], 20_000).T
    assert agree(total, literal[:, -1])
    assert not agree(total, rng.poisson(44, 20_000) + 10)
    assert agree(by_40, (literal <= 40).sum(axis=1))
    assert agree(by_40 - by_12, ((literal > 12) & (literal <= 40)).sum(axis=1))
    assert not agree(by_40, (literal <= 38).sum(axis=1))


def test_every_question_sees_one_history():
    counts = histories([30, 20], [4, 2], 30, range(2000), 1)[0, 1:]
    assert (counts[0], counts[-1], set(np.diff(counts))) == (0, 50, {0, 1})


def test_attempts_past_32_bits():
    total, by_half = histories([10**6], [2], 10**7, [25 * 10**11], 1)[0]
    assert abs(total / 5e12 - 1) < 0.005  # five standard deviations
    assert abs(by_half / 5e5 - 1) < 0.007
