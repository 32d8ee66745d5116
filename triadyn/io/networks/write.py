"""`write_graph`, which saves a signed graph so that `read_graph` finds the same names and signs."""

import csv
import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

import numpy as np

from refimpl.arrays import Array
from triadyn.common.checks import warn
from triadyn.common.options import public
from triadyn.io.networks.attributes import Attributes
from triadyn.io.networks.decoded import are_counters
from triadyn.io.networks.network import Network, NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.io.networks.writable import NOT_IN_XML, WritableAttributes
from triadyn.io.output import PathLike, replacing, writable
from triadyn.io.text.decoding import normalise
from triadyn.io.text.values import SPREADSHEET_ERROR, as_labels, escape_formula

if TYPE_CHECKING:
    import networkx as nx

_FIRST_COLUMNS = ("violating", "source_faction", "target_faction")  # after the nodes and the sign


class Writer(NamedTuple):
    """How one format is written, and which names of nodes it cannot hold."""

    write: Callable[[Network, Path], None]
    forbidden: str  # a pattern for the names that would not be read back as they are
    escapes: bool = False  # whether it spells accents and invisible marks in ASCII


@public
def write_graph(graph: NetworkLike, path: PathLike, **reading: Unpack[ReadingOptions]) -> None:
    """Save a signed graph as an edge list, or as a GraphML, GML or Pajek file.

    The other attributes of the nodes and the links are kept, except in Pajek. A warning names any
    that the format cannot hold. An edge list also leaves out the nodes that have no links.

    Parameters
    ----------
    graph : graph, matrix, DataFrame, list of links or path-like
        The signed graph. The other keywords say how to read it.
    path : str or path-like
        The file to write. Its suffix chooses the format: .csv, .tsv, .graphml, .gml or .net.

    Raises
    ------
    ValueError
        If the graph has no signs, or the format cannot hold the name of a node. Nothing is written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "links.csv")
    ...     write_graph([("Ada", "Bo", 1), ("Bo", "Cy", -1)], path)
    ...     print(path.read_text(), end="")
    source,target,sign
    "Ada","Bo",1
    "Bo","Cy",-1
    """
    path = writable(path, WRITERS)
    network = as_network(graph, **reading)
    network.signs()  # refuses a graph without signs
    check_labels(network.labels, path)
    with replacing(path) as temporary:
        WRITERS[path.suffix.lower()].write(network, temporary)


def check_labels(labels: Sequence[Hashable], path: PathLike) -> None:
    """Refuse the names that this file's format would change. Call it before long work."""
    if isinstance(labels, range):
        return
    names = list(map(str, labels))
    if len(set(names)) < len(names):
        raise ValueError("two nodes have the same name as text: rename one")
    suffix = Path(path).suffix.lower()
    writer = WRITERS[suffix]
    forbidden = re.compile(writer.forbidden)
    for label, name, back in zip(labels, names, as_labels(names), strict=True):
        if back != label and str(back) != name:
            raise ValueError(f"the name {name!r} would be read back as {back}: rename that node")
        if forbidden.search(name) or not (writer.escapes or normalise(name) == name):
            advice = (
                "rename that node" if writer.escapes else "rename that node, or save it as .gml"
            )
            raise ValueError(f"a {suffix} file cannot hold the name {name!r}: {advice}")


def _as_cell(value: Any) -> float | str:
    """Return a name or a value as a cell of an edge list, on one line."""
    if isinstance(value, int | float):
        return value
    return escape_formula(str(value).replace("\r", " ").replace("\n", " "))


def _attribute_columns(data: Iterable[Attributes]) -> dict[str, Array]:
    """Return a column of cells for each attribute of the nodes, or of the links."""
    records = list(data)
    return {
        name: np.array([_as_cell(record.get(name, "")) for record in records], object)
        for name in dict.fromkeys(chain.from_iterable(records))
    }


def _write_edge_list(network: Network, path: Path) -> None:
    if not len(network.ends):
        raise ValueError("an edge list cannot hold a graph without links: save it as .graphml")
    linked = np.unique(network.ends).tolist()
    if isolated := len(network.labels) - len(linked):
        # Without the isolated nodes, the remaining names might all be read back as numbers.
        check_labels([network.labels[i] for i in linked], path)
        warn(f"an edge list leaves out the {isolated} nodes without links; GraphML keeps them")
    names = np.array(
        [x if type(x) is int else escape_formula(str(x)) for x in network.labels], object
    )
    sources, targets = network.ends.T
    columns = {"source": names[sources], "target": names[targets], "sign": network.signs()}
    attributes = WritableAttributes(path.suffix.lower())
    of_links = _attribute_columns(map(attributes.of_link, network.link_data))
    of_nodes = _attribute_columns(map(attributes.of_node, network.labels, network.node_data))
    attributes.warn_of_losses()
    for name, cells in of_nodes.items():
        if name != "site" or "lattice" not in network.attributes:
            of_links |= {f"source_{name}": cells[sources], f"target_{name}": cells[targets]}
    columns |= {name: of_links[name] for name in _FIRST_COLUMNS if name in of_links} | of_links
    # Excel reads accents correctly only after a byte-order mark.
    texts = chain(columns, names, *of_links.values())
    encoding = "utf-8" if all(str(text).isascii() for text in texts) else "utf-8-sig"
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    with path.open("w", newline="", encoding=encoding) as file:
        writer = partial(csv.writer, file, delimiter=separator, lineterminator="\n")
        writer().writerow(map(_as_cell, columns))
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        writer(quoting=csv.QUOTE_NONNUMERIC).writerows(rows)


def _write_pajek(network: Network, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(f"*Vertices {len(network.labels)}\n")
        file.writelines(f'{i} "{label}"\n' for i, label in enumerate(network.labels, start=1))
        file.write("*Edges\n")
        np.savetxt(file, np.column_stack([network.ends + 1, network.signs()]), fmt="%d")


def _write_graphml(network: Network, path: Path) -> None:
    import networkx as nx

    # An attribute with values of several types must get one key, or igraph refuses the file.
    nx.write_graphml_xml(_writable_graph(network, ".graphml"), path, infer_numeric_types=True)


def _write_gml(network: Network, path: Path) -> None:
    import networkx as nx

    with path.open("w", encoding="ascii") as file:
        for line in nx.generate_gml(_writable_graph(network, ".gml")):
            # networkx writes 1.E-05, which igraph refuses.
            file.write((line if '"' in line else line.replace(".E", ".0E")) + "\n")


def _writable_graph(network: Network, suffix: str) -> "nx.Graph":
    """Return a graph with names as text, and with the attributes that this format can hold."""
    import networkx as nx

    attributes = WritableAttributes(suffix)
    graph = nx.Graph()
    graph.graph.update(attributes.of_graph(network.attributes))
    names = list(map(str, network.labels))
    graph.add_nodes_from(names)
    for name, data in zip(names, network.node_data, strict=False):
        graph.nodes[name].update(attributes.of_node(name, data))
    if suffix == ".graphml" and are_counters(names) and any("name" in x for x in network.node_data):
        # Without labels, the attribute "name" would replace these names when the file is read.
        nx.set_node_attributes(graph, {name: name for name in names}, "label")
    graph.add_edges_from(
        (str(u), str(v), {"sign": data.pop("sign")} | attributes.of_link(data))
        for u, v, data in network.links()
    )
    attributes.warn_of_losses()
    return graph


# No text file can hold the surrogates U+D800 to U+DFFF. In addition, reading an edge list strips
# the spaces around a name and refuses #N/A, XML forbids most control characters, Pajek cannot
# escape a quote, and networkx reserves one string in GML.
_EDGE_LIST = Writer(
    _write_edge_list, rf"^$|^\s|\s$|[\0\n\r\u00a0\ud800-\udfff]|^{SPREADSHEET_ERROR.pattern}$"
)
WRITERS = {
    ".csv": _EDGE_LIST,
    ".tsv": _EDGE_LIST,
    ".graphml": Writer(_write_graphml, NOT_IN_XML.pattern),
    ".gml": Writer(_write_gml, r"^_networkx_list_start$", escapes=True),
    ".net": Writer(_write_pajek, r'["\0\n\r\ud800-\udfff]'),
}
