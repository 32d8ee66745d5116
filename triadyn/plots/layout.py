"""Where nodes and links lie in the plane."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice

LABELLED_NODES = 60  # with more, labels would hide the links


def site_positions(lattice: Lattice, sites: Array) -> Array:
    return np.stack(lattice.drawn_at(sites), axis=-1).astype(float)


def unwrapped(lattice: Lattice, paths: Array) -> Array:
    """Paths of sites as points. One that crosses a seam sticks out instead of jumping back."""
    points = site_positions(lattice, paths)
    if lattice.boundary != "open":
        steps = _steps(lattice, paths[..., :-1], paths[..., 1:])
        points[..., 1:, :] = points[..., :1, :] + np.cumsum(steps, axis=-2)
    return points


def _steps(lattice: Lattice, tails: Array, heads: Array) -> Array:
    """Each link as a vector, told by its shape: on a tiny torus both ways round are short."""
    steps, at = np.zeros((*tails.shape, 2)), lattice.coordinates(tails)
    for shape in lattice.link_shapes:
        for tail, head in (shape, shape[::-1]):
            offset = np.subtract(head, tail).tolist()
            fits = lattice.site(*(a + step for a, step in zip(at, offset, strict=False))) == heads
            if lattice.cell.sites > 1:
                fits &= at[2] == tail[2]
            steps[fits] = lattice.position(*offset)
    return steps


def positions(graph: nx.Graph) -> dict[Hashable, Array]:
    """The nodes' own ``pos``, or a layout that is the same every time."""
    given = dict(graph.nodes(data="pos"))
    if all(np.shape(pos) == (2,) for pos in given.values()):
        return {node: np.array(pos, dtype=float) for node, pos in given.items()}
    if len(graph) <= 12 or nx.density(graph) > 0.4:
        return dict(nx.circular_layout(graph))
    return _spring_layout(graph)


def _spring_layout(graph: nx.Graph) -> dict[Hashable, Array]:
    """Small loose parts go in a ring around the rest, or they would drift off and squeeze it."""
    parts = list(nx.connected_components(graph))
    loose = [part for part in parts if len(part) < 4] if max(map(len, parts)) >= 4 else []
    order = {node: i for i, node in enumerate(graph)}  # a set's own order may vary
    ring = [node for part in loose for node in sorted(part, key=order.__getitem__)]
    inner = graph.copy()
    inner.remove_nodes_from(ring)
    springs = nx.spring_layout(inner, weight=None, seed=0)
    # Springs crowd the middle, so it is magnified.
    place = {node: at / (np.hypot(*at) + 0.4) for node, at in springs.items()}
    radius = 1.1 * max(np.hypot(*point) for point in place.values())
    for i, node in enumerate(ring):
        angle = i * min(2 * np.pi / len(ring), 0.25)
        place[node] = radius * np.array([np.cos(angle), np.sin(angle)])
    return {node: place[node] for node in graph}
