"""The public function `exact`, which solves the Markov chain of a small graph."""

from typing import Any, Unpack

import numpy as np

from refimpl import chain
from refimpl.rules.thermal import Thermal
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
    """Solve the dynamics exactly on a graph of up to 21 links.

    The 2^M states of the M links form a Markov chain in which the frozen states are absorbing.
    Linear algebra gives the probability of ending in each of them, and the mean and the variance
    of the time that this takes. The heat-bath and Metropolis rules never freeze, so for them the
    result is the stationary distribution. That is Boltzmann's, unless the updates are synchronous
    or the chain is not ergodic. Then it is the long-time average from the given start.

    Time and memory double with each link: 18 links take seconds, and 21 about a minute and 1.6 GB.
    The synchronous order takes up to 16 links. In the shuffled order, the links and the cycles (or
    links) of one sweep may together number up to 20.

    Parameters
    ----------
    graph : graph, path or str
        A graph, a file that holds one, or the name of a lattice or "complete" together with
        `size`. It must be a single graph, not an ensemble of random graphs.

    Returns
    -------
    Solution
        The probabilities of the final states, and the means over them.

    Examples
    --------
    >>> solution = exact("complete", size=4, p=0.3)
    >>> solution.frozen_states, round(solution.time, 9)
    (8, 0.895591743)
    """
    # A named ensemble is refused first, or it would ask for a `degree` that `exact` does not take.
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
    if isinstance(model.rule, Thermal):
        results = _stationary_results(system, model.rule)
    else:
        results = _absorption_results(system)
    return Solution(
        geometry=topology.geometry,
        nodes=topology.nodes,
        links=topology.links,
        k=model.k,
        cycles=len(system.cycles),
        rule=model.rule_name,
        p=model.p,
        temperature=model.temperature,
        update=model.update,
        _chain=system,
        **results,
    )


def _absorption_results(system: Chain) -> dict[str, Any]:
    """Return the fields of a `Solution` that say where and when the runs end."""
    absorption = system.dynamics.solve(system.start)
    results = {
        "frozen_states": len(absorption.frozen),
        "freezes": absorption.freezes,
        "jams": absorption.jams,
        "_states": absorption.frozen,
        "_probability": absorption.probability,
    }
    if not absorption.freezes > 0:
        return results
    links = max(system.links, 1)
    observed = system.observables(absorption.frozen)
    weights = absorption.probability / absorption.freezes  # conditional on freezing
    return results | {
        "time": absorption.mean_attempts / links,
        "time_variance": absorption.variance_attempts / links**2,
        "negative_fraction": float(weights @ observed["negative"]) / links,
        "paradise": float(weights @ (absorption.frozen == 0)),
        "p_inf": float(weights @ observed["largest"]) / links,
    }


def _stationary_results(system: Chain, rule: Thermal) -> dict[str, Any]:
    """Return the fields of a `Solution` that describe the stationary distribution."""
    states = np.arange(2**system.links)
    frustrated = system.frustrated(states)
    negative = np.bitwise_count(states)
    weights = system.stationary(rule)
    negative_fraction = float(weights @ negative) / max(system.links, 1)
    frustrated_fraction = float(weights @ frustrated) / max(len(system.cycles), 1)
    return {
        "stationary_negative_fraction": negative_fraction,
        "stationary_frustrated_fraction": frustrated_fraction,
        "energy": _denoised(2 * frustrated_fraction - 1) if system.cycles else None,
        "magnetisation": _denoised(1 - 2 * negative_fraction) if system.links else None,
        "_states": states,
        "_probability": weights,
    }


def _denoised(value: float) -> float:
    """Return 0 for a difference that is only rounding error, as where symmetry makes it 0."""
    return 0.0 if abs(value) < 1e-11 else value
