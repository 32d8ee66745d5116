import shutil
from pathlib import Path

import networkx as nx
import pytest
from matplotlib import pyplot

import triadyn
from tests.support import ROOT, signs
from triadyn.balance import picture, timed_search
from triadyn.balance.faction_layout import lay_out
from triadyn.plots.canvas import new_axes

TEAMS = ROOT / "docs/teams.csv"


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".gml"])
def test_a_saved_graph_keeps_its_signs(suffix, tmp_path):
    found = triadyn.inspect(TEAMS, save_graph=tmp_path / f"best{suffix}")
    assert signs(triadyn.read_graph(tmp_path / f"best{suffix}")) == signs(found.graph())


def test_flipping_the_saved_violating_links_leaves_the_saved_factions(tmp_path):
    found = triadyn.inspect(TEAMS, save_graph=tmp_path / "best.graphml")
    graph = nx.read_graphml(tmp_path / "best.graphml")
    for *_, link in graph.edges(data=True):
        link["sign"] *= -1 if link["violating"] else 1
    saved = tuple([n for n, f in graph.nodes(data="faction") if f == side] for side in (0, 1))
    assert triadyn.inspect(graph).factions == saved == found.best_factions


def test_the_callers_graph_is_not_marked():
    graph = nx.Graph([("a", "b", {"sign": -1, "since": 1990})])
    marked = triadyn.inspect(graph, frustration=True).graph()
    assert marked["a"]["b"] == {"sign": -1, "since": 1990, "violating": False}
    assert (graph.nodes["a"], graph["a"]["b"]) == ({}, {"sign": -1, "since": 1990})
    with pytest.raises(ValueError, match="frustration=True"):
        triadyn.inspect(graph).graph()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--save-graph t.csv", "is the input"),
        ("--save-graph best.net", "must end in"),
        ("--save-graph absent/best.csv", "cannot write"),
        ("--plot best.txt", "must end in"),
    ],
)
def test_what_cannot_be_written_is_refused_before_the_search(flags, message, cli, monkeypatch):
    monkeypatch.delattr(timed_search, "search")
    shutil.copy(TEAMS, "t.csv")
    code, _, said = cli(f"inspect t.csv {flags}")
    assert code == 2
    assert message in said
    assert list(Path().iterdir()) == [Path("t.csv")]


def test_a_label_that_the_file_cannot_hold_is_refused_before_the_search(tmp_path, monkeypatch):
    monkeypatch.delattr(timed_search, "search")
    with pytest.raises(ValueError, match="cannot hold the name"):
        triadyn.inspect(nx.Graph([("a\nb", "c", {"sign": -1})]), save_graph=tmp_path / "best.csv")


@pytest.mark.parametrize(
    "graph",
    [nx.empty_graph(0), nx.karate_club_graph(), nx.grid_2d_graph(9, 9), triadyn.triangular(6)],
)
def test_the_picture_sorts_the_links_by_sign_and_violation(graph):
    found = triadyn.inspect(triadyn.random_signs(graph, rng=1), frustration=True)
    lines = [each for each in found.plot(new_axes()).collections if hasattr(each, "get_segments")]
    negative = sum(sign < 0 for *_, sign in found.violating_links)
    positive = len(found.violating_links) - negative
    agreeing = [found.links - found.negative - positive, found.negative - negative]
    assert [len(each.get_segments()) for each in lines] == [*agreeing, positive, negative]


def test_a_picture_says_when_it_leaves_links_out(monkeypatch):
    monkeypatch.setattr(picture, "_MAX_LINKS_DRAWN", 5)
    ax = triadyn.inspect(TEAMS, frustration=True).plot(new_axes())
    assert "links that agree: 9 (a random 5 are drawn)" in [text.get_text() for text in ax.texts]


def test_names_are_drawn_as_text(tmp_path):
    triadyn.inspect([("$\\nonsense$", "b", -1)], plot=tmp_path / "best.svg")
    assert "nonsense" in (tmp_path / "best.svg").read_text()


def test_the_picture_keeps_the_positions_that_a_graph_has():
    graph = nx.Graph([("a", "b", {"sign": -1}), ("b", "c", {"sign": 1})])
    nx.set_node_attributes(graph, {"a": (0, 0), "b": (4, 0), "c": (4, 2)}, "pos")
    split = triadyn.inspect(graph, frustration=True)._split()
    points, _ = lay_out(split.network, split.sides.astype(int))
    assert points.tolist() == [[-1, -0.5], [1, -0.5], [1, 0.5]]


def test_links_that_wrap_around_a_torus_stay_clear_of_the_legend():
    found = triadyn.inspect(triadyn.random_signs(triadyn.triangular(6), rng=1), frustration=True)
    ax = found.plot(new_axes())
    lines = [each for each in ax.collections if hasattr(each, "get_segments")]
    heights = [y for each in lines for segment in each.get_segments() for _, y in segment]
    bottom, top = ax.get_ylim()
    assert bottom < min(heights) < max(heights) < top


@pytest.mark.parametrize(
    ("network", "inches"),
    [
        (TEAMS, (7.2, 3.6)),
        ([("a long name", "b", -1)], (12, 6)),
        ([(0, leaf, -1) for leaf in range(1, 13)], (12, 6)),
    ],
)
def test_without_axes_the_picture_goes_to_a_pyplot_figure_that_suits_it(network, inches):
    figure = triadyn.inspect(network, frustration=True).plot().figure
    assert pyplot.gcf() is figure
    pyplot.close(figure)
    assert tuple(figure.get_size_inches()) == inches
