"""What a decoder returns, and the usual ways to build it.

A decoder returns a `LinkList` if its format says which the nodes of each link are, as GraphML and
an adjacency matrix do. It returns a `LinkTable` if that has yet to be decided, as for a CSV file.
"""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import as_labels

Attributes = Mapping[Any, Any]

MAX_NODES = 10**7  # the most that a file may declare without listing them
MAX_UNNAMED_COLUMNS = 5  # a wider table of numbers with no header is more likely a matrix

FROM_MATRIX = "an adjacency matrix"  # the `origin` of a matrix's links
EDGES_OR_MATRIX = (
    "this table could be an edge list or an adjacency matrix: give `format=edges` or "
    "`format=matrix`"
)
TIMES_IGNORED = "the links carry times, which are ignored: the links of all times are added up"


@dataclass
class LinkTable:
    """A table with one link in each row. It is not yet known which columns hold the nodes."""

    columns: list[Column]
    has_names: bool  # without a header, the columns are called "1", "2", ...
    lines: Array | None = None  # the line number of each row, in a text file or a workbook
    separator: str | None = None
    warnings: list[str] = field(default_factory=list)  # given only if the reading succeeds
    nodes_first: bool = False  # the first two columns are the nodes, whatever they hold


@dataclass
class LinkList:
    """The links as their source lists them, with any repeats and loops, and no signs chosen."""

    labels: Sequence[Hashable]  # the name of each node
    ends: Array  # the two nodes of each link, as indices into `labels`
    columns: list[Column]  # whatever else is known of the links
    default_signs: Column | None = None  # the column that is in the usual position of the signs
    origin: str = ""  # tells the user where the nodes were found
    lines: Array | None = None  # the line number of each link
    separator: str | None = None  # a clue to the decimal mark
    warnings: list[str] = field(default_factory=list)  # given only if the reading succeeds
    node_data: Sequence[Attributes] = ()
    link_data: Sequence[Attributes] = ()
    attributes: Attributes = field(default_factory=dict)  # of the whole graph
    is_graph_object: bool = False  # a graph from Python, whose attributes need not be signs

    def link_in_words(self, row: int) -> str:
        """Name a link for a message, on one line even if a node's name has several."""
        u, v = (self.labels[end] for end in self.ends[row].tolist())
        return " ".join(f"the link {u} - {v}".split())

    def line_of(self, row: int) -> int | None:
        """Return the line number of a link, if its source has lines."""
        return None if self.lines is None else int(self.lines[row])


def from_records(
    nodes: Mapping[Hashable, Attributes], links: Iterable[tuple[Any, Any, Attributes]], **more: Any
) -> LinkList:
    """List nodes and links that have dictionaries of attributes. A link may name a new node.

    Each attribute of the links becomes a column. Other keywords are fields of the `LinkList`.
    """
    names = list(nodes)
    link_data = []
    for u, v, attributes in links:  # a list of the tuples would keep the garbage collector busy
        names += u, v
        link_data.append(attributes)
    labels, codes = encode(names)
    ends = codes[len(nodes) :].reshape(-1, 2)
    columns = [
        Column.of(str(name), (attributes.get(name) for attributes in link_data))
        for name in dict.fromkeys(chain.from_iterable(link_data))
    ]
    node_data = [nodes.get(node, {}) for node in labels]
    return LinkList(labels, ends, columns, node_data=node_data, link_data=link_data, **more)


def from_entries(
    labels: Sequence[Hashable], ends: Array, entries: Column, lines: Array | None = None
) -> LinkList:
    """List those entries of an adjacency matrix that are links. `ends` has their rows and columns.

    Only the upper triangle of a symmetric matrix is kept, so that no link counts as repeated.
    """
    if _is_symmetric(len(labels), ends, entries):
        upper = ends[:, 0] <= ends[:, 1]
        ends, entries = ends[upper], entries.select(upper)
        lines = None if lines is None else lines[upper]
    if (entries.floats == 1).all():  # a matrix of 0 and 1 has no signs
        return LinkList(labels, ends, [], origin=FROM_MATRIX, lines=lines)
    return LinkList(labels, ends, [entries], entries, origin=FROM_MATRIX, lines=lines)


def _is_symmetric(size: int, ends: Array, entries: Column) -> bool:
    rows, columns = ends.T.astype(np.int64)
    positions = rows * size + columns
    transposed = columns * size + rows
    by_row = np.argsort(positions, kind="stable")
    by_column = np.argsort(transposed, kind="stable")
    same_positions = np.array_equal(positions[by_row], transposed[by_column])
    return same_positions and np.array_equal(entries.codes[by_row], entries.codes[by_column])


def with_labels(listed: LinkList) -> LinkList:
    """Give the nodes of a graph file their final labels, and ``pos`` in place of x and y.

    If the ids only count the nodes, as n0, n1, ... do, a node's label or name replaces its id.
    """
    names = [str(node) for node in listed.labels]
    if all(re.fullmatch(r"n?\d+", name) for name in names):
        for key in ("name", "label"):
            given = [str(data[key]) for data in listed.node_data if data.get(key) is not None]
            if len(set(given)) == len(names):
                names = given
    # Turning ids into text or into numbers must not make two nodes one.
    distinct = (each for each in (as_labels(names), names) if len(set(each)) == len(names))
    labels = next(distinct, listed.labels)
    return replace(listed, labels=labels, node_data=list(map(_with_position, listed.node_data)))


def _with_position(data: Attributes) -> Attributes:
    if not all(isinstance(data.get(axis), int | float) for axis in "xy"):
        return data
    others = {key: value for key, value in data.items() if key not in ("x", "y")}
    return others | {"pos": (data["x"], data["y"])}


def declared_nodes(count: int, line: int | None = None) -> int:
    """Return the number of nodes that a file declares, or refuse it if it exceeds `MAX_NODES`."""
    if count > MAX_NODES:
        raise ReadError(f"it declares {count:,} nodes, and the limit is {MAX_NODES:,}", line)
    return count
