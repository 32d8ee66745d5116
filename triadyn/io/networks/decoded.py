"""What a decoder returns, and the usual ways to build it.

A decoder returns a `LinkList` if its format says which the nodes of each link are, as GraphML and
an adjacency matrix do. It returns a `LinkTable` if that has yet to be decided, as for a CSV file.
"""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.attributes import Attributes
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import ReadError, check_memory
from triadyn.io.text.values import as_labels

MAX_NODES = 10**7  # the most that a file may declare without listing them
_MAX_UNNAMED_NODES = 10**6  # beside nodes that have names; each then needs its number as text
_BYTES_PER_NODE = 60
BYTES_PER_LINK = 130  # of memory, from the decoded arrays to the merged links
MAX_UNNAMED_COLUMNS = 5  # a wider table of numbers with no header is more likely a matrix
_COUNTER = re.compile(r"n?\d+")

# As a `separator`, this makes the comma in 1,234 a decimal mark. It serves the formats that have no
# separators between thousands.
DECIMAL_COMMAS = ";"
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
    link_data: Sequence[Attributes] = ()  # if it is empty, the columns serve as the attributes
    types: dict[str, str] = field(default_factory=dict)  # of the columns, if the file declares them
    # For each attribute of links, how many of its values lie outside every link. The count is 0 for
    # an attribute that is declared, but has no values at all.
    unreceived: dict[str, int] = field(default_factory=dict)
    # The rows that list a link again for a later time, with the columns that have a new value.
    later_times: dict[int, set[str]] = field(default_factory=dict)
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
    names: list[Hashable] = []
    link_data = []
    for u, v, attributes in links:  # a list of the tuples would keep the garbage collector busy
        names += u, v
        link_data.append(attributes)
    labels, ends = number_ends(nodes, names)
    node_data = [nodes.get(node, {}) for node in labels]
    columns = as_columns(link_data)
    return LinkList(labels, ends, columns, node_data=node_data, link_data=link_data, **more)


def number_ends(nodes: Collection[Hashable], ends: Iterable[Hashable]) -> tuple[list[Any], Array]:
    """Return the labels, those of `nodes` first, and each pair of `ends` as indices into them.

    >>> labels, ends = number_ends("ab", ["c", "a", "a", "b"])
    >>> labels, ends.tolist()
    (['a', 'b', 'c'], [[2, 0], [0, 1]])
    """
    labels, codes = encode(chain(nodes, ends))
    return labels, codes[len(nodes) :].reshape(-1, 2)


def as_columns(link_data: Sequence[Attributes]) -> list[Column]:
    """Return a column of text for each attribute that any link has."""
    return [
        Column.of(str(name), [attributes.get(name) for attributes in link_data])
        for name in dict.fromkeys(chain.from_iterable(link_data))
    ]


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


def with_labels(listed: LinkList, named_by: Sequence[Attributes] | None = None) -> LinkList:
    """Give the nodes of a graph file their final labels, and ``pos`` in place of x and y.

    If the ids only count the nodes, as n0, n1, ... do, a node's label or name replaces its id.
    These are looked for in `named_by` if it is given, and otherwise among all the attributes.
    """
    named_by = listed.node_data if named_by is None else named_by
    names = list(map(str, listed.labels))
    if are_counters(names):
        for key in ("name", "label"):
            given = [str(data[key]) for data in named_by if data.get(key) is not None]
            if len(set(given)) == len(names):
                names = given
    # Turning ids into text or into numbers must not make two nodes one.
    distinct = (each for each in (as_labels(names), names) if len(set(each)) == len(names))
    labels = next(distinct, listed.labels)
    return replace(listed, labels=labels, node_data=list(map(_with_position, listed.node_data)))


def are_counters(names: Iterable[str]) -> bool:
    """Return whether the ids of the nodes only count them."""
    return all(map(_COUNTER.fullmatch, names))


def _with_position(data: Attributes) -> Attributes:
    if "x" not in data or not all(isinstance(data.get(axis), int | float) for axis in "xy"):
        return data
    others = {key: value for key, value in data.items() if key not in ("x", "y")}
    return others | {"pos": (data["x"], data["y"])}


def check_declared_nodes(count: int) -> None:
    """Refuse a file that declares more nodes than `MAX_NODES`, or than the memory can hold."""
    if count > MAX_NODES:
        raise ReadError(f"it declares {count:,} nodes, and the limit is {MAX_NODES:,}")
    check_memory(_BYTES_PER_NODE * count)


def node_index(cell: str, count: int, line: int) -> int:
    """Turn a node's number, from 1 to `count`, into an index."""
    if not (cell.isdecimal() and 1 <= int(cell) <= count):
        raise ReadError(f"{cell!r} is not a node number from 1 to {count}", line)
    return int(cell) - 1


def numbered_labels(
    count: int, names: Mapping[int, str], warnings: list[str]
) -> Sequence[Hashable]:
    """Label the nodes of a file that refers to them by their numbers, from 1 to `count`.

    `names` has those that the file gives, by the index from 0. Any other node is called by its
    number. Nodes with the same name get their numbers added, with a warning.

    >>> numbered_labels(4, {0: "Ash", 1: "Elm", 3: "Ash"}, [])
    ['Ash (1)', 'Elm', '3', 'Ash (4)']
    """
    check_declared_nodes(count)
    if not names:
        return range(1, count + 1)
    if count - len(names) > _MAX_UNNAMED_NODES:
        raise ReadError(f"it declares {count:,} nodes, but lists {len(names):,}: correct the count")
    labels = as_labels([names.get(i, str(i + 1)) for i in range(count)])
    counts = Counter(labels)
    if len(counts) == count:
        return labels
    repeated, times = counts.most_common(1)[0]
    warnings.append(
        f"{times} nodes are called {repeated!r}: nodes of one name stay apart, and get their "
        "numbers in brackets"
    )
    labels = [f"{x} ({i + 1})".lstrip() if counts[x] > 1 else str(x) for i, x in enumerate(labels)]
    if len(set(labels)) < count:
        raise ReadError(f"{times} nodes are called {repeated!r}: rename them")
    return labels
