"""`write_graph`: a signed graph as a file that `read_graph` reads back."""

import csv
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Unpack

import numpy as np

from triadyn.common.checks import warn
from triadyn.common.options import public
from triadyn.io.networks.network import Network, NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.io.output import PathLike, replacing, writable
from triadyn.io.text.decoding import tidy
from triadyn.io.text.values import as_labels

_LATTICE = ("lattice", "size", "boundary")


class Writer(NamedTuple):
    write: Callable[[Network, Path], None]
    unfit: str  # a pattern for the names that would not come back as they are
    escapes: bool = False  # it spells accents and invisible marks in ASCII


@public
def write_graph(graph: NetworkLike, path: PathLike, **reading: Unpack[ReadingOptions]) -> None:
    """Save a signed graph as .csv, .tsv, .graphml, .gml or .net (Pajek), by the file's name.

    The attributes ``faction`` of nodes and ``violating`` of links are kept, except in Pajek.
    A name that the format cannot hold is refused, and nothing is written. The keywords say how
    to read `graph`.
    """
    path, network = writable(path, WRITERS), as_network(graph, **reading)
    network.signs()
    check_labels(network.labels, path)
    with replacing(path) as temporary:
        WRITERS[path.suffix.lower()].write(network, temporary)


def check_labels(labels: Sequence[Hashable], path: PathLike) -> None:
    """Refuse the names that a file of this kind would change. Call it before long work."""
    if isinstance(labels, range):
        return
    suffix, names = Path(path).suffix.lower(), list(map(str, labels))
    if len(set(names)) < len(names):
        raise ValueError("two nodes have the same name as text: rename one")
    writer = WRITERS[suffix]
    unfit = re.compile(writer.unfit)
    for label, name, back in zip(labels, names, as_labels(names), strict=True):
        if back != label and str(back) != name:
            raise ValueError(f"the name {name!r} would be read back as {back}: rename that node")
        if unfit.search(name) or not (writer.escapes or tidy(name) == name):
            mend = "rename that node" + ("" if writer.escapes else ", or save it as .gml")
            raise ValueError(f"a {suffix} file cannot hold the name {name!r}: {mend}")


def _plain(data: Mapping[Any, Any], keys: Sequence[str]) -> dict[str, Any]:
    """Those of the attributes that are there, and are numbers, text or truth values."""
    values = {key: data.get(key) for key in keys}
    values = {key: v.item() if isinstance(v, np.generic) else v for key, v in values.items()}
    return {
        key: value
        for key, value in values.items()
        if isinstance(value, int | float) or (isinstance(value, str) and value.isprintable())
    }


def _write_table(network: Network, path: Path) -> None:
    def as_cell(value: Any) -> Any:
        """The apostrophe keeps a spreadsheet from running a name as a formula."""
        return value if isinstance(value, int) else re.sub(r"^(?='*\s*[-=+@])", "'", str(value))

    def cells(data: Sequence[Mapping[Any, Any]], key: str) -> np.ndarray | None:
        if not any(key in each for each in data):
            return None
        return np.array([as_cell(_plain(each, [key]).get(key, "")) for each in data], object)

    if not len(network.ends):
        raise ValueError("an edge list cannot hold a graph without links: save it as .graphml")
    linked = np.unique(network.ends).tolist()
    if isolated := len(network.labels) - len(linked):
        check_labels([network.labels[i] for i in linked], path)
        warn(f"an edge list leaves out the {isolated} nodes without links; GraphML keeps them")
    names, (sources, targets) = np.array(list(map(as_cell, network.labels)), object), network.ends.T
    columns = {"source": names[sources], "target": names[targets], "sign": network.signs()}
    if (violating := cells(network.link_data, "violating")) is not None:
        columns["violating"] = violating
    if (factions := cells(network.node_data, "faction")) is not None:
        columns |= {"source_faction": factions[sources], "target_faction": factions[targets]}
    accents = not all(str(name).isascii() for name in names)  # Excel needs the mark to read them
    with path.open("w", newline="", encoding="utf-8-sig" if accents else "utf-8") as file:
        separator = "\t" if path.suffix.lower() == ".tsv" else ","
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


def _markup_writer(function: str) -> Callable[[Network, Path], None]:
    def write(network: Network, path: Path) -> None:
        import networkx as nx

        is_lattice = "lattice" in network.attributes
        plain = nx.Graph(**_plain(network.attributes, _LATTICE if is_lattice else ()))
        names = list(map(str, network.labels))
        plain.add_nodes_from(names)
        for name, data in zip(names, network.node_data, strict=False):
            plain.nodes[name].update(zip("xy", map(float, data.get("pos", ())), strict=False))
            plain.nodes[name].update(_plain(data, ("site", "faction")[not is_lattice :]))
        for u, v, data in network.links():
            plain.add_edge(str(u), str(v), **_plain(data, ("sign", "violating")))
        getattr(nx, function)(plain, path)

    return write


_TABLE = Writer(_write_table, r"^$|^\s|\s$|[\0\n\r\u00a0\ud800-\udfff]")
WRITERS = {
    ".csv": _TABLE,
    ".tsv": _TABLE,
    ".graphml": Writer(
        _markup_writer("write_graphml_xml"), r"[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
    ),
    ".gml": Writer(_markup_writer("write_gml"), r"^_networkx_list_start$", escapes=True),
    ".net": Writer(_write_pajek, r'["\0\n\r\ud800-\udfff]'),
}
