"""What the readers of GraphML, GEXF and GML have in common."""

import re
from typing import Any
from xml.etree import ElementTree

from triadyn.io.networks.decoded import LinkList, from_records, with_labels
from triadyn.io.text.decoding import ReadError

# On a malformed file, networkx raises these errors as well as its own.
PARSING_ERRORS = (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError)


def parse_xml(text: str, kind: str) -> ElementTree.Element:
    """Parse a file with one network. Namespaces are removed, because programs disagree on them."""
    start = len(text) - len(text.lstrip())
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text[start:]))
    except ElementTree.ParseError as error:
        cause = f"the XML is not well formed ({str(error).partition(':')[0]})"
        raise ReadError(cause, error.position[0] + text.count("\n", 0, start)) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != kind.lower():
        raise ReadError(f"this is not {kind}, but <{root.tag}>: leave out `format`")
    graphs = len(root.findall(".//graph"))
    if graphs != 1:
        raise ReadError(f"expected {kind} with one network, found {graphs}: keep one in a file")
    return root


def from_parsed(graph: Any) -> LinkList:
    """List the links of the graph that networkx has read from a file."""
    nodes = dict(graph.nodes(data=True))
    return with_labels(from_records(nodes, graph.edges(data=True), attributes=graph.graph))
