"""Checking that a model can be run, and building the engine that makes its runs."""

from collections.abc import Collection
from pkgutil import resolve_name

from triadyn.common.memory import Limit
from triadyn.engines.engine import Engine
from triadyn.model.description import Model, warn_of_no_cycles

# The engines are imported only when they are needed, so that each loads only its own libraries.
_ENGINES = {
    "reference": "triadyn.engines.reference:ReferenceEngine",
    "fast": "triadyn.engines.compiled:compiled_engine",
}


def engine_for(model: Model) -> Engine:
    """Check a model, and build its engine."""
    check_memory([model])
    check_dynamics([model])
    return new_engine(model)


def new_engine(model: Model) -> Engine:
    """Build the engine of a model that has been checked."""
    return resolve_name(_ENGINES[model.engine])(model)


def check_memory(models: Collection[Model], limit: Limit | None = None) -> int:
    """Return how many runs of the largest model fit in memory at once, or raise if none does."""
    max(models, key=lambda model: model.graph_bytes).check_graph_fits(limit)
    return max(models, key=lambda model: model.run_bytes).runs_in_memory(limit)


def check_dynamics(models: Collection[Model]) -> None:
    """Refuse a model with too many cycles for its budget, or with no limit to its time."""
    for model in models:
        if not model.draws_graphs and not model.topology.count_cycles(model.k, model.budget):
            warn_of_no_cycles(model.k)
        _ = model.time_limit  # raises if the runs would never end
