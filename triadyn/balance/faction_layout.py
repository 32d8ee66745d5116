"""Where the picture of factions or camps puts the nodes."""

from collections.abc import Callable

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import lattice_of
from triadyn.io.networks.network import Network
from triadyn.plots.layout import LABELLED_NODES, site_positions, unwrapped

_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_GAPS_PER_NODE = 1 / 4  # all the gaps between the groups on a circle, in places for nodes
_MIN_AREA = 1 / 3  # of a disc, as a fraction of the largest over the number of discs
_DISC_SPACING = 1.2  # at 1, neighbouring discs could touch


def lay_out(network: Network, group_of: Array) -> tuple[Array, Callable[[Array], Array]]:
    """Return the nodes' points, between -1 and 1, and a function from link numbers to segments.

    A lattice keeps its sites, and a graph its attribute ``pos``. Otherwise the groups lie apart.
    `group_of` gives each node the number of its faction or camp, counted from 0 without gaps.
    """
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
    elif len(group_of) <= LABELLED_NODES:
        points = _on_circle(group_of)
    else:
        points = _in_discs(network, group_of)
    if len(points):
        points = _rescaling(points)(points)
    return points, lambda links: points[network.ends[links]]


def _rescaling(points: Array) -> Callable[[Array], Array]:
    """Make the map that centres these points and fits them between -1 and 1, without distortion."""
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    half_extent = np.ptp(points, axis=0).max() / 2
    return lambda others: (others - centre) / (half_extent or 1)


def _on_circle(group_of: Array) -> Array:
    """Put the nodes around a circle: the first group on the left, and gaps between the groups."""
    sizes = np.bincount(group_of, minlength=1)
    rank = np.argsort(np.argsort(group_of, kind="stable"))
    gap = max(1, _GAPS_PER_NODE * len(group_of) / len(sizes)) if len(sizes) > 1 else 0
    places = rank - (sizes[0] - 1) / 2 + gap * group_of
    circumference = max(len(group_of) + len(sizes) * gap, 1)
    angles = np.pi + 2 * np.pi * places / circumference
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


def _in_discs(network: Network, group_of: Array) -> Array:
    """Fill a disc with each group, on a sunflower spiral from the highest degree outwards.

    Each disc lies in its own sector around the origin, and the first lies on the left.
    """
    sizes = np.bincount(group_of)
    # A tiny group gets more than its due area, so that its nodes are still spread out.
    radii = np.sqrt(np.maximum(sizes, _MIN_AREA * sizes.max() / len(sizes)))
    half_angles = np.pi * radii / radii.sum()
    directions = np.pi + 2 * np.cumsum(half_angles) - half_angles - half_angles[0]
    distances = _DISC_SPACING * radii / np.sin(np.minimum(half_angles, np.pi / 2))
    centres = distances * np.exp(1j * directions)  # the points are complex numbers here

    degrees = np.bincount(network.ends.ravel(), minlength=len(group_of))
    nodes_before = np.cumsum(sizes) - sizes
    rank = np.argsort(np.lexsort((-degrees, group_of))) - nodes_before[group_of]
    spiral = np.sqrt((rank + 0.5) / sizes[group_of]) * np.exp(1j * _GOLDEN_ANGLE * rank)
    points = centres[group_of] + radii[group_of] * spiral
    return np.stack([points.real, points.imag], axis=1)
