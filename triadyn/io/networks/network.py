"""`Network`, links as arrays, and `as_network`, through which every graph and file comes in."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np

from refimpl.arrays import Array
from triadyn.common.memory import check_graph_fits
from triadyn.io.networks.decoded import Data
from triadyn.io.networks.options import Reading, ReadingOptions
from triadyn.io.networks.steps import read

if TYPE_CHECKING:
    import networkx as nx

# A networkx or igraph graph, a matrix, a DataFrame, a list of (u, v, sign), or a file's name.
NetworkLike: TypeAlias = Any


@dataclass(frozen=True, eq=False)
class Network:
    """A simple undirected graph. The attributes are the caller's, and must not be changed."""

    labels: Sequence[Hashable]
    ends: Array  # the numbers of each link's two nodes
    is_negative: Array | None  # None without signs
    attributes: Data = field(default_factory=dict)  # of the whole graph
    node_data: Sequence[Data] = ()  # one for each node, or none
    link_data: Sequence[Data] = ()

    def signs(self) -> Array:
        """1 or -1 for each link, for work that cannot do without."""
        if self.is_negative is not None:
            return np.where(self.is_negative, -1, 1)
        if len(self.ends):
            raise ValueError(
                "the links have no signs: give them a column or attribute called sign, or name "
                "another with `sign`"
            )
        return np.zeros(0, int)

    def links(self) -> Iterator[tuple[Hashable, Hashable, dict[Any, Any]]]:
        """The labels and the attributes of each link."""
        signs = repeat(None) if self.is_negative is None else self.signs().tolist()
        given: Iterable[Data] = self.link_data or repeat({})
        for (u, v), sign, data in zip(self.ends.tolist(), signs, given, strict=False):
            yield self.labels[u], self.labels[v], {**data, "sign": sign} if sign else {**data}

    def graph(self) -> "nx.Graph":
        """With the caller's labels and attributes, and any signs in ``sign``. Do not change it."""
        return self._graph

    def signed_graph(self) -> "nx.Graph":
        """`graph`, for work that needs signs."""
        self.signs()
        return self._graph

    @cached_property
    def _graph(self) -> "nx.Graph":
        import networkx as nx

        check_graph_fits("this network", len(self.labels), len(self.ends))
        graph = nx.Graph()
        graph.graph.update(self.attributes)
        nodes = zip(self.labels, self.node_data or repeat({}), strict=False)
        graph.add_nodes_from((label, dict(data)) for label, data in nodes)
        graph.add_edges_from(self.links())
        return graph


def as_network(graph: NetworkLike, /, **reading: Unpack[ReadingOptions]) -> Network:
    """Any graph, matrix, table or file as a `Network`. The keywords are the reading options."""
    options = Reading.checked(reading)
    if isinstance(graph, Network):
        return graph
    listing, links = read(graph, options)
    # A link that was merged from several has no attributes; nor may they bring ignored signs back.
    keeps_data = listing.link_data and options.sign != "none"
    rows = links.rows.tolist() if keeps_data else []
    return Network(
        listing.labels,
        links.ends,
        links.is_negative if len(links.ends) else None,
        dict(listing.attributes),
        [dict(data) for data in listing.node_data],
        [{} if row < 0 else dict(listing.link_data[row]) for row in rows],
    )
