"""The study of wrapping probabilities finds a threshold that is known, with honest errors."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

from refimpl.theory.ising import P_C
from validation.uncertainty import with_error
from validation.wrapping import design, judge_limit
from validation.wrapping.crossings import BOTH, crossing, extrapolate, resampled_curves


def curves_with(threshold, correction, rounds, rng):
    """Draw counts from a scaling form, whose correction makes the crossings drift upwards."""
    rows = []
    for ps, counts in design.PARTS:
        for size, count in counts.items():
            for p in ps:
                both = expit(-0.7 - 11 * (p - threshold) * size**0.7 + correction * size**-0.5)
                drawn = rng.multinomial(rounds * count, [(1 - both) / 4, 3 * (1 - both) / 4, both])
                rows.append((size, p, drawn.sum(), *drawn))
    columns = ["size", "p", "runs", "wraps_0", "wraps_1", "wraps_2"]
    return resampled_curves(pd.DataFrame(rows, columns=columns), 100)[BOTH]


@pytest.mark.parametrize(("threshold", "verdict"), [(P_C, "supported"), (0.4645, "contradicted")])
def test_the_limit_of_drifting_crossings_is_the_threshold(threshold, verdict):
    """Three errors give a false-alarm rate of 0.003."""
    curves = curves_with(threshold, 3, 2000, np.random.default_rng(1))
    crossings = {pair: crossing(curves[pair[0]], curves[pair[1]]) for pair in pairwise(curves)}
    limit, exponent = extrapolate(crossings)
    found = with_error(limit)
    assert crossings[129, 257][0] < threshold - 3 * found.error
    assert found.value == pytest.approx(threshold, abs=3 * found.error)
    assert judge_limit(limit, exponent)["verdict"][1] == verdict


def test_the_error_of_a_crossing_is_its_spread():
    """The spread of 60 values is known to 9%, so 35% gives a false-alarm rate near 1e-3."""
    rng = np.random.default_rng(1)
    repeats = [curves_with(0.4638, 0, design.ROUNDS, rng) for _ in range(60)]
    found = [with_error(crossing(curves[129], curves[257])) for curves in repeats]
    spread = np.std([each.value for each in found])
    assert np.median([each.error for each in found]) == pytest.approx(spread, rel=0.35)
