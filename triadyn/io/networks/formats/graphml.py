"""GraphML, as networkx, igraph, graph-tool, Gephi, Cytoscape and yEd write it.

A key declares an attribute, and each node or edge gives its own values as data::

    <key id="d0" for="edge" attr.name="sign" attr.type="int"/>
    <graph edgedefault="undirected">
      <node id="ash"/>
      <edge source="ash" target="birch"><data key="d0">-1</data></edge>
"""

from xml.etree.ElementTree import Element

from triadyn.io.networks.attributes import typed
from triadyn.io.networks.decoded import LinkList
from triadyn.io.networks.formats.contents import Contents, Key
from triadyn.io.networks.formats.graphml_bulk import PLACEHOLDER, STRUCTURE, take_edges
from triadyn.io.networks.formats.markup import local_name, network_elements
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError

# yEd keeps labels and positions in its drawing of a node or an edge, and declares no keys for them.
_DRAWING_KEYS = {"yEd label": Key("label"), "yEd x": Key("x", "float"), "yEd y": Key("y", "float")}


def decode(text: str, reading: Reading) -> LinkList:
    """Decode a GraphML file."""
    found = Contents()
    found.node_keys |= _DRAWING_KEYS
    text, edges = take_edges(text)
    graph_keys: dict[str | None, Key] = {}
    attributes = {}
    is_directed = False
    for tag, element in network_elements(text, "GraphML"):
        if tag == "node":
            found.nodes[element.get("id")] = _values(element)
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

    Against the rules, a value may also stand in the tag, or in an element that is named after it.
    """
    values = {}
    for name, text in element.items():
        if name not in STRUCTURE:
            values[name] = text
    for data in element:
        key_id = data.get("key")
        if key_id is not None:
            values |= _in_drawing(key_id, data) if len(data) else {key_id: data.text or ""}
        elif (text := (data.text or "").strip()) and local_name(data.tag) != "desc":
            values[local_name(data.tag)] = text
    return values


def _in_drawing(key_id: str, data: Element) -> dict[str, str]:
    """Return the label and the position in yEd's drawing of a node or an edge."""
    values: dict[str, str] = {}
    for part in data.iter():
        tag = local_name(part.tag)
        if tag in ("NodeLabel", "EdgeLabel", "Label.Text") and (part.text or "").strip():
            values.setdefault("yEd label", (part.text or "").strip())
        elif tag == "Geometry":
            values |= {"yEd x": part.get("x", ""), "yEd y": part.get("y", "")}
    # Other programs may wrap a value in an element of their own.
    text = "".join(data.itertext()).strip()
    return values or ({key_id: text} if text else {})
