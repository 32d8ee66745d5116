import json
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import triadyn
from triadyn.model.options import SWEPT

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
    assert_frame_equal(plain.sort_values("run", ignore_index=True), alone)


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


@pytest.mark.parametrize(
    ("graph", "fixed", "name", "values"),
    [
        ("square", {"size": 4, "p": 0.6}, "keep", [0.8, 1]),
        ("square", {"size": 4, "p": 0.6, "boundary": "open"}, "positive", [1e-05, 0.7]),
        ("erdos-renyi", {"size": 9, "p": 0.7}, "degree", [2.5, 4]),
        ("watts-strogatz", {"size": 9, "p": 0.7, "degree": 4}, "rewire", [0, 0.3]),
        (
            "complete",
            {"size": 4, "rule": "heat-bath", "average": (5, 9), "engine": "reference"},
            "temperature",
            [20, 30],
        ),
    ],
)
def test_any_option_is_swept_and_resumed(tmp_path, graph, fixed, name, values):
    options = fixed | {"out": tmp_path, "rng": 1, "workers": 1}
    first = triadyn.sweep(graph, **options, **{name: values[1]}, runs=2)
    both = triadyn.sweep(graph, **options, **{name: values}, runs=3)
    assert (first.manifest["parameters"][name], first.varied) == (values[1], ())
    assert (both.manifest["parameters"][name], both.varied, both.computed) == (values, (name,), 4)
    assert [(at[name], at["runs"]) for at in both.manifest["points"]] == [(v, 3) for v in values]
    alone = [triadyn.simulate(graph, **fixed, **{name: v}, runs=3, rng=1).runs for v in values]
    assert_frame_equal(triadyn.open_sweep(tmp_path).runs, pd.concat(alone, ignore_index=True))
    assert pd.read_parquet(tmp_path / "runs")[name].value_counts().tolist() == [3, 3]


def test_every_swept_option_takes_a_range_in_the_shell(cli):
    for name in SWEPT:
        said = cli(f"sweep square --out s --{name.replace('_', '-')} 2:1:1")[2]
        assert "the range 2:1:1 must rise" in said
    line = "sweep square --size 4 --p 0.6 --keep 0.7:1:0.1 --runs 2 --out s --json"
    assert cli(line)[1]["parameters"]["keep"] == [0.7, 0.8, 0.9, 1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"graph": "erdos-renyi", "degree": [2, 4]}, "at most 3 for 4 nodes"),
        ({"keep": [0.5, 1.5]}, "between 0 and 1"),
        ({"keep": []}, "is empty"),
        ({"rewire": [0.1, 0.2]}, "does not use rewire"),
        ({"rule": "heat-bath", "p": None, "temperature": [1, 2]}, "never freezes"),
        ({"keep": np.linspace(0, 1, 400), "positive": np.linspace(0, 1, 400)}, "640,000 points"),
        ({"observables": {"keep": len}}, "has a column"),
        ({"runs": {4: 10}}, "one for each of the 2 sizes"),
        ({"graph": {1: nx.wheel_graph(6)}}, "keys are the sizes"),
        ({"graph": {1: nx.wheel_graph(6), 2: triadyn.square(4)}, "size": None}, "default k"),
    ],
)
def test_a_bad_value_is_refused_before_the_folder_is_made(tmp_path, options, cause):
    with pytest.raises(ValueError, match=cause):
        triadyn.sweep(**BASE | options, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def weak(signs):
    return [1 / 3 if signs.count(-1) == 1 else 0] * 3


def test_jammed_runs_are_counted_apart(tmp_path):
    """Three positive triangles, with negative links between them, jam the constrained rule."""
    graph = nx.complete_graph(9)
    nx.set_edge_attributes(
        graph, {(u, v): 1 if u // 3 == v // 3 else -1 for u, v in graph.edges}, "sign"
    )
    options = {"keep": [0, 1], "runs": 3, "engine": "reference", "workers": 1, "out": tmp_path}
    with pytest.warns(triadyn.TriadynWarning) as caught:
        stored = triadyn.sweep(graph, rule="constrained", **options)
    assert [str(each.message).split(":")[0] for each in caught] == ["3 of the 6 new runs jammed"]
    assert "3 frozen, 3 jammed\n" in repr(stored)
    assert stored.clusters.empty


def test_a_rule_of_ones_own_is_known_by_its_table(tmp_path):
    options = {"size": 4, "runs": 3, "engine": "reference", "workers": 1, "out": tmp_path}
    stored = triadyn.sweep("complete", rule=weak, **options)
    assert stored.runs["p"].isna().all()
    assert triadyn.sweep("complete", rule=lambda signs: weak(signs), **options).computed == 0
    with pytest.raises(ValueError, match="rule own table"):
        triadyn.sweep("complete", rule=lambda signs: np.divide(weak(signs), 2), **options)


def test_a_time_average_warns_of_a_drift_but_not_of_unfrozen_runs(tmp_path):
    options = {"size": 20, "p": 0.2, "positive": 0.95, "runs": 20, "rng": 1}
    with pytest.warns(triadyn.TriadynWarning, match=r"at 1 of 1 points.*not yet stationary"):
        triadyn.sweep("complete", **options, average=(0, 2), out=tmp_path / "early")
    with warnings.catch_warnings(action="error"):
        late = triadyn.sweep("complete", **options, average=(30, 40), out=tmp_path / "late")
    assert late.to_dict()["frozen"] == 0


def test_observables_are_columns_and_a_failure_loses_nothing(tmp_path):
    broken = [True]

    def is_negative(state):
        if broken[0]:
            raise KeyError("x")
        return (state.signs < 0).sum()

    with pytest.raises(ValueError, match="'n' raised KeyError"):
        triadyn.sweep(**BASE, observables={"n": is_negative}, out=tmp_path)
    broken[0] = False  # with no runs stored, the folder takes the mended function
    runs = triadyn.sweep(**BASE, observables={"n": is_negative}, out=tmp_path).runs
    assert (runs["n"] == runs["negative"]).all()
    for other in (None, {"m": is_negative}, {"n": lambda state: (state.signs > 0).sum()}):
        with pytest.raises(ValueError, match=r"holds a sweep with.* observable"):
            triadyn.sweep(**BASE, observables=other, out=tmp_path)
    assert_frame_equal(triadyn.open_sweep(tmp_path).runs, runs)


def test_a_function_is_resumed_and_its_change_is_noticed_at_a_new_size_too(tmp_path):
    options = {"p": 0.7, "rng": 1, "out": tmp_path, "workers": 1}
    triadyn.sweep(lambda n, rng: nx.gnp_random_graph(n, 0.5, rng), size=7, runs=2, **options)

    def same(size, generator):
        return nx.gnp_random_graph(size, 0.5, seed=generator)

    runs = triadyn.sweep(same, size=[7, 8], runs=4, **options).runs
    assert_frame_equal(runs[:4], triadyn.simulate(same, size=7, p=0.7, runs=4, rng=1).runs)
    for size in (7, 9):
        with pytest.raises(ValueError, match="has changed"):
            triadyn.sweep(
                lambda n, rng: nx.complement(nx.gnp_random_graph(n, 0.5, rng)), size=size, **options
            )


def test_an_ensemble_without_cycles_is_pointed_out(tmp_path):
    with pytest.warns(triadyn.TriadynWarning, match="no 3-cycle"):
        triadyn.sweep("barabasi-albert", size=6, degree=2, p=0.7, runs=2, workers=1, out=tmp_path)


def test_the_description_leaves_out_what_varies(tmp_path):
    options = {"size": 4, "p": [0.6, 2 / 3], "positive": [0.2, 0.4], "max_time": np.inf}
    stored = triadyn.sweep("square", **options, runs=1, rng=1, out=tmp_path)
    assert stored.description == (
        "square lattice, periodic, size = 4; local rule, k = 4; random start; no time limit"
    )
    assert dict(stored._lines())["p"] == "0.6, 2/3"
