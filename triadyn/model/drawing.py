"""Draw one run's graph by the compiled tasks of `fast.drawing`, and return it as a `Topology`.

The fast engine has these tasks draw inside its compiled call. Everything else that needs a run's
graph, such as the reference engine, gets the very same graph from here.
"""

import math

import numpy as np

from fast.drawing.dilution import Dilution
from fast.drawing.tasks import Drawing
from fast.graph.arrays import ListedGraph, Size, empty_graph, shared_graph
from fast.support.random_streams import root_key
from triadyn.model.topology import Subgraph, Topology

_ANY_K = 3  # a `Graph` needs a cycle length, but no cycles are listed here
_STANDARD_DEVIATIONS = 6


def drawn_graph(topology: Topology, keep: float, stream_name: str, run: int) -> Topology:
    """Return a run's graph, drawn by the topology's compiled generator or by diluting it."""
    key = root_key(stream_name)
    if not topology.has_generator:
        links = ListedGraph(topology.nodes, topology.ends, np.empty((0, _ANY_K), np.int32))
        dilution = Dilution.of(empty_graph(links.size(), _ANY_K), shared_graph(links), keep)
        Drawing([dilution], key).draw_now(run)
        return Subgraph(topology, np.flatnonzero(dilution.numbers >= 0))
    capacity = Size(topology.nodes, with_margin(topology.links_held(keep)))
    while True:
        graph = empty_graph(capacity, _ANY_K)
        if Drawing(topology.generator_tasks(graph, keep), key).draw_now(run):
            return topology.generated(graph.ends.reshape(-1, 2)[: graph.read("links")])
        capacity = graph.size()  # it did not fit, so draw the same graph into longer arrays


def with_margin(mean: int) -> int:
    """Add six standard deviations of a Poisson count to its mean, which few counts will exceed."""
    return mean + _STANDARD_DEVIATIONS * (math.isqrt(mean) + 1)
