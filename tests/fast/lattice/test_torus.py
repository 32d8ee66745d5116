import numpy as np
import pytest

import triadyn
from fast.lattice import masses as geometry
from fast.lattice import torus as arrays
from refimpl.cycles import links_of
from refimpl.graphs import lattice_graph
from refimpl.lattices import Torus
from triadyn.plots.layout import site_positions

TORI = [
    Torus.named("square", 3),
    *(Torus.named(kind, n) for kind in ("triangular", "square") for n in (4, 5, 12, 13)),
]


@pytest.fixture(params=TORI, ids=lambda torus: f"{torus.kind}{torus.width}")
def torus(request):
    return request.param


def test_the_same_graph_as_the_reference_face_by_face(torus):
    graph, ends = lattice_graph(torus), arrays.link_ends(torus)
    assert sorted(map(sorted, ends.tolist())) == sorted(map(sorted, graph.edges))
    for links, face in zip(arrays.face_links(torus), triadyn.k_cycles(graph), strict=True):
        assert set(map(frozenset, ends[links].tolist())) == set(map(frozenset, links_of(face)))


def test_the_ends_of_the_negative_links(torus):
    is_negative = np.random.default_rng(1).random(torus.links) < 0.5
    found = arrays.negative_ends(is_negative, torus.width, torus.height, torus.twist)
    assert (found == arrays.link_ends(torus)[is_negative]).all()


def test_boxes_everywhere_hold_the_negative_share_of_their_links(torus):
    is_negative, r = np.random.default_rng(1).random(torus.links) < 0.3, geometry.radii(torus)
    links = 3 * r * (r + 1) / 2 if torus.k == 3 else 2 * r * (r + 1)
    masses = geometry.box_mass(torus, is_negative, np.arange(torus.sites))
    assert masses / torus.sites == pytest.approx(is_negative.mean() * links)


def test_disc_masses_against_plain_distances(torus):
    graph = triadyn.random_signs(lattice_graph(torus), positive=0.55, rng=3)
    ends = arrays.link_ends(torus).tolist()
    is_negative = np.array([graph[u][v]["sign"] < 0 for u, v in ends])
    largest = set(map(frozenset, triadyn.clusters(graph)[0]))
    members = np.flatnonzero([frozenset(link) in largest for link in ends])
    sites, directions = np.divmod(members, len(torus.link_shapes))
    middles = (
        site_positions(torus, sites)
        + np.transpose(torus.position(*np.mean(torus.link_shapes, axis=1).T))[directions]
    )
    periods = np.array([(torus.width, 0), torus.position(-torus.twist, torus.height)])
    images = np.concatenate(
        [middles + np.array((i, j)) @ periods for i in (-1, 0, 1) for j in (-1, 0, 1)]
    )
    distances = np.linalg.norm(middles[:, None] - images, axis=-1)
    expected = [(distances <= r + 1e-9).sum() for r in geometry.radii(torus)]
    picks = (np.arange(len(members)) + 0.5) / len(members)
    assert geometry.cluster_mass(torus, is_negative, picks).tolist() == expected
