"""Reading all the edges of a large GraphML file with one regular expression, for speed.

A program writes every edge in the same way, so the first ones show the pattern of the rest. The
edges that fit it are cut out of the text, and one empty edge, the placeholder, marks their place.
The XML parser then reads what is left.

The result must be exactly what the parser alone would give. So this module gives up, and leaves the
whole file to the parser, if anything between the first edge and the last does not fit the pattern.
"""

import re
from typing import NamedTuple

PLACEHOLDER = "edges-taken-out"  # the placeholder is known by an attribute of this name
# These parts of a tag describe the network's structure, and are not values of a node or an edge.
STRUCTURE = {"id", "source", "target", "directed", "sourceport", "targetport"}

_SAMPLE_CHARACTERS = 2**16
_MAX_KEYS = 50
_FIRST_EDGE = re.compile(r'<edge((?: \w+="[^"]*")+)')
_DATA_KEY = re.compile(r'<data key="([\w .-]+)"')
# Text without markup, references such as &amp;, or white space that the parser would change.
_PLAIN_ATTRIBUTE = r'[^"<>&\0-\x1f]*+'
_PLAIN_TEXT = r"[^<>&\0-\x08\x0b-\x1f]*+"
_SPACE = r"[ \t\n]*+"


class Edges(NamedTuple):
    """The edges of a file, as columns."""

    sources: list[str]
    targets: list[str]
    values: dict[str, list[str | None]]  # by the id of the key; None where an edge has no value


def take_edges(text: str) -> tuple[str, Edges | None]:
    """Return the text with a placeholder for its edges, and the edges, or the text and None.

    The parser meets the placeholder only if the edges were real ones, and not part of a comment.
    """
    first = _FIRST_EDGE.search(text)
    # An ATTLIST can give every edge an attribute that its tag does not show.
    if not first or len(text) < _SAMPLE_CHARACTERS or "<!ATTLIST" in text:
        return text, None
    names = re.findall(r' (\w+)="[^"]*"', first[1])
    sample = text[first.start() : first.start() + _SAMPLE_CHARACTERS]
    keys = list(dict.fromkeys(_DATA_KEY.findall(sample)))
    ends = [name for name in names if name in ("source", "target")]
    has_plain_tag = sorted(ends) == ["source", "target"] and STRUCTURE.issuperset(names)
    if not has_plain_tag or len(keys) > _MAX_KEYS:
        return text, None

    # This list has the text before an edge, then that edge's ends and values, then the text before
    # the next edge, and so on. Its last item is the text after the last edge.
    parts = re.split(_edge_pattern(names, keys), text)
    step = 1 + len(ends) + len(keys)
    before, between, after = parts[0], parts[step:-1:step], parts[-1]
    are_only_text = before.rfind("<![CDATA[") > before.rfind("]]>")
    if len(parts) == 1 or any(between) or are_only_text:
        return text, None
    one, other, *columns = (parts[i::step] for i in range(1, step))
    sources, targets = (one, other) if ends[0] == "source" else (other, one)
    rest = f'{before}<edge {PLACEHOLDER}=""/>{after}'
    return rest, Edges(sources, targets, dict(zip(keys, columns, strict=True)))


def _edge_pattern(names: list[str], keys: list[str]) -> str:
    """Return the pattern of an edge with these names in its tag, and any of these keys as data.

    It has a group for each end and for each key.
    """
    tag = ""
    for name in names:
        value = f"({_PLAIN_ATTRIBUTE})" if name in ("source", "target") else _PLAIN_ATTRIBUTE
        tag += f' {name}="{value}"'
    data = ""
    for key in keys:
        data += f'(?:<data key="{re.escape(key)}">({_PLAIN_TEXT})</data>{_SPACE})?+'
    return f"<edge{tag} ?(?:/>|>{_SPACE}{data}</edge>){_SPACE}"
