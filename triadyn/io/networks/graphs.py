"""`read_graph`: any supported file, as a simple signed graph."""

from pathlib import Path
from typing import Unpack

import networkx as nx

from triadyn.common.options import public
from triadyn.io.networks.network import as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.io.output import PathLike


@public
def read_graph(path: PathLike, **reading: Unpack[ReadingOptions]) -> nx.Graph:
    """Read an edge list, an adjacency matrix or a graph file of any of the usual formats.

    Weights of directed or repeated links add up, and each link gets the ``sign`` of its sum.
    Loops and zero sums are dropped, with a warning. Which columns were taken goes to the logger
    ``triadyn``. What is ambiguous raises ValueError, which names the option that settles it.
    """
    return as_network(Path(path), **reading).graph()
