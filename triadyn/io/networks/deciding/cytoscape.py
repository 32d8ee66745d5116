"""Cytoscape's table of edges, which has no columns for the nodes.

It names each link after its two nodes instead, as in "Ash (inhibits) Cedar".
"""

import re
from dataclasses import replace

from triadyn.io.networks.decoded import LinkTable
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.names import SOURCE, TARGET, column_name

_LINK_NAMES = ("name", "sharedname", "canonicalname", "edgename", "id")
_RELATIONS = ("interaction", "sharedinteraction")
_LINK = re.compile(r"(.+?) \(([^()]*)\) ((?!\().+)")


def with_columns_of_nodes(table: LinkTable) -> LinkTable:
    """Replace the names of Cytoscape's links by their nodes. Return any other table as it is."""
    by_name = {column_name(column.name): column for column in table.columns if not column.is_empty}
    has_nodes = any(map(SOURCE.fullmatch, by_name)) and any(map(TARGET.fullmatch, by_name))
    named = [by_name[name] for name in _LINK_NAMES if name in by_name]
    named = [column for column in named if _LINK.fullmatch(column.text(column.codes[0]))]
    if has_nodes or not named:
        return table
    others = [column for column in table.columns if column not in named]
    relation = next((by_name[name] for name in _RELATIONS if name in by_name), None)
    # Cytoscape keeps a copy of the relations, which would be a rival for the signs.
    others = [c for c in others if c is relation or column_name(c.name) not in _RELATIONS]
    is_from_cytoscape = by_name.keys() & {"suid", "sharedname", "selected"}
    if not is_from_cytoscape and sum(_may_hold_nodes(c) for c in others if c is not relation) > 1:
        return table  # its names may be like "Battle of Ypres (1914) north"
    parts = []
    for row, code in enumerate(named[0].codes.tolist()):
        name = named[0].text(code)
        # A node's name may have brackets too, so look first for the link's own relation.
        kind = relation.text(relation.codes[row]) if relation else ""
        source, found, target = name.partition(f" ({kind}) ")
        match = _LINK.fullmatch(name)
        if found:
            parts.append((source, kind, target))
        elif match:
            parts.append((match[1], match[2], match[3]))
        else:
            line = None if table.lines is None else int(table.lines[row])
            raise ReadError(f"expected a link's name like 'A (inhibits) B', found {name!r}", line)
    sources, kinds, targets = zip(*parts, strict=True)
    title, number = named[0].name, named[0].number
    columns = [Column.of(f"the start of {title}", sources), Column.of("its end", targets), *others]
    if not relation:
        columns.append(Column.of("interaction", kinds, number))
    return replace(table, columns=columns, nodes_first=True)


def _may_hold_nodes(column: Column) -> bool:
    """Return whether a column has names or whole numbers, and nothing that is negative."""
    has_fractions = (column.floats % 1 > 0).any()
    return not (column.is_empty or column.has_negatives or has_fractions)
