"""GraphML, read by networkx with some help for default values and repeated links."""

import math
import warnings
from xml.etree import ElementTree

import networkx as nx

from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.formats.markup import PARSING_ERRORS, from_parsed, parse_xml
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import plain_float

_TRUTH_VALUES = {"true": True, "1": True, "false": False, "0": False}


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GraphML file."""
    root = parse_xml(text, "GraphML")
    types = {}  # the declared type of each attribute of the links
    for element in root.iter():
        if element.tag == "edge":
            element.attrib.pop("id", None)  # a repeated id would hide a link
            element.attrib.pop("directed", None)  # networkx refuses a mixture of both kinds
        elif element.tag == "key" and element.get("for") == "edge":
            types[element.get("attr.name")] = element.get("attr.type")
            element.set("attr.type", "string")  # weights are parsed like those of any file
        element.tag = f"{{{nx.GraphMLReader.NS_GRAPHML}}}{element.tag}"
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
    except (nx.NetworkXError, *PARSING_ERRORS) as error:
        raise ReadError(f"the GraphML cannot be read: {error}") from None
    graph.graph.pop("node_default", None)
    # networkx stores the declared defaults, but does not apply them to the links.
    defaults = graph.graph.pop("edge_default", {})
    for *_, data in graph.edges(data=True):
        for key, value in (defaults | data).items():
            data[key] = _typed(value, types.get(key))
    return from_parsed(graph)


def _typed(value: object, kind: str | None) -> object:
    """Convert the value to its declared type, or keep it if it is not of that type."""
    text = str(value).strip()
    if kind == "boolean":
        return _TRUTH_VALUES.get(text.lower(), value)
    if kind in ("int", "long") and text.removeprefix("-").isdecimal():
        return int(text)
    number = plain_float(text)
    return number if kind in ("float", "double") and not math.isnan(number) else value
