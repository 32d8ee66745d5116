"""Tiny files are the most ambiguous. Each is read right, or refused with the option that helps."""

import re
from itertools import combinations

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import triadyn
from tests.support import signs
from tests.triadyn.io.networks.sample import outcome

namings = st.sampled_from(
    [[0, 1, 2, 3, 4, 5], [1, 2, 3, 4, 5, 6], list("abcdef"), ["NA", "u", "v", "to", "x", "y"]]
)
separators = st.sampled_from([",", " ", "\t", ";"])


@st.composite
def networks(draw):
    nodes = draw(namings)[: draw(st.integers(3, 6))]
    pairs = draw(st.lists(st.sampled_from(list(combinations(nodes, 2))), min_size=2, unique=True))
    links = [(*draw(st.permutations(pair)), draw(st.sampled_from([1, -1, 2]))) for pair in pairs]
    return nodes, [(*links[0][:2], -1), *links[1:]]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("files") / "network"

    def read(rows, separator, format):
        path.write_text("\n".join(separator.join(map(str, row)) for row in rows))
        graph, messages = outcome(triadyn.read_graph, path)
        if format == "edges" and re.search("could count the nodes|is read as a header", messages):
            assert "header=False" in messages
            graph = triadyn.read_graph(path, header=False)
        elif graph is None:
            assert 'format="edges" or format="matrix"' in messages
            graph = triadyn.read_graph(path, format=format)
        return signs(graph)

    return read


@settings(max_examples=300)
@given(
    networks(),
    separators,
    st.sampled_from([[], ["source", "target"], ["one", "other"]]),
    st.integers(2, 4),
)
@example(([], [("NA", "u", 1), ("u", "v", 1), ("to", "NA", 1), ("NA", "x", 1)]), ",", [], 2)
@example(([], [(3, 4, 1), (1, 2, 1), (1, 3, 1), (1, 5, 1)]), ",", [], 2)
@example(([], [("u", "v", 1), ("NA", "to", 1)]), ",", [], 2)
@example(([], [("x", "v", 1), ("v", "to", 1), ("v", "NA", 1), ("to", "NA", 1)]), ",", [], 2)
def test_edge_lists(read, network, separator, names, width):
    _, links = network
    # Two unknown names above unsigned links are a link like any other.
    names = [] if width == 2 and names[:1] == ["one"] else names
    rows = [[*link, 1999][:width] for link in links]
    if names:
        rows.insert(0, [*names, "sign", "time"][:width])
    expected = {frozenset((u, v)): None if width == 2 else 1 if w > 0 else -1 for u, v, w in links}
    assert read(rows, separator, "edges") == expected


@settings(max_examples=300)
@given(networks(), separators, st.booleans(), st.booleans(), st.booleans())
@example(([0, 1, 2], [(1, 2, -1), (0, 1, 1), (0, 2, 2)]), ",", True, False, True)
def test_matrices(read, network, separator, above, beside, symmetric):
    nodes, links = network
    weight = {(u, v): w for u, v, w in links} | {(v, u): w for u, v, w in links if symmetric}
    rows = [[weight.get((u, v), 0) for v in nodes] for u in nodes]
    if beside:
        rows = [[u, *row] for u, row in zip(nodes, rows, strict=True)]
    if above:
        rows.insert(0, ["", *nodes] if beside else nodes)
    name = {node: node if above or beside else i for i, node in enumerate(nodes)}
    expected = {frozenset((name[u], name[v])): 1 if w > 0 else -1 for u, v, w in links}
    assert read(rows, separator, "matrix") == expected
