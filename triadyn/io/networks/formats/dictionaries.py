"""The default form of `networkx.write_edgelist`: ``u v {'sign': 1}``."""

import ast
import re
from functools import cache

import numpy as np

from triadyn.io.networks.decoded import Data, Listing, from_records
from triadyn.io.networks.formats.labels import with_labels
from triadyn.io.text.decoding import FileFault
from triadyn.io.text.values import without_numpy

# The separator comes twice. A name with spaces is read if it is a tuple, as on a grid.
_LINK = re.compile(r"(\(.*?\)|.+?)([ \t,;])(\(.*?\)|.+?)\2(\{(?:['\d].*)?\})\s*")


def recognises(text: str) -> bool:
    first = re.search(r"(?m)^[^#\s].*", text)
    return first is not None and len(first[0]) < 2000 and _link(first[0]) is not None


def decode(text: str) -> Listing:
    parsed, links, lines = cache(_dictionary), [], []
    for number, line in enumerate(text.split("\n"), start=1):
        link = _link(line)
        if not line.strip() or (line.startswith("#") and not link):
            continue
        if not link or (data := parsed(link[2])) is None:
            cause = "expected two names without spaces and a dictionary of plain values"
            raise FileFault(cause, number)
        links.append((*link[:2], data))
        lines.append(number)
    return with_labels(from_records({}, links, lines=np.array(lines)))


def _link(line: str) -> tuple[str, str, str] | None:
    if "{" not in line:
        return None
    if not (match := _LINK.fullmatch(line)):
        return None
    source, separator, target, data = match.groups()
    return None if separator in target and target[0] != "(" else (source, target, data)


def _dictionary(text: str) -> Data | None:
    try:
        return dict(ast.literal_eval(re.sub(r"(?<=: )nan\b", "None", without_numpy(text))))
    except (ValueError, SyntaxError, TypeError, RecursionError):
        return None
