import numpy as np
import pandas as pd
import pytest

from validation.scan import indicators as gauges


def runs_with_a_gauge_shifted_by(shift):
    rng, tables = np.random.default_rng(1), []
    for size in (300, 600, 1200):
        for p in np.linspace(0.46, 0.472, 25):
            x, late = (p - 0.464) * size**0.6, (p - 0.464 - shift) * size**0.6
            shape, fading = 0.7 + 40 / (1 + np.exp(40 * x)), 1 / (1 + np.exp(60 * (late - 0.06)))
            columns = {"size": size, "p": p, "links": 1000, "largest": rng.gamma(shape, 1, 1000)}
            gauged = {
                "sector": rng.random(1000) < 0.75 * fading,
                "time": rng.gamma(9, fading, 1000),
            }
            tables.append(pd.DataFrame(columns | gauged))
    return pd.concat(tables)


@pytest.mark.parametrize("shift", [0, 0.002])
def test_the_gauges_find_a_second_transition_only_where_there_is_one(shift, monkeypatch):
    """Each verdict has a false-alarm rate of 0.003."""
    monkeypatch.setattr(gauges, "RESAMPLES", 60)
    for question in gauges.compare(runs_with_a_gauge_shifted_by(shift))[1]:
        assert (abs(question.row()["errors"]) >= 3) == (shift > 0)
        assert abs(question.ours.value - shift) < 3 * question.ours.error
