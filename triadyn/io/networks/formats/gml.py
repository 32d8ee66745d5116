"""GML, through networkx, which needs help with accents and repeated links."""

import re

import networkx as nx

from triadyn.io.networks.decoded import Listing
from triadyn.io.networks.formats.markup import PARSING_ERRORS, from_parsed
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.values import without_numpy


def decode(text: str, reading: Reading) -> Listing:
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    text = re.sub(r'(?m)^([^"#\n]*\bgraph\s*\[)', r"\1 multigraph 1 ", text, count=1)
    text = re.sub(r"(?m)^\s*\w+ NP\.FLOAT\d+\(.*\)$", lambda line: without_numpy(line[0]), text)
    try:
        graph = nx.parse_gml(text, label=None)
    except (nx.NetworkXError, *PARSING_ERRORS) as error:
        raise FileFault(f"the GML cannot be read: {' '.join(str(error).split())}") from None
    return from_parsed(graph)
