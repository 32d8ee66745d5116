import igraph as ig
import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import triadyn
from tests.triadyn.io.networks.sample import as_graph, is_sample, outcome
from triadyn.io.networks.write import WRITERS

AWKWARD_NAMES = [
    "=1+1",
    "-x",
    "'=y",
    "@z",
    "#tag",
    "a,b;c",
    "NA",
    "Nîmes <b>",
    "007",
    "source",
    "target",
]
AWKWARD_NAMES += [
    "sign",
    "1.0",
    "1",
    "+1",
    "()",
    "*vertices",
    "graph [",
    "friend",
    "{}",
    "n0",
    "&amp;",
    "-5",
]
characters = st.sampled_from(
    "a1 \t\n\r\"',;#%\\\x00\x01\x1a\x1f\x85\u00a0\u0301\u200b\ufeff\ud800\uffff"
)
names = st.one_of(
    st.sampled_from(AWKWARD_NAMES),
    st.text(characters, max_size=3),
    st.text(max_size=4),
    st.integers(),
    st.floats(allow_nan=False),
    st.tuples(st.integers(0, 2), st.integers(0, 2)),
)


def as_text(graph):
    return {frozenset(map(str, link)): sign for *link, sign in graph.edges(data="sign")}


@pytest.mark.parametrize("suffix", WRITERS)
@settings(max_examples=100)
@given(st.lists(names, min_size=2, max_size=4, unique=True), st.integers(0, 9))
@example(["a\x01", "b"], 0)
@example(["target", 1, "sign"], 0)
def test_what_is_written_reads_back_or_is_refused(tmp_path_factory, suffix, labels, seed):
    graph = triadyn.random_signs(nx.cycle_graph(labels), rng=seed)
    path = tmp_path_factory.getbasetemp() / f"written{suffix}"
    path.write_text("old")
    try:
        triadyn.write_graph(graph, path)
    except ValueError as error:
        assert "rename" in str(error)
        assert path.read_text() == "old"
    else:
        back = triadyn.read_graph(path)
        # A number may come back as its text, or as an equal one: 1.0 as 1.
        original = {node: str(node) for node in graph if isinstance(node, float)}
        assert as_text(nx.relabel_nodes(back, original)) == as_text(graph)


@pytest.mark.parametrize("suffix", WRITERS)
def test_awkward_names_are_not_refused(tmp_path, suffix):
    graph = triadyn.random_signs(nx.cycle_graph(AWKWARD_NAMES), rng=1)
    triadyn.write_graph(graph, tmp_path / f"g{suffix}")
    assert as_text(triadyn.read_graph(tmp_path / f"g{suffix}")) == as_text(graph)


def test_the_advice_for_a_control_character_works(tmp_path):
    graph = nx.Graph([("a\x01", "b", {"sign": 1})])
    assert "save it as .gml" in outcome(triadyn.write_graph, graph, tmp_path / "g.graphml")[1]
    triadyn.write_graph(graph, tmp_path / "g.gml")
    assert list(triadyn.read_graph(tmp_path / "g.gml")) == ["a\x01", "b"]


@pytest.mark.parametrize("suffix", WRITERS)
@pytest.mark.parametrize("sign", [-1, 1])
def test_factions_and_violations_do_not_disturb_the_reading(tmp_path, suffix, sign):
    graph = as_graph(negative=sign)
    nx.set_node_attributes(graph, {node: np.int8(node == "cedar") for node in graph}, "faction")
    nx.set_edge_attributes(graph, {link: "dill" in link for link in graph.edges}, "violating")
    triadyn.write_graph(graph, path := tmp_path / f"g{suffix}")
    back, messages = outcome(triadyn.read_graph, path)
    assert not messages
    assert is_sample(back) == (sign < 0)
    if suffix == ".csv":
        header, _, second, *_ = path.read_text().splitlines()
        assert header == "source,target,sign,violating,source_faction,target_faction"
        assert second == f'"ash","cedar",{sign},False,0,1'
    elif suffix in (".gml", ".graphml"):
        assert [faction for _, faction in back.nodes(data="faction")] == [0, 0, 1, 0]
        assert [flag for *_, flag in back.edges(data="violating")] == [0, 0, 1, 0, 1]


@pytest.mark.parametrize("suffix", [".gml", ".graphml"])
def test_a_lattice_stays_one(tmp_path, suffix):
    graph = triadyn.random_signs(triadyn.triangular(4), rng=1)
    triadyn.write_graph(graph, tmp_path / f"g{suffix}")
    back = triadyn.read_graph(tmp_path / f"g{suffix}")
    assert back.graph == graph.graph
    assert dict(back.nodes(data="site")) == dict(graph.nodes(data="site"))
    assert dict(back.nodes(data="pos")) == dict(graph.nodes(data="pos"))


def test_the_reading_options_apply_to_the_graph(tmp_path):
    triadyn.write_graph(as_graph("kind", 1, 2), tmp_path / "g.net", hostile=2)
    assert is_sample(triadyn.read_graph(tmp_path / "g.net"))
    assert (
        "how to read"
        in outcome(triadyn.write_graph, as_graph(), tmp_path / "g.net", format="gml")[1]
    )


def test_two_nodes_that_would_get_one_name_are_refused(tmp_path):
    with pytest.raises(ValueError, match="the same name as text"):
        triadyn.write_graph([(1, "1", -1)], tmp_path / "g.csv")


def test_a_name_is_no_formula_in_a_spreadsheet(tmp_path):
    triadyn.write_graph(nx.Graph([("=SUM(A1)", "+x", {"sign": -1})]), tmp_path / "g.csv")
    assert (tmp_path / "g.csv").read_text().splitlines()[1] == '"\'=SUM(A1)","\'+x",-1'


def test_an_edge_list_says_what_it_cannot_hold(tmp_path):
    graph = as_graph()
    graph.add_node("elm")
    assert "the 1 nodes without links" in outcome(triadyn.write_graph, graph, tmp_path / "g.csv")[1]
    assert "without links" in outcome(triadyn.write_graph, nx.empty_graph(2), tmp_path / "h.csv")[1]
    assert [path.name for path in tmp_path.iterdir()] == ["g.csv"]


def with_attributes():
    graph = as_graph()
    graph.graph["survey"] = "1954"
    nx.set_node_attributes(graph, {"ash": "Grüne", "dill": "=x"}, "party")
    graph.edges["ash", "birch"].update(weight=2, note="007")
    graph.edges["ash", "cedar"].update(weight=-0.5)
    return graph


@pytest.mark.parametrize("suffix", [".gml", ".graphml"])
def test_the_other_attributes_are_kept(tmp_path, suffix):
    triadyn.write_graph(graph := with_attributes(), path := tmp_path / f"g{suffix}")
    back, messages = outcome(triadyn.read_graph, path)
    assert not messages
    assert back.graph == graph.graph
    assert list(back.edges(data=True)) == list(graph.edges(data=True))
    assert list(back.nodes(data="party")) == list(graph.nodes(data="party"))


@pytest.mark.parametrize("suffix", [".gml", ".graphml"])
def test_igraph_reads_the_weights_that_are_written(tmp_path, suffix):
    graph = nx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": -1e-5})])
    triadyn.write_graph(graph, path := tmp_path / f"g{suffix}")
    assert ig.read(str(path)).es["weight"] == [2, -1e-5]


def test_an_edge_list_has_a_column_for_each_attribute(tmp_path):
    triadyn.write_graph(with_attributes(), path := tmp_path / "g.csv")
    back = triadyn.read_graph(path)
    assert is_sample(back)
    assert back.edges["ash", "birch"] == {
        "sign": 1,
        "weight": 2,
        "note": "007",
        "source_party": "Grüne",
    }
    assert back.edges["cedar", "dill"] == {"sign": 1, "target_party": "=x"}


def test_the_columns_of_a_file_reach_the_graph_that_inspect_saves(tmp_path):
    (path := tmp_path / "in.csv").write_text("u,v,rating,year\na,b,-3,1990\nb,c,2,\n")
    triadyn.inspect(path, save_graph=tmp_path / "out.graphml")
    assert list(nx.read_graphml(tmp_path / "out.graphml").edges(data=True)) == [
        ("a", "b", {"sign": -1, "rating": -3, "year": 1990, "violating": False}),
        ("b", "c", {"sign": 1, "rating": 2, "violating": False}),
    ]


@pytest.mark.parametrize("suffix", [".csv", ".gml", ".graphml"])
@pytest.mark.parametrize("name", ["name", "label", "id", "source", "Sign", "layer", "to", "2 b,c"])
def test_no_attribute_changes_what_is_read_back(tmp_path, suffix, name):
    graph = nx.convert_node_labels_to_integers(as_graph())
    nx.set_node_attributes(graph, {node: f"node {node}" for node in graph}, name)
    nx.set_edge_attributes(graph, {link: f"link {link}" for link in graph.edges}, name)
    triadyn.write_graph(graph, path := tmp_path / f"g{suffix}")
    back = triadyn.read_graph(path)
    assert as_text(back) == as_text(graph)
    assert "link (0, 1)" in back.edges[0, 1].values()
    assert "node 0" in (back.edges[0, 1] if suffix == ".csv" else back.nodes[0]).values()


def test_what_a_format_cannot_hold_is_named(tmp_path):
    graph = as_graph()
    graph.edges["ash", "birch"].update(years=[1990, 1991], owner=object())
    assert "of owner, years," in outcome(triadyn.write_graph, graph, tmp_path / "g.graphml")[1]
    assert "of owner, which" in outcome(triadyn.write_graph, graph, tmp_path / "g.gml")[1]
    assert triadyn.read_graph(tmp_path / "g.gml").edges["ash", "birch"]["years"] == [1990, 1991]
