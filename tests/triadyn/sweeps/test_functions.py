"""A folder recognises a user's functions by what they do."""

import math
import shutil
import types
import warnings
from functools import partial

import networkx as nx
import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import triadyn
from tests.support import ROOT
from triadyn.model.description import Model
from triadyn.sweeps import functions, samples
from triadyn.sweeps.state_file import StateFile

pytestmark = pytest.mark.filterwarnings("error::triadyn.common.checks.TriadynWarning")

BASE = {"graph": "square", "size": [4, 6], "p": [0.4, 0.5], "runs": 10, "rng": 1, "workers": 1}
CHANGED = "another function for the observable 'x'"


def sweep(folder, observable, **options):
    observables = observable and {"x": observable}
    return triadyn.sweep(out=folder, observables=observables, **BASE | options)


def negative(state):
    return int((state.signs < 0).sum())


def above(cut):
    return lambda state: negative(state) > cut


def random_graph(size, rng, density=0.5):
    graph = nx.gnp_random_graph(size, density, seed=rng)
    nx.set_node_attributes(graph, {node: rng.random() for node in graph}, "wealth")
    return nx.relabel_nodes(graph, lambda node: ("node", node))


def wealth_of_enemies(state):
    graph = state.graph()
    ends = (end for *link, sign in graph.edges(data="sign") if sign < 0 for end in link)
    return sum(graph.nodes[end]["wealth"] * (1 + end[1]) for end in ends)


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*.*") if path.is_file()}


def test_a_changed_value_is_refused_wherever_it_is_held(tmp_path):
    settings, cuts, array = {"cut": 12}, [0], np.zeros(100_000)
    module = types.ModuleType("elsewhere")
    module.cut = 0

    def observable(state):
        return negative(state) > settings["cut"] + cuts[0] + array[54_321] + module.cut

    sweep(tmp_path, observable)
    before = snapshot(tmp_path)
    for holder, key in ((settings, "cut"), (cuts, 0), (array, 54_321), (vars(module), "cut")):
        holder[key] += 4
        with pytest.raises(ValueError, match=CHANGED):
            sweep(tmp_path, observable, size=8)
        holder[key] -= 4
    assert snapshot(tmp_path) == before
    assert sweep(tmp_path, observable, runs=11).computed == 4


def test_few_states_suffice_for_the_least_change_of_a_cut(tmp_path, monkeypatch):
    monkeypatch.setattr(samples, "MAX_STATES", 8)
    counts = sweep(tmp_path, above(30), runs=300).runs["negative"]
    (path,) = (tmp_path / "states").iterdir()
    assert len(StateFile(tmp_path, path.name.split(".")[0]).selection.chosen()) == 8
    for cut in (counts[counts <= 30].max() - 1, counts[counts > 30].min()):
        with pytest.raises(ValueError, match=CHANGED):
            sweep(tmp_path, above(cut))


def test_the_kept_states_are_bounded_in_bytes(monkeypatch):
    monkeypatch.setattr(samples, "MAX_BYTES", 1000)
    measures = dict.fromkeys(samples.MEASURES, 1)
    for length, expected in ((100, 10), (5000, samples.MIN_STATES)):
        offered = [
            samples.Sample((("size", 4),), run, measures, {"x": run}, "s" * length)
            for run in range(50)
        ]
        values = [sample.values["x"] for sample in samples.Selection(offered).chosen()]
        assert (len(values), min(values), max(values)) == (expected, 0, 49)


def test_a_rewritten_function_with_a_memo_and_rounding_errors_is_accepted(tmp_path):
    sweep(tmp_path, lambda state: math.sqrt(negative(state)) if negative(state) % 3 else math.nan)
    memo = {}

    def root(final, error=1e-13, undefined=math.nan):
        count = memo.setdefault(final.signs.tobytes(), negative(final))
        return count**0.5 * (1 + error) if count % 3 else undefined

    assert sweep(tmp_path, root, runs=11).computed == 4
    for changed in (partial(root, error=1e-4), partial(root, undefined=0), lambda state: 1 / 0):
        with pytest.raises(ValueError, match=CHANGED):
            sweep(tmp_path, changed)


def test_functions_that_call_each_other_are_not_searched(tmp_path):
    """A search through the calls of twenty such functions would never end."""
    calls = " + ".join(f"f{i}(n - 1)" for i in range(20))
    space = {"__name__": "script", "nx": nx}
    exec("\n".join(f"def f{i}(n): return {calls} if n else 1" for i in range(20)), space)
    exec("graph = lambda size, rng: nx.complete_graph(size * f0(0))", space)
    exec("observable = lambda state: f0(1)", space)
    options = {"graph": space["graph"], "size": 4, "p": 0.7}
    sweep(tmp_path, space["observable"], **options, runs=1)
    assert sweep(tmp_path, space["observable"], **options, runs=2).runs["x"].tolist() == [20, 20]


def test_a_random_observable_is_accepted_with_a_warning(tmp_path):
    rng = np.random.default_rng(1)
    sweep(tmp_path, lambda state: rng.choice(state.signs))
    with pytest.warns(triadyn.TriadynWarning, match="different values for one state"):
        assert sweep(tmp_path, lambda state: rng.choice(state.signs), runs=11).computed == 4


@pytest.mark.parametrize(
    "options",
    [
        {"graph": "triangular", "size": 5, "keep": [0.8, 1]},
        {"graph": "erdos-renyi", "size": 8, "degree": [4, 5]},
        {"graph": nx.relabel_nodes(nx.wheel_graph(7), str), "size": None, "keep": [0.9, 1]},
    ],
)
def test_kept_states_do_not_depend_on_the_runs_that_a_seed_gives(tmp_path, monkeypatch, options):
    def observable(state, power=1):
        links = state.graph().edges(data="sign")
        named = sum(sum(map(ord, f"{u}{v}")) * sign for u, v, sign in links)
        return named + (state.ends.sum(axis=1) ** power) @ state.signs

    sweep(tmp_path, observable, **options, p=0.7)
    monkeypatch.setattr(Model, "stream_name", lambda model, seed: "a later version")
    with pytest.raises(ValueError, match=CHANGED):
        sweep(tmp_path, partial(observable, power=2), **options, p=0.8)
    assert sweep(tmp_path, observable, **options, p=0.8).computed == 20


def test_labels_and_attributes_are_kept_for_a_size_that_is_left_out(tmp_path):
    small, large = (random_graph(size, np.random.default_rng(1), 0.8) for size in (6, 7))
    extend = partial(sweep, tmp_path, size=None, p=0.6)
    extend(wealth_of_enemies, graph={6: small})
    with pytest.raises(ValueError, match=CHANGED):
        extend(lambda state: 2 * wealth_of_enemies(state), graph={7: large})
    assert extend(wealth_of_enemies, graph={7: large}).computed == 10
    nx.set_node_attributes(small, 1, "wealth")
    with pytest.raises(ValueError, match=CHANGED):
        extend(wealth_of_enemies, graph={6: small})


def test_attributes_that_cannot_be_kept_get_a_warning(tmp_path):
    small, large = (random_graph(size, np.random.default_rng(1), 0.8) for size in (6, 7))
    small.graph["owner"] = object()
    sweep(tmp_path, wealth_of_enemies, graph={6: small}, size=None, p=0.6)
    with pytest.warns(triadyn.TriadynWarning, match="attributes of the graph of size 6"):
        sweep(tmp_path, wealth_of_enemies, graph={7: large}, size=None, p=0.6)


def test_a_graph_function_is_checked_on_the_graphs_of_stored_runs(tmp_path):
    options = {"size": 7, "p": 0.7, "runs": 100}
    first = sweep(tmp_path / "first", None, graph=random_graph, **options)
    denser = partial(random_graph, density=0.503)
    other = sweep(tmp_path / "other", None, graph=denser, **options)
    assert first.manifest["graphs"] == other.manifest["graphs"]  # three draws miss the change
    with pytest.raises(ValueError, match="another function for its graphs"):
        sweep(tmp_path / "first", None, graph=denser, **options)


@pytest.mark.parametrize("harm", ["states lost", "states damaged", "manifest lost"])
def test_the_check_survives_a_lost_file(tmp_path, harm):
    sweep(tmp_path, above(12))
    (path,) = (tmp_path / "states").iterdir()
    if harm == "states damaged":
        path.write_bytes(path.read_bytes()[:-20])
    else:
        (path if harm == "states lost" else tmp_path / "manifest.json").unlink()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*is rebuilt from the runs")
        with pytest.raises(ValueError, match=CHANGED):
            sweep(tmp_path, above(16))
        assert sweep(tmp_path, above(12), runs=11).computed == 4
    assert list((tmp_path / "states").iterdir()) == [path]


def test_lost_states_that_cannot_be_made_again_get_a_warning(tmp_path, monkeypatch):
    sweep(tmp_path, negative, size=6)
    shutil.rmtree(tmp_path / "states")
    monkeypatch.setattr(Model, "stream_name", lambda model, seed: "a later version")
    with pytest.warns(triadyn.TriadynWarning, match="only 0 of the 20 stored runs"):
        sweep(tmp_path, negative, size=6)


def test_a_check_that_runs_out_of_time_says_so(tmp_path, monkeypatch):
    sweep(tmp_path, negative)
    monkeypatch.setattr(functions, "SECONDS", -1)
    with pytest.warns(triadyn.TriadynWarning, match="only 4 of the 40 stored runs"):
        sweep(tmp_path, negative)


def test_runs_stored_after_the_states_were_last_written_are_checked_too(tmp_path, monkeypatch):
    """That is what kill -9 leaves. Only the larger size has more than 32 links."""
    sweep(tmp_path, above(32), size=4)
    with monkeypatch.context() as patch:
        patch.setattr(StateFile, "write", lambda file: None)
        sweep(tmp_path, above(32), size=6)
    with pytest.raises(ValueError, match=CHANGED):
        sweep(tmp_path, above(99), size=4)


@pytest.mark.parametrize("parts", [["runs", "clusters", "masses"], ["."]])
def test_merged_folders_are_checked_by_the_next_sweep(tmp_path, parts):
    def merge(name, observable, p):
        sweep(tmp_path / name, observable, p=p)
        (tmp_path / name / "manifest.json").unlink()
        for part in parts:
            shutil.copytree(tmp_path / name / part, own / part, dirs_exist_ok=True)
        with pytest.warns(triadyn.TriadynWarning) as caught:
            _ = triadyn.open_sweep(own).runs
        assert "may have used different observables" in str(caught[-1].message)

    sweep(own := tmp_path / "own", negative)
    merge("same", negative, 0.6)
    with pytest.warns(triadyn.TriadynWarning, match="does not list"):
        sweep(own, negative)
    merged = triadyn.open_sweep(own).runs
    assert len(merged) == 60
    merge("other", above(12), 0.3)  # its files sort first
    (own / "manifest.json").unlink()
    with pytest.warns(triadyn.TriadynWarning, match=f"is rebuilt|{CHANGED}.*moved to"):
        with pytest.raises(ValueError, match=f"{CHANGED}.*merged files"):
            sweep(own, above(12))
        assert_frame_equal(sweep(own, negative).runs, merged)


@pytest.mark.parametrize("fixture", ["sweep_format_2_functions", "sweep_format_2_states"])
def test_a_stored_sweep_with_functions_extends_unless_they_changed(tmp_path, fixture):
    """The first fixture has digests of the functions' code, and the second has final states."""
    folder = shutil.copytree(ROOT / "tests/data" / fixture, tmp_path / "stored")
    before = triadyn.open_sweep(folder).runs

    def extend(graph=random_graph, cut=4):
        observables = {"x": above(cut), "wealth": wealth_of_enemies}
        return triadyn.sweep(graph, size=7, p=0.6, runs=15, observables=observables, out=folder)

    with pytest.raises(ValueError, match=CHANGED):
        extend(cut=5)
    with pytest.raises(ValueError, match="another function for its graphs"):
        extend(graph=partial(random_graph, density=0.6))
    assert extend().computed == 3
    assert_frame_equal(triadyn.open_sweep(folder).runs[:12], before)
    assert extend().computed == 0


def test_the_graphs_of_another_function_are_forgotten_when_its_runs_are_set_aside(tmp_path):
    own, other = tmp_path / "own", tmp_path / "other"
    first = sweep(own, None, graph=random_graph, size=7, p=[0.6, 0.7])
    sweep(other, None, graph=partial(random_graph, density=0.8), size=8, p=0.7)
    for table in ("runs", "clusters", "masses"):
        shutil.copytree(other / table, own / table, dirs_exist_ok=True)
    with pytest.warns(triadyn.TriadynWarning, match="does not list|its graphs.*moved to"):
        mended = sweep(own, None, graph=random_graph, size=7, p=[0.6, 0.7])
    assert mended.manifest["graphs"] == first.manifest["graphs"]
    assert_frame_equal(mended.runs, first.runs)
