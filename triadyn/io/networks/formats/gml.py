"""GML, as networkx, igraph, graph-tool, Gephi, Cytoscape and yEd write it.

A file is a list of keys, each followed by a number, a string, or another list in brackets::

    graph [
      node [ id 0 label "ash" ]
      edge [ source 0 target 1 sign -1 ]
    ]

Few programs keep to the specification, so any word may be a key, and a value need not be quoted.
"""

import json
import re
from collections.abc import Callable
from html.entities import name2codepoint
from typing import Any

from triadyn.io.networks.attributes import typed
from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.formats.contents import Contents, Key
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError
from triadyn.io.text.values import without_numpy

# A list in brackets. Each value is a word as it is written, another record, or a Python list of
# these if the key is repeated.
_Record = dict[str, Any]

_KEY = r"""[^\s\[\]"]++"""
_SECOND_WORD = r"""[ ][^\W\d][\w-]*+(?=[ ]+[-\d"])"""  # as in Gephi's Modularity Class 2
_GAP = r"(?:\s++|\#\s.*)*+"  # white space and comments; #FF0000 is a colour
_AFTER_STRING = r"""(?=[\s\]\#]|[A-Za-z]\w*[ ]+[-\d"]|\Z)"""
_VALUE = rf"""
      [-+.\d][^\s\[\]"\#]*+                 # a number,
    | [^\s\[\]"]++                          # a bare word,
    | \[                                    # the start of a list,
    | "[^"]*+"{_AFTER_STRING}               # a string,
    | "(?:[^"\\\n]|\\.)*+"{_AFTER_STRING}   # a string with \" inside,
    | ".*"(?=[ \t]*\n)                      # or one with bare quotes inside
"""
# Most edges consist of pairs that `str.split` can take apart, which is much faster.
_PLAIN_PAIR = r"""[A-Za-z_]\w*+ \s++ (?:[^\s\[\]"\#]++|"[^\s"]*+") (?:\s++|(?=\]))"""
_ITEM = re.compile(
    rf"""\s*+(?:
        edge \s*+ \[ \s*+ ((?:{_PLAIN_PAIR})*+) \]          # a whole plain edge
      | (\])                                                # the end of a list
      | \#.*                                                # a comment
      | ({_KEY}(?:{_SECOND_WORD})?) {_GAP} ({_VALUE})       # a key and its value
      | (\S+)                                               # anything else is a fault
      | \Z
    )""",
    re.VERBOSE,
)
_CHARACTER_REFERENCE = re.compile(r"&(?:(\w+)|#(\d{1,7})|#x([0-9A-Fa-f]{1,6}));")
_LIST_MARK = '"_networkx_list_start"'  # networkx writes this before a list of one item
_MAX_DEPTH = 100


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GML file."""
    found = Contents()

    def add_edge(edge: _Record) -> None:
        try:
            link = found.add_link(edge.pop("source", None), edge.pop("target", None))
        except TypeError:  # they are lists
            raise ReadError("an edge has two sources or targets: is a bracket missing?") from None
        for name, word in edge.items():
            if not isinstance(word, str):  # a list is kept as JSON, since a column holds text
                found.link_keys[name] = Key(name, "json")
                word = json.dumps(_value(word))
            elif word[0] == '"':
                found.link_keys[name] = Key(name, "string")
                word = _value(word)
            elif word[-1] == ")":  # networkx writes numpy's floats as NP.FLOAT64(1.0)
                word = without_numpy(word)
            found.link_values[name][link] = word

    graphs = _records(_parse(text, add_edge), "graph")
    if len(graphs) != 1:
        raise ReadError(f"the GML has {'more than one' if graphs else 'no'} graph: keep one")
    nodes = _records(graphs[0], "node")
    for node in nodes:
        node_id = node.pop("id", None)
        if not isinstance(node_id, str):
            raise ReadError("a node has no id, or several")
        found.nodes[_id(node_id)] = _value(node)
    if values := [key for key in found.link_values if key.startswith(('"', "-", "+"))]:
        raise ReadError(f"an edge has the value {values[0]} without a key")
    attributes = _value(graphs[0])
    found.link_values.pop("root_index", None)  # Cytoscape's negative counter would pass for a sign
    if attributes.pop("multigraph", 0):
        found.link_values.pop("key", None)  # networkx numbers parallel edges with it
    listed = found.link_list(bool(attributes.pop("directed", 0)), as_id=_id)
    if len(found.nodes) < len(nodes):
        raise ReadError("two nodes have the same id: change one")
    if nodes and len(listed.labels) > len(nodes):
        raise ReadError(f"an edge ends at {listed.labels[len(nodes)]}, which is no node's id")
    listed.attributes = attributes
    return listed


def _parse(text: str, add_edge: Callable[[_Record], None]) -> _Record:
    """Return the file as a record without the graph's edges, which are handed to `add_edge`."""
    record: _Record = {}
    # The records whose brackets are still open, each with the key of the open record inside it.
    enclosing: list[tuple[_Record, str]] = []
    position = 0
    while (match := _ITEM.match(text, position)) and position < len(text):
        position = match.end()
        whole_edge, closing, key, value, fault = match.groups()
        if whole_edge is not None:
            words = whole_edge.split()
            edge = dict(zip(words[::2], words[1::2], strict=True))
            if 2 * len(edge) == len(words) and len(enclosing) == 1:  # no key is repeated
                add_edge(edge)
                continue
            key, value, position = "edge", "[", match.start(1)  # read it again, key by key
        if value == "[":
            enclosing.append((record, key))
            record = {}
            if len(enclosing) > _MAX_DEPTH:
                raise ReadError("the GML is nested too deeply to be a network")
        elif key:
            _store(record, key, value)
        elif closing and enclosing:
            inner = record
            record, key = enclosing.pop()
            if key == "edge" and len(enclosing) == 1:
                add_edge(inner)
            else:
                _store(record, key, inner)
        elif closing or fault:
            line = text.count("\n", 0, position) + 1
            raise ReadError(f"expected a key and its value, found {closing or fault[:40]!r}", line)
    if enclosing:
        raise ReadError("the GML is cut short, or a bracket is not closed")
    return record


def _store(record: _Record, key: str, value: str | _Record) -> None:
    if key not in record:
        record[key] = value
    elif isinstance(record[key], list):
        record[key].append(value)
    else:
        record[key] = [record[key], value]


def _records(parent: _Record, key: str) -> list[_Record]:
    """Remove and return the lists in brackets that the parent has under this key."""
    found = parent.pop(key, [])
    records = found if isinstance(found, list) else [found]
    if not all(isinstance(record, dict) for record in records):
        raise ReadError(f"expected a list in brackets after each {key}")
    return records


def _id(word: str) -> str:
    """Return a node's id as text, in which 7, 7.0 and "7" are the same."""
    if word.isdecimal() and word[0] != "0":  # the usual case, for speed
        return word
    value = _value(word)
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)


def _value(word: Any) -> Any:
    """Convert a word to text or to a number, or convert all the words in a record or a list."""
    if isinstance(word, dict):
        return {key: _value(inner) for key, inner in word.items()}
    if isinstance(word, list):
        return [_value(inner) for inner in word if inner != _LIST_MARK]
    if word.startswith('"'):
        text = " ".join(map(str.strip, word.split("\n"))) if "\n" in word else word
        return _CHARACTER_REFERENCE.sub(_character, text[1:-1]) if "&" in text else text[1:-1]
    return typed(without_numpy(word) if word.endswith(")") else word, "int")


def _character(reference: re.Match[str]) -> str:
    """Decode &amp; or &#233;. `html.unescape` would drop control characters, and change R&not."""
    name, decimal, hexadecimal = reference.groups()
    if name:
        code = name2codepoint.get(name)
    elif decimal:
        code = int(decimal)
    else:
        code = int(hexadecimal, 16)
    return reference[0] if code is None or code > 0x10FFFF else chr(code)
