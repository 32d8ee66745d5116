"""Pajek's .net and .paj files.

A file is a series of sections, each opened by a heading that starts with an asterisk::

    *Vertices 3
    1 "Le Mans" 0.1 0.2         the number, the name, and perhaps x and y
    *Edges                      or *Arcs, which are directed
    1 2 -1 c Red                two vertices, a weight, and pairs of a name and a value
    *Edgeslist                  or *Arcslist
    1 2 3                       a vertex and its neighbours

A section ``*Matrix`` holds an adjacency matrix. We do not use the readers of networkx and igraph,
because they merge several networks or relations into one without a warning.
"""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from triadyn.io.networks.attributes import Attributes
from triadyn.io.networks.decoded import (
    DECIMAL_COMMAS,
    TIMES_IGNORED,
    LinkList,
    as_columns,
    node_index,
    numbered_labels,
)
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import words
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.rows import Row
from triadyn.io.text.values import is_sign_word

_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
# A project file may hold these after the network. They have sections of their own, which we skip.
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_TIME_INTERVALS = re.compile(r" \[[\d*][-\d*, ]*\]")  # such as [1-5, 8-*]
_COORDINATE = re.compile(r"-?\d*\.?\d+")
_ZERO = re.compile(r"[-+]?0*[.,]?0+\.?")

_Link = tuple[int, int, int, dict[str, str]]  # its line, its two vertices from 0, its attributes


class _Section(NamedTuple):
    keyword: str  # in lower case, without the asterisk
    heading: Row
    rows: list[Row]


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a file with one network and one relation."""
    vertices, *sections = _sections(text)
    warnings: list[str] = []
    labels, node_data = _vertices(vertices, warnings)
    _refuse_several_relations(sections)
    # A second number in the heading says how many of the vertices are of the first of two kinds.
    first_kind = int(next(filter(str.isdecimal, vertices.heading.cells[2:3]), 0))
    links = [link for section in sections for link in _links(section, len(labels), first_kind)]
    link_data = [attributes for *_, attributes in links]
    if any("weight" in attributes for attributes in link_data):
        for attributes in link_data:
            attributes.setdefault("weight", "1")
    if any("time" in attributes for attributes in link_data):
        warnings.append(TIMES_IGNORED)
    numbers = np.array([link[:3] for link in links], int).reshape(-1, 3)
    return LinkList(
        labels,
        numbers[:, 1:],
        as_columns(link_data),
        lines=numbers[:, 0],
        separator=DECIMAL_COMMAS,
        warnings=warnings,
        node_data=node_data,
    )


def _sections(text: str) -> list[_Section]:
    """Split the text into the sections of its network."""
    sections: list[_Section] = []
    in_network = True
    for number, line in enumerate(text.split("\n"), start=1):
        row = Row(number, words(line))
        if not row.cells or row.cells[0].startswith(("%", "#")):
            continue
        if not row.cells[0].startswith("*"):
            if in_network and sections:
                sections[-1].rows.append(row)
            continue
        keyword = row.cells[0][1:].lower()
        if sections and (keyword == "network" or (keyword == "vertices" and in_network)):
            raise ReadError("a second network begins here: keep one network in a file", number)
        if keyword in ("network", *_OTHER_OBJECTS):
            in_network = keyword == "network"
        elif in_network and keyword in ("vertices", *_LINK_SECTIONS):
            sections.append(_Section(keyword, row, []))
        elif in_network:
            raise ReadError(f"the section {row.cells[0]} is not supported", number)
    if not sections:
        raise ReadError("there is no *Vertices line")
    return sections


def _vertices(
    section: _Section, warnings: list[str]
) -> tuple[Sequence[Hashable], list[Attributes]]:
    """Return each vertex's label, which is its number unless it has a name, and its attributes."""
    keyword, heading, rows = section
    if keyword != "vertices" or len(heading.cells) < 2 or not heading.cells[1].isdecimal():
        raise ReadError("expected *Vertices and their number", heading.line)
    n = int(heading.cells[1])
    names, positions = {}, {}
    for line, cells in rows:
        vertex = node_index(cells[0], n, line)
        names[vertex] = cells[1] if len(cells) > 1 else cells[0]
        if len(cells) > 3 and all(map(_COORDINATE.fullmatch, cells[2:4])):
            positions[vertex] = float(cells[2]), -float(cells[3])  # Pajek's y axis points down
    labels = numbered_labels(n, names, warnings)
    if len(set(positions.values())) <= 1:  # networkx writes 0, 0 for a vertex with no position
        return labels, []
    nothing: Attributes = {}
    return labels, [{"pos": positions[i]} if i in positions else nothing for i in range(n)]


def _refuse_several_relations(sections: list[_Section]) -> None:
    """Refuse links of several kinds.

    A heading like "*Arcs :2" or a row like "2: 1 3" names a relation, and each matrix is one.
    """
    relations = set()
    for keyword, heading, rows in sections:
        in_heading = "".join(heading.cells[1:2]).lstrip(":")
        matrix_line = heading.line if keyword == "matrix" else None
        for line, cells in rows:
            name = cells[0].partition(":")[0] if ":" in cells[0] else in_heading
            relations.add((name, matrix_line))
            if len(relations) > 1:
                raise ReadError("a second relation (layer) begins here: keep one in a file", line)


def _links(section: _Section, n: int, first_kind: int) -> Iterator[_Link]:
    if section.keyword == "matrix":
        yield from _matrix_links(section, n, first_kind)
        return
    for line, (first, *rest) in section.rows:
        if first.endswith(":") and rest:  # the number of the relation
            first, *rest = rest
        source = node_index(first, n, line)
        if section.keyword.endswith("list"):
            yield from ((line, source, node_index(cell, n, line), {}) for cell in rest)
        elif not rest:
            raise ReadError("a link needs two vertices", line)
        else:
            yield line, source, node_index(rest[0], n, line), _attributes(rest[1:])


def _matrix_links(section: _Section, n: int, first_kind: int) -> Iterator[_Link]:
    """List a matrix. Of two kinds of vertices, one has the rows and the other the columns."""
    cells = [(row.line, cell) for row in section.rows for cell in row.cells]
    offset = first_kind if len(cells) != n**2 and first_kind < n else 0
    height, width = offset or n, n - offset
    if len(cells) != height * width:
        cause = f"the matrix has {len(cells)} entries, not {height * width}"
        raise ReadError(cause, section.heading.line)
    # A symmetric matrix has each link twice, which is no repetition to warn of.
    is_symmetric = not offset and all(
        cells[u * n + v][1] == cells[v * n + u][1] for u in range(n) for v in range(u)
    )
    for i, (line, cell) in enumerate(cells):
        u, v = divmod(i, width)
        if not _ZERO.fullmatch(cell) and not (is_symmetric and v < u):
            yield line, u, offset + v, {"weight": cell}


def _attributes(cells: list[str]) -> dict[str, str]:
    """Parse a weight, pairs of a name and a value, and times in brackets. Any may be absent."""
    attributes = {}
    for i, cell in enumerate(cells):
        if cell.startswith("[") and (times := _TIME_INTERVALS.match(" " + " ".join(cells[i:]))):
            attributes["time"] = times[0].strip()
            cells = cells[:i] + cells[i + times[0].count(" ") :]
            break
    if cells and (len(cells) == 1 or is_sign_word(cells[0]) or not cells[0][:1].isalpha()):
        attributes["weight"], *cells = cells
    return dict(zip(cells[::2], cells[1::2], strict=False)) | attributes
