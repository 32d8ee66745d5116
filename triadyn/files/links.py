"""What the readers of edge lists, matrices and Pajek files have in common."""

import re
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import networkx as nx

from triadyn.files.cells import column_name, decimal_mark, is_numeral, plain_number
from triadyn.files.convert import parse_weight
from triadyn.files.text import FileFault

LAYER_NAMES = ("layer", "layerid", "network", "networkid")
NO_SIGN = "none"  # as the option sign: read the links without signs


class Entry(NamedTuple):
    """A link as the file spells it."""

    line: int
    source: str
    target: str
    weight: str | None  # None in a file without signs


def build(entries: Sequence[Entry], nodes: Iterable[str], separator: str | None) -> nx.MultiGraph:
    """Every entry as a link, with its weight in ``sign``. Merging them is `simple_graph`'s job."""
    names = [*nodes, *(name for entry in entries for name in (entry.source, entry.target))]
    label = labels(names)
    mark = decimal_mark(((entry.line, entry.weight or "") for entry in entries), separator)
    graph = nx.MultiGraph()
    graph.add_nodes_from(label.values())
    for line, source, target, text in entries:
        if not source or not target:
            raise FileFault("a link needs two nodes, and one is missing", line)
        weight = None if text is None else parse_weight(plain_number(text, mark))
        if text == "":
            raise FileFault(f"the link {source} - {target} has no sign: add one or drop it", line)
        if text and weight is None:
            raise FileFault(f"the sign {text!r} is not a number, + or -", line)
        graph.add_edge(label[source], label[target], **({} if text is None else {"sign": weight}))
    return graph


def is_weight(cell: str) -> bool:
    return is_numeral(cell) or parse_weight(cell) is not None


def labels(names: Iterable[str]) -> dict[str, Hashable]:
    """Whole numbers if all names are; else the names as they are."""
    names = list(dict.fromkeys(names))
    # A spreadsheet may turn 7 into 7.0 or 7E+00; 007 is a name.
    numbers = {name: parse_weight(name) for name in names if not re.match(r"0\d|\+|-$", name)}
    whole = {
        name: int(n)
        for name, n in numbers.items()
        if n is not None and abs(n) < 2**63 and not n % 1
    }
    if len(whole) == len(names):
        return dict(whole)
    return {name: name for name in names}


def refuse_layers(name: object, values: Iterable[object]) -> None:
    if column_name(str(name)) in LAYER_NAMES and (count := len(set(map(str, values)))) > 1:
        raise FileFault(f"{name!r} tells of {count} layers or networks: keep one in a file")
