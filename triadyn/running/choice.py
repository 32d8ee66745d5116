"""Which engine makes a model's runs."""

from pkgutil import resolve_name

from triadyn.model.description import Model, warn_of_no_cycles
from triadyn.running.engine import Engine

_ENGINES = {  # by name, so that each loads only its own libraries
    "reference": "triadyn.running.reference:ReferenceEngine",
    "fast": "triadyn.running.compiled:CompiledEngine",
}


def engine_for(model: Model) -> Engine:
    """Refuses, before any run, a model that the memory or the budget cannot hold."""
    model.runs_in_memory()
    if not model.draws_graphs and not model.topology.count_cycles(model.k, model.budget):
        warn_of_no_cycles(model.k)
    _ = model.time_limit
    return resolve_name(_ENGINES[model.engine])(model)
