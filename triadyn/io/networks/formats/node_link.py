"""JSON, as a list of links or in the node-link form of networkx, d3, Cytoscape and graphology.

We do not use networkx's reader. It knows only its own names for the keys, and where d3 refers to a
node by its position, it would make a new node.
"""

import json
import re
from typing import Any

from triadyn.io.networks import objects, sheets
from triadyn.io.networks.decoded import LinkList, LinkTable, from_records, with_labels
from triadyn.io.networks.options import Reading
from triadyn.io.networks.sheets.header import suggests_edge_list
from triadyn.io.text.cells import Sheet
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.rows import Rows

_ID_KEYS = ("id", "key", "name")
_END_KEYS = (("source", "target"), ("from", "to"))
_NETWORK_WRAPPERS = ("elements", "graph")
_ATTRIBUTE_WRAPPERS = ("data", "attributes", "metadata", "properties")


def decode(text: str, reading: Reading) -> LinkTable | LinkList:
    """Decode a JSON file, or a file in JSON Lines with one link on each line."""
    if re.match(r"\s*\{.*\}\s*\n\s*\{", text):  # turn JSON Lines into a list
        text = re.sub(r"\}\s*\n(?=\s*\{)", "},\n", f"[{text}]")
    try:
        top = json.loads(text)
    except json.JSONDecodeError as error:
        raise ReadError(f"the JSON is not well formed ({error.msg})", error.lineno) from None
    except RecursionError:
        raise ReadError("the JSON is nested too deeply to be a network") from None
    if _is_table_of_text(top):
        texts = (["" if cell is None else str(cell) for cell in row] for row in top)
        return sheets.decode(Sheet(Rows.of(enumerate(texts, start=1)), [], [], "\t"), reading)
    try:
        return objects.decode(top, reading) if isinstance(top, list) else _from_node_link(top)
    except (TypeError, AttributeError, KeyError):
        raise ReadError(
            'this JSON is not in node-link form: {"nodes": [{"id": ...}], '
            '"links": [{"source": ..., "target": ..., "sign": ...}]}'
        ) from None


def _is_table_of_text(top: Any) -> bool:
    """Return whether these are rows with a header, or with their signs elsewhere than third.

    Such rows are read as a text file's are. Any others are (u, v, sign), as in Python.
    """
    if not (isinstance(top, list) and top and all(isinstance(row, list) for row in top)):
        return False
    if any(isinstance(cell, list | dict) for cell in top[0]) or min(map(len, top)) < 2:
        return False
    first = list(map(str, top[0]))
    if suggests_edge_list(first):
        return True
    if min(map(len, top)) < 3:
        return False
    is_square = all(len(row) == len(top) for row in top)
    if is_square and all(isinstance(cell, int | float) for row in top for cell in row):
        return False  # it is an adjacency matrix
    one, two, third = (Column.of("", [row[i] for row in top]) for i in range(3))
    has_other_signs = one.has_negative_words or (two.has_negatives and not one.has_negatives)
    return not third.has_negatives and (has_other_signs or not third.is_numeric)


def _from_node_link(top: dict[str, Any]) -> LinkList:
    for wrapper in _NETWORK_WRAPPERS:
        if "links" not in top and "edges" not in top:
            top = top.get(wrapper, top)
    links = [_unwrapped(link) for link in top["links" if "links" in top else "edges"]]
    nodes = _nodes(top.get("nodes", []))

    # The ids and the ends are taken out of the records, so that only the attributes remain.
    id_key = next((key for key in _ID_KEYS if all(key in node for node in nodes)), None)
    ids = [_as_id(node.pop(id_key)) for node in nodes] if id_key else list(range(len(nodes)))
    usable = (keys for keys in _END_KEYS if all(keys[0] in link for link in links))
    end_keys = next(usable, _END_KEYS[0])
    ends = [_as_id(link.pop(key)) for link in links for key in end_keys]
    if nodes and not set(ends) <= set(ids):
        if set(ends) <= set(range(len(ids))):  # d3 may refer to nodes by their positions
            ends = [ids[int(end)] for end in ends]
        elif set(map(str, ends)) <= set(map(str, ids)):  # one side has its numbers in quotes
            ids, ends = list(map(str, ids)), list(map(str, ends))
    if len(set(ids)) < len(ids):
        raise ReadError(f"two nodes have the same {id_key}: rename one")

    attributes = top["graph"] if isinstance(top.get("graph"), dict) else {}
    records = zip(ends[::2], ends[1::2], links, strict=True)
    listed = from_records(dict(zip(ids, nodes, strict=True)), records, attributes=attributes)
    return with_labels(listed)


def _nodes(given: Any) -> list[dict[str, Any]]:
    """Return a record for each node, from a list of records or of ids, or a dictionary by id."""
    if isinstance(given, dict):
        given = [attributes | {"id": name} for name, attributes in given.items()]
    return [_unwrapped(node) if isinstance(node, dict) else {"id": node} for node in given]


def _unwrapped(record: Any) -> dict[str, Any]:
    """Return a node or a link as a new dictionary, with any nested attributes moved to the top."""
    is_triple = isinstance(record, list) and len(record) <= 3
    flat = (
        dict(zip(("source", "target", "weight"), record, strict=False)) if is_triple else {**record}
    )
    for wrapper in _ATTRIBUTE_WRAPPERS:
        if isinstance(flat.get(wrapper), dict):
            flat = flat.pop(wrapper) | flat
    return flat


def _as_id(value: Any) -> Any:
    """Return a node's id in hashable form. d3 replaces the ends of a link by the whole nodes."""
    if isinstance(value, dict):
        return value[next((key for key in _ID_KEYS if key in value), "index")]
    return tuple(map(_as_id, value)) if isinstance(value, list) else value
