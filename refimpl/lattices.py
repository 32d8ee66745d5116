"""The triangular and the square lattice, on a torus."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import networkx as nx

from refimpl import checks

Corners = tuple[tuple[int, int], ...]

LATTICES = ("triangular", "square")
BYTES_PER_GRAPH_LINK = 1500  # a networkx link, with its share of nodes and cycles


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
        why = f" (a smaller {kind} lattice is not a simple graph)"
        size = checks.integer("size", size, least=least, why=why)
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

    def tile(self, shapes: tuple[Corners, ...]) -> list[tuple[int, ...]]:
        """The sites of every copy of the shapes, site by site."""
        return [
            tuple(self.site(x + dx, y + dy) for dx, dy in shape)
            for y in range(self.height)
            for x in range(self.width)
            for shape in shapes
        ]

    def loops(self) -> tuple[list[int], list[int]]:
        """The sites of two loops around the torus: along the first row, and across the rows."""
        along = [self.site(x, 0) for x in range(self.width)]
        across = [self.site(0, y) for y in range(self.height)]
        return along, across + list(range(self.twist, 0, -1))

    def graph(self) -> nx.Graph:
        what = f"a {self.kind} graph of size {self.width}"
        checks.copies_in_memory(what, self.links * BYTES_PER_GRAPH_LINK)
        graph = nx.Graph(lattice=self.kind, size=self.width)
        for site in range(self.sites):
            x, y = self.position(site % self.width, site // self.width)
            graph.add_node(site, site=site, pos=(x % self.width, y))
        graph.add_edges_from(self.tile(self.link_shapes))
        return graph


def triangular(size: int) -> nx.Graph:
    """The paper's triangular lattice: L - 1 staggered rows of L sites, on a torus.

    Nodes are numbered row by row, and have a drawing position ``pos``.

    >>> graph = triangular(5)
    >>> len(graph.nodes), len(graph.edges)
    (20, 60)
    """
    return Torus.named("triangular", size).graph()


def square(size: int) -> nx.Graph:
    """The L by L square lattice on a torus, numbered and placed like `triangular`.

    >>> len(square(4).edges)
    32
    """
    return Torus.named("square", size).graph()


def torus_of(graph: nx.Graph) -> tuple[Torus, list[Hashable]] | None:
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
