"""`write_graph`, which saves a signed graph so that `read_graph` finds the same names and signs."""

import csv
import re
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Unpack

import numpy as np

from refimpl.arrays import Array
from triadyn.common.checks import warn
from triadyn.common.options import public
from triadyn.io.networks.decoded import Attributes
from triadyn.io.networks.network import Network, NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.io.output import PathLike, replacing, writable
from triadyn.io.text.decoding import normalise
from triadyn.io.text.values import as_labels, escape_formula

if TYPE_CHECKING:
    import networkx as nx


class Writer(NamedTuple):
    """How one format is written, and which names of nodes it cannot hold."""

    write: Callable[[Network, Path], None]
    forbidden: str  # a pattern for the names that would not be read back as they are
    escapes: bool = False  # whether it spells accents and invisible marks in ASCII


@public
def write_graph(graph: NetworkLike, path: PathLike, **reading: Unpack[ReadingOptions]) -> None:
    """Save a signed graph as an edge list, or as a GraphML, GML or Pajek file.

    The attributes ``faction`` of nodes and ``violating`` of links are kept, except in Pajek.
    An edge list leaves out the nodes that have no links, with a warning.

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


def _writable_attributes(data: Attributes, keys: Sequence[str]) -> dict[str, Any]:
    """Return those of the named attributes that are numbers, truth values or printable text."""
    kept = {}
    for key in keys:
        value = data.get(key)
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, int | float) or (isinstance(value, str) and value.isprintable()):
            kept[key] = value
    return kept


def _as_cell(value: Any) -> int | str:
    return value if isinstance(value, int) else escape_formula(str(value))


def _attribute_cells(data: Sequence[Attributes], key: str) -> Array | None:
    """Return one attribute of every node or link as cells, or None if none of them has it."""
    if not any(key in attributes for attributes in data):
        return None
    values = (_writable_attributes(attributes, [key]).get(key, "") for attributes in data)
    return np.array(list(map(_as_cell, values)), object)


def _write_edge_list(network: Network, path: Path) -> None:
    if not len(network.ends):
        raise ValueError("an edge list cannot hold a graph without links: save it as .graphml")
    linked = np.unique(network.ends).tolist()
    if isolated := len(network.labels) - len(linked):
        # Without the isolated nodes, the remaining names might all be read back as numbers.
        check_labels([network.labels[i] for i in linked], path)
        warn(f"an edge list leaves out the {isolated} nodes without links; GraphML keeps them")
    names = np.array(list(map(_as_cell, network.labels)), object)
    sources, targets = network.ends.T
    columns = {"source": names[sources], "target": names[targets], "sign": network.signs()}
    if (violating := _attribute_cells(network.link_data, "violating")) is not None:
        columns["violating"] = violating
    if (factions := _attribute_cells(network.node_data, "faction")) is not None:
        columns |= {"source_faction": factions[sources], "target_faction": factions[targets]}
    # Excel reads accents correctly only after a byte-order mark.
    encoding = "utf-8" if all(str(name).isascii() for name in names) else "utf-8-sig"
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    with path.open("w", newline="", encoding=encoding) as file:
        file.write(separator.join(columns) + "\n")
        writer = csv.writer(
            file, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC
        )
        writer.writerows(zip(*(column.tolist() for column in columns.values()), strict=True))


def _write_pajek(network: Network, path: Path) -> None:
    with path.open("w", encoding="utf-8") as file:
        file.write(f"*Vertices {len(network.labels)}\n")
        file.writelines(f'{i} "{label}"\n' for i, label in enumerate(network.labels, start=1))
        file.write("*Edges\n")
        np.savetxt(file, np.column_stack([network.ends + 1, network.signs()]), fmt="%d")


def _write_graphml(network: Network, path: Path) -> None:
    import networkx as nx

    nx.write_graphml_xml(_writable_graph(network), path)


def _write_gml(network: Network, path: Path) -> None:
    import networkx as nx

    nx.write_gml(_writable_graph(network), path)


def _writable_graph(network: Network) -> "nx.Graph":
    """Return a graph with names as text, ``pos`` as x and y, and only the attributes we write."""
    import networkx as nx

    is_lattice = "lattice" in network.attributes
    graph_keys = ("lattice", "size", "boundary") if is_lattice else ()
    node_keys = ("site", "faction") if is_lattice else ("faction",)
    graph = nx.Graph(**_writable_attributes(network.attributes, graph_keys))
    names = list(map(str, network.labels))
    graph.add_nodes_from(names)
    for name, data in zip(names, network.node_data, strict=False):
        graph.nodes[name].update(zip("xy", map(float, data.get("pos", ())), strict=False))
        graph.nodes[name].update(_writable_attributes(data, node_keys))
    for u, v, data in network.links():
        graph.add_edge(str(u), str(v), **_writable_attributes(data, ("sign", "violating")))
    return graph


# No text file can hold the surrogates U+D800 to U+DFFF. In addition, reading an edge list strips
# the spaces around a name, XML forbids most control characters, Pajek cannot escape a quote, and
# networkx reserves one string in GML.
_EDGE_LIST = Writer(_write_edge_list, r"^$|^\s|\s$|[\0\n\r\u00a0\ud800-\udfff]")
WRITERS = {
    ".csv": _EDGE_LIST,
    ".tsv": _EDGE_LIST,
    ".graphml": Writer(_write_graphml, r"[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"),
    ".gml": Writer(_write_gml, r"^_networkx_list_start$", escapes=True),
    ".net": Writer(_write_pajek, r'["\0\n\r\ud800-\udfff]'),
}
