"""The drawing of a small graph, shared by the animation and the page."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import Lattice, lattice_of
from triadyn.plots.layout import LABELLED_NODES, positions, site_positions, unwrapped
from triadyn.teaching.initial_state import Stage

_ROOM = 1.2  # how many times over the cycles may cover the picture before they are drawn small


@dataclass(frozen=True)
class Scene:
    """On a torus the nodes and links along a seam appear on both sides, so every face is whole."""

    points: list[tuple[float, float]]  # first one for each node, in order; then the copies
    node_at: list[int]  # of each point
    segments: list[tuple[int, int, int]]  # a link's number, and two points
    polygons: list[list[int]]  # the points around each cycle
    labels: list[str]
    unit: float  # a length that symbols can be scaled by

    @property
    def labelled(self) -> bool:
        return len(self.labels) <= LABELLED_NODES


def scene_of(stage: Stage) -> Scene:
    labels = list(stage.topology.labels)
    node = {label: i for i, label in enumerate(labels)}
    number: dict[tuple[int, float, float], int] = {}

    def point(label: Hashable, x: float, y: float) -> int:
        return number.setdefault((node[label], round(x, 3), round(y, 3)), len(number))

    def points(path: Sequence[Hashable], places: Array) -> list[int]:
        return [point(label, *xy) for label, xy in zip(path, places.tolist(), strict=True)]

    faces: dict[tuple[Hashable, ...], Array] = {}
    if found := lattice_of(stage.start):
        lattice, label_at = found
        site, unit = {label: i for i, label in enumerate(label_at)}, 1.0
        faces = {tuple(label_at[i] for i in face): xy for face, xy in _faces(lattice)}

        def places(path: Sequence[Hashable]) -> Array:
            return unwrapped(lattice, np.array([site[label] for label in path]))
    else:
        place = positions(stage.start)
        extent = float(np.ptp(list(place.values()), axis=0).max()) or 1.0
        unit = max(len(labels) ** 0.5, 4) ** -1

        def places(path: Sequence[Hashable]) -> Array:
            return np.array([place[label] for label in path]) / extent

    for label in labels:
        points([label], places([label]))
    segments = set[tuple[int, int, int]]()

    def join(path: Sequence[Hashable], corners: Array) -> None:
        for (u, a), (v, b) in pairwise(zip(path, corners.tolist(), strict=True)):
            if (link := stage.number.get(frozenset((u, v)))) is not None:
                first, second = sorted((point(u, *a), point(v, *b)))
                segments.add((link, first, second))

    for face, corners in faces.items():
        join((*face, face[0]), np.vstack([corners, corners[:1]]))
    drawn, reached = {link for link, _, _ in segments}, {i for _, *ends in segments for i in ends}
    for link, (u, v) in enumerate(stage.links):
        if link not in drawn or node[u] not in reached:  # no face has a honeycomb's corner
            join((u, v), places((u, v)))
    polygons = [points(c, faces[c] if c in faces else places(c)) for c in stage.cycles]
    return Scene(
        [(x, y) for _, x, y in number],
        [i for i, _, _ in number],
        sorted(segments),
        polygons,
        [str(label) for label in labels],
        round(unit, 4),
    )


def shrinkage(scene: Scene) -> float:
    """Cycles that overlap would merge into one blot, so each is drawn small, at its centre."""
    if not scene.polygons:
        return 1.0
    points = np.array(scene.points)
    x, y = np.moveaxis(points[scene.polygons], -1, 0)
    area = np.abs((x * np.roll(y, 1, axis=1) - y * np.roll(x, 1, axis=1)).sum(axis=1)).sum() / 2
    cover = area / max(np.ptp(points, axis=0).prod(), 1e-9)
    return 1.0 if cover <= _ROOM else round(float(np.sqrt(0.07 / cover)), 4)


def _faces(lattice: Lattice) -> Iterator[tuple[list[int], Array]]:
    """The sites and the corners of each face, drawn from the cell that owns it."""
    for shape in lattice.face_shapes:
        offsets = np.array([lattice.position(*corner) for corner in shape])
        origin = (0,) * len(shape[0])
        for cell, *sites in lattice.tile(((origin, *shape),)).tolist():
            yield sites, site_positions(lattice, np.array(cell)) + offsets
