"""`inspect`: the balance of one signed network."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from fast.observables import census
from refimpl.arrays import Array
from triadyn.balance.factions import Split
from triadyn.balance.outputs import Outputs
from triadyn.balance.result import Inspection
from triadyn.balance.stopping import watching
from triadyn.common import checks
from triadyn.common.options import only, public, with_defaults
from triadyn.common.progress import working
from triadyn.io.networks.network import Network, NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.io.output import PathLike
from triadyn.model.options import CycleOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import topology_of

SECONDS = 60


@public
def inspect(
    graph: NetworkLike,
    *,
    frustration: bool = False,
    seconds: float | None = None,
    shuffles: int | None = None,
    rng: Seed = None,
    plot: PathLike | None = None,
    save_graph: PathLike | None = None,
    **options: Unpack[CycleOptions],
) -> Inspection:
    """The census of k-cycles, the frustrated share and the factions of a graph or a file.

    Parameters
    ----------
    frustration
        Search for the fewest links whose flipping leaves two factions, and for those factions.
    seconds
        The most time for searching, 60 by default. Ctrl-C also gives the bounds so far.
    shuffles
        Compare with the same links under this many shuffles of their signs.
    rng
        The seed. By default one is drawn for the shuffles, and reported.
    plot, save_graph
        Files for the best factions and the links that violate them. They imply `frustration`.

    Examples
    --------
    >>> inspect([("a", "b", -2), ("b", "c", 5)]).factions
    (['a'], ['b', 'c'])
    >>> inspect([("a", "b", -1), ("b", "c", 1), ("c", "a", 1)], frustration=True).frustration_index
    Bounds(lower=1, upper=1)
    """
    outputs = Outputs(graph, plot, save_graph)
    found = examine(graph, outputs, frustration, seconds, shuffles, rng, **options)
    outputs.write(found)
    return found


def examine(
    graph: NetworkLike,
    outputs: Outputs,
    frustration: bool,
    seconds: float | None,
    shuffles: int | None,
    rng: Seed,
    **options: Unpack[CycleOptions],
) -> Inspection:
    """`inspect`, but for writing the files."""
    if frustration not in (True, False):
        raise TypeError(f"`frustration` must be True or False, not {frustration!r}")
    frustration = frustration or bool(outputs.paths)
    if seconds is not None and not frustration:
        raise ValueError("`seconds` limits the search for factions: add `frustration=True`")
    seconds = SECONDS if seconds is None else checks.duration("seconds", seconds)
    shuffles = 0 if shuffles is None else checks.integer("shuffles", shuffles, least=0)
    seed = seed_from(rng) if shuffles or rng is not None else 0
    checked = with_defaults(CycleOptions, options)
    network = as_network(graph, **only(ReadingOptions, options))
    if frustration or shuffles:
        network.signs()
    outputs.check(network)

    with working(f"counting the cycles among {len(network.ends):,} links") as status:
        topology = topology_of(network)
        k = checked["k"] or topology.default_k
        cycles = topology.cycles(k, checked["budget"])
        found = Inspection(topology.nodes, topology.links, k, len(cycles))
        if network.is_negative is None and topology.links:
            return found
        is_negative = np.zeros(0, bool) if topology.given is None else topology.given
        found = _with_balance(found, network, census(cycles, is_negative))
        if not frustration and not shuffles:
            return found

        from triadyn.balance.timed_search import Examination  # loads scipy

        with watching() as watch:
            work = Examination(watch, status, seed, shuffles, seconds)
            best = work.best_split(network) if frustration else None
            shuffled = work.compare(topology, is_negative, cycles)
    if watch.interrupted:
        checks.warn("stopped by Ctrl-C: the result is what was found so far")
    found = replace(found, frustration_index=work.index, _best=best)
    return replace(found, shuffled=shuffled, interrupted=watch.interrupted)


def _with_balance(found: Inspection, network: Network, counts: Array) -> Inspection:
    frustrated = int(counts[1::2].sum())
    split = None if frustrated else Split.balanced(network)
    return replace(
        found,
        negative=0 if network.is_negative is None else int(network.is_negative.sum()),
        cycles_by_negatives=counts.tolist(),
        frustrated_fraction=frustrated / found.cycles if found.cycles else None,
        frozen=not frustrated,
        two_factions=split is not None,
        factions=split.factions() if split else None,
    )
