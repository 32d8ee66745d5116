"""GEXF. networkx refuses many of Gephi's files: other versions, mixed links, stray attributes."""

from typing import Any
from xml.etree.ElementTree import Element

from triadyn.io.networks.decoded import TIMED, Listing, from_records
from triadyn.io.networks.formats.labels import with_labels
from triadyn.io.networks.formats.markup import parse_xml
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.values import plain_float

_TIMES = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_NUMBERS = {"integer": int, "long": int, "float": float, "double": float}


def decode(text: str, reading: Reading) -> Listing:
    root = parse_xml(text, "GEXF")
    node_keys, link_keys = (
        {key.get("id"): key for key in root.iterfind(f".//attributes[@class='{kind}']/attribute")}
        for kind in ("node", "edge")
    )
    edges = list(root.iter("edge"))
    try:
        nodes: dict[Any, dict] = {n.attrib["id"]: _data(n, node_keys) for n in root.iter("node")}
        links = [(e.attrib["source"], e.attrib["target"], _data(e, link_keys)) for e in edges]
    except KeyError as error:
        raise FileFault(f"the GEXF has a node or an edge without {error}") from None
    if any("weight" in data for *_, data in links):
        for *_, data in links:
            data.setdefault("weight", 1.0)  # Gephi leaves that out
    listing = with_labels(from_records(nodes, links))
    if any(_TIMES & part.attrib.keys() for edge in edges for part in edge.iter()):
        listing.notes.append(TIMED)
    return listing


def _data(element: Element, keys: dict[str | None, Element]) -> dict[str, Any]:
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
        # Values that change with time are no one sign, and are refused as such.
        text = " then ".join(dict.fromkeys(values)) if values else declared.findtext("default", "")
        data[declared.get("title", str(key))] = _typed(text, declared.get("type"))
    if (position := element.find("position")) is not None:
        data |= {axis: plain_float(position.get(axis, "0")) for axis in "xy"}
    return data


def _typed(text: str, kind: str | None) -> Any:
    try:
        return _NUMBERS.get(kind or "", str)(text)
    except ValueError:
        return text
