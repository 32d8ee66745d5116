"""Weak balance, against its two definitions applied by brute force."""

from itertools import combinations, product
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import triadyn
from refimpl.cycles import signs_of
from tests.support import graphs, signed, signs
from triadyn.balance.faction_layout import lay_out
from triadyn.plots.canvas import new_axes


def is_weakly_balanced(graph):
    """Davis's condition is that no cycle has exactly one negative link."""
    return all(signs_of(graph, cycle).count(-1) != 1 for cycle in nx.simple_cycles(graph))


def partitions(nodes):
    """Yield every way to divide the nodes into groups."""
    if not nodes:
        yield []
        return
    first, *others = nodes
    for groups in partitions(others):
        yield [{first}, *groups]
        for i, group in enumerate(groups):
            yield [*groups[:i], group | {first}, *groups[i + 1 :]]


def splits_into_camps(graph):
    """List every partition with positive links within the groups and negative ones between."""
    return [
        groups
        for groups in partitions(list(graph))
        if all(
            any({u, v} <= group for group in groups) == (sign > 0)
            for u, v, sign in graph.edges(data="sign")
        )
    ]


def compare_with_brute_force(graph):
    found, splits = triadyn.inspect(graph), splits_into_camps(graph)
    assert found.weakly_balanced == is_weakly_balanced(graph) == bool(splits)
    if splits:
        assert set(map(frozenset, found.camps)) == set(map(frozenset, max(splits, key=len)))
        assert found.camps == sorted(found.camps, key=len, reverse=True)
        assert (found.camps_unique, found.one_negative_cycle) == (len(splits) == 1, None)
    else:
        cycle = found.one_negative_cycle
        path = [graph.edges[link]["sign"] for link in nx.utils.pairwise(cycle, cyclic=True)]
        assert path == [1] * (len(set(cycle)) - 1) + [-1]
        positive = nx.Graph([(u, v) for u, v, sign in graph.edges(data="sign") if sign > 0])
        assert len(cycle) - 1 == nx.shortest_path_length(positive, cycle[0], cycle[-1])
        assert (found.camps, found.camps_unique, found.two_factions) == (None, None, False)
    return found.weakly_balanced, found.camps_unique


def test_every_signed_graph_of_four_nodes():
    pairs, outcomes = list(combinations(range(4), 2)), set()
    for values in product((1, -1, 0), repeat=len(pairs)):
        graph = nx.empty_graph(4)
        links = [(*pair, sign) for pair, sign in zip(pairs, values, strict=True) if sign]
        graph.add_weighted_edges_from(links, weight="sign")
        outcomes.add(compare_with_brute_force(graph))
    assert outcomes == {(True, True), (True, False), (False, None)}


@given(signed(graphs(max_nodes=6)))
def test_larger_graphs_with_any_labels(graph):
    compare_with_brute_force(graph)


def cliques(*sizes):
    """Make a complete graph whose camps have these sizes."""
    camp_of = np.repeat(range(len(sizes)), sizes)
    pairs = combinations(range(sum(sizes)), 2)
    return nx.Graph([(u, v, {"sign": 1 if camp_of[u] == camp_of[v] else -1}) for u, v in pairs])


@pytest.mark.parametrize(
    ("links", "ending"),
    [
        ("a,b,-1 b,c,-1 c,a,-1 c,d,1", "yes camps 3, and no other split is possible of 2 c, d"),
        ("a,b,-1 b,c,-1", "yes camps 3, or fewer: camps with no link between them could be merged"),
        ("a,b,-1 b,c,1", "yes camps 2, the same as the factions"),
        (
            "a,b,1 b,c,1 c,d,1 a,d,-1",
            "no because a -- d is the only negative link of the cycle a, b, c, d",
        ),
    ],
)
def test_the_text_gives_the_camps_or_the_reason(links, ending, cli):
    Path("n.csv").write_text("\n".join(["source,target,sign", *links.split()]))
    assert f"weakly balanced {ending}" in " ".join(cli("inspect n.csv")[1].split())
    found, printed = triadyn.inspect("n.csv"), cli("inspect n.csv --json")[1]
    for key in ("weakly_balanced", "camps", "camps_unique", "one_negative_cycle"):
        assert printed[key] == getattr(found, key)


def test_many_camps_are_abridged_and_no_signs_give_none():
    assert str(triadyn.inspect(cliques(*[2] * 9, 1))).endswith("of at most 2 each")
    assert triadyn.inspect(nx.complete_graph(3)).weakly_balanced is None
    assert triadyn.inspect(nx.empty_graph(0)).camps == []


def test_the_saved_graph_has_the_camps_and_keeps_the_users_own(tmp_path):
    graph = cliques(1, 3, 2)
    found = triadyn.inspect(graph, save_graph=tmp_path / "camps.csv")
    camp_of = {node: number for number, camp in enumerate(found.camps) for node in camp}
    assert dict(found.graph().nodes(data="camp")) == camp_of
    table = pd.read_csv(tmp_path / "camps.csv")
    assert table["target_camp"].tolist() == table["target"].map(camp_of).tolist()
    assert signs(triadyn.read_graph(tmp_path / "camps.csv")) == signs(graph)
    graph.nodes[0]["camp"] = "left"
    marked = triadyn.inspect(graph, frustration=True).graph()
    assert (marked.nodes[0]["camp"], dict(marked.nodes(data="davis_camp"))) == ("left", camp_of)


@pytest.mark.parametrize(
    ("sizes", "legend"),
    [
        ((2, 2), []),
        ((1, 3, 2), ["camp of 3", "camp of 2", "camp of 1"]),
        ((1,) * 7, ["camp of 1"] * 4 + ["3 other camps"]),
    ],
)
def test_the_picture_shows_camps_that_are_not_two_factions(sizes, legend):
    ax = triadyn.inspect(cliques(*sizes), frustration=True).plot(new_axes())
    assert [text.get_text() for text in ax.get_legend().texts][2:-2] == legend
    headings = [text.get_text() for text in ax.texts]
    assert (f"all links agree with {len(sizes)} camps" in headings) == bool(legend)


@pytest.mark.parametrize("sizes", [(40, 30), (60, 10, 5, 3)])
def test_in_a_large_picture_each_nodes_nearest_neighbour_is_in_its_camp(sizes):
    camps = triadyn.inspect(cliques(*sizes))._camps
    points, _ = lay_out(camps.network, camps.camp_of)
    nearest = np.argsort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1]
    assert (camps.camp_of[nearest] == camps.camp_of).all()
