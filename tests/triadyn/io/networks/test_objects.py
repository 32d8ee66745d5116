import subprocess
import sys

import igraph as ig
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import triadyn
from tests.support import ROOT, signs
from tests.triadyn.io.networks.sample import (
    CASES,
    LINKS,
    MATRIX,
    NAMED,
    NODES,
    as_graph,
    is_sample,
    outcome,
)
from triadyn.io.networks.network import as_network

ADJACENCY = pd.DataFrame(MATRIX, NODES, NODES)
EDGES = pd.DataFrame(NAMED, columns=["source", "target", "sign"])
FORMS = {
    "array": MATRIX,
    "upper triangle with NaN": np.where(np.triu(MATRIX), MATRIX, np.nan),
    "masked": np.ma.masked_equal(np.where(MATRIX, MATRIX, 9), 9),
    "nested lists": MATRIX.tolist(),
    "sparse array": sparse.csr_array(MATRIX),
    "sparse matrix with stored zeros": sparse.coo_matrix((MATRIX.ravel(), np.divmod(range(16), 4))),
    "array of links": np.array(LINKS, float),
    "records": EDGES.to_records(index=False),
    "triples": NAMED,
    "iterator": iter(LINKS),
    "triples with words": [(u, v, "ally" if s > 0 else "foe") for u, v, s in NAMED],
    "edge view": as_graph().edges(data=True),
    "dictionaries": EDGES.to_dict("records"),
    "edge frame": EDGES,
    "frame without names": pd.DataFrame(LINKS),
    "frame of other types": EDGES.astype({"source": "category", "sign": "Int8"}),
    "frame with a column of lists": EDGES.assign(date=[[1999]] * 5),
    "dictionaries with lists": EDGES.assign(date=[[1999]] * 5).to_dict("records"),
    "array of text": np.array(NAMED),
    "grouped frame": EDGES.groupby(["source", "target"]).sum(),
    "filtered frame": EDGES.set_axis([9, 7, 5, 3, 1]),
    "adjacency frame": ADJACENCY,
    "adjacency frame, columns reversed": ADJACENCY.iloc[:, ::-1],
    "adjacency frame, labels in a column": ADJACENCY.reset_index(),
    "adjacency frame, labels above": ADJACENCY.reset_index(drop=True),
    "adjacency frame, no labels": pd.DataFrame(MATRIX),
    "networkx, value": as_graph("value", 2, -0.5),
    "networkx, words": as_graph("relation", "friend", "Enemy"),
    "networkx, any name": as_graph("mood", np.int8(1), np.int8(-1)),
    "igraph": ig.Graph.TupleList(NAMED, edge_attrs="polarity"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_network(form):
    network, messages = outcome(as_network, FORMS[form])
    assert not messages
    assert is_sample(network.graph())


@pytest.mark.parametrize("thing", [MATRIX, sparse.csr_array(MATRIX), EDGES, ADJACENCY, NAMED])
def test_the_public_functions_take_them(thing, tmp_path):
    assert triadyn.inspect(thing).negative == 2
    assert list(triadyn.census(thing, 3)) == [0, 1, 1, 0]
    assert triadyn.exact(thing, p=0.3).time == pytest.approx(triadyn.exact(as_graph(), p=0.3).time)
    triadyn.write_graph(thing, tmp_path / "g.csv")
    assert is_sample(triadyn.read_graph(tmp_path / "g.csv"))


@pytest.mark.parametrize(
    ("thing", "cause"),
    [
        (MATRIX[:3], "square, and this is 3 by 4"),
        (np.zeros((2, 3, 3)), "2 by 3 by 3"),
        (MATRIX * 1j, "complex"),
        (np.where(MATRIX < 0, np.inf, MATRIX), "the sign 'inf' of the link 0 - 2"),
        (np.array([[0, 1, 1], [1, 2, -1], [0, 2, 1]]), "`format=edges`"),
        (ADJACENCY.set_axis(list("wxyz"), axis=1), "labels above and beside"),
        (ADJACENCY.iloc[:, :3], "labels above and beside"),
        (ADJACENCY.rename(index={"dill": "ash"}, columns={"dill": "ash"}), "two nodes are called"),
        (EDGES.assign(sign=[1, None, 1, 1, -1]), "ash - cedar has no sign.*`missing=drop`"),
        (EDGES.assign(target=[*"abcd", None]), "row 5: a link needs two nodes"),
        (EDGES[:0], "no links"),
        ([(1, 2, 1), (2, 3)], "item 1 has 2 parts"),
        ([], "no links"),
        (nx.Graph([(0, 1, {"sign": 1}), (1, 2)]), "link 1 - 2 has no sign"),
        (nx.Graph([(0, 1, {"sign": 1}), (1, 2, {"sign": np.nan})]), "link 1 - 2 has no sign"),
        (as_graph("sign", True, False), "name the negative values with `hostile`"),
    ],
)
def test_refusals(thing, cause):
    with pytest.raises(ValueError, match=cause):
        as_network(thing)


@pytest.mark.parametrize("thing", [3, None, {"a": "b"}, [1, 2, 3]])
def test_what_is_no_network(thing):
    with pytest.raises(TypeError, match="expected"):
        as_network(thing)


def test_a_graph_with_several_layers_is_read_with_a_warning():
    graph = as_graph()
    nx.set_edge_attributes(graph, {link: "ash" in link for link in graph.edges}, "layer")
    network, messages = outcome(as_network, graph)
    assert is_sample(network.graph())
    assert "'layer' names 2 layers" in messages


def test_labels_stay_the_callers():
    links = [((0, 0), -1, 1), (-1, "7", -1), ("7", (0, 0), 1)]
    assert list(as_network(links).labels) == [(0, 0), -1, "7"]


@pytest.mark.parametrize(
    ("graph", "options"),
    [(as_graph("dx", 3, -2), {"sign": "dx"}), (as_graph("war", False, True), {"hostile": True})],
)
def test_a_graph_is_not_left_without_signs_in_silence(graph, options):
    network, messages = outcome(as_network, graph)
    assert network.is_negative is None
    assert messages.count("give sign=") == 1
    assert is_sample(as_network(graph, **options).graph())
    assert not outcome(as_network, graph, sign="none")[1]


def test_attributes_are_kept_and_the_graph_is_not_changed():
    graph = nx.Graph([("a", "b", {"weight": -2, "since": 1990})], name="g")
    graph.nodes["a"]["age"] = 3
    copy = as_network(graph).graph()
    assert list(copy.edges(data=True)) == [("a", "b", {"weight": -2, "since": 1990, "sign": -1})]
    assert (copy.graph, copy.nodes["a"]) == ({"name": "g"}, {"age": 3})
    assert "sign" not in graph["a"]["b"]
    assert signs(as_network(as_network(graph, sign="none").graph()).graph()) == {
        frozenset("ab"): None
    }


def test_a_small_edge_list_loads_no_heavy_library():
    code = (
        "import sys; from triadyn.io.networks.network import as_network;"
        f"as_network({str(CASES / 'signs_as_words.csv')!r});"
        "print(*{'pandas', 'pyarrow', 'networkx', 'igraph', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b""
