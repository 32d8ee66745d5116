"""What the XML formats and GML have in common."""

import re
from typing import Any
from xml.etree import ElementTree

from triadyn.io.networks.decoded import Listing, from_records
from triadyn.io.networks.formats.labels import with_labels
from triadyn.io.text.decoding import FileFault

# networkx lets these through from a malformed file, beside its own.
PARSING_ERRORS = (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError)


def parse_xml(text: str, kind: str) -> ElementTree.Element:
    """The root of a file with one network, without namespaces: writers disagree on them."""
    blank = len(text) - len(text.lstrip())
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text[blank:]))
    except ElementTree.ParseError as error:
        cause = f"the XML is not well formed ({str(error).partition(':')[0]})"
        raise FileFault(cause, error.position[0] + text.count("\n", 0, blank)) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != kind.lower():
        raise FileFault(f"this is not {kind}, but <{root.tag}>: leave out `format`")
    if (graphs := len(root.findall(".//graph"))) != 1:
        raise FileFault(f"expected {kind} with one network, found {graphs}: keep one in a file")
    return root


def from_parsed(graph: Any) -> Listing:
    """From the graph that networkx made of a file."""
    nodes = dict(graph.nodes(data=True))
    return with_labels(from_records(nodes, graph.edges(data=True), attributes=graph.graph))
