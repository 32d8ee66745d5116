import igraph as ig
import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import signs

engines = st.sampled_from(["fast", "reference"])
MODELS = [
    {"graph": "triangular", "size": 17, "p": 0.46},
    {"graph": "square", "size": 8, "p": 0.5, "keep": 0.9},
    {"graph": "complete", "size": 9, "p": 0.45},
    {"graph": "complete", "size": 100, "p": 0.6, "keep": 0.1},
    {"graph": nx.watts_strogatz_graph(60, 6, 0.1, seed=1), "p": 0.6},
    {"graph": "triangular", "size": 4, "p": 0.5, "engine": "reference"},
]


@pytest.mark.parametrize("model", MODELS)
def test_rows_depend_on_the_seed_alone(model):
    rows = triadyn.simulate(**model, runs=40, rng=1, workers=1).runs
    assert_frame_equal(triadyn.simulate(**model, runs=50, rng=1, workers=3).runs[:40], rows)
    assert_frame_equal(triadyn.simulate(**model, runs=40, rng=1, times=[0, 0.4, 3, 7]).runs, rows)
    assert_frame_equal(triadyn.simulate(**model, runs=40, rng=1, max_time=np.inf).runs, rows)
    assert not triadyn.simulate(**model, runs=40, rng=2).runs.equals(rows)


@pytest.mark.parametrize("model", MODELS)
def test_a_series_passes_through_the_states_of_runs_cut_short(model):
    series = triadyn.simulate(**model, runs=5, rng=1, times=[0.5, 2, 900]).series
    for time, rows in series.groupby("time"):
        cut = triadyn.simulate(**model, runs=5, rng=1, max_time=time).runs
        assert rows["positive_fraction"].to_numpy() == pytest.approx(
            1 - cut["negative"] / cut["links"]
        )
        assert ((rows["frustrated_fraction"] == 0).to_numpy() == cut["frozen"]).all()


@pytest.mark.parametrize("model", MODELS)
def test_any_runs_final_graph_matches_its_row(model):
    result = triadyn.simulate(**model, runs=3, rng=1)
    for row in result.runs.itertuples():
        sizes = triadyn.cluster_sizes(result.graph(row.run))
        assert (sum(sizes), max(sizes, default=0), len(sizes)) == (
            row.negative,
            row.largest,
            row.clusters,
        )
        assert sum(size * size for size in sizes) == row.sum_squares
        assert signs(result.graph(row.run)) == {
            frozenset(vertex["name"] for vertex in edge.vertex_tuple): edge["sign"]
            for edge in result.igraph(row.run).es
        }


@pytest.mark.parametrize(
    ("graph", "options", "kernel"),
    [
        (triadyn.triangular(5), {}, "lattice"),
        (ig.Graph.from_networkx(triadyn.square(5)), {}, "lattice"),
        (triadyn.triangular(5), {"k": 4}, "graph"),
        (triadyn.triangular(5), {"keep": 0.9}, "flat"),
        (ig.Graph.Full(5), {}, "complete"),
    ],
)
def test_auto_picks_the_fastest_kernel(graph, options, kernel):
    result = triadyn.simulate(graph, p=0.9, runs=1, **options)
    assert (result.engine, result.kernel) == ("fast", kernel)


def test_a_named_lattice_builds_no_networkx_graph(monkeypatch):
    monkeypatch.setattr(nx.Graph, "__init__", lambda *_, **__: pytest.fail("built a graph"))
    assert triadyn.simulate("triangular", size=9, p=0.5, runs=2).frozen == 2


def test_runs_that_are_cut_off_are_flagged_and_left_out():
    with pytest.warns(triadyn.TriadynWarning, match="had not frozen"):
        result = triadyn.simulate("triangular", size=9, p=0.46, runs=50, rng=1, max_time=100)
    frozen, cut = (result.runs[result.runs["frozen"] == state] for state in (True, False))
    assert 0 < result.frozen == len(frozen) < 50
    assert result.time.value == pytest.approx(frozen["time"].mean())
    assert set(cut["time"]) == {100}


def test_the_default_limit_is_far_beyond_the_freezing_time_of_a_lattice():
    for graph in (triadyn.triangular(65), nx.Graph(triadyn.triangular(33).edges)):
        result = triadyn.simulate(graph, p=0.4625, runs=20, rng=1)
        assert result.max_time > 100 * result.time.value


@pytest.mark.parametrize("graph", [nx.path_graph(5), nx.empty_graph(3), nx.Graph()])
@pytest.mark.parametrize("engine", ["fast", "reference"])
def test_no_cycle_means_frozen_at_once(graph, engine):
    with pytest.warns(triadyn.TriadynWarning, match="no 3-cycle"):
        result = triadyn.simulate(graph, p=0.5, runs=3, engine=engine)
    assert (result.frozen, result.time.value) == (3, 0)


def test_positive_weights_alone_get_a_warning():
    with pytest.warns(triadyn.TriadynWarning, match="every given sign is positive"):
        triadyn.simulate(nx.karate_club_graph(), p=0.7, runs=1)


@pytest.mark.parametrize(
    "wrong",
    [
        {"p": "0.5"},
        {"runs": 2.5},
        {"size": 9.0},
        {"k": True},
        {"rng": "one"},
        {"times": 3},
        {"graph": 7, "size": None},
    ],
)
def test_wrong_types(wrong):
    with pytest.raises(TypeError, match=r"must be|expected"):
        triadyn.simulate(**{"graph": "square", "size": 4, "p": 0.5} | wrong)


def test_a_generator_gives_a_seed_that_repeats_the_runs():
    result = triadyn.simulate("square", size=4, p=0.5, rng=np.random.default_rng(1))
    assert_frame_equal(triadyn.simulate("square", size=4, p=0.5, rng=result.seed).runs, result.runs)


def test_a_large_diluted_complete_graph_is_never_built_whole():
    with pytest.warns(triadyn.TriadynWarning, match="no 3-cycle"):
        result = triadyn.simulate("complete", size=30_000, keep=1e-6, p=0.5, runs=2, rng=1)
    assert (len(result.graph()), len(result.graph().edges)) == (30_000, result.runs["links"][0])


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("triangular --size 9 --p 0.4", "0.3998042"),
        ("triangular --size 9 --p 0.5", None),
        ("complete --size 20 --p 0.2 --average 2:4", "0.572949"),
        ("complete --size 4 --p 0.2", None),  # these freeze, and the value is the stationary one
    ],
)
def test_the_theory_stands_beside_the_estimate_where_it_holds(cli, line, value):
    lines = cli(f"run {line} --runs 5 --seed 1")[1].splitlines()
    assert [each.split()[2] for each in lines if "in theory" in each] == ([value] if value else [])


@pytest.mark.parametrize("engine", ["fast", "reference"])
def test_the_links_changed_from_given_signs(engine):
    start = triadyn.random_signs(triadyn.square(3), rng=2)
    result = triadyn.simulate(start, p=0.5, runs=30, rng=1, engine=engine)
    changed = np.array(
        [len(signs(result.graph(i)).items() - signs(start).items()) for i in range(30)]
    )
    split = changed[result.runs["two_factions"]]
    assert (list(result.runs["changed"]), 0 < len(split) < 30) == (list(changed), True)
    assert (result.changed.value, result.changed_to_factions.value) == pytest.approx(
        (changed.mean(), split.mean())
    )
    assert triadyn.simulate(start, p=0.5, runs=3, start="random", engine=engine).changed is None


def test_a_result_prints_its_model_and_has_its_options_as_attributes():
    start = triadyn.random_signs(nx.wheel_graph(6), rng=2)
    observables = {"two": lambda state: 2}
    result = triadyn.simulate(start, p=2 / 3, runs=3, rng=1, observables=observables)
    assert (result.topology, result.size, result.start, result.positive) == (
        "graph",
        6,
        "given",
        None,
    )
    printed = dict(result._lines())
    assert printed["graph"] == "your graph, the same in each run"
    assert printed["rule"] == "local rule, k = 3, p = 2/3"
    assert printed["links changed"] == result.changed
    assert printed["two"] == "2 +/- 0, over the frozen runs"
    with pytest.raises(ValueError, match="below 3, the number of runs"):
        result.graph(3)
