"""Where nodes and links lie in the plane."""

from collections.abc import Hashable

import networkx as nx
import numpy as np

from refimpl.lattices import Torus
from refimpl.record import Array

LABELLED_NODES = 60  # with more, labels would hide the links


def site_positions(torus: Torus, sites: Array) -> Array:
    x, y = torus.position(sites % torus.width, sites // torus.width)
    return np.stack([x % torus.width, y], axis=-1).astype(float)


def unwrapped(torus: Torus, paths: Array) -> Array:
    """Paths of sites as points. One that crosses a seam sticks out instead of jumping back."""
    points = site_positions(torus, paths)
    steps = np.diff(points, axis=-2)
    for period in np.array([torus.position(-torus.twist, torus.height), (torus.width, 0)], float):
        axis = 1 if period[1] else 0
        steps -= np.round(steps[..., axis] / period[axis])[..., None] * period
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
