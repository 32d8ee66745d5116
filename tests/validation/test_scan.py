"""The scan's tests of whether two quantities mark one transition, and whether it has settled."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from validation.scan import drift, indicators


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


@pytest.mark.parametrize(("last_crossing", "expected"), [(0.464, [0.001]), (np.nan, [])])
def test_a_difference_of_crossings_is_left_out_if_two_sizes_do_not_cross(last_crossing, expected):
    points = {"size": [257, 1025], "p": 0.4625, "binder": 0.6, "binder_error": 0.01}
    crossings = {"small": [129, 513], "large": [257, 1025], "p_c": [0.463, last_crossing]}
    tables = {
        "points": pd.DataFrame(points),
        "crossings": pd.DataFrame(crossings).assign(p_c_error=1e-4),
        "relations": pd.DataFrame({"residual": [0.0], "error": 0.01}),
    }
    analysis = SimpleNamespace(tables=tables, statistical=dict.fromkeys(drift.LABELS))
    found = drift.differences(analysis, {(drift.SIZE_WINDOWS[-1], None): analysis})
    shifts = [each.value for label, each in found.items() if label.startswith("crossing")]
    assert shifts == pytest.approx(expected)


def test_the_change_of_the_cumulant_is_the_large_size_minus_the_small_one():
    small, large = drift.COMPARED_SIZES
    points = pd.concat(
        pd.DataFrame({"size": size, "p": drift.COMPARED_PS, "binder": u, "binder_error": error})
        for size, u, error in ((small, 0.5, 0.03), (large, 0.6, 0.04))
    )
    assert list(drift.binder_changes(points)["errors"]) == [2.0] * len(drift.COMPARED_PS)
