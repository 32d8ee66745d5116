import json
import shutil

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import ROOT

BASE = {"graph": "square", "size": [4, 6], "p": [0.46, 0.5], "runs": 25, "rng": 1}


def test_extending_gives_the_rows_of_one_sweep_and_of_simulate(tmp_path):
    first = triadyn.sweep("square", size=6, p=0.46, runs=13, out=tmp_path / "a", workers=1)
    grid = {"size": [4, 6], "p": np.arange(0.45, 0.4651, 0.005), "runs": [30, 55]}
    extended = triadyn.sweep("square", **grid, out=tmp_path / "a", workers=3)
    whole = triadyn.sweep("square", **grid, out=tmp_path / "b", rng=first.seed)
    assert (extended.computed, whole.computed) == (4 * 85 - 13, 4 * 85)
    assert triadyn.sweep("square", **grid, out=tmp_path / "a").computed == 0
    for table in ("runs", "clusters", "masses"):
        assert_frame_equal(getattr(extended, table), getattr(whole, table))
    plain = pd.read_parquet(tmp_path / "a/runs").query("size == 6 and p == 0.46")
    alone = triadyn.simulate("square", size=6, p=0.46, runs=55, rng=first.seed).runs
    assert_frame_equal(plain.sort_values("run", ignore_index=True), alone[plain.columns])


def test_blocks_add_up_to_the_runs(tmp_path):
    stored = triadyn.sweep(**BASE, out=tmp_path)
    clusters, runs = stored.clusters, stored.runs.assign(block=stored.runs["run"] // 10)
    sums = clusters.assign(negative=clusters["s"] * clusters["count"], clusters=clusters["count"])
    assert_frame_equal(
        *(t.groupby(["size", "p", "block"])[["negative", "clusters"]].sum() for t in (sums, runs))
    )


def test_a_list_and_a_range_name_the_same_points(cli):
    line = "sweep square --size 4 --runs 3 --out s --json --p"
    assert cli(f"{line} 0.46,1/3")[1]["computed"] == 6
    assert cli(f"{line} 0.45:0.47:0.005,2/6")[1]["computed"] == 12


@pytest.mark.parametrize(
    "change",
    [
        {"rng": 2},
        {"graph": "triangular"},
        {"k": 6},
        {"boundary": "open"},
        {"average": (1, 2)},
        {"rule": "constrained", "p": None},
        {"observables": {"one": lambda state: 1}},
        {"max_time": 5},
        {"engine": "reference"},
    ],
)
def test_another_model_or_seed_is_refused(tmp_path, change):
    before = triadyn.sweep(**BASE, out=tmp_path).runs
    with pytest.raises(ValueError, match="holds a sweep with"):
        triadyn.sweep(**BASE | change, out=tmp_path)
    assert_frame_equal(triadyn.open_sweep(tmp_path).runs, before)


def test_graphs_of_ones_own(tmp_path):
    options = {"p": 0.7, "runs": 5, "out": tmp_path / "one"}
    triadyn.sweep(nx.wheel_graph(6), **options)
    for other in (nx.octahedral_graph(), nx.wheel_graph(7)):
        with pytest.raises(ValueError, match="another graph"):
            triadyn.sweep(other, **options)
    options["out"] = tmp_path / "family"
    triadyn.sweep({1: nx.wheel_graph(6)}, **options)
    family = triadyn.sweep({1: nx.wheel_graph(6), 2: nx.wheel_graph(7)}, **options)
    assert (family.computed, family.runs.groupby("size")["links"].max().to_dict()) == (
        5,
        {1: 10, 2: 12},
    )


def test_a_folder_of_other_files_or_a_later_format_is_left_alone(tmp_path):
    for content, cause in (({"name": "mine"}, "another folder"), ({"format": 99}, "upgrade")):
        (tmp_path / "manifest.json").write_text(json.dumps(content))
        with pytest.raises(ValueError, match=cause):
            triadyn.sweep(**BASE, out=tmp_path)
        assert json.loads((tmp_path / "manifest.json").read_text()) == content


def test_a_sweep_stored_in_format_1_opens_and_extends(tmp_path):
    folder = shutil.copytree(ROOT / "tests/data/sweep_format_1", tmp_path / "old")
    old = triadyn.open_sweep(folder)
    assert (old.seed, len(old.runs), old.runs["flips"].sum()) == (7, 48, 17809)
    assert (old.clusters["s"] @ old.clusters["count"], len(old.masses)) == (
        old.runs["negative"].sum(),
        8,
    )
    extended = triadyn.sweep("triangular", size=[5, 9], p=[1 / 3, 0.4625], runs=15, out=folder)
    assert extended.computed == 12
    assert_frame_equal(extended.runs.query("run < 12").reset_index(drop=True), old.runs)
