import numpy as np
from scipy import stats

from fast.clock import Stretch
from tests.support import agree


def test_attempts_and_flips_have_the_law_of_the_literal_process():
    """Each comparison has a false-alarm rate of 1e-4."""
    rng, flips, walkers, faces = np.random.default_rng(1), np.array([3, 1, 6]), 6, 20
    chances = np.repeat([6 / 20, 4 / 20, 2 / 20], flips)
    literal = stats.geom.rvs(chances, size=(20_000, 10), random_state=rng).cumsum(axis=1)
    stretches = [Stretch(flips, walkers, faces, rng) for _ in range(4000)]
    assert agree([each.idle + 10 for each in stretches], literal[:, -1])
    assert not agree([each.idle + 10 for each in stretches], rng.poisson(65, 20_000) + 10)
    by_40 = [each.flips_by(40) if each.idle + 10 > 40 else 10 for each in stretches]
    assert agree(by_40, (literal <= 40).sum(axis=1))
    assert not agree(by_40, (literal <= 37).sum(axis=1))


def test_every_question_sees_one_history():
    stretch = Stretch(np.array([30, 20]), 4, 30, np.random.default_rng(1))
    counts = [stretch.flips_by(attempt) for attempt in range(stretch.idle + 50)]
    assert (counts[0], counts[-1], set(np.diff(counts))) == (0, 49, {0, 1})


def test_attempts_past_32_bits():
    stretch = Stretch(np.array([10**6]), 2, 10**7, np.random.default_rng(1))
    assert abs(stretch.idle / 5e12 - 1) < 0.005  # five standard deviations
    assert abs(stretch.flips_by(stretch.idle // 2) / 5e5 - 1) < 0.005
