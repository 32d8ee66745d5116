"""Turn whatever a user gives as the graph into a `Topology`."""

import math
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.lattices import lattice_of
from triadyn.common.options import only, with_defaults
from triadyn.io.networks.network import Network, NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.model.catalogue import OWN_FUNCTION, TOPOLOGIES, refuse_unused
from triadyn.model.complete import Complete
from triadyn.model.lattices import LatticeTopology
from triadyn.model.options import ModelOptions
from triadyn.model.topology import Subgraph, Topology

# A command also takes a name in `TOPOLOGIES`, or a function (size, rng) -> graph.
GraphLike = NetworkLike


def as_topology(graph: GraphLike, /, **given: Any) -> Topology:
    """Return the topology of a name, a function, a file or a graph object.

    Any options of the model may be given. Those that do not concern the topology are ignored.
    """
    if isinstance(graph, Topology):
        return graph
    reading = only(ReadingOptions, given)
    options = with_defaults(ModelOptions, given)
    if is_named(graph, options):
        what = f"the {graph} topology"
        # The encoding is allowed, because it also applies to a command's other files.
        misplaced = [name for name in reading if name != "encoding"]
        if misplaced:
            raise ValueError(f"`{misplaced[0]}` is for files and your own graphs, not for {what}")
        refuse_unused(what, TOPOLOGIES[graph], TOPOLOGIES, options)
        return TOPOLOGIES[graph].build(what, options, graph)
    # A networkx view of links is callable too, but unlike a function it is iterable.
    if callable(graph) and not isinstance(graph, Iterable):
        refuse_unused("a function", OWN_FUNCTION, TOPOLOGIES, options)
        convert = partial(_read_topology, reading)
        return OWN_FUNCTION.build("a function", options, graph, convert=convert)
    if isinstance(graph, str | os.PathLike) and not os.path.lexists(graph):
        raise ValueError(f"{graph} is neither a file nor one of {', '.join(TOPOLOGIES)}")
    refuse_unused("a graph of your own", None, TOPOLOGIES, options)
    return _read_topology(reading, graph)


def _read_topology(reading: ReadingOptions, graph: NetworkLike) -> Topology:
    return topology_of(as_network(graph, **reading))


def is_named(graph: GraphLike, options: Mapping[str, Any]) -> bool:
    """Return whether `graph` names a topology. Without a size, a file of that name comes first."""
    if not isinstance(graph, str) or graph not in TOPOLOGIES:
        return False
    return options.get("size") is not None or not Path(graph).is_file()


def topology_of(network: Network) -> Topology:
    """Return the topology of a user's network.

    A lattice or a complete graph is recognised as such, so that it gets its own kernel.
    """
    nodes, links = len(network.labels), len(network.ends)
    recognised = lattice_of(network.graph()) if "lattice" in network.attributes else None
    if recognised:
        lattice, labels = recognised
        if links == lattice.links:
            topology = _with_labels_and_signs(LatticeTopology(lattice), network, labels)
        else:
            topology = _subgraph_of(LatticeTopology(lattice), network, labels)
    elif links > 0 and links == math.comb(nodes, 2):
        topology = _with_labels_and_signs(Complete(nodes, links), network, network.labels)
    else:
        topology = Topology.of(nodes, network.ends, network.is_negative)
        topology.labels = network.labels
    if not recognised:
        topology.node_ranks = _ranks_of_integers(network.labels)
    topology.network = network
    return topology


def _ranks_of_integers(labels: Sequence[Hashable]) -> Array | None:
    """Return each label's place among the sorted labels, if they are integers and not sorted."""
    if isinstance(labels, range) and labels.step > 0:  # it is sorted, and may be very long
        return None
    if not all(issubclass(kind, Integral) for kind in set(map(type, labels))):
        return None
    values = np.array(labels)
    if values.dtype.kind == "f":  # numpy rounds if the labels fit no one type of 64-bit integer
        values = np.array(labels, dtype=object)
    ranks = np.argsort(np.argsort(values)).astype(np.int32)
    return None if (ranks == np.arange(len(ranks))).all() else ranks


def _with_labels_and_signs(
    whole: Topology, network: Network, labels: Sequence[Hashable]
) -> Topology:
    """Give a topology the labels and signs of a network that has the same links in any order."""
    whole.labels = labels
    if network.is_negative is not None:
        whole.given = np.empty(whole.links, bool)
        whole.given[_link_numbers(whole, network)] = network.is_negative
    return whole


def _subgraph_of(whole: Topology, network: Network, labels: Sequence[Hashable]) -> Topology:
    """Return the part of a topology that a network covers, with its links in the caller's order."""
    whole.labels = labels
    whole.network = network
    part = Subgraph(whole, _link_numbers(whole, network))
    part.given = network.is_negative
    return part


def _link_numbers(whole: Topology, network: Network) -> Array:
    """Return for each link of the network its number in the topology."""

    def as_keys(ends: Array) -> Array:
        """Encode each link as one integer, whichever way round its nodes are given."""
        return np.sort(ends, axis=1) @ (whole.nodes, 1)

    number = {label: i for i, label in enumerate(whole.labels)}
    renumbered = np.array([number[label] for label in network.labels], np.int64)
    keys = as_keys(whole.ends)
    order = np.argsort(keys)
    return order[np.searchsorted(keys, as_keys(renumbered[network.ends]), sorter=order)]
