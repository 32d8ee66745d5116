"""`Network`, a graph held in arrays, and the functions that read one from a file or an object."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np

from refimpl.arrays import Array
from triadyn.common.memory import check_graph_fits
from triadyn.common.options import public
from triadyn.io.networks.attributes import Attributes, LinkAttributes
from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.options import NO_SIGN, Reading, ReadingOptions
from triadyn.io.networks.steps import read
from triadyn.io.output import PathLike

if TYPE_CHECKING:
    import networkx as nx

# A networkx or igraph graph, a matrix, a DataFrame, a list of (u, v, sign), or a file's name.
NetworkLike: TypeAlias = Any


@dataclass(frozen=True, eq=False)
class Network:
    """A simple undirected graph, with or without signs.

    The values of the attributes are shared with the caller's graph, and must not be changed.
    """

    labels: Sequence[Hashable]  # the name of each node
    ends: Array  # the two nodes of each link, as indices into `labels`
    is_negative: Array | None  # None if there are no signs
    attributes: Attributes = field(default_factory=dict)  # of the whole graph
    node_data: Sequence[Attributes] = ()  # the attributes of each node, or empty if none has any
    link_data: Sequence[Attributes] = ()  # likewise for the links

    def signs(self) -> Array:
        """Return 1 or -1 for each link, or raise ValueError if the links have no signs."""
        if self.is_negative is not None:
            return np.where(self.is_negative, -1, 1)
        if len(self.ends):
            raise ValueError(
                "the links have no signs: give them a column or attribute called sign, or name "
                "another with `sign`"
            )
        return np.zeros(0, int)

    def links(self) -> Iterator[tuple[Hashable, Hashable, dict[Any, Any]]]:
        """Yield the two labels of each link, and its attributes with any sign among them."""
        signs = repeat(None) if self.is_negative is None else self.signs().tolist()
        link_data: Iterable[Attributes] = self.link_data or repeat({})
        for (u, v), sign, data in zip(self.ends.tolist(), signs, link_data, strict=False):
            yield self.labels[u], self.labels[v], {**data, "sign": sign} if sign else {**data}

    def graph(self) -> "nx.Graph":
        """Return the network as a networkx graph. It is cached, so do not change it."""
        return self._graph

    def signed_graph(self) -> "nx.Graph":
        """Return `graph`, or raise ValueError if the links have no signs."""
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
    """Read any graph, matrix, table or file as a `Network`."""
    options = Reading.checked(reading)
    if isinstance(graph, Network):
        return graph
    listed, merged = read(graph, options)
    return Network(
        labels=listed.labels,
        ends=merged.ends,
        is_negative=merged.is_negative if len(merged.ends) else None,
        attributes=dict(listed.attributes),
        node_data=list(map(dict, listed.node_data)),
        # With `sign=none` the attributes are dropped, or they would bring the ignored signs back.
        link_data=() if options.sign == NO_SIGN else _link_data(listed, merged.rows),
    )


def _link_data(listed: LinkList, rows: Array) -> Sequence[Attributes]:
    """Return the attributes of the links. One that was merged from several rows has none."""
    if listed.link_data:
        return [{} if row < 0 else dict(listed.link_data[row]) for row in rows.tolist()]
    named = [
        column
        for column in listed.columns
        if column.name not in ("", "sign", str(column.number))
        and column is not listed.default_signs  # a matrix's entries have no name of their own
    ]
    return LinkAttributes(named, listed.types, rows) if named else ()


@public
def read_graph(path: PathLike, **reading: Unpack[ReadingOptions]) -> "nx.Graph":
    r"""Read a signed graph from an edge list, an adjacency matrix or a graph file.

    The weights of directed or repeated links are added up, and each link gets the sign of its sum.
    Loops and links whose sum is zero are dropped, with a warning. The logger ``triadyn`` is told
    which columns were taken for the nodes and the signs.

    Parameters
    ----------
    path : str or path-like
        The file, which may be compressed. Its format is recognised from its contents.

    Returns
    -------
    networkx.Graph
        A simple undirected graph. If the file has signs, each link has the attribute ``sign``,
        which is 1 or -1. The file's other attributes and named columns are attributes too.

    Raises
    ------
    ValueError
        If the file is faulty or ambiguous. The message names the line, or the option that helps.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "votes.csv")
    ...     _ = path.write_text("who,whom,vote\nAda,Bo,aye\nBo,Cy,nay\n")
    ...     graph = read_graph(path, hostile="nay")
    >>> list(graph.edges(data="sign"))
    [('Ada', 'Bo', 1), ('Bo', 'Cy', -1)]
    """
    return as_network(Path(path), **reading).graph()
