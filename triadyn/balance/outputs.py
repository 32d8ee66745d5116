"""The picture and the graph that `inspect` writes on request."""

import os
from pathlib import Path

from triadyn.balance.result import Inspection
from triadyn.common.progress import working
from triadyn.io.networks.network import Network, NetworkLike
from triadyn.io.networks.write import WRITERS, check_labels, write_graph
from triadyn.io.output import PathLike, writable

_SUFFIXES_WITH_ATTRIBUTES = [suffix for suffix in WRITERS if suffix != ".net"]


class Outputs:
    """The files to write. They are checked first, so that a mistake does not waste a long search.

    matplotlib is slow to import, so it is loaded only if there is a picture to draw.
    """

    def __init__(self, source: NetworkLike, plot: PathLike | None, graph: PathLike | None) -> None:
        self.graph = None if graph is None else writable(graph, _SUFFIXES_WITH_ATTRIBUTES)
        self.plot: Path | None = None
        if plot is not None:
            from triadyn.plots.canvas import PICTURES

            self.plot = writable(plot, PICTURES)
        self.paths = [path for path in (self.plot, self.graph) if path]
        if isinstance(source, str | os.PathLike):
            clashes = [path for path in self.paths if path.resolve() == Path(source).resolve()]
            if clashes:
                raise ValueError(f"{clashes[0]} is the input: choose another name")

    def check_labels(self, network: Network) -> None:
        """Refuse a network with a node label that the format of the graph's file cannot hold."""
        if self.graph:
            check_labels(network.labels, self.graph)

    def write(self, inspection: Inspection) -> None:
        """Write the best factions and any camps to the files that were asked for."""
        if self.graph:
            with working(f"writing {self.graph}"):
                write_graph(inspection._annotated_network(), self.graph)
        if self.plot:
            from triadyn.balance.picture import figure_size
            from triadyn.plots.canvas import new_axes, save

            with working(f"drawing {self.plot}"):
                size = figure_size(inspection._split(), inspection._camps_drawn)
                save(inspection.plot(new_axes(size)), self.plot)
