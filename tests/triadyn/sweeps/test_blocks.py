import pytest
from pandas.testing import assert_frame_equal

import triadyn


def test_blocks_add_up_to_the_frozen_runs_alone(tmp_path):
    options = {"size": 6, "p": [0, 0.6], "keep": [0.9, 1], "max_time": 12, "runs": 35, "rng": 1}
    with pytest.warns(triadyn.TriadynWarning, match="cut off"):
        stored = triadyn.sweep("square", **options, out=tmp_path)
    runs = stored.runs.assign(block=stored.runs["run"] // 10)
    frozen, clusters = runs.query("frozen and negative > 0"), stored.clusters
    assert frozen["keep"].nunique() == 2
    assert not runs["frozen"].all()
    sums = clusters.assign(negative=clusters["s"] * clusters["count"], clusters=clusters["count"])
    keys = ["p", "keep", "block"]
    assert_frame_equal(*(t.groupby(keys)[["negative", "clusters"]].sum() for t in (sums, frozen)))


def test_masses_are_measured_only_in_frozen_states(tmp_path):
    with pytest.warns(triadyn.TriadynWarning, match="cut off"):
        stored = triadyn.sweep("square", size=6, p=0.6, max_time=15, runs=1000, rng=1, out=tmp_path)
    due = stored.runs[::50]
    assert 0 < due["frozen"].sum() < len(due)
    assert set(stored.masses["block"]) == set(due.query("frozen")["run"] // 10)


@pytest.mark.parametrize(("size", "states"), [(63, 1), (64, 2), (200, 11)])
def test_masses_are_measured_in_more_states_of_a_larger_lattice(tmp_path, size, states):
    stored = triadyn.sweep("square", size=size, p=1, positive=1, runs=11, rng=1, out=tmp_path)
    assert stored.masses.query("r == 1")["boxes"].sum() == states * (size // 2)
