"""The geometry of the lattices, each of which is a unit cell repeated along rows and columns.

Coordinates are taken along the lattice's own axes, which for triangles and hexagons are 60 degrees
apart. A lattice of the linear size L has one of three boundaries:

- ``periodic``: L by L cells, with opposite edges joined. For triangles this is a rhombus.
- ``open``: the same cells, with no link across the edges.
- ``staggered``: the paper's triangular lattice, with L - 1 rows of L sites. Each row is shifted by
  half a link. The *seam*, where the last row joins the first, undoes those shifts, so the torus is
  rectangular. For even L, which the paper does not use, half a link of shift remains.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from refimpl.arrays import Array

if TYPE_CHECKING:
    import networkx as nx

# The sites of a link or a face, each as its offset (x, y) or (x, y, z) from the cell that owns it.
Corners = tuple[tuple[int, ...], ...]

BOUNDARIES = ("staggered", "periodic", "open")


@dataclass(frozen=True)
class Cell:
    """A unit cell, which owns one link or face of each of the listed shapes."""

    links: tuple[Corners, ...]
    faces: tuple[Corners, ...]
    axes: tuple[tuple[float, float], ...]  # where a step in y, and one in z, leads in a drawing
    sites: int = 1  # if a cell of a flat lattice has several sites, z numbers them
    dimensions: int = 2


_ALONG, _UP = ((0, 0), (1, 0)), ((0, 0), (0, 1))
_HEIGHT = math.sqrt(3) / 2  # of an equilateral triangle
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
        axes=((0, 1), (0.37, 0.23)),  # an oblique view, in which no two sites coincide
        dimensions=3,
    ),
}


@dataclass(frozen=True)
class Lattice:
    """A finite lattice, with `depth` layers of `height` rows of `width` sites.

    Sites are numbered along a row, then row by row, then layer by layer. Going up from the last row
    to the first shifts x by `twist`.
    """

    kind: str
    boundary: str
    width: int
    height: int
    depth: int
    twist: int

    @staticmethod
    def named(kind: str, size: int, boundary: str | None = None) -> Any:
        """Return the lattice of this kind and linear size, as a `Torus` if it is one.

        By default the triangular lattice is staggered, and the others are periodic.
        """
        cell, triangular = CELLS[kind], kind == "triangular"
        boundary = boundary or ("staggered" if triangular else "periodic")
        if boundary == "staggered" and not triangular:
            raise ValueError(f"a {kind} lattice has no staggered rows: give `boundary=periodic`")
        if boundary == "open" or cell.sites > 1:
            least = 2
        elif boundary == "staggered":
            least = 4
        else:
            least = 3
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
        """The unit cell."""
        return CELLS[self.kind]

    @property
    def link_shapes(self) -> tuple[Corners, ...]:
        """The links that each cell owns."""
        return self.cell.links

    @property
    def face_shapes(self) -> tuple[Corners, ...]:
        """The faces that each cell owns."""
        return self.cell.faces

    @property
    def k(self) -> int:
        """The number of links around a face."""
        return len(self.face_shapes[0])

    @property
    def extent(self) -> tuple[int, ...]:
        """The number of cells along each axis."""
        return (self.width, self.height, self.depth)[: self.cell.dimensions]

    @property
    def sites(self) -> int:
        """The number of sites."""
        return self.width * self.height * self.depth

    @property
    def links(self) -> int:
        """The number of links."""
        return sum(math.prod(self._cells_with(shape)) for shape in self.link_shapes)

    @property
    def faces(self) -> int:
        """The number of faces."""
        return sum(math.prod(self._cells_with(shape)) for shape in self.face_shapes)

    def _cells_with(self, shape: Corners) -> list[int]:
        """Count along each axis the cells that own this shape. None may cross an open edge."""
        if self.boundary != "open":
            return list(self.extent)
        return [
            cells - max(corner[axis] for corner in shape) for axis, cells in enumerate(self.extent)
        ]

    def site(self, x: Any, y: Any, z: Any = 0) -> Any:
        """Return the number of the site at (x, y, z), wrapped around. Arrays are taken too."""
        row = z % self.depth * self.height + y % self.height
        seams_crossed = y // self.height
        return row * self.width + (x + seams_crossed * self.twist) % self.width

    def coordinates(self, site: Any) -> tuple[Any, Any, Any]:
        """Return the (x, y, z) of a site, or of an array of sites."""
        return (
            site % self.width,
            site // self.width % self.height,
            site // self.width // self.height,
        )

    def position(self, x: Any, y: Any, z: Any = 0) -> tuple[Any, Any]:
        """Return where (x, y, z) lies in the plane, with cells 1 apart and no wrapping."""
        (y_x, y_y), (z_x, z_y) = self.cell.axes
        return x + y * y_x + z * z_x, y * y_y + z * z_y

    def drawn_at(self, site: Any) -> tuple[Any, Any]:
        """Return where a site is drawn. Staggered rows are wrapped into their rectangle."""
        x, y = self.position(*self.coordinates(site))
        return (x % self.width if self.boundary == "staggered" else x), y

    def tile(self, shapes: tuple[Corners, ...]) -> Array:
        """Repeat the shapes in every cell, and return a row of sites for each copy.

        With `link_shapes` this gives all links, and with `face_shapes` all faces.
        """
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
            np.all(
                [at < cells for at, cells in zip(cell, self._cells_with(shape), strict=False)], 0
            )
            for shape in shapes
        ]
        return copies[np.transpose(fits).ravel()]


class Torus(Lattice):
    """A triangular or square lattice whose opposite edges are joined."""

    def loops(self) -> tuple[list[int], list[int]]:
        """Return the sites of a loop along the first row, and of a loop across the rows.

        The second comes back to the first row shifted by `twist`, and closes along that row.
        """
        along = [self.site(x, 0) for x in range(self.width)]
        across = [self.site(0, y) for y in range(self.height)]
        return along, across + list(range(self.twist, 0, -1))


def lattice_of(graph: "nx.Graph") -> tuple[Lattice, list[Hashable]] | None:
    """Recognise a graph that `refimpl.graphs.lattice_graph` made, by its attributes.

    Return the lattice and the node at each of its sites, or None for any other graph. The graph is
    still recognised after its nodes are renamed or links are removed, but not after one is added.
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
