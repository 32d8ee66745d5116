"""Making the problem smaller without changing its answer."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from refimpl.arrays import Array
from triadyn.balance.frustration.weighted import Part, Weighted


class Reduction:
    """A smaller graph. Any split of it, `expanded`, costs `offset` more in the original."""

    def __init__(self, graph: Weighted) -> None:
        self.graph, self.offset = graph, 0
        self._image, self._opposed = np.arange(graph.nodes), np.zeros(graph.nodes, bool)

    def expanded(self, sides: Array) -> Array:
        return sides[self._image] ^ self._opposed

    def contract(self) -> bool:
        """Merge the ends of the dominant links. Returns whether another round is worth its time."""
        old = self.graph
        if not len(dominant := _dominant_links(old)):
            return False
        root, opposed = old.joined_by(dominant)
        image = (np.cumsum(root == np.arange(old.nodes)) - 1)[root]
        nodes = int(image.max()) + 1
        u, v = image[old.ends.T]
        signed = np.where(old.violated(opposed), -old.weights, old.weights)
        places = np.minimum(u, v)[u != v], np.maximum(u, v)[u != v]
        summed = sparse.csr_array((signed[u != v], places), shape=(nodes, nodes))
        summed.eliminate_zeros()
        merged = summed.tocoo()
        ends = np.stack([merged.row, merged.col], axis=1, dtype=np.int32)
        self.graph = Weighted(nodes, ends, merged.data < 0, abs(merged.data))
        # Both graphs must agree on the split that puts all the merged nodes on one side.
        self.offset += old.cost(opposed) - self.graph.cost(np.zeros(nodes, bool))
        self._image, self._opposed = image[self._image], self._opposed ^ opposed[self._image]
        return 500 * len(dominant) > old.nodes


def _dominant_links(graph: Weighted) -> Array:
    """Each node's heaviest link, if it carries at least half of the node's weight.

    Moving that node satisfies the link at no loss. Ties go to the later link, so that these links
    form a forest; moving nodes from its roots outwards then satisfies them all at once.
    """
    links = len(graph.ends)
    heaviest = np.zeros(graph.nodes, np.int64)
    ranks = graph.weights * links + np.arange(links)
    np.maximum.at(heaviest, graph.ends.ravel(), ranks.repeat(2))
    weight, link = np.divmod(heaviest, max(links, 1))
    return link[(weight > 0) & (2 * weight >= graph.strengths)]


def parts_of(graph: Weighted) -> Iterator[Part]:
    """The connected parts that have links, the largest first."""
    root = graph.joined_by(np.ones(len(graph.ends), bool))[0]
    nodes, node_starts = _grouped(root, graph.nodes)
    links, link_starts = _grouped(root[graph.ends[:, 0]], graph.nodes)
    place = np.empty(graph.nodes, np.int32)
    place[nodes] = np.arange(graph.nodes) - node_starts[root[nodes]]
    sizes = np.diff(link_starts)
    for part in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]:
        members = nodes[node_starts[part] : node_starts[part + 1]]
        own = links[link_starts[part] : link_starts[part + 1]]
        arrays = place[graph.ends[own]], graph.is_negative[own], graph.weights[own]
        yield Part(Weighted(len(members), *arrays), members)


def _grouped(groups: Array, count: int) -> tuple[Array, Array]:
    starts = np.concatenate([[0], np.bincount(groups, minlength=count).cumsum()])
    return np.argsort(groups, kind="stable"), starts
