"""Where nodes and links lie in the plane."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice

LABELLED_NODES = 60  # with more, labels would hide the links

# A graph that is this small or this dense is clearest on a circle.
_MAX_NODES_ON_CIRCLE = 12
_MAX_DENSITY_FOR_SPRINGS = 0.4

_MIN_NODES_FOR_SPRINGS = 4  # a smaller connected component goes on a ring around the rest
_MAGNIFIED_RADIUS = 0.4  # a spring layout has a radius of about 1, and is magnified within this
_RING_RADIUS = 1.1  # relative to the farthest node inside
_MAX_RING_STEP = 0.25  # the angle between neighbours on the ring, in radians


def site_positions(lattice: Lattice, sites: Array) -> Array:
    """Return the point of each site, with x and y along a new last axis."""
    return np.stack(lattice.drawn_at(sites), axis=-1).astype(float)


def unwrapped(lattice: Lattice, paths: Array) -> Array:
    """Turn paths of sites, which run along the last axis, into paths of points.

    A path that crosses a periodic boundary sticks out of the picture instead of jumping across it.
    """
    points = site_positions(lattice, paths)
    if lattice.boundary != "open":
        vectors = _link_vectors(lattice, paths[..., :-1], paths[..., 1:])
        points[..., 1:, :] = points[..., :1, :] + np.cumsum(vectors, axis=-2)
    return points


def _link_vectors(lattice: Lattice, tails: Array, heads: Array) -> Array:
    """Return the vector of each link, from its site in `tails` to its site in `heads`.

    Each kind of link in the unit cell is tried in both directions, to see which leads from the tail
    to the head. The shortest vector would not do: on a tiny torus, both ways round are short.
    """
    vectors = np.zeros((*tails.shape, 2))
    coordinates = lattice.coordinates(tails)
    for shape in lattice.link_shapes:
        for tail, head in (shape, shape[::-1]):
            offset = np.subtract(head, tail).tolist()
            reached = lattice.site(*(x + dx for x, dx in zip(coordinates, offset, strict=False)))
            matches = reached == heads
            if lattice.cell.sites > 1:  # then the third coordinate is the site within its cell
                matches &= coordinates[2] == tail[2]
            vectors[matches] = lattice.position(*offset)
    return vectors


def positions(graph: nx.Graph) -> dict[Hashable, Array]:
    """Return the nodes' own attribute ``pos``, or else a layout that is the same every time."""
    given = dict(graph.nodes(data="pos"))
    if all(np.shape(pos) == (2,) for pos in given.values()):
        return {node: np.array(pos, dtype=float) for node, pos in given.items()}
    if len(graph) <= _MAX_NODES_ON_CIRCLE or nx.density(graph) > _MAX_DENSITY_FOR_SPRINGS:
        return dict(nx.circular_layout(graph))
    return _spring_layout(graph)


def _spring_layout(graph: nx.Graph) -> dict[Hashable, Array]:
    """Lay out the graph with springs (Fruchterman-Reingold), and its tiny components on a ring.

    Left to the springs, those components would drift away and squeeze the rest into a corner.
    """
    components = list(nx.connected_components(graph))
    tiny = [nodes for nodes in components if len(nodes) < _MIN_NODES_FOR_SPRINGS]
    if len(tiny) == len(components):
        tiny = []  # there is nothing to put a ring around
    order = {node: i for i, node in enumerate(graph)}  # a set's own order may vary
    ring = [node for nodes in tiny for node in sorted(nodes, key=order.__getitem__)]
    inner = graph.copy()
    inner.remove_nodes_from(ring)
    springs = nx.spring_layout(inner, weight=None, seed=0)
    # Springs crowd the middle, so it is magnified.
    points = {node: xy / (np.hypot(*xy) + _MAGNIFIED_RADIUS) for node, xy in springs.items()}
    radius = _RING_RADIUS * max(np.hypot(*xy) for xy in points.values())
    for i, node in enumerate(ring):
        angle = i * min(2 * np.pi / len(ring), _MAX_RING_STEP)
        points[node] = radius * np.array([np.cos(angle), np.sin(angle)])
    return {node: points[node] for node in graph}
