"""Large files: `inspect` and `run`, from the command line, against pandas and igraph."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from validation.speed.processes import python

Row = tuple[str, float, str]  # what is measured, its value, and the aim

_BASELINE = """
import igraph, pandas
table = pandas.read_csv({path!r})
igraph.Graph(edges=table[["source", "target"]].to_numpy()).list_triangles()
"""
_COMMAND = "from triadyn.cli import execute\nassert execute({words!r}) == 0"
_PEAK = """
import pathlib, re
status = pathlib.Path("/proc/self/status")
print(re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1] if status.exists() else "nan")
"""
_COMMANDS = {"inspect": [], "run": ["--p", "0.7", "--runs", "1", "--seed", "1"]}


def rows(scratch: Path, links: int = 10**6) -> Iterator[Row]:
    """Each figure is of a fresh process, imports included."""
    tiny, path, large = (write_ring(scratch, count) for count in (100, links, 5 * links))
    for command in _COMMANDS:
        _ours(command, tiny)  # compiles the kernels
    baseline = min(_measured(_BASELINE.format(path=str(path)))[0] for _ in range(2))
    seconds = {}
    for command in _COMMANDS:
        seconds[command], megabytes = min(_ours(command, path) for _ in range(2))
        what = f"{command} on a file of {links:,} links"
        yield f"{what}: time over pandas and igraph's", seconds[command] / baseline, "at most 3"
        yield f"{what}: MB", megabytes, "under 700"
    taken, megabytes = _ours("inspect", large)
    yield "inspect on 5 times as many: time, as a multiple", taken / seconds["inspect"], "about 5"
    yield "inspect on 5 times as many: MB", megabytes, ""


def write_ring(folder: Path, links: int) -> Path:
    """A shuffled ring with three links and three triangles a node, and random signs."""
    rng, nodes = np.random.default_rng(1), links // 3
    names, order = rng.permutation(nodes), rng.permutation(3 * nodes)
    first = order // 3
    table = {
        "source": names[first],
        "target": names[(first + order % 3 + 1) % nodes],
        "sign": rng.choice([1, -1], len(order)),
    }
    pd.DataFrame(table).to_csv(path := folder / f"ring{links}.csv", index=False)
    return path


def _ours(command: str, path: Path) -> tuple[float, float]:
    return _measured(_COMMAND.format(words=[command, str(path), *_COMMANDS[command]]))


def _measured(code: str) -> tuple[float, float]:
    """Seconds, and the peak memory in MB (on Linux; NaN elsewhere)."""
    began = time.perf_counter()
    kilobytes = python("-c", code + _PEAK).splitlines()[-1]
    return time.perf_counter() - began, float(kilobytes) / 1000
