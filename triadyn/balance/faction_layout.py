"""Where the picture of two factions puts the nodes."""

from collections.abc import Callable

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import lattice_of
from triadyn.balance.factions import Split
from triadyn.plots.layout import LABELLED_NODES, site_positions, unwrapped

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def placed(split: Split) -> tuple[Array, Callable[[Array], Array]]:
    """Points from -1 to 1, and a function from links to their segments.

    A lattice keeps its sites and a graph its ``pos``. Otherwise the factions lie apart.
    """
    network = split.network
    given = [data.get("pos", ()) for data in network.node_data]
    if found := "lattice" in network.attributes and lattice_of(network.graph()):
        lattice, site_of = found[0], {label: site for site, label in enumerate(found[1])}
        sites = np.array([site_of[label] for label in network.labels])
        points = site_positions(lattice, sites)
        segments = unwrapped(lattice, sites[network.ends])
        fit = _fitting(np.concatenate([points, segments.reshape(-1, 2)]))
        return fit(points), lambda links: fit(segments[links])
    if given and all(np.shape(pos) == (2,) for pos in given):
        points = np.array(given, float)
    else:
        degrees = np.bincount(network.ends.ravel(), minlength=len(split.sides))
        points = _arcs(split.sides) if len(degrees) <= LABELLED_NODES else _discs(split, degrees)
    points = _fitting(points)(points) if len(points) else points
    return points, lambda links: points[network.ends[links]]


def _fitting(points: Array) -> Callable[[Array], Array]:
    middle, half = (points.min(axis=0) + points.max(axis=0)) / 2, np.ptp(points, axis=0).max() / 2
    return lambda each: (each - middle) / (half or 1)


def _arcs(sides: Array) -> Array:
    """Around a circle, the first faction on the left, with gaps between the two."""
    places = np.argsort(np.argsort(sides, kind="stable")) - ((~sides).sum() - 1) / 2
    gap = max(1, len(sides) / 8) * sides.any()
    angles = np.pi + 2 * np.pi * (places + gap * sides) / (len(sides) + 2 * gap or 1)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def _discs(split: Split, degrees: Array) -> Array:
    """Each faction as a sunflower, with its best linked nodes in the middle."""
    points, sizes = np.zeros((len(degrees), 2)), np.bincount(split.sides, minlength=2)
    radii = np.sqrt(np.maximum(sizes, sizes.max() / 6))
    for side, radius in enumerate(radii):
        members = np.flatnonzero(split.sides == side)
        rank = np.arange(len(members))
        spiral = radius * np.sqrt((rank + 0.5) / len(members)) * np.exp(1j * _GOLDEN_ANGLE * rank)
        spiral += (2 * side - 1) * (radius + radii.max() / 5)
        by_degree = members[np.argsort(-degrees[members], kind="stable")]
        points[by_degree] = np.stack([spiral.real, spiral.imag], axis=1)
    return points
