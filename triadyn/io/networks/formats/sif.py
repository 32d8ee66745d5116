"""Cytoscape's simple interaction format, SIF.

A row has a node, a relation, and any number of targets. A node without links stands alone::

    ash     inhibits    birch   cedar
    dill

A file in which every row has one target is an ordinary edge list, and is read as one.
"""

import numpy as np

from triadyn.io.networks.decoded import LinkList, number_ends
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.header import suggests_edge_list
from triadyn.io.text import cells
from triadyn.io.text.columns import Column
from triadyn.io.text.rows import Rows
from triadyn.io.text.values import as_labels, is_number

_SAMPLE_ROWS = 1000


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a SIF file. Its names may contain spaces only if its cells are split by tabs."""
    return links(cells.split_at(text, "\t" if "\t" in text else None).rows)


def is_sif(sheet: cells.Sheet, reading: Reading) -> bool:
    """Return whether a sheet has lone nodes or several targets in a row, as only SIF has.

    Without the suffix .sif, the relations must be signs, the rows must differ in length, and most
    further targets must be nodes of other rows. Otherwise these are more likely a further column,
    or the second words of names.
    """
    rows = sheet.rows
    widths = rows.widths
    if sheet.separator not in (None, "\t") or (widths == 2).any() or widths.max() < 3:
        return False
    if (widths == 3).all() or reading.header or suggests_edge_list(rows[0].cells):
        return False
    sample = [row.cells for row in rows.select(widths > 2)[:_SAMPLE_ROWS]]
    nodes = {row[position] for row in sample for position in (0, 2)}
    relations = Column.of("", (row[1] for row in sample))
    further = [cell for row in rows.select(widths > 3)[:_SAMPLE_ROWS] for cell in row.cells[3:]]
    has_numbers_as_data = any(map(is_number, further)) and not any(map(is_number, nodes))
    if has_numbers_as_data or not nodes.isdisjoint(relations.values):
        return False
    if reading.suffix == ".sif":
        return True
    are_signs = relations.has_negative_words or relations.holds_only_signs
    if not are_signs or any(map(is_number, nodes)):
        return False
    if not further:  # single cells above the links are a title
        return bool((widths[np.argmax(widths > 1) :] == 1).any())
    are_ragged = len(np.unique(widths[widths > 2])) > 1
    return are_ragged and sum(cell in nodes for cell in further) > len(further) / 2


def links(rows: Rows) -> LinkList:
    """List a link for each target in the rows."""
    rows.refuse_wrong_width(rows.widths == 2, 3)
    names: list[str] = []
    ends: list[str] = []
    relations, lines = [], []
    for line, (source, *rest) in rows:
        targets = list(filter(None, rest[1:]))
        names += source, *targets
        for target in targets:
            ends += source, target
            relations.append(rest[0])
            lines.append(line)
    labels = as_labels([*names, *ends])
    signs = Column.of("2", relations, number=2)
    nodes, numbered = number_ends(labels[: len(names)], labels[len(names) :])
    return LinkList(nodes, numbered, [signs], signs, "nodes as in SIF", np.array(lines))
