"""The drawing of a small graph, shared by the animation and the page."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx
import numpy as np

from refimpl.cycles import Cycle
from refimpl.lattices import lattice_of
from triadyn.plots.layout import LABELLED_NODES, positions, unwrapped

Point = tuple[float, float]


@dataclass(frozen=True)
class Scene:
    """On a torus the nodes and links along a seam appear on both sides, so every face is whole."""

    nodes: list[tuple[str, Point]]
    segments: list[tuple[int, Point, Point]]  # the link's number and its ends
    polygons: list[list[Point]]  # one for each cycle
    labelled: bool
    unit: float  # a length that symbols can be scaled by


def scene_of(graph: nx.Graph, cycles: Sequence[Cycle]) -> Scene:
    number = {frozenset(link): i for i, link in enumerate(graph.edges)}
    if lattice := lattice_of(graph):
        torus, node_at = lattice
        site = {node: i for i, node in enumerate(node_at)}

        def points(path: Sequence[object]) -> list[Point]:
            return [
                (x, y)
                for x, y in unwrapped(torus, np.array([site[n] for n in path])).round(3).tolist()
            ]

        paths = [
            [node_at[i] for i in (*face, face[0])]
            for face in torus.tile(torus.face_shapes).tolist()
        ]
        unit = 1.0
    else:
        place = positions(graph)

        def points(path: Sequence[object]) -> list[Point]:
            return [(float(place[node][0]), float(place[node][1])) for node in path]

        paths = [[node] for node in graph] + [list(link) for link in graph.edges]
        extent = float(np.ptp(list(place.values()), axis=0).max()) or 1.0
        unit = extent / max(np.sqrt(len(graph)), 4)
    nodes, segments = set(), set()
    for path in paths:
        placed = list(zip(path, points(path), strict=True))
        nodes |= {(str(node), point) for node, point in placed}
        for (u, a), (v, b) in pairwise(placed):
            if graph.has_edge(u, v):
                segments.add((number[frozenset((u, v))], min(a, b), max(a, b)))
    polygons = [points(cycle) for cycle in cycles]
    return Scene(sorted(nodes), sorted(segments), polygons, len(graph) <= LABELLED_NODES, unit)
