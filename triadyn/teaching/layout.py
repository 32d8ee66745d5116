"""Where the animation and the page draw the nodes, links and cycles of a small graph.

A node is drawn as a *point*, a link as a *segment* between two points, and a cycle as a *polygon*.
To lie flat, a torus is cut open along its *seams*. The nodes and links on a seam are drawn on both
sides of the picture, so that every face is whole. A node may therefore have several points, and a
link several segments.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice, lattice_of
from triadyn.plots.layout import LABELLED_NODES, positions, site_positions, unwrapped
from triadyn.teaching.initial_state import InitialState

# The *coverage* is the total area of the polygons, divided by that of the picture.
_MAX_COVERAGE = 1.2  # with more, the polygons are shrunk
_SHRUNK_COVERAGE = 0.07  # to this, at which they seldom overlap


@dataclass(frozen=True)
class Layout:
    """The points, segments and polygons of a graph. A point's number is its place in `points`."""

    points: list[tuple[float, float]]  # first one for each node, in order, and then the copies
    node_at: list[int]  # for each point, the number of its node
    segments: list[tuple[int, int, int]]  # the number of a link, and those of two points
    polygons: list[list[int]]  # for each cycle, the points at its corners
    labels: list[str]  # for each node
    spacing: float  # the typical distance between nodes, by which symbols are scaled

    @property
    def shows_labels(self) -> bool:
        """Whether the nodes are few enough to be labelled."""
        return len(self.labels) <= LABELLED_NODES

    @property
    def polygon_scale(self) -> float:
        """The factor by which each polygon is shrunk toward its centre, or 1 if it is not.

        Cycles that overlap, as on a complete graph, would merge into one blot at their full size.
        """
        if not self.polygons:
            return 1.0
        points = np.array(self.points)
        x, y = np.moveaxis(points[self.polygons], -1, 0)
        cross_products = x * np.roll(y, 1, axis=1) - y * np.roll(x, 1, axis=1)
        areas = np.abs(cross_products.sum(axis=1)) / 2  # the shoelace formula
        picture_area = max(np.ptp(points, axis=0).prod(), 1e-9)  # all points may lie on a line
        coverage = areas.sum() / picture_area
        if coverage <= _MAX_COVERAGE:
            return 1.0
        return round(float(np.sqrt(_SHRUNK_COVERAGE / coverage)), 4)


def layout_of(initial: InitialState) -> Layout:
    """Lay out a lattice by its geometry, and any other graph as `plots.layout.positions` does."""
    labels = list(initial.topology.labels)
    node_number = {label: number for number, label in enumerate(labels)}
    point_number: dict[tuple[int, float, float], int] = {}
    segments = set[tuple[int, int, int]]()

    def points_along(path: Sequence[Hashable], places: Array) -> list[int]:
        """Return the points that show these nodes at these places, and add those that are new."""
        return [
            point_number.setdefault(
                (node_number[label], round(x, 3), round(y, 3)), len(point_number)
            )
            for label, (x, y) in zip(path, places.tolist(), strict=True)
        ]

    def add_segment(link: Sequence[Hashable], places: Array) -> None:
        first, second = sorted(points_along(link, places))
        segments.add((initial.number_of(link), first, second))

    # `places_of` gives the coordinates of the nodes along a path, which never jumps across a seam.
    faces: dict[tuple[Hashable, ...], Array] = {}
    if found := lattice_of(initial.graph):
        lattice, label_at = found
        site_of = {label: site for site, label in enumerate(label_at)}
        spacing = 1.0
        for sites, corners in _faces(lattice):
            faces[tuple(label_at[site] for site in sites)] = corners

        def places_of(path: Sequence[Hashable]) -> Array:
            return unwrapped(lattice, np.array([site_of[label] for label in path]))
    else:
        position = positions(initial.graph)
        extent = float(np.ptp(list(position.values()), axis=0).max()) or 1.0
        spacing = 1 / max(len(labels) ** 0.5, 4)  # as on a square grid, of at least 4 by 4 nodes

        def places_of(path: Sequence[Hashable]) -> Array:
            return np.array([position[label] for label in path]) / extent

    for label in labels:
        points_along([label], places_of([label]))

    for face, corners in faces.items():
        for i, j in pairwise([*range(len(face)), 0]):
            if initial.graph.has_edge(face[i], face[j]):  # dilution may have removed it
                add_segment((face[i], face[j]), corners[[i, j]])

    # Draw the links that no face has drawn. Also tie in any point that the faces have left loose,
    # as they do at the corner of a honeycomb.
    drawn_links = {link for link, _, _ in segments}
    joined_points = {point for _, *ends in segments for point in ends}
    for link, (u, v) in enumerate(initial.links):
        if link not in drawn_links or node_number[u] not in joined_points:
            add_segment((u, v), places_of((u, v)))

    polygons = [
        points_along(cycle, faces[cycle] if cycle in faces else places_of(cycle))
        for cycle in initial.cycles
    ]
    return Layout(
        points=[(x, y) for _, x, y in point_number],
        node_at=[node for node, _, _ in point_number],
        segments=sorted(segments),
        polygons=polygons,
        labels=[str(label) for label in labels],
        spacing=round(spacing, 4),
    )


def _faces(lattice: Lattice) -> Iterator[tuple[list[int], Array]]:
    """Yield the sites of each face and their coordinates, beside the cell that owns the face."""
    for shape in lattice.face_shapes:
        offsets = np.array([lattice.position(*corner) for corner in shape])
        origin = (0,) * len(shape[0])  # tiled along with the corners, it gives the owning cell
        for cell, *sites in lattice.tile(((origin, *shape),)).tolist():
            yield sites, site_positions(lattice, np.array(cell)) + offsets
