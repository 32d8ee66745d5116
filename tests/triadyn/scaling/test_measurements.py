import numpy as np
import pandas as pd
import pytest

from triadyn.scaling.findings import DataDescription
from triadyn.scaling.measurements import measure


def point(clusters):
    rows = [(max(each), len(each), sum(s * s for s in each)) for each in clusters]
    table = pd.DataFrame(rows, columns=["largest", "clusters", "sum_squares"])
    return table.assign(size=4, p=0.5, links=20, is_used=True, jammed=False)


def measured(table, **facts):
    description = DataDescription("p", {}, None, None, True, **facts)
    table = table.assign(order_parameter=table["largest"] / table["links"])
    (data,), _ = measure(table, description, 50, np.random.default_rng(1))
    return {name: replicates[0, 0] for name, replicates in data.quantities.items()}


def test_m2_is_the_mean_square_of_the_clusters_with_and_without_each_largest():
    found = measured(point([[5, 2, 1], [4, 3]] * 5))
    assert found["m2"] == pytest.approx(np.mean(np.square([5, 2, 1, 4, 3])))
    assert found["m2_finite"] == pytest.approx(np.mean(np.square([2, 1, 3])))


def test_p_inf_is_a_fraction_of_the_links_of_each_run():
    found = measured(point([[2], [6]] * 5).assign(links=[6, 18] * 5))
    assert (found["p_inf"], found["susceptibility"]) == (pytest.approx(1 / 3), 0)


def test_the_moment_ratio_is_the_largest_clusters_part_of_all_squares():
    found = measured(point([[5, 2, 1], [4, 3]] * 5), counts_nodes=True)
    assert found["moment_ratio"] == pytest.approx((25 + 16) / (30 + 25))


def test_runs_stored_without_wraps_do_not_count_as_not_wrapping():
    wraps = [0, 1, 2, 2] * 3 + [np.nan] * 8
    found = measured(point([[5], [4]] * 10).assign(wraps=wraps), directions=2)
    expected = {"wraps_any": 3 / 4, "wraps_all": 1 / 2, "wrapping_fraction": 5 / 8}
    assert {name: found[name] for name in expected} == pytest.approx(expected)
