"""The picture and the graph that `inspect` writes."""

import os
from pathlib import Path

from triadyn.balance.result import Inspection
from triadyn.common.progress import working
from triadyn.io.networks.network import Network, NetworkLike
from triadyn.io.networks.write import WRITERS, check_labels, write_graph
from triadyn.io.output import PathLike, writable

_WITH_ATTRIBUTES = [suffix for suffix in WRITERS if suffix != ".net"]


class Outputs:
    """What cannot be written is refused before the search."""

    def __init__(self, source: NetworkLike, plot: PathLike | None, graph: PathLike | None) -> None:
        self.plot: Path | None = None
        self.graph = None if graph is None else writable(graph, _WITH_ATTRIBUTES)
        if plot is not None:
            from triadyn.plots.canvas import PICTURES

            self.plot = writable(plot, PICTURES)
        self.paths = [path for path in (self.plot, self.graph) if path]
        if isinstance(source, str | os.PathLike):
            for path in self.paths:
                if path.resolve() == Path(source).resolve():
                    raise ValueError(f"{path} is the input: choose another name")

    def check(self, network: Network) -> None:
        if self.graph:
            check_labels(network.labels, self.graph)

    def write(self, found: Inspection) -> None:
        if self.graph:
            with working(f"writing {self.graph}"):
                write_graph(found._split().marked(), self.graph)
        if self.plot:
            from triadyn.balance.picture import FIGURE_SIZE
            from triadyn.plots.canvas import new_axes, save

            with working(f"drawing {self.plot}"):
                save(found.plot(new_axes(FIGURE_SIZE)), self.plot)
