"""`read_graph`: any supported file, as a simple signed graph."""

import logging
import re
import warnings
from collections import defaultdict
from pathlib import Path

import networkx as nx

from triadyn.common.checks import TriadynWarning
from triadyn.files import cells, edges, markup
from triadyn.files.convert import SIGN_NAMES, has_signs, parse_weight, simple_graph
from triadyn.files.header import announces_edges
from triadyn.files.links import NO_SIGN, refuse_layers
from triadyn.files.matrix import find_matrix
from triadyn.files.output import PathLike
from triadyn.files.pajek import read_pajek
from triadyn.files.text import FileFault, read_text

FORMATS = ("edges", "matrix", "graphml", "gml", "pajek")


def read_graph(
    path: PathLike,
    *,
    sign: str | None = None,
    format: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> nx.Graph:
    """Read an edge list, an adjacency matrix, GraphML, GML or Pajek, gzipped or not.

    Weights of directed or repeated links add up, and each link gets the ``sign`` of its sum.
    Loops and zero sums are dropped, with a warning. What is ambiguous raises ValueError.

    Parameters
    ----------
    sign
        The column (by name, or by number from 1) or attribute with the signs, if it is not
        called sign, weight or rating; "none" reads the links without signs.
    format
        "edges", "matrix", "graphml", "gml" or "pajek". By default the contents decide.
    header
        Whether an edge list has a header. By default the contents decide.
    encoding
        By default that of a byte-order mark, else UTF-8, else Windows-1252 with a warning.
    """
    if format not in (None, *FORMATS):
        raise ValueError(f"format must be one of {', '.join(FORMATS)}, not {format!r}")
    sign = None if sign is None else str(sign)
    try:
        text = read_text(Path(path), encoding)
        graph = _read(text, format or _format_of(text), sign, header)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    _warn_of_near_twins(graph, path)
    negative = sum(sign == -1 for *_, sign in graph.edges(data="sign"))
    signs = f"{negative} negative" if has_signs(graph) else "no signs"
    logging.getLogger("triadyn").info(
        f"{path}: {len(graph)} nodes, {len(graph.edges)} links, {signs}"
    )
    return graph


def _format_of(text: str) -> str | None:
    """None for a table, which `_read_table` tells apart."""
    if re.match(r"\s*<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)", text):
        return "graphml"
    if re.search(r"(?im)^[ \t]*\*vertices\b", text):
        return "pajek"
    if re.search(r"(?m)^[ \t]*graph\s*\[", text):
        return "gml"
    if re.match(r"(?i)\s*(dl\s+n\s*=|dl\s*\n|%%MatrixMarket|\{\s*\"|\[\s*[\[{\"])", text):
        raise FileFault(
            "this format is not supported: save it as an edge list, GraphML, GML or Pajek"
        )
    return None


def _read(text: str, format: str | None, sign: str | None, header: bool | None) -> nx.Graph:
    if format == "pajek":
        return simple_graph(read_pajek(text, sign))
    if format in ("graphml", "gml"):
        return _with_signs(
            (markup.read_gml if format == "gml" else markup.read_graphml)(text), sign
        )
    if (graph := edges.read_networkx_edges(text)) is not None:
        return _with_signs(markup.with_labels(graph), sign)
    return simple_graph(_read_table(cells.split(text), format, sign, header))


def _read_table(
    sheet: cells.Sheet, format: str | None, sign: str | None, header: bool | None
) -> nx.MultiGraph:
    headings = [*sheet.comments[:30], *sheet.rows[:30]]
    is_edges = format == "edges" or (
        format is None
        and (
            header is not None
            or sign not in (None, NO_SIGN)
            or any(announces_edges(row.cells) for row in headings)
        )
    )
    matrix = None if is_edges else find_matrix(sheet, forced=format == "matrix")
    if matrix is None:
        return edges.read_edges(sheet, sign, header)
    if not matrix.certain and format is None:
        raise FileFault(
            "this table could be an edge list or an adjacency matrix: "
            "give the option format as edges or matrix"
        )
    graph = matrix.graph(sheet.separator)
    return _without_signs(graph) if sign == NO_SIGN else graph


def _with_signs(graph: nx.Graph, sign: str | None) -> nx.Graph:
    attributes = defaultdict(list)
    for *_, data in graph.edges(data=True):
        for name, value in data.items():
            attributes[str(name)].append(value)
    for name, values in attributes.items():
        refuse_layers(name, values)
    if sign == NO_SIGN:
        return simple_graph(_without_signs(graph))
    if sign is None and not any(name.lower() in SIGN_NAMES for name in attributes):
        for name, values in attributes.items():
            if any((parse_weight(value) or 0) < 0 for value in values):
                raise FileFault(
                    f"no attribute is called sign, weight or rating, but {name} has negative "
                    f"values: give the option sign as {name}, or {NO_SIGN}"
                )
    return simple_graph(graph, sign)


def _without_signs(graph: nx.Graph) -> nx.Graph:
    for *_, data in graph.edges(data=True):
        data.clear()
    return graph


def _warn_of_near_twins(graph: nx.Graph, path: PathLike) -> None:
    seen: dict[str, object] = {}
    for node in graph:
        twin = seen.setdefault(" ".join(str(node).casefold().split()), node)
        if twin != node:
            message = (
                f"{path}: {twin!r} and {node!r} differ only in case or spacing, and stay two nodes"
            )
            warnings.warn(message, TriadynWarning, stacklevel=3)
            return
