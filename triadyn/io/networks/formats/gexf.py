"""GEXF, the format of Gephi.

A node or an edge has a few attributes in its tag, and any others as attvalues::

    <attributes class="edge"><attribute id="0" title="sign" type="integer"/></attributes>
    <edge source="ash" target="birch" weight="2">
      <attvalues><attvalue for="0" value="-1"/></attvalues>
    </edge>

In a dynamic network, an edge may have several values of one attribute, each for a time. Such an
edge is listed once for each time, so that its weights add up like those of repeated links.
"""

from collections import defaultdict
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from triadyn.io.networks.decoded import TIMES_IGNORED, LinkList
from triadyn.io.networks.formats.contents import Contents, Key
from triadyn.io.networks.formats.markup import local_name, network_elements
from triadyn.io.networks.options import Reading

_TIMES = frozenset(("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"))
_STRUCTURE = _TIMES | {"id", "source", "target"}  # these parts of a tag are not attributes
_DIRECTIONS = ("directed", "undirected", "mutual")
_POSITION_KEYS = {"position x": Key("x", "double"), "position y": Key("y", "double")}


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GEXF file."""
    found = Contents()
    found.node_keys |= _POSITION_KEYS
    has_times = False
    for tag, element in network_elements(text, "GEXF"):
        if tag == "edge":
            has_times |= any(not _TIMES.isdisjoint(part.keys()) for part in element.iter())
            for values in _values_at_each_time(element):
                link = found.add_link(element.get("source"), element.get("target"))
                for key_id, value in values.items():
                    found.link_values[key_id][link] = value
        elif tag == "node":
            found.nodes[element.get("id")] = _values_at_each_time(element)[-1]
        elif tag == "attributes":
            keys = found.link_keys if element.get("class") == "edge" else found.node_keys
            keys |= {attribute.get("id"): _key(attribute) for attribute in element}
        elif tag in ("attvalue", "attvalues"):  # it lies outside every node and edge
            found.stray_keys.update(part.get("for") for part in element.iter() if part.get("for"))
    if "weight" in found.link_values:  # Gephi leaves out a weight of 1
        weight = found.link_keys.get("weight", Key("weight", "double"))
        found.link_keys["weight"] = weight._replace(default=weight.default or "1.0")
    listed = found.link_list()
    if has_times:
        listed.warnings.append(TIMES_IGNORED)
    return listed


def _key(attribute: Element) -> Key:
    name = attribute.get("title") or attribute.get("id", "")
    default = attribute.findtext("{*}default", "").strip()
    return Key(name, attribute.get("type", "string").lower(), default)


def _values_at_each_time(element: Element) -> list[dict[str, str]]:
    """Return the values of a node or an edge by the ids of their keys, once for each time.

    A key that has fewer values than another keeps its last one.
    """
    first = {name: value for name, value in element.items() if name not in _STRUCTURE}
    if first.get("type", "").lower() in _DIRECTIONS:
        del first["type"]
    series = defaultdict(list)
    for tag, part in _parts(element):
        if tag == "attvalue":
            series[part.get("for") or part.get("id", "")].append(part.get("value", part.text or ""))
        elif tag == "position":
            first |= {"position x": part.get("x", "0"), "position y": part.get("y", "0")}
        elif text := (part.text or "").strip():
            first[tag] = text
    states = []
    for time in range(max(map(len, series.values()), default=1)):
        current = {key_id: texts[min(time, len(texts) - 1)] for key_id, texts in series.items()}
        states.append(first | current)
    return states


def _parts(element: Element) -> Iterator[tuple[str, Element]]:
    """Yield the elements inside a node or an edge with their tags, however they are wrapped."""
    for child in element:
        tag = local_name(child.tag)
        if tag not in ("nodes", "node", "edges", "edge"):  # these are the members of a group
            yield from ((local_name(part.tag), part) for part in child.iter())
