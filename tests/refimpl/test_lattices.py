import math
from collections import Counter

import igraph as ig
import networkx as nx
import pytest

import triadyn
from refimpl.cycles import links_of
from refimpl.lattices import lattice_of
from triadyn.plots.layout import unwrapped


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
    assert lattice_of(graph) is None
    assert len(triadyn.k_cycles(graph)) == 2


@pytest.mark.parametrize(
    ("name", "boundary", "other"),
    [
        ("square", "open", nx.grid_2d_graph(5, 5)),
        ("square", "periodic", nx.grid_2d_graph(5, 5, periodic=True)),
        ("cubic", "open", nx.grid_graph([5, 5, 5])),
        ("cubic", "periodic", nx.grid_graph([5, 5, 5], periodic=True)),
    ],
)
def test_the_grids_are_those_of_networkx(name, boundary, other):
    graph = getattr(triadyn, name)(5, boundary=boundary)
    assert ig.Graph.from_networkx(graph).isomorphic(ig.Graph.from_networkx(other))


@pytest.mark.parametrize("boundary", ["periodic", "open"])
@pytest.mark.parametrize(
    ("name", "sites", "faces", "open_faces", "length"),
    [
        ("triangular", 49, 98, 72, 1),
        ("square", 49, 49, 36, 1),
        ("honeycomb", 98, 49, 36, 3**-0.5),
        ("cubic", 343, 1029, 756, None),
    ],
)
def test_the_faces_of_a_large_lattice_are_all_its_shortest_cycles(
    name, sites, faces, open_faces, length, boundary
):
    graph = getattr(triadyn, name)(7, boundary=boundary)
    lattice, found = lattice_of(graph)[0], triadyn.k_cycles(graph)
    assert (len(graph), len(found)) == (sites, open_faces if boundary == "open" else faces)
    assert (lattice.links, lattice.faces) == (len(graph.edges), len(found))
    searched = triadyn.k_cycles(nx.Graph(graph.edges), lattice.k)
    assert set(map(frozenset, found)) == set(map(frozenset, searched))
    if length:
        drawn = unwrapped(lattice, lattice.tile(lattice.link_shapes))
        assert [math.dist(*ends) for ends in drawn] == pytest.approx([length] * lattice.links)
