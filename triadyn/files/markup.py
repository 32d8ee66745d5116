"""GraphML and GML, through networkx, which needs help with defaults, labels and repeated links."""

import re
import warnings
from xml.etree import ElementTree

import networkx as nx

from triadyn.files.links import labels
from triadyn.files.text import FileFault

_NETWORKX_ERRORS = (nx.NetworkXError, ValueError, KeyError, TypeError, AttributeError, IndexError)


def read_graphml(text: str) -> nx.Graph:
    blank = len(text) - len(text.lstrip())
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text[blank:]))
    except ElementTree.ParseError as error:
        cause = f"the XML is not well formed ({str(error).partition(':')[0]})"
        raise FileFault(cause, error.position[0] + text.count("\n", 0, blank)) from None
    graphs = len(root.findall(".//{*}graph"))
    if graphs != 1 or not root.tag.endswith("graphml"):
        raise FileFault(f"expected GraphML with one network, found {graphs}: keep one in a file")
    for element in root.iter():
        element.tag = f"{{{nx.GraphMLReader.NS_GRAPHML}}}{element.tag.rpartition('}')[2]}"
        if element.tag.endswith("}edge"):  # a repeated id would hide a link
            element.attrib.pop("id", None)
            element.attrib.pop("directed", None)
        elif element.tag.endswith("}key") and element.get("for") == "edge":
            element.set("attr.type", "string")  # weights are parsed like those of any file
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = nx.parse_graphml(ElementTree.tostring(root, "unicode"), force_multigraph=True)
    except _NETWORKX_ERRORS as error:
        raise FileFault(f"the GraphML cannot be read: {error}") from None
    graph.graph.pop("node_default", None)
    defaults = graph.graph.pop("edge_default", {})
    for *_, data in graph.edges(data=True):
        data.update(defaults | data)
    return with_labels(graph)


def read_gml(text: str) -> nx.Graph:
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(r'(?m)^([^"#\n]*\bgraph\s*\[)', r"\1 multigraph 1 ", text, count=1)
    try:
        return with_labels(nx.parse_gml(text, label=None))
    except _NETWORKX_ERRORS as error:
        raise FileFault(f"the GML cannot be read: {' '.join(str(error).split())}") from None


def with_labels(graph: nx.Graph) -> nx.Graph:
    """Nodes by their label or name where the ids are mere counters, with ``pos`` from x and y."""
    names = {node: str(node) for node in graph}
    if all(re.fullmatch(r"n?\d+", name) for name in names.values()):
        for attribute in ("name", "label"):
            given = {
                node: str(name) for node, name in graph.nodes(data=attribute) if name is not None
            }
            if len(set(given.values())) == len(graph):
                names = given
    for _, data in graph.nodes(data=True):
        if all(isinstance(data.get(axis), int | float) for axis in "xy"):
            data["pos"] = data.pop("x"), data.pop("y")
    label = labels(names.values())
    if len(set(label.values())) < len(graph):
        return nx.relabel_nodes(graph, names)
    return nx.relabel_nodes(graph, {node: label[name] for node, name in names.items()})
