"""Reading all the edges of a large GraphML file with one regular expression, for speed.

A program writes every edge in the same way, so the first ones show the pattern of the rest. The
result must be exactly what the XML parser would give. So this module gives up, and leaves the whole
file to the parser, if anything between the first edge and the last does not fit the pattern.
"""

import re
from typing import NamedTuple

PLACEHOLDER = "edges-taken-out"  # the attribute of the edge that stands for all of them
STRUCTURE = {"id", "source", "target", "directed", "sourceport", "targetport"}  # in a tag

_SAMPLE_CHARACTERS = 2**16
_MAX_KEYS = 50
_FIRST_EDGE = re.compile(r'<edge((?: \w+="[^"]*")+)')
_DATA_KEY = re.compile(r'<data key="([\w .-]+)"')
# Text without markup, references such as &amp;, or white space that the parser would change.
_PLAIN_ATTRIBUTE = r'[^"<>&\0-\x1f]*+'
_PLAIN_TEXT = r"[^<>&]*+"


class Edges(NamedTuple):
    """The edges of a file, as columns."""

    sources: list[str]
    targets: list[str]
    values: dict[str, list[str | None]]  # by the id of the key; None where an edge has no value


def take_edges(text: str) -> tuple[str, Edges | None]:
    """Return the text with a placeholder for its edges, and the edges. Or else give up.

    The parser meets the placeholder only if the edges were real ones, and not part of a comment.
    """
    first = _FIRST_EDGE.search(text)
    if not first or len(text) < _SAMPLE_CHARACTERS or "<!ATTLIST" in text:
        return text, None
    names = re.findall(r' (\w+)="[^"]*"', first[1])
    sample = text[first.start() : first.start() + _SAMPLE_CHARACTERS]
    keys = list(dict.fromkeys(_DATA_KEY.findall(sample)))
    ends = [name for name in names if name in ("source", "target")]
    if (
        sorted(ends) != ["source", "target"]
        or not STRUCTURE.issuperset(names)
        or len(keys) > _MAX_KEYS
    ):
        return text, None

    groups = {name: f"({_PLAIN_ATTRIBUTE})" if name in ends else _PLAIN_ATTRIBUTE for name in names}
    tag = "".join(f' {name}="{group}"' for name, group in groups.items())
    data = "".join(rf'(?:<data key="{re.escape(k)}">({_PLAIN_TEXT})</data>\s*+)?+' for k in keys)
    # This list has the text before an edge, then that edge's groups, and so on to the text's end.
    parts = re.split(rf"<edge{tag} ?(?:/>|>\s*+{data}</edge>)\s*+", text)
    step = 1 + len(ends) + len(keys)
    if len(parts) == 1 or any(parts[step:-1:step]):
        return text, None
    one, other, *columns = (parts[i::step] for i in range(1, step))
    sources, targets = (one, other) if ends[0] == "source" else (other, one)
    before, after = parts[0], parts[-1]
    lines = "\n" * text.count("\n", len(before), len(text) - len(after))  # for a later message
    rest = f'{before}<edge {PLACEHOLDER}=""/>{lines}{after}'
    return rest, Edges(sources, targets, dict(zip(keys, columns, strict=True)))
