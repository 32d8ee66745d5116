"""Where the picture of two factions puts the nodes."""

from collections.abc import Callable

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import lattice_of
from triadyn.balance.factions import Split
from triadyn.plots.layout import LABELLED_NODES, site_positions, unwrapped

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_GAP_PER_NODE = 1 / 8  # each gap between the factions on a circle, in places for nodes
_MAX_AREA_RATIO = 6  # of the two discs, so that a tiny faction is still spread out
_DISC_MARGIN = 1 / 5  # between each disc and the middle, relative to the larger radius


def lay_out(split: Split) -> tuple[Array, Callable[[Array], Array]]:
    """Return the nodes' points, between -1 and 1, and a function from link numbers to segments.

    A lattice keeps its sites, and a graph its attribute ``pos``. Otherwise the factions lie apart.
    """
    network = split.network
    found = lattice_of(network.graph()) if "lattice" in network.attributes else None
    if found:
        lattice, labels_by_site = found
        site_of = {label: site for site, label in enumerate(labels_by_site)}
        sites = np.array([site_of[label] for label in network.labels])
        points = site_positions(lattice, sites)
        segments = unwrapped(lattice, sites[network.ends])
        rescale = _rescaling(np.concatenate([points, segments.reshape(-1, 2)]))
        return rescale(points), lambda links: rescale(segments[links])

    given = [data.get("pos", ()) for data in network.node_data]
    if given and all(np.shape(pos) == (2,) for pos in given):
        points = np.array(given, float)
    elif len(split.sides) <= LABELLED_NODES:
        points = _on_circle(split.sides)
    else:
        points = _in_two_discs(split)
    if len(points):
        points = _rescaling(points)(points)
    return points, lambda links: points[network.ends[links]]


def _rescaling(points: Array) -> Callable[[Array], Array]:
    """Make the map that centres these points and fits them between -1 and 1, without distortion."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    half_extent = np.ptp(points, axis=0).max() / 2
    return lambda others: (others - centre) / (half_extent or 1)


def _on_circle(sides: Array) -> Array:
    """Put the nodes around a circle: the first faction on the left, and gaps between the two."""
    rank = np.argsort(np.argsort(sides, kind="stable"))
    middle_of_first = ((~sides).sum() - 1) / 2
    gap = max(1, _GAP_PER_NODE * len(sides)) if sides.any() else 0
    places = rank - middle_of_first + gap * sides
    circumference = max(len(sides) + 2 * gap, 1)
    angles = np.pi + 2 * np.pi * places / circumference
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def _in_two_discs(split: Split) -> Array:
    """Fill a disc with each faction, on a sunflower spiral from the highest degree outwards."""
    nodes = len(split.sides)
    degrees = np.bincount(split.network.ends.ravel(), minlength=nodes)
    sizes = np.bincount(split.sides, minlength=2)
    radii = np.sqrt(np.maximum(sizes, sizes.max() / _MAX_AREA_RATIO))
    points = np.zeros((nodes, 2))
    for side, radius in enumerate(radii):
        members = np.flatnonzero(split.sides == side)
        rank = np.arange(len(members))
        # The points are complex numbers here.
        spiral = radius * np.sqrt((rank + 0.5) / len(members)) * np.exp(1j * _GOLDEN_ANGLE * rank)
        shift = radius + _DISC_MARGIN * radii.max()
        spiral += shift if side else -shift
        by_degree = members[np.argsort(-degrees[members], kind="stable")]
        points[by_degree] = np.stack([spiral.real, spiral.imag], axis=1)
    return points
