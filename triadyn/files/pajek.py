"""Pajek networks. networkx and igraph merge several networks or relations without a word."""

import re
from collections import Counter

import networkx as nx

from triadyn.files.cells import Row, is_numeral, words
from triadyn.files.links import NO_SIGN, Entry, build
from triadyn.files.text import FileFault

MAX_VERTICES = 10**7
_LINK_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")

Section = tuple[str, Row, list[Row]]  # the keyword, its line, and the lines below


def read_pajek(text: str, sign: str | None) -> nx.MultiGraph:
    if sign not in (None, NO_SIGN, "weight"):
        raise FileFault(
            "a Pajek file has only its weights to give signs: leave out the option sign"
        )
    (keyword, heading, vertices), *sections = _sections(text)
    if keyword != "vertices" or not heading.cells[1:] or not heading.cells[1].isdecimal():
        raise FileFault("expected *Vertices and their number", heading.line)
    if int(heading.cells[1]) > MAX_VERTICES:
        raise FileFault(f"the limit is {MAX_VERTICES:,} vertices", heading.line)
    names = [str(i + 1) for i in range(int(heading.cells[1]))]
    for line, cells in vertices:
        names[_vertex(cells[0], names, line)] = cells[min(1, len(cells) - 1)]
    if len(set(names)) < len(names):
        twice = Counter(names).most_common(1)[0][0]
        raise FileFault(f"two vertices are called {twice!r}: rename one", heading.line)
    _refuse_relations(sections)
    entries = [entry for section in sections for entry in _entries(section, names)]
    if sign == NO_SIGN or not any(entry.weight for entry in entries):
        entries = [entry._replace(weight=None) for entry in entries]
    graph = build(entries, names, ";")
    nodes = list(graph)
    for line, cells in vertices:
        if len(cells) > 3 and all(re.fullmatch(r"-?\d*\.?\d+", cell) for cell in cells[2:4]):
            graph.nodes[nodes[_vertex(cells[0], names, line)]]["pos"] = (
                float(cells[2]),
                -float(cells[3]),
            )
    return graph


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


def _entries(section: Section, names: list[str]) -> list[Entry]:
    keyword, heading, rows = section
    if keyword == "matrix":
        cells = [(row.line, cell) for row in rows for cell in row.cells]
        if len(cells) != len(names) ** 2:
            raise FileFault(
                f"the matrix has {len(cells)} entries, not {len(names) ** 2}", heading.line
            )
        return [
            Entry(line, names[i // len(names)], names[i % len(names)], cell)
            for i, (line, cell) in enumerate(cells)
            if not re.fullmatch(r"[-+]?0*[.,]?0+\.?", cell)
        ]
    entries = []
    for line, (first, *rest) in rows:
        if first.endswith(":") and rest:
            first, *rest = rest
        source = names[_vertex(first, names, line)]
        if keyword.endswith("list"):
            entries += [Entry(line, source, names[_vertex(cell, names, line)], "") for cell in rest]
        elif not rest:
            raise FileFault("a link needs two vertices", line)
        else:  # what follows the weight, or stands in its place, is drawing options
            weight = (
                rest[1]
                if rest[1:] and (is_numeral(rest[1]) or not rest[2:] or not rest[1].isalpha())
                else ""
            )
            entries.append(Entry(line, source, names[_vertex(rest[0], names, line)], weight))
    return entries


def _vertex(cell: str, names: list[str], line: int) -> int:
    if not (cell.isdecimal() and 1 <= int(cell) <= len(names)):
        raise FileFault(f"{cell!r} is not a vertex number from 1 to {len(names)}", line)
    return int(cell) - 1
