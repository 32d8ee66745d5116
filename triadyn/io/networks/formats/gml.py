"""GML, read by networkx after some repairs to the text."""

import re

import networkx as nx

from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.formats.markup import PARSING_ERRORS, from_parsed
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import without_numpy


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GML file."""
    # networkx accepts only ASCII, and a repeated link only in a multigraph.
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(r'(?m)^([^"#\n]*\bgraph\s*\[)', r"\1 multigraph 1 ", text, count=1)
    # It writes numpy's floats as NP.FLOAT64(1.0), which it cannot read back.
    text = re.sub(r"(?m)^\s*\w+ NP\.FLOAT\d+\(.*\)$", lambda line: without_numpy(line[0]), text)
    try:
        graph = nx.parse_gml(text, label=None)
    except (nx.NetworkXError, *PARSING_ERRORS) as error:
        raise ReadError(f"the GML cannot be read: {' '.join(str(error).split())}") from None
    return from_parsed(graph)
