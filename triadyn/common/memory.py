"""How much memory this process may take, and the refusal of work that needs more."""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from triadyn.common import counts

BYTES_PER_GRAPH_LINK = 1500  # a networkx link, with its share of nodes and cycles
PYTHON_BYTES = 170 * 10**6  # a process that has loaded numpy, numba and a kernel

Limit = tuple[int, str]  # bytes, and what sets them

_GROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_TRIFLE = 2**20  # asking the system would cost more than a run on a tiny graph


def available_memory() -> Limit:
    """The tightest of the limits on this process, less what it holds already."""
    return min(_limits())


def copies_in_memory(what: str, needed: int, limit: Limit | None = None) -> int:
    """How many times `needed` bytes fit, here or within `limit`; an error if not once."""
    if needed < _TRIFLE and limit is None:
        return sys.maxsize
    free, source = limit or available_memory()
    if needed > free:
        raise ValueError(
            f"{what} needs about {_gigabytes(needed)} of memory, and {source} leaves "
            f"{_gigabytes(free)}: ask for less"
        )
    return free // max(needed, 1)


def check_graph_fits(what: str, nodes: int, links: int) -> None:
    copies_in_memory(f"{what}, as a networkx graph,", (links + nodes // 3) * BYTES_PER_GRAPH_LINK)


def _gigabytes(count: int) -> str:
    if count > 10**10:
        return f"{counts.as_text(count // 10**9, ',')} GB"
    return f"{max(count, 0) / 1e9:.2f} GB"


def _limits() -> Iterator[Limit]:
    used = psutil.Process().memory_info()
    held = max(used.rss, PYTHON_BYTES)  # a check may come before the libraries are loaded
    yield psutil.virtual_memory().total - held, "this machine"
    yield from ((limit - held, "the container or job") for limit in _group_limits())
    yield from ((limit - held, "the SLURM job") for limit in _slurm_limits())
    if sys.platform != "win32":
        import resource

        for kind, taken, name in (
            (resource.RLIMIT_AS, used.vms, "ulimit -v"),
            (resource.RLIMIT_DATA, getattr(used, "data", 0), "ulimit -d"),
        ):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - taken, name


def _group_limits() -> Iterator[int]:
    """Of this process's control groups and those above them, in versions 2 and 1."""
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if controllers and "memory" not in controllers.split(","):
                continue
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            for folder in (own := Path(group.lstrip("/")), *own.parents):
                with suppress(OSError, ValueError):  # absent, or "max"
                    yield int((_GROUPS / controllers / folder / name).read_text())


def _slurm_limits() -> Iterator[int]:
    """Some clusters enforce these by polling, with no control group. 0 means the whole node."""

    def setting(name: str) -> int:
        text = os.environ.get(f"SLURM_{name}", "")
        return int(text) if text.isdecimal() else 0

    if megabytes := setting("MEM_PER_NODE") or setting("MEM_PER_CPU") * setting("CPUS_ON_NODE"):
        yield megabytes << 20
