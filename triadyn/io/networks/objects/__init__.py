"""Networks in memory: graphs, matrices, DataFrames and lists of links."""

import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from triadyn.io.networks.decoded import Listing, Table, from_records
from triadyn.io.networks.objects.arrays import distinct, from_array, from_matrix, table_column
from triadyn.io.networks.options import Reading
from triadyn.io.text.decoding import FileFault


def decode(thing: Any, reading: Reading) -> Table | Listing:
    if _is(thing, "networkx", "Graph"):
        nodes, links = dict(thing.nodes(data=True)), thing.edges(data=True)
        return from_records(nodes, links, attributes=thing.graph, in_memory=True)
    if _is(thing, "igraph", "Graph"):
        return _from_igraph(thing)
    if _is(thing, "pandas", "DataFrame") or (isinstance(thing, np.ndarray) and thing.dtype.names):
        from triadyn.io.networks.objects import frames

        return frames.decode(thing, reading)
    if _is(thing, "scipy.sparse", "sparray") or _is(thing, "scipy.sparse", "spmatrix"):
        return from_matrix(thing, reading)
    if isinstance(thing, np.ndarray):
        return from_array(thing, reading)
    if isinstance(thing, Iterable) and not isinstance(thing, Mapping | bytes):
        return _from_links(list(thing), reading)
    raise TypeError(
        "expected a networkx or igraph graph, a matrix, a DataFrame, a list of (u, v, sign) or a "
        f"file's name, not {type(thing).__name__}"
    )


def _is(thing: Any, module: str, name: str) -> bool:
    """Without an import: a library that is not loaded has made no objects."""
    return module in sys.modules and isinstance(thing, getattr(sys.modules[module], name))


def _from_igraph(graph: Any) -> Listing:
    names = distinct(graph.vs["name"] if "name" in graph.vs.attributes() else graph.vs.indices)
    return from_records(
        {names[vertex.index]: vertex.attributes() for vertex in graph.vs},
        ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es),
        attributes={name: graph[name] for name in graph.attributes()},
        in_memory=True,
    )


def _from_links(links: list[Any], reading: Reading) -> Table | Listing:
    if links and all(isinstance(link, Mapping) for link in links):
        names = enumerate(dict.fromkeys(name for link in links for name in link), start=1)
        columns = [table_column(str(name), [k.get(name) for k in links], i) for i, name in names]
        return Table(columns, named=True)
    for i, link in enumerate(links):
        if not isinstance(link, tuple | list | np.ndarray) or len(link) < 2:
            raise TypeError(f"expected links as (u, v, sign), but item {i} is {link!r:.40}")
        if len(link) != len(links[0]):
            raise FileFault(f"item {i} has {len(link)} parts, and item 0 has {len(links[0])}")
    if not links:
        raise FileFault("there are no links")
    is_square = len(links) == len(links[0]) and not isinstance(links[0], tuple)
    numeric = is_square and all(isinstance(x, int | float | np.number) for k in links for x in k)
    if reading.format == "matrix" or numeric:
        return from_array(np.array(links), reading)
    if all(len(link) == 3 and isinstance(link[2], Mapping) for link in links):
        return replace(from_records({}, links), in_memory=True)
    parts = enumerate(zip(*links, strict=True), start=1)
    columns = [table_column(str(i), items, i) for i, items in parts]
    return Table(columns, named=False, nodes_first=True)
