"""Where nodes and links lie in the plane."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from refimpl.lattices import Lattice
from refimpl.record import Array

LABELLED_NODES = 60  # with more, labels would hide the links


def site_positions(lattice: Lattice, sites: Array) -> Array:
    return np.stack(lattice.drawn_at(sites), axis=-1).astype(float)


def unwrapped(lattice: Lattice, paths: Array) -> Array:
    """Paths of sites as points. One that crosses a seam sticks out instead of jumping back."""
    x, y, z = (np.diff(axis, axis=-1).astype(float) for axis in lattice.coordinates(paths))
    if lattice.boundary != "open":
        laps = np.round(y / lattice.height)
        x, y = x + laps * lattice.twist, y - laps * lattice.height
        x -= np.round(x / lattice.width) * lattice.width
        z -= np.round(z / lattice.depth) * lattice.depth
    points = site_positions(lattice, paths)
    steps = np.stack(lattice.position(x, y, z), axis=-1)
    points[..., 1:, :] = points[..., :1, :] + np.cumsum(steps, axis=-2)
    return points


def positions(graph: nx.Graph) -> dict[Hashable, Array]:
    """The nodes' own ``pos``, or a layout that is the same every time."""
    given = dict(graph.nodes(data="pos"))
    if all(np.shape(pos) == (2,) for pos in given.values()):
        return {node: np.array(pos, dtype=float) for node, pos in given.items()}
    if len(graph) <= 12 or nx.density(graph) > 0.4:
        return dict(nx.circular_layout(graph))
    return dict(nx.spring_layout(graph, weight=None, seed=0))
