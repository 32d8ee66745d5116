"""The geometry of the lattices: a cell, repeated in rows, with its edges joined or left open."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from refimpl.arrays import Array

if TYPE_CHECKING:
    import networkx as nx

Corners = tuple[tuple[int, ...], ...]  # offsets (x, y) or (x, y, z) from a cell

BOUNDARIES = ("staggered", "periodic", "open")


@dataclass(frozen=True)
class Cell:
    """Every cell owns one link of each of the `links` and one face of each of the `faces`."""

    links: tuple[Corners, ...]
    faces: tuple[Corners, ...]
    axes: tuple[tuple[float, float], ...]  # where a step in y, and one in z, leads in a drawing
    sites: int = 1  # with more, z tells them apart
    dimensions: int = 2


_ALONG, _UP, _HEIGHT = ((0, 0), (1, 0)), ((0, 0), (0, 1)), math.sqrt(3) / 2
_O, _X, _Y, _Z = (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)

CELLS = {
    "triangular": Cell(
        links=(_ALONG, _UP, ((1, 0), (0, 1))),
        faces=(((0, 0), (1, 0), (0, 1)), ((1, 0), (1, 1), (0, 1))),
        axes=((1 / 2, _HEIGHT), (0, 0)),
    ),
    "square": Cell(
        links=(_ALONG, _UP), faces=(((0, 0), (1, 0), (1, 1), (0, 1)),), axes=((0, 1), (0, 0))
    ),
    "honeycomb": Cell(
        links=((_O, _Z), (_Z, _X), (_Z, _Y)),
        faces=((_Z, _X, (1, 0, 1), (1, 1, 0), (0, 1, 1), _Y),),
        axes=((1 / 2, _HEIGHT), (1 / 2, _HEIGHT / 3)),
        sites=2,
    ),
    "cubic": Cell(
        links=((_O, _X), (_O, _Y), (_O, _Z)),
        faces=((_O, _X, (1, 1, 0), _Y), (_O, _X, (1, 0, 1), _Z), (_O, _Y, (0, 1, 1), _Z)),
        axes=((0, 1), (0.37, 0.23)),
        dimensions=3,
    ),
}


@dataclass(frozen=True)
class Lattice:
    """`depth` layers of `height` rows of `width` sites, numbered in that order.

    Crossing the last row shifts x by `twist`, which makes the torus of staggered rows rectangular.
    """

    kind: str
    boundary: str
    width: int
    height: int
    depth: int
    twist: int

    @staticmethod
    def named(kind: str, size: int, boundary: str | None = None) -> Any:
        """A `Torus` where that applies. Only the triangular lattice is staggered, by default."""
        cell, triangular = CELLS[kind], kind == "triangular"
        boundary = boundary or ("staggered" if triangular else "periodic")
        if boundary == "staggered" and not triangular:
            raise ValueError(f"a {kind} lattice has no staggered rows: give `boundary=periodic`")
        least = 2 if boundary == "open" or cell.sites > 1 else 4 if boundary == "staggered" else 3
        if size < least:
            flaw = "has no face" if boundary == "open" else "is not a simple graph"
            raise ValueError(
                f"`size` must be at least {least} (a smaller {kind} lattice {flaw}), not {size}"
            )
        height, twist = (size - 1, (size - 1) // 2) if boundary == "staggered" else (size, 0)
        depth = size if cell.dimensions == 3 else cell.sites
        shape = Torus if depth == 1 and boundary != "open" else Lattice
        return shape(kind, boundary, size, height, depth, twist)

    @property
    def cell(self) -> Cell:
        return CELLS[self.kind]

    @property
    def link_shapes(self) -> tuple[Corners, ...]:
        return self.cell.links

    @property
    def face_shapes(self) -> tuple[Corners, ...]:
        return self.cell.faces

    @property
    def k(self) -> int:
        return len(self.face_shapes[0])

    @property
    def extent(self) -> tuple[int, ...]:
        """The number of cells along each axis."""
        return (self.width, self.height, self.depth)[: self.cell.dimensions]

    @property
    def sites(self) -> int:
        return self.width * self.height * self.depth

    @property
    def links(self) -> int:
        return sum(math.prod(self._room_for(shape)) for shape in self.link_shapes)

    @property
    def faces(self) -> int:
        return sum(math.prod(self._room_for(shape)) for shape in self.face_shapes)

    def _room_for(self, shape: Corners) -> list[int]:
        """Along each axis, the cells that hold a copy: none may cross an open edge."""
        return [
            cells - (self.boundary == "open") * max(corner[axis] for corner in shape)
            for axis, cells in enumerate(self.extent)
        ]

    def site(self, x: Any, y: Any, z: Any = 0) -> Any:
        """The number of the site at (x, y, z), wrapped around. Takes arrays too."""
        row = z % self.depth * self.height + y % self.height
        return row * self.width + (x + y // self.height * self.twist) % self.width

    def coordinates(self, site: Any) -> tuple[Any, Any, Any]:
        return (
            site % self.width,
            site // self.width % self.height,
            site // self.width // self.height,
        )

    def position(self, x: Any, y: Any, z: Any = 0) -> tuple[Any, Any]:
        """Where (x, y, z) lies in the plane when cells are 1 apart, not wrapped."""
        (y_x, y_y), (z_x, z_y) = self.cell.axes
        return x + y * y_x + z * z_x, y * y_y + z * z_y

    def drawn_at(self, site: Any) -> tuple[Any, Any]:
        """Staggered rows are wrapped into their rectangle."""
        x, y = self.position(*self.coordinates(site))
        return (x % self.width if self.boundary == "staggered" else x), y

    def tile(self, shapes: tuple[Corners, ...]) -> Array:
        """The sites of every copy of the shapes, cell by cell."""
        cell = self.coordinates(np.arange(math.prod(self.extent), dtype=np.int32))
        corners = [
            self.site(*(at + step for at, step in zip(cell, corner, strict=False)))
            for shape in shapes
            for corner in shape
        ]
        copies = np.stack(corners, axis=1).reshape(-1, len(shapes[0]))
        if self.boundary != "open":
            return copies
        fits = [
            np.all([at < room for at, room in zip(cell, self._room_for(shape), strict=False)], 0)
            for shape in shapes
        ]
        return copies[np.transpose(fits).ravel()]


class Torus(Lattice):
    """A triangular or square lattice with its edges joined."""

    def loops(self) -> tuple[list[int], list[int]]:
        """The sites of two loops around the torus: along the first row, and across the rows."""
        along = [self.site(x, 0) for x in range(self.width)]
        across = [self.site(0, y) for y in range(self.height)]
        return along, across + list(range(self.twist, 0, -1))


def lattice_of(graph: "nx.Graph") -> tuple[Lattice, list[Hashable]] | None:
    """The lattice under a graph and the node at each site; None for any other graph.

    A lattice stays one when its nodes are renamed or links are removed.
    """
    kind, size, boundary = (graph.graph.get(key) for key in ("lattice", "size", "boundary"))
    if kind not in [*CELLS] or not isinstance(size, int) or boundary not in (None, *BOUNDARIES):
        return None
    lattice = Lattice.named(kind, size, boundary)
    node_at = {site: node for node, site in graph.nodes(data="site")}
    if len(graph) != lattice.sites or node_at.keys() != set(range(lattice.sites)):
        return None
    links = lattice.tile(lattice.link_shapes).tolist()
    if sum(graph.has_edge(node_at[u], node_at[v]) for u, v in links) != len(graph.edges):
        return None
    return lattice, [node_at[site] for site in range(lattice.sites)]
