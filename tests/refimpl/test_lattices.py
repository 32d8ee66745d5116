import math
from collections import Counter

import networkx as nx
import pytest

import triadyn
from refimpl.cycles import links_of
from refimpl.lattices import torus_of


@pytest.mark.parametrize("size", [4, 5, 8, 9])
@pytest.mark.parametrize(("build", "degree"), [(triadyn.triangular, 6), (triadyn.square, 4)])
def test_every_link_lies_in_two_faces_of_a_torus(build, degree, size):
    graph, nodes = build(size), size * (size - (degree == 6))
    faces = triadyn.k_cycles(graph)
    assert len(graph) == nodes
    assert {d for _, d in graph.degree} == {degree}
    assert nodes - len(graph.edges) + len(faces) == 0
    assert set(Counter(frozenset(link) for f in faces for link in links_of(f)).values()) == {2}


def test_the_triangular_torus_is_rectangular_with_links_of_length_one():
    graph, periods = triadyn.triangular(9), (9, 8 * math.sqrt(3) / 2)
    for u, v in graph.edges:
        steps = zip(graph.nodes[u]["pos"], graph.nodes[v]["pos"], periods, strict=True)
        assert math.hypot(
            *(math.remainder(a - b, period) for a, b, period in steps)
        ) == pytest.approx(1)


def test_a_lattice_uses_its_faces_even_when_renamed_or_diluted():
    graph = nx.relabel_nodes(triadyn.square(4), lambda node: f"n{node}")
    assert len(triadyn.k_cycles(graph, 4)) == 16
    assert len(triadyn.k_cycles(nx.Graph(graph.edges), 4)) == 24
    graph.remove_edge("n0", "n1")
    assert len(triadyn.k_cycles(graph)) == 14


def test_a_lattice_with_another_link_is_an_ordinary_graph():
    graph = triadyn.square(5)
    graph.add_edge(0, 6)
    assert torus_of(graph) is None
    assert len(triadyn.k_cycles(graph)) == 2
