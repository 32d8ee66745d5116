"""The scan's test of whether two quantities mark the same transition."""

import numpy as np
import pandas as pd
import pytest

from validation.scan import indicators


def runs_with_indicators_shifted_by(shift):
    """Make runs whose clusters change at p = 0.464, and whose indicators do so `shift` later."""
    rng = np.random.default_rng(1)
    tables = []
    for size in (300, 600, 1200):
        for p in np.linspace(0.46, 0.472, 25):
            x = (p - 0.464) * size**0.6
            shifted_x = (p - 0.464 - shift) * size**0.6
            shape = 0.7 + 40 / (1 + np.exp(40 * x))
            step = 1 / (1 + np.exp(60 * (shifted_x - 0.06)))
            columns = {
                "size": size,
                "p": p,
                "links": 1000,
                "largest": rng.gamma(shape, 1, 1000),
                "sector": rng.random(1000) < 0.75 * step,
                "time": rng.gamma(9, step, 1000),
            }
            tables.append(pd.DataFrame(columns))
    return pd.concat(tables)


@pytest.mark.parametrize("shift", [0, 0.002])
def test_the_indicators_find_a_second_transition_only_where_there_is_one(shift, monkeypatch):
    """Each verdict has a false-alarm rate of 0.003."""
    monkeypatch.setattr(indicators, "RESAMPLES", 60)
    points = indicators.transition_points(runs_with_indicators_shifted_by(shift))
    for distance in indicators.differences(points).values():
        assert (abs(distance.value) >= 3 * distance.error) == (shift > 0)
        assert abs(distance.value - shift) < 3 * distance.error
