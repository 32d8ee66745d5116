import dataclasses

import numpy as np
import pytest
from scipy import stats

from triadyn.scaling.crossings import pairwise
from triadyn.scaling.findings import DataDescription
from triadyn.scaling.measurements import SizeData


def curve(size, gap):
    """log(2/3 - U) at two points, each with an error of 0.01."""
    noise = np.append(0, stats.norm.ppf((np.arange(400) + 0.5) / 400, scale=0.01))[:, None]
    quantities = {"binder": 2 / 3 - np.exp(gap + noise), "p_inf": np.tile([0.6, 0.2], (401, 1))}
    description = DataDescription("p", {}, None, None, True)
    return SizeData(
        size, description, np.array([0.4, 0.5]), np.ones(2), np.full(2, 100), quantities
    )


@pytest.mark.parametrize(
    ("before", "after", "crosses"), [(3.1, 3.1, True), (2.9, 9, False), (9, 2.9, False)]
)
def test_a_crossing_needs_three_errors_on_each_side(before, after, crosses):
    gap, error = np.array([-3.0, -2.0]), np.hypot(0.01, 0.01)
    pair = pairwise([curve(8, gap), curve(16, gap + error * np.array([-before, after]))]).iloc[0]
    if crosses:
        assert pair["p_c"] == pytest.approx(0.45)
    else:
        assert "no crossing of the Binder cumulants" in pair["reason"]


def test_sizes_with_no_common_range_do_not_cross():
    gap = np.array([-3.0, -2.0])
    elsewhere = dataclasses.replace(curve(16, gap), p=np.array([0.6, 0.7]))
    assert "share no range of p" in pairwise([curve(8, gap), elsewhere])["reason"][0]
