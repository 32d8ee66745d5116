"""Decoding a network that is a Python object.

Graphs of networkx and igraph, and lists of links, are decoded here. `arrays` decodes the arrays of
numpy and scipy, and `frames` decodes DataFrames. The decoders of JSON, numpy, Parquet and Matrix
Market files load such an object, and then come here too.
"""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from triadyn.io.networks.decoded import LinkList, LinkTable, from_records
from triadyn.io.networks.objects.arrays import (
    distinct_labels,
    from_array,
    from_matrix,
    object_column,
)
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import ReadError


def decode(source: Any, reading: Reading) -> LinkTable | LinkList:
    """Decode a graph, a matrix, a DataFrame or a list of links."""
    if _is_instance(source, "networkx", "Graph"):
        nodes, links = dict(source.nodes(data=True)), source.edges(data=True)
        return from_records(nodes, links, attributes=source.graph, is_graph_object=True)
    if _is_instance(source, "igraph", "Graph"):
        return _from_igraph(source)
    is_structured_array = isinstance(source, np.ndarray) and source.dtype.names
    if _is_instance(source, "pandas", "DataFrame") or is_structured_array:
        from triadyn.io.networks.objects import frames

        return frames.decode(source, reading)
    if any(_is_instance(source, "scipy.sparse", name) for name in ("sparray", "spmatrix")):
        return from_matrix(source, reading)
    if isinstance(source, np.ndarray):
        return from_array(source, reading)
    if isinstance(source, Iterable) and not isinstance(source, Mapping | bytes):
        return _from_list(list(source), reading)
    raise TypeError(
        "expected a networkx or igraph graph, a matrix, a DataFrame, a list of (u, v, sign) or a "
        f"file's name, not {type(source).__name__}"
    )


def _is_instance(source: Any, module: str, name: str) -> bool:
    """Test for a library's class without importing it. If it is not loaded, it made no objects."""
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def _from_igraph(graph: Any) -> LinkList:
    has_names = "name" in graph.vs.attributes()
    names = distinct_labels(graph.vs["name"] if has_names else graph.vs.indices)
    return from_records(
        {names[vertex.index]: vertex.attributes() for vertex in graph.vs},
        ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es),
        attributes={name: graph[name] for name in graph.attributes()},
        is_graph_object=True,
    )


def _from_list(items: list[Any], reading: Reading) -> LinkTable | LinkList:
    """Decode a list of dictionaries, of (u, v, sign), of (u, v, attributes) or of matrix rows."""
    if not items:
        raise ReadError("there are no links")
    if all(isinstance(item, Mapping) for item in items):
        keys = dict.fromkeys(key for item in items for key in item)
        columns = [
            object_column(str(key), [item.get(key) for item in items], number)
            for number, key in enumerate(keys, start=1)
        ]
        return LinkTable(columns, has_names=True)
    for i, item in enumerate(items):
        if not isinstance(item, tuple | list | np.ndarray) or len(item) < 2:
            raise TypeError(f"expected links as (u, v, sign), but item {i} is {item!r:.40}")
        if len(item) != len(items[0]):
            raise ReadError(f"item {i} has {len(item)} parts, and item 0 has {len(items[0])}")
    if reading.format == "matrix" or _is_square_of_numbers(items):
        return from_array(np.array(items), reading)
    if all(len(item) == 3 and isinstance(item[2], Mapping) for item in items):
        return from_records({}, items, is_graph_object=True)
    columns = [
        object_column(str(number), cells, number)
        for number, cells in enumerate(zip(*items, strict=True), start=1)
    ]
    return LinkTable(columns, has_names=False, nodes_first=True)


def _is_square_of_numbers(rows: list[Any]) -> bool:
    """Return whether these could be the rows of a matrix. Tuples are always taken for links."""
    if len(rows) != len(rows[0]) or isinstance(rows[0], tuple):
        return False
    return all(isinstance(cell, int | float | np.number) for row in rows for cell in row)
