import _thread
import itertools
import json
import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import triadyn
from refimpl.balance import frustration_index, violating_links
from tests.support import ROOT, graphs, signed
from triadyn.balance.frustration import search
from triadyn.balance.stopping import Stopwatch
from triadyn.io.networks.network import as_network

TEAMS = ROOT / "docs/teams.csv"


def random_signs(graph, seed=1):
    return triadyn.random_signs(graph, rng=seed)


def index_of(graph, **options):
    found = triadyn.inspect(graph, frustration=True, **options)
    assert set(map(frozenset, violating_links(graph, set(found.best_factions[0])))) == {
        frozenset((u, v)) for u, v, _ in found.violating_links
    }
    assert len(found.violating_links) == found.frustration_index.upper
    assert sum(map(len, found.best_factions)) == len(graph)
    return found.frustration_index


@pytest.fixture
def ticking(monkeypatch):
    """Advance the clock by a second per reading, so that no test depends on the machine's speed."""
    ticks = itertools.count()
    monkeypatch.setattr(Stopwatch, "now", lambda _: next(ticks))
    return ticks


@given(signed(graphs(max_nodes=10)), st.sampled_from([0, 26]), st.data())
def test_it_agrees_with_brute_force_and_switching_changes_nothing(graph, tiny, data):
    index = frustration_index(graph)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(search, "_MAX_NODES_INSTANT", tiny)  # with 0, every graph counts as large
        patch.setattr(search, "_MAX_NODES_EXACT", tiny)
        assert index_of(graph) == (index, index)
        for *_, link in graph.edges(data.draw(st.sampled_from(list(graph))), data=True):
            link["sign"] *= -1
        assert index_of(graph) == (index, index)


def test_the_components_of_a_graph_add_up():
    shapes = [nx.complete_graph(n) for n in (1, 2, 5, 9, 30)] + [nx.grid_graph([7, 7], True)]
    parts = [random_signs(shape) for shape in shapes]
    total = sum(index_of(part).upper for part in parts)
    assert index_of(nx.disjoint_union_all(parts)) == (total, total)


def test_a_tree_is_balanced():
    found = triadyn.inspect(random_signs(nx.random_labeled_tree(500, seed=1)), frustration=True)
    assert (found.frustration_index, found.violating_links) == ((0, 0), [])
    assert found.best_factions == found.factions


def test_an_open_lattice_agrees_with_matching_its_frustrated_faces():
    """On a planar graph the violating links pair up the frustrated faces, the outer one too."""
    graph, side = random_signs(nx.grid_2d_graph(14, 14)), 13
    odd = [
        (x, y)
        for x, y in itertools.product(range(side), repeat=2)
        if triadyn.census(graph.subgraph(itertools.product((x, x + 1), (y, y + 1))), k=4)[1::2]
        != [0, 0]
    ]
    out = {face: min(*face, *(side - 1 - a for a in face)) + 1 for face in odd}
    pairs = nx.Graph()
    for a, b in itertools.combinations(odd, 2):
        pairs.add_edge(a, b, weight=min(np.abs(np.subtract(a, b)).sum(), out[a] + out[b]))
    if len(odd) % 2:
        pairs.add_weighted_edges_from(("outer", face, out[face]) for face in odd)
    index = sum(pairs.edges[pair]["weight"] for pair in nx.min_weight_matching(pairs))
    assert index_of(graph) == (index, index)


def test_bounds_hold_wherever_the_search_is_cut_off():
    graph = random_signs(nx.gnm_random_graph(70, 330, seed=2))
    network, index, seen = as_network(graph), index_of(graph).lower, set()
    for steps in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89):
        left = itertools.count(steps, -1)
        rng = np.random.default_rng(steps)
        arrays = network.ends, network.is_negative, 70
        bounds, sides = search.search(*arrays, rng, lambda _, left=left: next(left) > 0)
        faction = set(itertools.compress(network.labels, sides))
        assert 1 <= bounds.lower <= index <= bounds.upper == len(violating_links(graph, faction))
        seen.add(bounds)
    assert len(seen) > 3


def test_a_step_that_reports_no_work_does_not_end_its_method(monkeypatch):
    """Annealing has such a step after its first attempt, and must go on to the slower ones."""
    steps_taken = []

    def anneal(*_):
        for work in (1, 0, 1):
            steps_taken.append(work)
            yield work

    monkeypatch.setattr(search, "anneal", anneal)
    triadyn.inspect(random_signs(triadyn.complete(44)), frustration=True)
    assert steps_taken == [1, 0, 1]


@pytest.mark.parametrize("seconds", [0, 40])
def test_the_time_limit_ends_the_search_without_a_claim(seconds, ticking):
    found = triadyn.inspect(random_signs(triadyn.complete(90)), frustration=True, seconds=seconds)
    assert next(ticking) <= seconds + 2
    assert found.frustration_index.lower < found.frustration_index.upper
    assert "proved" not in str(found)
    assert "raise seconds=" in str(found)
    assert found._index_text(with_reason=False) == "at least {}, at most {}".format(
        *found.frustration_index
    )


@pytest.fixture
def ctrl_c(monkeypatch):
    readings, handler = itertools.count(), signal.signal(signal.SIGINT, signal.default_int_handler)

    def now(_):
        if next(readings) == 30:
            _thread.interrupt_main()
        return 0

    monkeypatch.setattr(Stopwatch, "now", now)
    yield
    assert signal.signal(signal.SIGINT, handler) is signal.default_int_handler


def test_ctrl_c_gives_the_bounds_so_far(ctrl_c):
    with pytest.warns(triadyn.TriadynWarning, match="Ctrl-C"):
        found = triadyn.inspect(random_signs(triadyn.complete(90)), frustration=True, shuffles=5)
    assert found.interrupted
    assert 1 < found.frustration_index.lower < len(found.violating_links)
    assert found.shuffled is None


def test_ctrl_c_in_the_shell_prints_and_saves(cli, ctrl_c):
    triadyn.write_graph(random_signs(triadyn.complete(90)), "hard.csv")
    code, found, _ = cli("inspect hard.csv --json --save-graph best.csv")
    assert (code, found["interrupted"]) == (130, True)
    assert Path("best.csv").read_text().count("True") == found["frustration_index"]["upper"]


def test_frustration_must_be_true_or_false():
    with pytest.raises(TypeError, match="must be True or False, not 'no'"):
        triadyn.inspect(TEAMS, frustration="no")


def test_it_runs_in_a_thread_and_repeats_itself():
    graph = random_signs(triadyn.square(12))
    with ThreadPoolExecutor() as pool:
        found = pool.submit(triadyn.inspect, graph, frustration=True).result()
    assert found.to_dict() == triadyn.inspect(graph, frustration=True).to_dict()


def test_the_command(cli):
    _, found, _ = cli(f"inspect {TEAMS} --frustration --json")
    assert found["frustration_index"] == {"lower": 2, "upper": 2}
    assert found == json.loads(json.dumps(triadyn.inspect(TEAMS, frustration=True).to_dict()))
    assert "2 (proved)" in cli(f"inspect {TEAMS} --frustration")[1]
    assert "frustration_index" not in cli(f"inspect {TEAMS} --json")[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--seconds 3", "add --frustration"),
        ("--frustration --seconds -1", "--seconds must be 0 or more"),
        ("--frustration --seconds nan", "--seconds must be 0 or more"),
        ("--shuffles -1", "--shuffles must be at least 0"),
        ("--shuffles 3 --seed -1", "--seed must be at least 0"),
        ("--frustration --sign none", "no signs"),
        ("--shuffles 3 --sign none", "no signs"),
    ],
)
def test_refusals(cli, flags, message):
    code, out, said = cli(f"inspect {TEAMS} {flags}")
    assert (code, out) == (2, "")
    assert message in said
