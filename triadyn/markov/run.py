"""`exact`: the Markov chain of a small graph, solved."""

from typing import Any, Unpack

import numpy as np

from refimpl import chain
from refimpl import exact as solver
from refimpl.rules.heat_bath import HeatBath
from triadyn.common.options import public
from triadyn.markov.chain import Chain
from triadyn.markov.solution import Solution
from triadyn.model.catalogue import TOPOLOGIES
from triadyn.model.description import make_model, warn_of_no_cycles
from triadyn.model.options import SystemOptions
from triadyn.model.sources import GraphLike, as_topology, is_named

_ONE_GRAPH = "the exact chain is for one graph, not an ensemble: draw a graph, and give that"


@public
def exact(graph: GraphLike, **options: Unpack[SystemOptions[float]]) -> Solution:
    """Solve the dynamics on a graph of up to 21 links.

    >>> round(exact("complete", size=4, p=0.3).time, 9)
    0.895591743
    """
    if is_named(graph, options) and "degree" in TOPOLOGIES[graph].needs:
        raise ValueError(_ONE_GRAPH)
    topology = as_topology(graph, **options)
    if topology.is_drawn:
        raise ValueError(_ONE_GRAPH)
    chain.check_size(topology.links)
    model = make_model(topology, **options)
    system = Chain(model)
    if not system.cycles:
        warn_of_no_cycles(model.k)
    return Solution(
        geometry=topology.geometry,
        nodes=topology.nodes,
        links=topology.links,
        k=model.k,
        cycles=len(system.cycles),
        rule=model.rule_name,
        p=model.p,
        temperature=model.temperature,
        _chain=system,
        **_stationary(system, model.rule) if isinstance(model.rule, HeatBath) else _ending(system),
    )


def _ending(system: Chain) -> dict[str, Any]:
    ending, links = solver.solve(system.flips, system.frozen, system.start), max(system.links, 1)
    found = {
        "frozen_states": len(ending.frozen),
        "freezes": ending.freezes,
        "jams": ending.jams,
        "_states": ending.frozen,
        "_probability": ending.probability,
    }
    if not ending.freezes > 0:
        return found
    observed, weights = system.observables(ending.frozen), ending.probability / ending.freezes
    return found | {
        "time": ending.mean_attempts / links,
        "time_variance": ending.variance_attempts / links**2,
        "negative_fraction": float(weights @ observed["negative"]) / links,
        "paradise": float(weights @ (ending.frozen == 0)),
        "p_inf": float(weights @ observed["largest"]) / links,
    }


def _stationary(system: Chain, rule: HeatBath) -> dict[str, Any]:
    states = np.arange(2**system.links)
    frustrated, negative = system.frustrated(states), np.bitwise_count(states)
    law = solver.boltzmann(rule.energy(frustrated))
    return {
        "stationary_negative_fraction": float(law @ negative) / max(system.links, 1),
        "stationary_frustrated_fraction": float(law @ frustrated) / max(len(system.cycles), 1),
        "_states": states,
        "_probability": law,
    }
