"""UCINET's DL files that hold one network. Those with several (layers) are refused.

A file has a head with settings and labels, and then the data::

    dl n=3 format=lowerhalf diagonal absent
    labels:
    ash, birch, cedar
    data:
    1
    -1 1

The data are a matrix, half of one, or lists of links. With "labels embedded", the labels stand
among the data. We do not use igraph's reader, because it refuses the files that UCINET writes.
"""

import re
from typing import Any

import numpy as np

from refimpl.arrays import Array
from triadyn.io.networks.decoded import (
    LinkList,
    from_entries,
    node_index,
    number_ends,
    numbered_labels,
)
from triadyn.io.networks.options import Reading
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.rows import Row
from triadyn.io.text.values import as_labels

_LABELS = r"(?i)\b(?:(row|col|column|level|matrix)\s+)?labels\s*:"
_EMBEDDED = r"(?i)\b(?:(row|col|column)\s+)?labels\s*=?\s*embedded:?"
_SETTING = r"(?i)\b(n[rcm]?|format|diagonal)\b\s*=?\s*(\w+)"
_NEXT_SETTING = r"(?i)(?=\b(?:format|diagonal|n[rcm]?)\s*=)"
_LAYOUTS = {  # by their abbreviations
    "fm": "fullmatrix",
    "uh": "upperhalf",
    "lh": "lowerhalf",
    "el1": "edgelist1",
    "nl1": "nodelist1",
}


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a DL file."""
    start = re.search(r"(?i)\bdata\s*:", text)
    if not start:
        raise ReadError("the DL file has no line data:")
    head, data = text[: start.start()], text[start.end() :]
    lines = enumerate(data.split("\n"), start=text.count("\n", 0, start.end()) + 1)
    rows = [Row(number, words) for number, line in lines if (words := _words(line))]
    embedded = {_kind(word) for word in re.findall(_EMBEDDED, head)}
    settings, labels = _parse_head(re.sub(_EMBEDDED, " ", head))
    n = _size(settings, labels)
    layout = _layout(settings)
    above = labels.get("column") or labels.get("both")
    beside = labels.get("row") or labels.get("both")
    if layout in ("edgelist1", "nodelist1"):
        return _from_lists(rows, n, beside or above or [], layout == "edgelist1", bool(embedded))

    # Line breaks mean nothing in a matrix, so its cells are taken as one sequence.
    cells = [(line, cell) for line, row in rows for cell in row]
    if embedded & {"both", "column"}:
        above = [cell for _, cell in cells[:n]]
        cells = cells[n:]
    rows_have_labels = bool(embedded & {"both", "row"})
    has_diagonal = not settings.get("diagonal", "present").startswith("a")  # for "absent"
    positions = _cell_positions(n, layout, has_diagonal, rows_have_labels, len(cells))
    is_entry = positions[:, 1] >= 0
    if rows_have_labels:
        beside = [cells[i][1] for i in np.flatnonzero(~is_entry).tolist()]
    names = beside or above or []
    if names and not len(names) == len(above or names) == n:
        raise ReadError(f"expected {n} labels for the rows and for the columns")
    if above and above != names:
        positions[:, 1] = _rows_of_columns(names, above)[positions[:, 1]]
    warnings: list[str] = []
    nodes = numbered_labels(n, dict(enumerate(names)), warnings)
    values = Column.of("weight", (cell for _, cell in cells))
    kept = is_entry & values.are_links(reading.listed_values)[values.codes]
    line_numbers = np.array([line for line, _ in cells])[kept]
    listed = from_entries(nodes, positions[kept], values.select(kept), line_numbers)
    listed.warnings += warnings
    return listed


def _rows_of_columns(beside: list[str], above: list[str]) -> Array:
    """Return the row that has the same label as each column. UCINET ignores the case of labels."""
    if set(above) != set(beside):
        beside, above = ([name.casefold() for name in names] for names in (beside, above))
    row_of = {name: i for i, name in enumerate(beside)}
    if sorted(above) != sorted(row_of):
        raise ReadError(f"expected the same {len(beside)} distinct labels for rows and columns")
    return np.array([row_of[name] for name in above])


def _words(text: str) -> list[str]:
    """Split at white space and commas, except inside double quotes."""
    return [bare or quoted for quoted, bare in re.findall(r'"([^"]*)"|([^\s,]+)', text)]


def _kind(word: str | None) -> str:
    """Say what labels are for, from the word before "labels". With none, they serve both sides."""
    kind = (word or "both").lower()
    return "column" if kind == "col" else kind


def _parse_head(head: str) -> tuple[dict[str, str], dict[str, list[str]]]:
    """Return the settings, and the lists of labels by their `_kind`."""
    settings_text, *parts = re.split(_LABELS, head)
    labels = {}
    for word, part in zip(parts[::2], parts[1::2], strict=True):
        names, *more_settings = re.split(_NEXT_SETTING, part, maxsplit=1)
        labels[_kind(word)] = _words(names)
        settings_text += " " + "".join(more_settings)
    settings = {key.lower(): value.lower() for key, value in re.findall(_SETTING, settings_text)}
    return settings, labels


def _size(settings: dict[str, str], labels: dict[str, list[str]]) -> int:
    """Return the number of nodes. The settings nr, nc and nm count rows, columns and matrices."""
    if settings.get("nm", "1") != "1":
        layers = ", ".join(labels.get("level") or labels.get("matrix") or ["unnamed"])
        raise ReadError(f"it holds {settings['nm']} layers ({layers}): keep one in a file")
    sizes = {settings[key] for key in ("n", "nr", "nc") if key in settings}
    if len(sizes) > 1:
        raise ReadError("its rows and columns are two kinds of nodes: list its links in a table")
    size = sizes.pop() if sizes else ""
    if not size.isdecimal():
        raise ReadError("the DL file does not give its number of nodes, as in n=5")
    return int(size)


def _layout(settings: dict[str, str]) -> str:
    """Return the full name of the layout, which the file may abbreviate or cut short."""
    given = settings.get("format", "fullmatrix")
    for abbreviation, layout in _LAYOUTS.items():
        if given == abbreviation or layout.startswith(given):
            return layout
    known = " or ".join(_LAYOUTS.values())
    raise ReadError(f"the DL format {given} is not read: export it as {known}")


def _cell_positions(
    n: int, layout: str, has_diagonal: bool, rows_have_labels: bool, count: int
) -> Array:
    """Return the row and the column of each of the `count` cells. A label is in column -1."""
    expected = n * (n - 1) if layout == "fullmatrix" else n * (n - 1) // 2
    if has_diagonal:
        expected += n
    if rows_have_labels:
        expected += n
    if count != expected:
        raise ReadError(f"the matrix has {count} cells, not {expected}")
    lower = np.tri(n, k=-1, dtype=bool)
    written = (lower & (layout != "upperhalf")) | (lower.T & (layout != "lowerhalf"))
    np.fill_diagonal(written, has_diagonal)
    positions = np.argwhere(np.column_stack([np.full(n, rows_have_labels), written]))
    positions[:, 1] -= 1
    return positions


def _from_lists(
    rows: list[Row], n: int, names: list[str], is_edge_list: bool, embedded: bool
) -> LinkList:
    """Decode rows of two nodes and perhaps a weight, or rows of a node and all its neighbours."""
    ends: list[Any] = []
    weights, lines = [], []
    n = len(names) or n
    for line, (source, *rest) in rows:
        if source == "!":
            raise ReadError("a second layer begins here: keep one in a file", line)
        if is_edge_list and len(rest) > 2:
            raise ReadError("expected two nodes and a weight", line)
        for target in rest[:1] if is_edge_list else rest:
            ends += [end if embedded else node_index(end, n, line) for end in (source, target)]
            weights.append(rest[1] if is_edge_list and len(rest) == 2 else None)
            lines.append(line)
        if not rest and embedded:  # a node without links
            names = [*names, source]
    columns = [Column.of("weight", (weight or "1" for weight in weights))] if any(weights) else []
    if embedded:
        declared = {name.casefold(): name for name in names}
        if len(declared) == len(names):  # UCINET ignores the case of labels
            ends = [declared.get(end.casefold(), end) for end in ends]
        spelled = as_labels([*names, *ends])
        labels, numbered = number_ends(spelled[: len(names)], spelled[len(names) :])
        return LinkList(labels, numbered, columns, lines=np.array(lines))
    warnings: list[str] = []
    nodes = numbered_labels(n, dict(enumerate(names)), warnings)
    numbered = np.array(ends, int).reshape(-1, 2)
    return LinkList(nodes, numbered, columns, lines=np.array(lines), warnings=warnings)
