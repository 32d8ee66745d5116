"""Text with one row on each line: an edge list or an adjacency matrix.

Most such text is split into cells and handed to `sheets`. The exception is the default form of
`networkx.write_edgelist`, ``u v {'sign': 1}``, whose dictionaries contain separators of their own.
"""

import ast
import re
from functools import cache

import numpy as np

from triadyn.io.networks import sheets
from triadyn.io.networks.attributes import Attributes
from triadyn.io.networks.decoded import LinkList, LinkTable, from_records, with_labels
from triadyn.io.networks.formats import sif
from triadyn.io.networks.options import Reading
from triadyn.io.text import cells, foreign
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import without_numpy

# A node, a separator, a node, the same separator, and a dictionary. A node's name may contain the
# separator only if it is a tuple, as on a grid.
_NETWORKX_LINE = re.compile(r"(\(.*?\)|.+?)([ \t,;])(\(.*?\)|.+?)\2(\{(?:['\d].*)?\})\s*")
_MAX_FIRST_LINE = 2000  # characters; the pattern would be slow to fail on the row of a large matrix


def decode(text: str, reading: Reading) -> LinkTable | LinkList:
    """Decode the text, unless it is recognised as a format that we cannot read."""
    first = re.search(r"(?m)^[^#\s].*", text)
    if first and len(first[0]) < _MAX_FIRST_LINE and _split_networkx_line(first[0]):
        return _decode_networkx(text)
    if reading.format is None and (kind := foreign.text_kind(text)):
        raise ReadError(f"this is {kind}")
    sheet = cells.split(text)
    if reading.format is None and reading.source is None and sif.is_sif(sheet, reading):
        return sif.links(sheet.rows)
    return sheets.decode(sheet, reading)


def _decode_networkx(text: str) -> LinkList:
    parse = cache(_parse_dictionary)  # most files have only a few distinct dictionaries
    links, lines = [], []
    for number, line in enumerate(text.split("\n"), start=1):
        parts = _split_networkx_line(line)
        if not line.strip() or (line.startswith("#") and not parts):
            continue
        if not parts or (attributes := parse(parts[2])) is None:
            cause = "expected two names without spaces and a dictionary of plain values"
            raise ReadError(cause, number)
        links.append((parts[0], parts[1], attributes))
        lines.append(number)
    return with_labels(from_records({}, links, lines=np.array(lines)))


def _split_networkx_line(line: str) -> tuple[str, str, str] | None:
    """Return the two nodes and the text of the dictionary, or None for any other line."""
    match = _NETWORKX_LINE.fullmatch(line) if "{" in line else None
    if not match:
        return None
    source, separator, target, dictionary = match.groups()
    if separator in target and not target.startswith("("):
        return None
    return source, target, dictionary


def _parse_dictionary(text: str) -> Attributes | None:
    """Parse a dictionary of literal values without running any code, or return None."""
    try:
        return dict(ast.literal_eval(re.sub(r"(?<=: )nan\b", "None", without_numpy(text))))
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return None
