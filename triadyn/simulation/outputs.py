"""Checks that ``triadyn run`` makes first, so that no work is lost to an output that fails."""

from pathlib import Path
from typing import Any

from triadyn.common.memory import check_graph_fits, copies_in_memory
from triadyn.common.options import with_defaults
from triadyn.model.options import ModelOptions
from triadyn.model.sources import GraphLike, as_topology
from triadyn.model.topology import Topology

_BYTES_PER_DRAWN_LINK = 150


def topology_for(
    graph: GraphLike, saved: Path | None, drawn: bool, options: dict[str, Any]
) -> Topology:
    """Build the topology, but refuse one whose final state could not be saved or drawn.

    `saved` is the file that the final graph will go to, if any, and `drawn` says whether a picture
    will be made.
    """
    topology = as_topology(graph, **options)
    what = f"{topology.kind} of size {topology.size}"
    if saved:
        from triadyn.io.networks.write import check_labels

        check_labels(topology.labels, saved)
        links = topology.links_held(with_defaults(ModelOptions, options)["keep"])
        check_graph_fits(f"for `save_graph`, {what}", topology.nodes, links)
    if drawn and topology.lattice:
        needed = topology.links * _BYTES_PER_DRAWN_LINK
        copies_in_memory(f"for `plot`, {what}", needed)  # raises if not even one copy fits
    return topology
