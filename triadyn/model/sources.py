"""From what a user gives as the graph, to a topology."""

import math
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import partial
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

GraphLike = NetworkLike  # or a name in `TOPOLOGIES`, or a function (size, rng) -> graph


def as_topology(graph: GraphLike, /, **given: Any) -> Topology:
    """Any options of the model may be given; those of the topology are used."""
    if isinstance(graph, Topology):
        return graph
    reading, options = only(ReadingOptions, given), with_defaults(ModelOptions, given)
    if is_named(graph, options):
        what, entry = f"the {graph} topology", TOPOLOGIES[graph]
        for name in reading.keys() - {"encoding"}:  # that one also serves a command's other files
            raise ValueError(f"`{name}` is for files and your own graphs, not for {what}")
        refuse_unused(what, entry, TOPOLOGIES, options)
        return entry.build(what, options, graph)
    if callable(graph) and not isinstance(graph, Iterable):  # a view of links can be called too
        refuse_unused("a function", OWN_FUNCTION, TOPOLOGIES, options)
        return OWN_FUNCTION.build("a function", options, graph, convert=partial(_own, reading))
    if isinstance(graph, str | os.PathLike) and not os.path.lexists(graph):
        raise ValueError(f"{graph} is neither a file nor one of {', '.join(TOPOLOGIES)}")
    refuse_unused("a graph of your own", None, TOPOLOGIES, options)
    return _own(reading, graph)


def _own(reading: ReadingOptions, graph: NetworkLike) -> Topology:
    return topology_of(as_network(graph, **reading))


def is_named(graph: GraphLike, options: Mapping[str, Any]) -> bool:
    """Without a size, a topology's name may be that of a file."""
    named = isinstance(graph, str) and graph in TOPOLOGIES
    return named and (options.get("size") is not None or not Path(graph).is_file())


def topology_of(network: Network) -> Topology:
    """A lattice or a complete graph is recognised, so that it gets its own kernel."""
    nodes, links = len(network.labels), len(network.ends)
    lattice = lattice_of(network.graph()) if "lattice" in network.attributes else None
    if lattice and links == lattice[0].links:
        topology = _in_own_order(LatticeTopology(lattice[0]), network, lattice[1])
    elif lattice:
        topology = _part_of(LatticeTopology(lattice[0]), network, lattice[1])
    elif links == math.comb(nodes, 2) > 0:
        topology = _in_own_order(Complete(nodes, links), network, network.labels)
    else:
        topology = Topology.of(nodes, network.ends, network.is_negative)
        topology.labels = network.labels
    topology.network = network
    return topology


def _in_own_order(whole: Topology, network: Network, labels: Sequence[Hashable]) -> Topology:
    whole.labels = labels
    if network.is_negative is not None:
        whole.given = np.empty(whole.links, bool)
        whole.given[_places(whole, network)] = network.is_negative
    return whole


def _part_of(whole: Topology, network: Network, labels: Sequence[Hashable]) -> Topology:
    """Its links keep the caller's order, as those of any other graph do."""
    whole.labels, whole.network = labels, network
    part = Subgraph(whole, _places(whole, network))
    part.given = network.is_negative
    return part


def _places(whole: Topology, network: Network) -> Array:
    """For each link of the network, its number in the topology."""
    number = {label: i for i, label in enumerate(whole.labels)}
    ends = np.array([number[label] for label in network.labels], np.int64)[network.ends]
    own, wanted = (np.sort(pairs, axis=1) @ (whole.nodes, 1) for pairs in (whole.ends, ends))
    order = np.argsort(own)
    return order[np.searchsorted(own, wanted, sorter=order)]
