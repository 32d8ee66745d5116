"""A checked description of what to simulate: everything but p, the seed and the runs."""

import math
import warnings
from dataclasses import dataclass
from fractions import Fraction

from refimpl.cycles import BUDGET, check_budget
from triadyn.common import checks
from triadyn.common.checks import BYTES_PER_GRAPH_LINK
from triadyn.model.topology import Topology

MAX_LINKS = 2**31 - 1  # the kernels number links in 32 bits
_BYTES_PER_LINK = {"lattice": 16, "complete": 20, "graph": 150, "reference": BYTES_PER_GRAPH_LINK}


@dataclass(frozen=True, eq=False)
class Model:
    topology: Topology
    k: int
    keep: float
    positive: float | None  # None: start from the topology's own signs
    max_time: float | None  # None: the default limit
    budget: float
    kernel: str  # "reference", or which of the fast ones

    @property
    def engine(self) -> str:
        return "reference" if self.kernel == "reference" else "fast"

    def runs_in_memory(self) -> int:
        """How many runs this machine can hold at once; an error if not one."""
        topology = self.topology
        links = topology.links
        if topology.kind == "complete" and self.kernel == "graph":  # draws only the links it keeps
            links = int(links * Fraction(self.keep)) + topology.nodes
        what = f"a {topology.kind} topology of size {topology.size}"
        copies = checks.copies_in_memory(what, links * _BYTES_PER_LINK[self.kernel])
        if links > MAX_LINKS:
            raise ValueError(f"{what} has more than {MAX_LINKS:,} links: choose a smaller size")
        return copies


def make_model(
    topology: Topology,
    *,
    k: int | None = None,
    keep: float = 1.0,
    start: str | None = None,
    positive: float | None = None,
    max_time: float | None = None,
    engine: str = "auto",
    budget: float = BUDGET,
) -> Model:
    if engine not in ("auto", "reference", "fast"):
        raise ValueError(f"engine must be auto, reference or fast, not {engine!r}")
    k = topology.default_k() if k is None else checks.cycle_length(k)
    if k > max(topology.nodes, 1000):
        raise ValueError(f"k is {k}, but the graph has only {topology.nodes} nodes")
    keep = checks.probability("keep", keep)
    model = Model(
        topology,
        k,
        keep,
        _positive_share(topology, start, positive),
        None if max_time is None else checks.duration("max_time", max_time),
        checks.duration("budget", budget),
        "reference" if engine == "reference" else fast_kernels(topology, k, keep)[0],
    )
    model.runs_in_memory()
    if topology.kind == "complete" and model.kernel != "complete" and k <= topology.nodes:
        # The mean number of paths, to refuse before any graph is drawn.
        paths = math.perm(topology.nodes, k) * Fraction(keep) ** max(k - 1, 3)
        check_budget(float(min(paths, Fraction(10**300))), k, model.budget)
    return model


def fast_kernels(topology: Topology, k: int, keep: float) -> list[str]:
    """The kernels that apply, fastest first."""
    if keep == 1 and topology.torus and topology.torus.k == k:
        return ["lattice", "graph"]
    return ["complete", "graph"] if keep == 1 and topology.kind == "complete" else ["graph"]


def _positive_share(topology: Topology, start: str | None, positive: float | None) -> float | None:
    if start not in (None, "random", "given"):
        raise ValueError(f"start must be random or given, not {start!r}")
    if start == "given" and positive is not None:
        raise ValueError("positive sets a random start: leave it out, or choose the start random")
    if start == "given" and topology.given is None:
        raise ValueError("the start is given, but the links have no signs: choose the start random")
    if positive is not None:
        return checks.probability("positive", positive)
    if start == "random" or topology.given is None:
        return 0.5
    if start is None and not topology.given.any():
        message = "every given sign is positive, so nothing will happen: choose the start random"
        warnings.warn(message, checks.TriadynWarning, stacklevel=4)
    return None


def warn_of_no_cycles(k: int) -> None:
    message = f"the graph has no {k}-cycle, so it is frozen at time 0"
    warnings.warn(message, checks.TriadynWarning, stacklevel=3)


def propensity(p: float) -> float:
    """p, checked and rid of the rounding of a range: 0.45 + 2 * 0.005 is 0.46."""
    p = checks.probability("p", p)
    simple = float(Fraction(p).limit_denominator(10**8))
    return simple if abs(simple - p) <= 1e-13 * p else p
