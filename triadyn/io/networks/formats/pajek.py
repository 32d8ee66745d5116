"""Pajek networks. networkx and igraph merge several networks or relations without a word."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from triadyn.io.networks.decoded import TIMED, Data, Listing, declared_nodes, from_records
from triadyn.io.networks.options import Reading
from triadyn.io.text.cells import words
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.rows import Row
from triadyn.io.text.values import as_labels, is_sign_word

_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")
_TIMES = re.compile(r" \[[\d*][-\d*, ]*\]")

Section = tuple[str, Row, list[Row]]  # the keyword, its line, and the lines below
Link = tuple[int, int, int, dict[str, str]]  # its line, its vertices from 0, and its attributes


def decode(text: str, reading: Reading) -> Listing:
    (keyword, heading, vertices), *sections = _sections(text)
    if keyword != "vertices" or not heading.cells[1:] or not heading.cells[1].isdecimal():
        raise FileFault("expected *Vertices and their number", heading.line)
    n = declared_nodes(int(heading.cells[1]), heading.line)
    names, places = [str(i + 1) for i in range(n)], {}
    for line, cells in vertices:
        vertex = _vertex(cells[0], n, line)
        names[vertex] = cells[min(1, len(cells) - 1)]
        if len(cells) > 3 and all(re.fullmatch(r"-?\d*\.?\d+", cell) for cell in cells[2:4]):
            places[vertex] = float(cells[2]), -float(cells[3])
    if len(set(labels := as_labels(names))) < n:
        twice = Counter(labels).most_common(1)[0][0]
        raise FileFault(f"two vertices are called {twice!r}: rename one", heading.line)
    _refuse_relations(sections)
    links = [link for section in sections for link in _links(section, n)]
    if any("weight" in data for *_, data in links):
        for *_, data in links:
            data.setdefault("weight", "1")
    placed = len(set(places.values())) > 1  # networkx puts every vertex at 0, 0
    nodes: list[Data] = [{"pos": places[i]} if placed and i in places else {} for i in range(n)]
    lines = np.array([link[0] for link in links])
    records = (link[1:] for link in links)
    listing = from_records(dict(enumerate(nodes)), records, lines=lines, separator=";")
    listing.labels, listing.link_data = labels, ()
    if any("time" in data for *_, data in links):
        listing.notes.append(TIMED)
    return listing


def _sections(text: str) -> list[Section]:
    sections: list[Section] = []
    in_network = True
    for number, line in enumerate(text.split("\n"), start=1):
        row = Row(number, words(line))
        if not row.cells or row.cells[0].startswith(("%", "#")):
            continue
        keyword = row.cells[0][1:].lower() if row.cells[0].startswith("*") else None
        if keyword in ("network", "vertices") and sections and (in_network or keyword == "network"):
            raise FileFault("a second network begins here: keep one network in a file", number)
        if keyword in ("network", *_OTHER_OBJECTS):
            in_network = keyword == "network"
        elif in_network and keyword in ("vertices", *_LINK_SECTIONS):
            sections.append((keyword, row, []))
        elif in_network and keyword is not None:
            raise FileFault(f"the section {row.cells[0]} is not supported", number)
        elif in_network and sections:
            sections[-1][2].append(row)
    if not sections:
        raise FileFault("there is no *Vertices line")
    return sections


def _refuse_relations(sections: list[Section]) -> None:
    relations = set()
    for keyword, heading, rows in sections:
        named = "".join(heading.cells[1:2]).lstrip(":")
        for row in rows:
            own = row.cells[0].partition(":")[0] if ":" in row.cells[0] else named
            relations.add((own, heading.line if keyword == "matrix" else 0))
            if len(relations) > 1:
                raise FileFault(
                    "a second relation (layer) begins here: keep one in a file", row.line
                )


def _links(section: Section, n: int) -> Iterator[Link]:
    keyword, heading, rows = section
    if keyword == "matrix":
        cells = [(row.line, cell) for row in rows for cell in row.cells]
        if len(cells) != n**2:
            raise FileFault(f"the matrix has {len(cells)} entries, not {n**2}", heading.line)
        for i, (line, cell) in enumerate(cells):
            if not re.fullmatch(r"[-+]?0*[.,]?0+\.?", cell):
                yield line, i // n, i % n, {"weight": cell}
        return
    for line, (first, *rest) in rows:
        if first.endswith(":") and rest:
            first, *rest = rest
        source = _vertex(first, n, line)
        if keyword.endswith("list"):
            yield from ((line, source, _vertex(cell, n, line), {}) for cell in rest)
        elif not rest:
            raise FileFault("a link needs two vertices", line)
        else:
            yield line, source, _vertex(rest[0], n, line), _attributes(rest[1:])


def _attributes(cells: list[str]) -> dict[str, str]:
    """A weight, pairs of a name and a value, and times in brackets: any may be absent."""
    data = {}
    for i, cell in enumerate(cells):
        if cell.startswith("[") and (times := _TIMES.match(" " + " ".join(cells[i:]))):
            data["time"], cells = times[0].strip(), cells[:i] + cells[i + times[0].count(" ") :]
            break
    if cells and (len(cells) == 1 or is_sign_word(cells[0]) or not cells[0][:1].isalpha()):
        data["weight"], *cells = cells
    return dict(zip(cells[::2], cells[1::2], strict=False)) | data


def _vertex(cell: str, n: int, line: int) -> int:
    if not (cell.isdecimal() and 1 <= int(cell) <= n):
        raise FileFault(f"{cell!r} is not a vertex number from 1 to {n}", line)
    return int(cell) - 1
