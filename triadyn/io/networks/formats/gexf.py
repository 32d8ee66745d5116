"""GEXF, the format of Gephi.

We do not use networkx's reader, because it refuses many of Gephi's files: those of other versions,
with both directed and undirected links, or with attributes that are not declared.
"""

from typing import Any
from xml.etree.ElementTree import Element

from triadyn.io.networks.decoded import (
    TIMES_IGNORED,
    Attributes,
    LinkList,
    from_records,
    with_labels,
)
from triadyn.io.networks.formats.markup import parse_xml
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import plain_float

_TIME_KEYS = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_NUMBER_TYPES = {"integer": int, "long": int, "float": float, "double": float}


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GEXF file."""
    root = parse_xml(text, "GEXF")
    node_keys, link_keys = _declarations(root, "node"), _declarations(root, "edge")
    edges = list(root.iter("edge"))
    try:
        nodes: dict[Any, Attributes] = {
            node.attrib["id"]: _attributes(node, node_keys) for node in root.iter("node")
        }
        links = [
            (edge.attrib["source"], edge.attrib["target"], _attributes(edge, link_keys))
            for edge in edges
        ]
    except KeyError as error:
        raise ReadError(f"the GEXF has a node or an edge without {error}") from None
    if any("weight" in data for *_, data in links):
        for *_, data in links:
            data.setdefault("weight", 1.0)  # Gephi leaves out a weight of 1
    listed = with_labels(from_records(nodes, links))
    if any(_TIME_KEYS & part.attrib.keys() for edge in edges for part in edge.iter()):
        listed.warnings.append(TIMES_IGNORED)
    return listed


def _declarations(root: Element, kind: str) -> dict[str | None, Element]:
    """Return the attributes that the file declares for its nodes or its edges, by their ids."""
    declared = root.iterfind(f".//attributes[@class='{kind}']/attribute")
    return {attribute.get("id"): attribute for attribute in declared}


def _attributes(element: Element, keys: dict[str | None, Element]) -> dict[str, Any]:
    """Return the attributes of a node or an edge: built in, declared in `keys`, and x and y."""
    data: dict[str, Any] = {
        name: _typed(element.attrib[name], "double" if name == "weight" else None)
        for name in ("label", "kind", "weight")
        if name in element.attrib
    }
    given: dict[str | None, list[str]] = {
        key: [] for key, declared in keys.items() if declared.findtext("default") is not None
    }
    for value in element.iterfind("attvalues/attvalue"):
        given.setdefault(value.get("for", value.get("id")), []).append(value.get("value", ""))
    for key, values in given.items():
        declared = keys.get(key, Element("attribute"))
        # A value that changes with time becomes "1 then -1", which is refused if used as a sign.
        text = " then ".join(dict.fromkeys(values)) if values else declared.findtext("default", "")
        data[declared.get("title", str(key))] = _typed(text, declared.get("type"))
    if (position := element.find("position")) is not None:
        data |= {axis: plain_float(position.get(axis, "0")) for axis in "xy"}
    return data


def _typed(text: str, kind: str | None) -> Any:
    """Convert the text to its declared type, or keep it if it is not of that type."""
    try:
        return _NUMBER_TYPES.get(kind or "", str)(text)
    except ValueError:
        return text
