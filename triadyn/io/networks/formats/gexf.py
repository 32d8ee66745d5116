"""GEXF, the format of Gephi.

A node or an edge has a few attributes in its tag, and any others as attvalues::

    <attributes class="edge"><attribute id="0" title="sign" type="integer"/></attributes>
    <edge source="ash" target="birch" weight="2">
      <attvalues><attvalue for="0" value="-1"/></attvalues>
    </edge>

In a dynamic network, an edge may have several values of one attribute, each for a time. Such an
edge is listed once for each time. If that attribute holds the signs, its values are then added up
like those of repeated links.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from triadyn.io.networks.decoded import TIMES_IGNORED, LinkList
from triadyn.io.networks.formats.contents import NO_KEY, Contents, Key
from triadyn.io.networks.formats.markup import local_name, network_elements
from triadyn.io.networks.options import Reading

_TIMES = frozenset(("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"))
_STRUCTURE = _TIMES | {"id", "source", "target"}  # these parts of a tag are not attributes
_DIRECTIONS = ("directed", "undirected", "mutual")


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GEXF file."""
    found = Contents()
    found.node_keys[NO_KEY + "label"] = Key("label")
    has_times = False
    changed = {}  # for each further listing of an edge, the keys that have a new value in it
    for tag, element in network_elements(text, "GEXF"):
        if tag == "edge":
            has_times |= any(not _TIMES.isdisjoint(part.keys()) for part in element.iter())
            series = _values(element)
            for time in range(max(map(len, series.values()), default=1)):
                link = found.add_link(element.get("source"), element.get("target"))
                for key_id, texts in series.items():
                    found.link_values[key_id][link] = texts[min(time, len(texts) - 1)]
                if time:
                    changed[link] = [key_id for key_id in series if time < len(series[key_id])]
        elif tag == "node":
            latest = {key_id: texts[-1] for key_id, texts in _values(element).items()}
            found.nodes[element.get("id")] = latest
        elif tag == "attributes":
            keys = found.link_keys if element.get("class") == "edge" else found.node_keys
            keys |= {attribute.get("id"): _key(attribute) for attribute in element}
        elif tag in ("attvalue", "attvalues"):  # it lies outside every node and edge
            found.stray_keys.update(part.get("for") for part in element.iter() if part.get("for"))
    _declare_weight(found)
    listed = found.link_list()
    for link, key_ids in changed.items():
        listed.later_times[link] = {found.link_key(key_id).name for key_id in key_ids}
    if has_times:
        listed.warnings.append(TIMES_IGNORED)
    return listed


def _declare_weight(found: Contents) -> None:
    """Give the weight 1 to edges that lack the weight that others have, as Gephi leaves it out.

    A weight that changes with time is in an attribute "Weight", which shares the others' column.
    """
    name = "Weight" if found.link_key("weight").name == "Weight" else "weight"
    names = {found.link_key(key_id).name for key_id in found.link_values}
    if name in names or NO_KEY + "weight" in found.link_values:
        found.link_keys[NO_KEY + "weight"] = Key(name, "double", "1.0")


def _key(attribute: Element) -> Key:
    name = attribute.get("title") or attribute.get("id", "")
    default = attribute.findtext("{*}default", "").strip()
    return Key(name, attribute.get("type", "string").lower(), default)


def _values(element: Element) -> dict[str, list[str]]:
    """Return the values of a node or an edge by the ids of their keys, with one for each time."""
    values = {NO_KEY + name: [text] for name, text in element.items() if name not in _STRUCTURE}
    if element.get("type", "").lower() in _DIRECTIONS:
        del values[NO_KEY + "type"]
    for tag, part in _parts(element):
        if tag == "attvalue":
            key_id = part.get("for") or part.get("id", "")
            values.setdefault(key_id, []).append(part.get("value", part.text or ""))
        elif tag == "position":
            values |= {NO_KEY + axis: [part.get(axis, "0")] for axis in "xy"}
        elif local_name(element.tag) == "edge" and (text := (part.text or "").strip()):
            values.setdefault(NO_KEY + tag, [text])  # as in <weight>2</weight>
    return values


def _parts(element: Element) -> Iterator[tuple[str, Element]]:
    """Yield the elements inside a node or an edge with their tags, however they are wrapped."""
    for child in element:
        tag = local_name(child.tag)
        if tag not in ("nodes", "node", "edges", "edge"):  # these are the members of a group
            yield from ((local_name(part.tag), part) for part in child.iter())
