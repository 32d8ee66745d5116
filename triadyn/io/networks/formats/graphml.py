"""GraphML, as networkx, igraph, graph-tool, Gephi, Cytoscape and yEd write it.

A key declares an attribute, and each node or edge gives its own values as data::

    <key id="d0" for="edge" attr.name="sign" attr.type="int"/>
    <graph edgedefault="undirected">
      <node id="ash"/>
      <edge source="ash" target="birch"><data key="d0">-1</data></edge>
"""

from contextlib import suppress
from xml.etree.ElementTree import Element

from triadyn.io.networks.attributes import typed
from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.formats.contents import NO_KEY, Contents, Key
from triadyn.io.networks.formats.graphml_bulk import PLACEHOLDER, STRUCTURE, Edges, take_edges
from triadyn.io.networks.formats.markup import local_name, network_elements
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GraphML file."""
    rest, edges = take_edges(text)
    if edges:
        # After a fault the whole text is parsed, so that the message names the right line.
        with suppress(ReadError):
            return _parse(rest, edges)
    return _parse(text, None)


def _parse(text: str, edges: Edges | None) -> LinkList:
    """Parse the XML, in which a placeholder may stand for the `edges` that were taken out."""
    found = Contents()
    graph_keys: dict[str | None, Key] = {}
    attributes = {}
    is_directed = False
    for tag, element in network_elements(text, "GraphML"):
        if tag == "node":
            values = found.nodes.setdefault(element.get("id"), {})
            if len(element) or element.keys() != ["id"]:  # in a large file, most have only an id
                values.update(_values(element))
        elif tag == "edge" and edges and PLACEHOLDER in element.attrib:
            found.add_links(*edges)
        elif tag == "edge":
            link = found.add_link(element.get("source"), element.get("target"))
            for key_id, value in _values(element).items():
                found.link_values[key_id][link] = value
        elif tag == "key":
            domains = {"node": found.node_keys, "edge": found.link_keys, "graph": graph_keys}
            for domain, keys in domains.items():
                if element.get("for", "all") in (domain, "all"):
                    keys[element.get("id")] = _key(element)
        elif tag == "data" and not len(element):  # it lies outside every node and edge
            key_id = element.get("key", "")
            if key_id in found.link_keys and key_id not in graph_keys:
                found.stray_keys[key_id] += 1
            else:
                key = graph_keys.get(key_id, Key(key_id))
                attributes[key.name] = typed(element.text or "", key.type)
        elif tag == "graph":
            is_directed = element.get("edgedefault") == "directed"
        elif tag == "hyperedge":
            raise ReadError("a hyperedge joins any number of nodes: replace it by edges")
    listed = found.link_list(is_directed)
    listed.attributes = attributes
    return listed


def _key(element: Element) -> Key:
    """Read the declaration of an attribute. If it has no name, its id serves as one."""
    name = element.get("attr.name") or element.get("id", "")
    default = element.findtext("{*}default", "").strip()
    return Key(name, element.get("attr.type", "string").lower(), default)


def _values(element: Element) -> dict[str, str]:
    """Return the data of a node or an edge, by the ids of their keys.

    Some programs break the rules, and write <edge weight="2"> or <weight>2</weight> instead.
    """
    values = {NO_KEY + name: text for name, text in element.items() if name not in STRUCTURE}
    for data in element:
        key_id = data.get("key")
        if key_id is None:
            if (text := (data.text or "").strip()) and local_name(data.tag) != "desc":
                values[NO_KEY + local_name(data.tag)] = text
        elif not len(data):
            values[key_id] = data.text or ""
        elif drawn := _label_and_position(data):
            values |= drawn
        elif local_name(element.tag) == "edge" and (text := "".join(data.itertext()).strip()):
            values[key_id] = text  # a sign may be wrapped, as in <data><int>-1</int></data>
    return values


def _label_and_position(drawing: Element) -> dict[str, str]:
    """Return the label and the position from yEd's drawing of a node or an edge, if it is one."""
    values: dict[str, str] = {}
    for part in drawing.iter():
        tag = local_name(part.tag)
        if tag in ("NodeLabel", "EdgeLabel", "Label.Text") and (text := (part.text or "").strip()):
            values.setdefault(NO_KEY + "label", text)
        elif tag == "Geometry":
            values |= {NO_KEY + axis: part.get(axis, "") for axis in "xy"}
    return values
