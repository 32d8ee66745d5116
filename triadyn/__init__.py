"""Social-balance dynamics on signed graphs. The names listed here are the public interface.

>>> import triadyn
>>> result = triadyn.simulate("triangular", size=9, p=0.4625, runs=10, rng=1)
>>> result.frozen
10
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from triadyn.version import __version__

if TYPE_CHECKING:
    from refimpl.balance import census, factions, is_frozen, sector
    from refimpl.checks import TriadynWarning
    from refimpl.clusters import cluster_sizes, clusters
    from refimpl.cycles import k_cycles
    from refimpl.dynamics import Event, events
    from refimpl.graphs import complete, dilute, random_signs
    from refimpl.lattices import square, triangular
    from triadyn.checking.report import Check
    from triadyn.checking.run import check
    from triadyn.files.graphs import read_graph
    from triadyn.files.runs import read_runs
    from triadyn.files.write import write_graph
    from triadyn.inspecting.inspection import Inspection, inspect
    from triadyn.running.estimates import Estimate
    from triadyn.scaling.analysis import Analysis, analyse
    from triadyn.scaling.figures import plot_analysis
    from triadyn.showing.movie import Movie, show
    from triadyn.simulating.result import Result
    from triadyn.simulating.run import simulate
    from triadyn.simulating.series_plot import plot_series
    from triadyn.simulating.state_plot import plot_state
    from triadyn.solving.solution import Solution, exact
    from triadyn.sweeps.run import sweep
    from triadyn.sweeps.stored import Sweep, open_sweep

# Each module is imported at first use, so that `triadyn --help` loads no numerical library.
_MODULES = {
    "refimpl.balance": "census factions is_frozen sector",
    "refimpl.checks": "TriadynWarning",
    "refimpl.clusters": "cluster_sizes clusters",
    "refimpl.cycles": "k_cycles",
    "refimpl.dynamics": "Event events",
    "refimpl.graphs": "complete dilute random_signs",
    "refimpl.lattices": "square triangular",
    "triadyn.checking.report": "Check",
    "triadyn.checking.run": "check",
    "triadyn.running.estimates": "Estimate",
    "triadyn.files.graphs": "read_graph",
    "triadyn.files.runs": "read_runs",
    "triadyn.files.write": "write_graph",
    "triadyn.inspecting.inspection": "Inspection inspect",
    "triadyn.scaling.figures": "plot_analysis",
    "triadyn.simulating.series_plot": "plot_series",
    "triadyn.simulating.state_plot": "plot_state",
    "triadyn.simulating.result": "Result",
    "triadyn.scaling.analysis": "Analysis analyse",
    "triadyn.showing.movie": "Movie show",
    "triadyn.simulating.run": "simulate",
    "triadyn.solving.solution": "Solution exact",
    "triadyn.sweeps.run": "sweep",
    "triadyn.sweeps.stored": "Sweep open_sweep",
}

__all__ = [
    "Analysis", "Check", "Estimate", "Event", "Inspection", "Movie", "Result", "Solution", "Sweep",
    "TriadynWarning", "__version__", "analyse", "census", "check", "cluster_sizes", "clusters",
    "complete", "dilute", "events", "exact", "factions", "inspect", "is_frozen", "k_cycles",
    "open_sweep", "plot_analysis", "plot_series", "plot_state", "random_signs", "read_graph",
    "read_runs", "sector", "show", "simulate", "square", "sweep", "triangular", "write_graph",
]  # fmt: skip


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names.split():
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'triadyn' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
