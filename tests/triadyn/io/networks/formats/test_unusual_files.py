"""Damaged files are refused with their cause, and rare but valid ones are read correctly."""

import json

import numpy as np
import pytest

import triadyn
from tests.support import signs

PAJEK = "*Vertices 3\n1 a\n2 b\n3 c\n"
DL_EDGES = "dl n=3 format=edgelist1\ndata:\n"
GEXF = '<gexf><graph><nodes><node id="a"/><node id="b"/></nodes><edges>{}</edges></graph></gexf>'
MATRIX_MARKET = "%%MatrixMarket matrix coordinate integer symmetric\n"

DAMAGED = [
    ("net", "*Network empty\n", r"there is no \*Vertices line"),
    ("net", "% a note\n\n*network of friends\na b 1\n", r"no \*Vertices line"),
    ("net", "*Network empty\n*Arcs\n", r"line 2: expected \*Vertices"),
    ("net", "*Vertices many\n", r"expected \*Vertices and their number"),
    ("net", '*Vertices 3\n1 a\n2 a\n3 "a (1)"\n', "2 nodes are called 'a': rename"),
    ("net", PAJEK + "*Triangles\n1 2 3\n", r"section \*Triangles is not supported"),
    ("net", PAJEK + "*Matrix\n0 1 1\n1 0 1\n", "6 entries, not 9"),
    ("net", PAJEK + "*Edges\n1\n", "a link needs two vertices"),
    ("dl", "dl format=fullmatrix\ndata:\n0 1\n1 0\n", "does not give its number of nodes"),
    ("dl", "dl n=2 format=blockmatrix\ndata:\n0 1\n1 0\n", "format blockmatrix is not read"),
    ("dl", "dl n=2\nrow labels:\na,b\ncol labels:\na,c\ndata:\n0 1\n1 0\n", "2 distinct labels"),
    ("dl", DL_EDGES + "1 2 1\n!\n1 3 1\n", "a second layer begins here"),
    ("dl", DL_EDGES + "1 2 1 5\n", "two nodes and a weight"),
    ("dl", DL_EDGES + "1 4 1\n", "'4' is not a node number from 1 to 3"),
    ("gexf", GEXF.format('<edge source="a"/>'), "without 'target'"),
    ("graphml", "<graphml><graph><hyperedge/></graph></graphml>", "a hyperedge joins"),
    ("json", '{"nodes": [{"id": "a"}, {"id": "a"}], "links": []}', "two nodes have the same id"),
    ("json", "[" * 100_000, "nested too deeply"),
    ("mtx", MATRIX_MARKET + "3 3 1000000\n2 1 1\n", "1,000,000 entries, and is cut short"),
]


def read(folder, suffix, text, **options):
    path = folder / f"network.{suffix}"
    path.write_text(text, "utf-8")
    return triadyn.read_graph(path, **options)


@pytest.mark.parametrize(("suffix", "text", "cause"), DAMAGED, ids=[row[2] for row in DAMAGED])
def test_a_damaged_file_is_refused_with_its_cause(tmp_path, suffix, text, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, suffix, text)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "pajek"}, r"no \*Vertices line"),
        ({"sheet": "first"}, "this is not a workbook"),
        ({"encoding": "klingon"}, "encoding 'klingon' is unknown"),
        ({"encoding": "ascii"}, "this is not ascii text"),
        ({"source": "u", "target": "u"}, "name two columns"),
        ({"sign": "none", "hostile": "-1"}, "ignores the signs"),
    ],
)
def test_an_option_that_does_not_fit_the_file_is_refused(tmp_path, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(tmp_path, "csv", "u,v,sign\na,é,1\né,c,-1\n", **options)


@pytest.mark.parametrize(
    ("nodes", "ends"),
    [
        ({"a": {}, "b": {}}, ("a", "b")),
        ([{"id": "a"}, {"id": "b"}], ({"id": "a", "index": 0}, {"id": "b", "index": 1})),
    ],
)
def test_json_nodes_may_be_a_dictionary_or_stand_in_their_links(tmp_path, nodes, ends):
    network = {"nodes": nodes, "links": [{"source": ends[0], "target": ends[1], "sign": -1}]}
    assert signs(read(tmp_path, "json", json.dumps(network))) == {frozenset("ab"): -1}


def test_json_links_may_name_numbered_nodes_in_quotes(tmp_path):
    network = {"nodes": [{"id": 7}, {"id": 8}], "links": [{"from": "7", "to": "8", "sign": -1}]}
    graph = read(tmp_path, "json", json.dumps(network))
    assert sorted(map(str, graph)) == ["7", "8"]
    assert list(signs(graph).values()) == [-1]


def test_pajek_links_may_each_name_their_one_relation(tmp_path):
    graph = read(tmp_path, "net", PAJEK + "*Edges\n1: 1 2 -1\n1: 2 3 1\n")
    assert signs(graph) == {frozenset("ab"): -1, frozenset("bc"): 1}


def test_a_node_may_be_called_like_the_title_of_a_pajek_file(tmp_path):
    assert set(read(tmp_path, "csv", "*Network,a,1\na,b,-1\n")) == {"*Network", "a", "b"}


def test_gexf_positions_are_kept(tmp_path):
    text = GEXF.format('<edge source="a" target="b" weight="-1"/>')
    for name, x in (("a", 1), ("b", 3)):
        text = text.replace(f'id="{name}"/>', f'id="{name}"><position x="{x}" y="2"/></node>')
    positions = dict(read(tmp_path, "gexf", text).nodes(data="pos"))
    assert np.array([positions["a"], positions["b"]]).tolist() == [[1, 2], [3, 2]]


@pytest.mark.filterwarnings("error")
def test_a_symmetric_pajek_matrix_repeats_no_link(tmp_path):
    path = tmp_path / "triangle.net"
    path.write_text("*Vertices 3\n*Matrix\n0 1 -1\n1 0 1\n-1 1 0\n")
    assert sorted(sign for *_, sign in triadyn.read_graph(path).edges(data="sign")) == [-1, 1, 1]
