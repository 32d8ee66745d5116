"""The triangular and the square lattice, on a torus."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from refimpl.record import Array

if TYPE_CHECKING:
    import networkx as nx


Corners = tuple[tuple[int, int], ...]

LATTICES = ("triangular", "square")


@dataclass(frozen=True)
class Torus:
    """The geometry of a lattice: `height` rows of `width` sites.

    Site (x, y) has the number ``y * width + x``. Crossing the last row shifts x by `twist`,
    which makes the torus of staggered rows rectangular. Every site owns one link of each of the
    `link_shapes` and one face of each of the `face_shapes`; shapes are offsets from the site.
    """

    kind: str
    width: int
    height: int
    twist: int
    link_shapes: tuple[Corners, ...]
    face_shapes: tuple[Corners, ...]

    @classmethod
    def named(cls, kind: str, size: int) -> "Torus":
        least = 4 if kind == "triangular" else 3
        if size < least:
            raise ValueError(
                f"`size` must be at least {least} (a smaller {kind} lattice is not a simple "
                f"graph), not {size}"
            )
        across, up = ((0, 0), (1, 0)), ((0, 0), (0, 1))
        if kind == "square":
            return cls(kind, size, size, 0, (across, up), (((0, 0), (1, 0), (1, 1), (0, 1)),))
        diagonal = ((1, 0), (0, 1))
        faces = ((0, 0), (1, 0), (0, 1)), ((1, 0), (1, 1), (0, 1))
        return cls(kind, size, size - 1, (size - 1) // 2, (across, up, diagonal), faces)

    @property
    def k(self) -> int:
        return len(self.face_shapes[0])

    @property
    def sites(self) -> int:
        return self.width * self.height

    @property
    def links(self) -> int:
        return self.sites * len(self.link_shapes)

    @property
    def faces(self) -> int:
        return self.sites * len(self.face_shapes)

    def site(self, x: Any, y: Any) -> Any:
        """The number of the site at (x, y), wrapped around the torus. Takes arrays too."""
        return y % self.height * self.width + (x + y // self.height * self.twist) % self.width

    def position(self, x: Any, y: Any) -> tuple[Any, Any]:
        """Where (x, y) lies in the plane when links have length 1, not wrapped."""
        return (x + y / 2, y * math.sqrt(3) / 2) if self.kind == "triangular" else (x, y)

    def tile(self, shapes: tuple[Corners, ...]) -> Array:
        """The sites of every copy of the shapes, site by site."""
        y, x = np.divmod(np.arange(self.sites, dtype=np.int32), self.width)
        columns = [self.site(x + dx, y + dy) for shape in shapes for dx, dy in shape]
        return np.stack(columns, axis=1).reshape(-1, len(shapes[0]))

    def loops(self) -> tuple[list[int], list[int]]:
        """The sites of two loops around the torus: along the first row, and across the rows."""
        along = [self.site(x, 0) for x in range(self.width)]
        across = [self.site(0, y) for y in range(self.height)]
        return along, across + list(range(self.twist, 0, -1))


def torus_of(graph: "nx.Graph") -> tuple[Torus, list[Hashable]] | None:
    """The torus under a lattice and the node at each site; None for any other graph.

    A lattice stays one when its nodes are renamed or links are removed.
    """
    kind, size = graph.graph.get("lattice"), graph.graph.get("size")
    if kind not in LATTICES or not isinstance(size, int):
        return None
    torus = Torus.named(kind, size)
    node_at = {site: node for node, site in graph.nodes(data="site")}
    if len(graph) != torus.sites or node_at.keys() != set(range(torus.sites)):
        return None
    present = sum(graph.has_edge(node_at[u], node_at[v]) for u, v in torus.tile(torus.link_shapes))
    if present != len(graph.edges):
        return None
    return torus, [node_at[site] for site in range(torus.sites)]
