"""JSON: nodes and links as networkx, d3, Cytoscape and graphology write them, or a list of links.

networkx reads only its own spelling, and makes new nodes of d3's indices.
"""

import json
import re
from typing import Any

from triadyn.io.networks import objects
from triadyn.io.networks.decoded import Listing, Table, from_records
from triadyn.io.networks.formats.labels import with_labels
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import FileFault

_IDS = ("id", "key", "name")
_ENDS = (("source", "target"), ("from", "to"))


def decode(text: str, reading: Reading) -> Table | Listing:
    try:
        a_record_a_line = re.match(r"\s*\{.*\}\s*\n\s*\{", text)
        top = json.loads(
            re.sub(r"\}\s*\n(?=\s*\{)", "},\n", f"[{text}]") if a_record_a_line else text
        )
    except json.JSONDecodeError as error:
        raise FileFault(f"the JSON is not well formed ({error.msg})", error.lineno) from None
    except RecursionError:
        raise FileFault("the JSON is nested too deeply to be a network") from None
    try:
        return objects.decode(top, reading) if isinstance(top, list) else _network(top)
    except (TypeError, AttributeError, KeyError):
        raise FileFault(
            'this JSON is not in node-link form: {"nodes": [{"id": ...}], '
            '"links": [{"source": ..., "target": ..., "sign": ...}]}'
        ) from None


def _network(top: dict[str, Any]) -> Listing:
    for wrapper in ("elements", "graph"):
        if not top.keys() & {"links", "edges"}:
            top = top.get(wrapper, top)
    links = [_flat(link) for link in top["links" if "links" in top else "edges"]]
    listed = top.get("nodes", [])
    if isinstance(listed, dict):
        listed = [data | {"id": name} for name, data in listed.items()]
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in listed]
    key = next((key for key in _IDS if all(key in node for node in nodes)), None)
    ids = [_hashable(node.pop(key)) for node in nodes] if key else list(range(len(nodes)))
    keys = next((pair for pair in _ENDS if all(pair[0] in link for link in links)), _ENDS[0])
    ends = [_hashable(link.pop(end)) for link in links for end in keys]
    if nodes and not set(ends) <= set(ids):
        if set(ends) <= set(range(len(ids))):  # d3 may count the nodes from 0
            ends = [ids[int(end)] for end in ends]
        elif set(map(str, ends)) <= set(map(str, ids)):
            ids, ends = list(map(str, ids)), list(map(str, ends))
    if len(set(ids)) < len(ids):
        raise FileFault(f"two nodes have the same {key}: rename one")
    attributes = top["graph"] if isinstance(top.get("graph"), dict) else {}
    records = zip(ends[::2], ends[1::2], links, strict=True)
    listing = from_records(dict(zip(ids, nodes, strict=True)), records, attributes=attributes)
    return with_labels(listing)


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    flat = dict(record)
    for name in ("data", "attributes", "metadata"):
        if isinstance(flat.get(name), dict):
            flat = flat.pop(name) | flat
    return flat


def _hashable(name: Any) -> Any:
    """d3 replaces the ends of a link by the nodes themselves."""
    if isinstance(name, dict):
        return name[next((key for key in _IDS if key in name), "index")]
    return tuple(map(_hashable, name)) if isinstance(name, list) else name
