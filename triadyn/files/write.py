"""`write_graph`: a signed graph as a file that `read_graph` reads back."""

import csv
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import networkx as nx

from triadyn.common.checks import TriadynWarning
from triadyn.files.convert import AnyGraph, signed_graph
from triadyn.files.output import PathLike, replacing, writable


def write_graph(graph: AnyGraph, path: PathLike) -> None:
    """Save a signed graph as .csv, .tsv, .graphml, .gml or .net (Pajek), by the file's name."""
    path, graph = writable(path, WRITERS), signed_graph(graph)
    if len(set(map(str, graph))) < len(graph):
        raise ValueError("two nodes have the same name as text: rename one")
    with replacing(path) as temporary:
        WRITERS[path.suffix.lower()](graph, temporary)


def _write_table(graph: nx.Graph, path: Path) -> None:
    def as_cell(node: Any) -> Any:
        """The apostrophe keeps a spreadsheet from running a name as a formula."""
        return node if isinstance(node, int) else re.sub(r"^(?='*\s*[-=+@])", "'", str(node))

    if isolated := nx.number_of_isolates(graph):
        message = f"an edge list leaves out the {isolated} nodes without links; GraphML keeps them"
        warnings.warn(message, TriadynWarning, stacklevel=3)
    accents = not all(str(node).isascii() for node in graph)  # Excel needs the mark to read them
    with path.open("w", newline="", encoding="utf-8-sig" if accents else "utf-8") as file:
        separator = "\t" if path.suffix.lower() == ".tsv" else ","
        file.write(separator.join(["source", "target", "sign"]) + "\n")
        writer = csv.writer(
            file, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC
        )
        writer.writerows((as_cell(u), as_cell(v), sign) for u, v, sign in graph.edges(data="sign"))


def _write_pajek(graph: nx.Graph, path: Path) -> None:
    number = {node: i for i, node in enumerate(graph, start=1)}
    lines = [f"*Vertices {len(graph)}"]
    for node in graph:
        if re.search(r'["\n\r]', str(node)):
            raise ValueError(f"Pajek cannot hold the name {node!r}: save it as .graphml")
        lines.append(f'{number[node]} "{node}"')
    lines += ["*Edges", *(f"{number[u]} {number[v]} {s}" for u, v, s in graph.edges(data="sign"))]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")


def _for_markup(graph: nx.Graph) -> nx.Graph:
    """Only what GraphML and GML can hold and `read_graph` uses."""
    plain = nx.Graph(
        **{key: graph.graph[key] for key in ("lattice", "size") if "lattice" in graph.graph}
    )
    for node, data in graph.nodes(data=True):
        plain.add_node(str(node), **dict(zip("xy", map(float, data.get("pos", ())), strict=False)))
        if "lattice" in graph.graph and "site" in data:
            plain.nodes[str(node)]["site"] = data["site"]
    plain.add_edges_from((str(u), str(v), {"sign": s}) for u, v, s in graph.edges(data="sign"))
    return plain


WRITERS: dict[str, Callable[[nx.Graph, Path], None]] = {
    ".csv": _write_table,
    ".tsv": _write_table,
    ".graphml": lambda graph, path: nx.write_graphml_xml(_for_markup(graph), path),
    ".gml": lambda graph, path: nx.write_gml(_for_markup(graph), path),
    ".net": _write_pajek,
}
