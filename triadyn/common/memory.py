"""Find how much memory this process may use, and refuse work that needs more.

A process that exceeds a container's or a cluster job's limit is killed without a message. So work
is checked before it starts, against the machine's memory, Linux control groups, SLURM and ulimit.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from triadyn.common import counts

BYTES_PER_GRAPH_LINK = 1500  # for one link in networkx, with its share of nodes and cycles
PYTHON_BYTES = 170 * 10**6  # a process that has loaded numpy, numba and a kernel

Limit = tuple[int, str]  # a number of bytes, and the words that name what sets this limit

_NODES_PER_LINK_OF_MEMORY = 3  # in networkx, this many nodes take as much memory as one link
_CGROUP_ROOT = Path("/sys/fs/cgroup")
_OWN_CGROUPS = Path("/proc/self/cgroup")
_UNCHECKED_BYTES = 2**20  # below this, asking the system would cost more than the work itself


def available_memory() -> Limit:
    """Return the tightest limit on this process, less the memory that it holds already."""
    return min(_limits())


def copies_in_memory(what: str, needed: int, limit: Limit | None = None) -> int:
    """Return how many times `needed` bytes fit in this process, or within `limit`.

    If they do not fit even once, raise a ValueError that calls the work `what`. Without a `limit`,
    a need of under a megabyte is not checked, and gives `sys.maxsize`.
    """
    if needed < _UNCHECKED_BYTES and limit is None:
        return sys.maxsize
    free, source = limit or available_memory()
    if needed > free:
        raise ValueError(
            f"{what} needs about {_gigabytes(needed)} of memory, and {source} leaves "
            f"{_gigabytes(free)}: ask for less"
        )
    return free // max(needed, 1)


def check_graph_fits(what: str, nodes: int, links: int) -> None:
    """Refuse to build a networkx graph that the memory cannot hold."""
    needed = (links + nodes // _NODES_PER_LINK_OF_MEMORY) * BYTES_PER_GRAPH_LINK
    copies_in_memory(f"{what}, as a networkx graph,", needed)


def _gigabytes(count: int) -> str:
    if count > 10**10:
        return f"{counts.as_text(count // 10**9, ',')} GB"
    return f"{max(count, 0) / 1e9:.2f} GB"


def _limits() -> Iterator[Limit]:
    """Yield the memory that is left under each limit that applies to this process."""
    used = psutil.Process().memory_info()
    held = max(used.rss, PYTHON_BYTES)  # a check may come before the libraries are loaded
    yield psutil.virtual_memory().total - held, "this machine"
    for limit in _cgroup_limits():
        yield limit - held, "the container or job"
    if limit := _slurm_limit():
        yield limit - held, "the SLURM job"
    if sys.platform != "win32":
        import resource

        for kind, taken, name in (
            (resource.RLIMIT_AS, used.vms, "ulimit -v"),
            (resource.RLIMIT_DATA, getattr(used, "data", 0), "ulimit -d"),
        ):
            limit, _hard_limit = resource.getrlimit(kind)
            if limit != resource.RLIM_INFINITY:
                yield limit - taken, name


def _cgroup_limits() -> Iterator[int]:
    """Yield the limits of this process's Linux control groups, and of the groups above them."""
    with suppress(OSError):
        for line in _OWN_CGROUPS.read_text().splitlines():
            # Version 1 of control groups names its controllers here, and version 2 names none.
            _, controllers, group = line.split(":", 2)
            if controllers and "memory" not in controllers.split(","):
                continue
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            own_folder = Path(group.lstrip("/"))
            for folder in (own_folder, *own_folder.parents):
                with suppress(OSError, ValueError):  # the file is absent, or says "max"
                    yield int((_CGROUP_ROOT / controllers / folder / name).read_text())


def _slurm_limit() -> int:
    """Return the bytes that SLURM grants this job, or 0 if there is no job or it has a whole node.

    Some clusters enforce this limit by polling, with no control group.
    """

    def setting(name: str) -> int:
        text = os.environ.get(f"SLURM_{name}", "")
        return int(text) if text.isdecimal() else 0

    megabytes = setting("MEM_PER_NODE") or setting("MEM_PER_CPU") * setting("CPUS_ON_NODE")
    return megabytes * 2**20
