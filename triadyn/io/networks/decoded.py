"""What decoding gives: a `Table`, whose columns have no roles yet, or a `Listing` of links."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.text.columns import Column, encode
from triadyn.io.text.decoding import FileFault

Data = Mapping[Any, Any]
MAX_NODES = 10**7  # that a file may declare without listing them
MATRIX = "an adjacency matrix"
EDGES_OR_MATRIX = (
    "this table could be an edge list or an adjacency matrix: give `format=edges` or "
    "`format=matrix`"
)
TIMED = "the links carry times, which are ignored: the links of all times are added up"


@dataclass
class Table:
    columns: list[Column]
    named: bool  # else the columns are called by their numbers
    lines: Array | None = None  # of each row, in a text file or a workbook
    separator: str | None = None
    notes: list[str] = field(default_factory=list)  # warnings, told once the reading succeeds
    nodes_first: bool = False  # the first two columns are the nodes, whatever they hold


@dataclass
class Listing:
    """Links as the source lists them, with any repeats and loops, and no signs chosen."""

    labels: Sequence[Hashable]
    ends: Array
    columns: list[Column]  # whatever else is known of the links
    default: Column | None = None  # the column that has the signs by its place
    origin: str = ""  # where the nodes came from, for the user
    lines: Array | None = None
    separator: str | None = None
    notes: list[str] = field(default_factory=list)
    node_data: Sequence[Data] = ()
    link_data: Sequence[Data] = ()
    attributes: Data = field(default_factory=dict)
    in_memory: bool = False  # a caller's graph, whose attributes may serve other ends

    def fault(self, row: int, cause: str) -> FileFault:
        """In `cause`, LINK stands for "the link a - b"."""
        u, v = (self.labels[end] for end in self.ends[row].tolist())
        line = None if self.lines is None else int(self.lines[row])
        return FileFault(cause.replace("LINK", " ".join(f"the link {u} - {v}".split()), 1), line)


def from_records(
    nodes: Mapping[Hashable, Data], links: Iterable[tuple[Any, Any, Data]], **more: Any
) -> Listing:
    """From nodes and links with dictionaries of attributes. Links may bring further nodes."""
    names, data = list(nodes), []
    for u, v, attributes in links:  # a list of the tuples would keep the garbage collector busy
        names += u, v
        data.append(attributes)
    labels, codes = encode(names)
    columns = [
        Column.of(str(name), (each.get(name) for each in data))
        for name in dict.fromkeys(chain.from_iterable(data))
    ]
    ends, node_data = codes[len(nodes) :].reshape(-1, 2), [nodes.get(node, {}) for node in labels]
    return Listing(labels, ends, columns, node_data=node_data, link_data=data, **more)


def from_entries(
    labels: Sequence[Hashable], ends: Array, entries: Column, lines: Array | None = None
) -> Listing:
    """From the entries of a matrix that are links, row by row. `ends` are their places."""
    rows, columns = ends.T.astype(np.int64)
    forth, back = rows * len(labels) + columns, columns * len(labels) + rows
    by_row, by_column = np.argsort(forth, kind="stable"), np.argsort(back, kind="stable")
    mirrored = np.array_equal(forth[by_row], back[by_column])
    if mirrored and np.array_equal(entries.codes[by_row], entries.codes[by_column]):
        upper = rows <= columns
        ends, entries = ends[upper], entries.select(upper)
        lines = None if lines is None else lines[upper]
    listing = Listing(labels, ends, [], origin=MATRIX, lines=lines)
    if (entries.floats != 1).any():  # a matrix of 0 and 1 has no signs
        listing.columns, listing.default = [entries], entries
    return listing


def declared_nodes(count: int, line: int | None = None) -> int:
    if count > MAX_NODES:
        raise FileFault(f"it declares {count:,} nodes, and the limit is {MAX_NODES:,}", line)
    return count
