"""Encoding final states as text for a sweep's folder, and decoding them again.

Nothing is pickled, so opening a folder that came from someone else runs none of their code.
"""

import base64
import json
import zlib
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from refimpl.arrays import Array
from triadyn.engines.observables import FinalState
from triadyn.io.networks.network import Network
from triadyn.model.topology import Topology
from triadyn.sweeps.samples import Sample

if TYPE_CHECKING:
    import networkx as nx

_MAX_LABELLED = 100_000  # the labels of a graph with more nodes and links than this are not kept
_CONTAINERS = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}


def with_state(sample: Sample, graph: Topology, negative: Array) -> Sample:
    """Return the sample with the final state of its run."""
    # A named lattice or complete graph can be built again, so its links need not be stored.
    is_named = graph.kind != "graph" and graph.network is None
    links = None if is_named else graph.shared("links as text", lambda: _links_as_text(graph))
    return replace(sample, signs=_as_text(np.packbits(negative.astype(bool))), links=links)


def _links_as_text(graph: Topology) -> str:
    """Encode the number of nodes and the ends of the links."""
    steps = np.diff(graph.ends, axis=0, prepend=0)  # differences compress far better
    return f"{graph.nodes} {_as_text(steps.astype('<i4'))}"


def final_state(sample: Sample, source: Topology | None) -> FinalState:
    """Rebuild a sample's final state, with the labels and attributes of `source`, if any."""
    assert sample.signs is not None
    graph = source if sample.links is None else _StoredGraph(sample.links, source)
    assert graph is not None
    negative = np.unpackbits(_as_array(sample.signs, "u1"), count=graph.links)
    return FinalState(graph, negative.astype(bool))


def has_links_of(sample: Sample, graph: Topology) -> bool:
    """Return whether a sample's state lies on the links of a graph, in the same order."""
    assert sample.links is not None
    stored = _StoredGraph(sample.links, None)
    return stored.nodes == graph.nodes and np.array_equal(stored.ends, graph.ends)


class _StoredGraph(Topology):
    """A stored graph has the links of a sample, and the labels and attributes of `source`."""

    def __init__(self, links: str, source: Topology | None) -> None:
        nodes, text = links.split()
        ends = _as_array(text, "<i4").reshape(-1, 2).cumsum(axis=0, dtype=np.int32)
        super().__init__(int(nodes), len(ends))
        self.ends = ends
        self._source = source
        if source:
            self.labels, self.network = source.labels, source.network

    def _template(self) -> "nx.Graph":
        return self._source._template() if self._source else super()._template()


def labels_as_text(graph: Topology) -> str | None:
    """Encode a user's labels and attributes, or return None if they are too many or not data."""
    network = graph.network
    if network is None or graph.nodes + graph.links > _MAX_LABELLED:
        return None
    parts = [list(graph.labels), list(network.labels), network.ends, network.attributes]
    parts += [list(network.node_data), list(network.link_data)]
    try:
        return json.dumps(_tagged(parts))
    except (TypeError, RecursionError):
        return None


def labelled_graph(text: str) -> Topology:
    """Return a graph with the labels and attributes that `labels_as_text` encoded."""
    labels, nodes, ends, *data = _untagged(json.loads(text))
    graph = Topology(len(labels), len(ends))
    graph.labels, graph.network = labels, Network(nodes, ends, None, *data)
    return graph


def _tagged(value: Any) -> Any:
    """Turn each container into a list that starts with its type, which JSON would lose."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or type(value) in (bool, int, float, str):
        return value
    if type(value) is np.ndarray and value.dtype.kind in "biufU":
        return ["array", value.tolist(), value.dtype.str]
    if type(value) is dict:
        return ["dict", *map(_tagged, value.items())]
    if type(value) in _CONTAINERS.values():
        return [type(value).__name__, *map(_tagged, value)]
    raise TypeError(f"{type(value).__name__} is not plain data")


def _untagged(value: Any) -> Any:
    """Undo `_tagged`."""
    if not isinstance(value, list):
        return value
    kind, *items = value
    if kind == "array":
        return np.array(*items)
    if kind == "dict":
        return dict(map(_untagged, items))
    return _CONTAINERS[kind](map(_untagged, items))


def _as_text(array: Array) -> str:
    return base64.b64encode(zlib.compress(array.tobytes(), level=1)).decode()


def _as_array(text: str, dtype: str) -> Array:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)), dtype)
