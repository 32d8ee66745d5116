"""The time and memory of the commands `inspect` and `run` on a network file of a million links.

The time is compared with the least that the job needs: reading the file with pandas and listing its
triangles with igraph. A file five times as large shows whether the time grows in proportion. Every
measurement is of a new process, with its imports.

Reading GraphML and GML is compared with igraph's own readers, on 200,000 links. That comparison
leaves out the imports, which are slower for igraph.
"""

import time
from collections.abc import Callable
from pathlib import Path

import igraph
import numpy as np
import pandas as pd

from triadyn.io.networks.network import as_network
from validation.speed.processes import peak_megabytes

_WITH_LIBRARIES = """
import igraph, pandas
table = pandas.read_csv({path!r})
igraph.Graph(edges=table[["source", "target"]].to_numpy()).list_triangles()
"""
_WITH_TRIADYN = "from triadyn.cli import execute\nassert execute({words!r}) == 0"
_READING = "from triadyn.io.networks.network import as_network\nas_network({path!r})"
_FLAGS = {"inspect": [], "run": ["--p", "0.7", "--runs", "1", "--seed", "1"]}  # by command


def measure(scratch: Path, links: int = 10**6) -> dict[str, float]:
    """Return each measurement by its label. On the file of this size, it is the faster of two."""
    tiny, path, larger = (_write_ring(scratch, count) for count in (100, links, 5 * links))
    for command in _FLAGS:
        _command_cost(command, tiny)  # compiles the kernels
    library_seconds, _ = min(_cost(_WITH_LIBRARIES.format(path=str(path))) for _ in range(2))
    found = {}
    seconds = {}
    for command in _FLAGS:
        seconds[command], megabytes = min(_command_cost(command, path) for _ in range(2))
        job = f"{command} on a file of {links:,} links"
        found[f"{job}: time over pandas and igraph's"] = seconds[command] / library_seconds
        found[f"{job}: MB"] = megabytes
    larger_seconds, megabytes = _command_cost("inspect", larger)
    found["inspect on 5 times as many: time, as a multiple"] = larger_seconds / seconds["inspect"]
    found["inspect on 5 times as many: MB"] = megabytes
    return found | measure_graph_files(scratch)


def measure_graph_files(scratch: Path, links: int = 200_000) -> dict[str, float]:
    """Return the time of reading GraphML and GML over igraph's, and the memory that it takes."""
    table = pd.read_csv(_write_ring(scratch, links))
    graph = igraph.Graph(table[["source", "target"]].to_numpy())
    graph.es["sign"] = table["sign"].tolist()
    found = {}
    for name, reader in (("GraphML", igraph.Graph.Read_GraphML), ("GML", igraph.Graph.Read_GML)):
        path = str(scratch / f"ring.{name.lower()}")
        graph.write(path)
        # The two alternate, so that a change in the machine's load affects both alike.
        rounds = [[_processor_seconds(f, path) for f in (as_network, reader)] for _ in range(5)]
        ours, theirs = np.min(rounds, axis=0)
        job = f"reading {name} of {links:,} links"
        found[f"{job}: time over igraph's"] = ours / theirs
        found[f"{job}: MB"] = peak_megabytes(_READING.format(path=path))
    return found


def _processor_seconds(read: Callable[[str], object], path: str) -> float:
    began = time.process_time()
    read(path)
    return time.process_time() - began


def _write_ring(folder: Path, links: int) -> Path:
    """Write a ring in which each node is linked to the next three, and return the file's path.

    It has three links and three triangles per node. The signs are random, and so are the names of
    the nodes and the order of the links.
    """
    rng = np.random.default_rng(1)
    nodes = links // 3
    names = rng.permutation(nodes)
    source, skipped = np.divmod(rng.permutation(3 * nodes), 3)
    table = {
        "source": names[source],
        "target": names[(source + skipped + 1) % nodes],
        "sign": rng.choice([1, -1], len(source)),
    }
    path = folder / f"ring{links}.csv"
    pd.DataFrame(table).to_csv(path, index=False)
    return path


def _command_cost(command: str, path: Path) -> tuple[float, float]:
    return _cost(_WITH_TRIADYN.format(words=[command, str(path), *_FLAGS[command]]))


def _cost(code: str) -> tuple[float, float]:
    """Run code in a new interpreter, and return the seconds and the peak megabytes that it took."""
    began = time.perf_counter()
    megabytes = peak_megabytes(code)
    return time.perf_counter() - began, megabytes
