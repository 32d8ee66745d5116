"""GraphML, through networkx, which needs help with defaults and repeated links."""

import warnings
from xml.etree import ElementTree

import networkx as nx

from triadyn.io.networks.decoded import Listing
from triadyn.io.networks.formats.markup import PARSING_ERRORS, from_parsed, parse_xml
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.values import plain_float

_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def decode(text: str, reading: Reading) -> Listing:
    root, types = parse_xml(text, "GraphML"), {}
    for element in root.iter():
        if element.tag == "edge":  # a repeated id would hide a link
            element.attrib.pop("id", None)
            element.attrib.pop("directed", None)
        elif element.tag == "key" and element.get("for") == "edge":
            types[element.get("attr.name")] = element.get("attr.type")
            element.set("attr.type", "string")  # weights are parsed like those of any file
        element.tag = f"{{{nx.GraphMLReader.NS_GRAPHML}}}{element.tag}"
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
    except (nx.NetworkXError, *PARSING_ERRORS) as error:
        raise FileFault(f"the GraphML cannot be read: {error}") from None
    graph.graph.pop("node_default", None)
    defaults = graph.graph.pop("edge_default", {})
    for *_, data in graph.edges(data=True):
        data.update(
            {key: _typed(value, types.get(key)) for key, value in (defaults | data).items()}
        )
    return from_parsed(graph)


def _typed(value: object, kind: str | None) -> object:
    """The value in its declared type, if it is of that type."""
    text = str(value).strip()
    if kind == "boolean":
        return _TRUTH.get(text.lower(), value)
    if kind in ("int", "long") and text.removeprefix("-").isdecimal():
        return int(text)
    number = plain_float(text)
    return number if kind in ("float", "double") and number == number else value
