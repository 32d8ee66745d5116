"""The function `inspect`, which measures the balance of one signed network."""

from dataclasses import replace
from typing import Unpack

import numpy as np

from fast.observables import census
from refimpl.arrays import Array
from triadyn.balance.camps import Camps
from triadyn.balance.factions import Split
from triadyn.balance.outputs import Outputs
from triadyn.balance.result import Inspection
from triadyn.balance.stopping import interruptible
from triadyn.common import checks
from triadyn.common.options import only, public, with_defaults
from triadyn.common.progress import working
from triadyn.io.networks.network import Network, NetworkLike, as_network
from triadyn.io.networks.options import ReadingOptions
from triadyn.io.output import PathLike
from triadyn.model.options import CycleOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import topology_of

_DEFAULT_SECONDS = 60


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
    """Measure how balanced a signed network is.

    This counts the k-cycles by their number of negative links, and tests whether the nodes split
    into two factions, with positive links within each and negative links between them. By Harary's
    structure theorem [1]_, they do exactly when the cycles of every length are balanced.

    It also tests for weak balance, which allows any number of such groups, called camps. By Davis's
    theorem [3]_, camps exist exactly when no cycle has exactly one negative link. The result has
    either the camps or such a cycle.

    On request it also searches for the frustration index, or line index of balance [2]_: the
    smallest number of links whose signs must be flipped to leave two factions. That problem is
    NP-hard, so the answer is a lower and an upper bound, which meet if the search has enough time.

    Parameters
    ----------
    graph : graph, matrix, DataFrame, list or path
        The network: a networkx or igraph graph, an adjacency matrix, a table of links, a list of
        (u, v, sign), or the name of a file. Only the signs count, not the weights.
    frustration : bool, default False
        Whether to search for the frustration index, and for the factions that attain it.
    seconds : float, optional
        The time limit for all the searches together, 60 by default. When it runs out, or after
        Ctrl-C, the result has the bounds reached so far.
    shuffles : int, optional
        Compare the network with this many random permutations of its signs.
    rng : int, numpy.random.Generator or numpy.random.SeedSequence, optional
        The seed of the shuffles and the search. By default one is drawn if there are shuffles, and
        is reported with them.
    plot : path, optional
        A file for a picture of the best factions, and of any camps that are not two factions:
        .png, .pdf, .svg or .jpg. It implies `frustration`.
    save_graph : path, optional
        A file for the network, with the best factions, the links that violate them and any camps as
        attributes: .csv, .tsv, .graphml or .gml. It implies `frustration`.

    Returns
    -------
    Inspection
        The census, the factions, the camps, and whatever else was asked for. It prints as a
        summary.

    References
    ----------
    .. [1] F. Harary, "On the notion of balance of a signed graph", Michigan Mathematical Journal
       2, 143-146 (1953). https://doi.org/10.1307/mmj/1028989917
    .. [2] F. Harary, "On the measurement of structural balance", Behavioral Science 4, 316-323
       (1959). https://doi.org/10.1002/bs.3830040405
    .. [3] J. A. Davis, "Clustering and structural balance in graphs", Human Relations 20, 181-187
       (1967). https://doi.org/10.1177/001872676702000206

    Examples
    --------
    >>> import triadyn
    >>> triadyn.inspect([("a", "b", -2), ("b", "c", 5)]).factions
    (['a'], ['b', 'c'])

    A triangle with one negative link is frustrated, and one flip balances it.

    >>> triangle = [("a", "b", -1), ("b", "c", 1), ("c", "a", 1)]
    >>> triadyn.inspect(triangle, frustration=True).frustration_index
    Bounds(lower=1, upper=1)

    A triangle of three negative links is frustrated too, but it is weakly balanced.

    >>> triadyn.inspect([("a", "b", -1), ("b", "c", -1), ("c", "a", -1)]).camps
    [['a'], ['b'], ['c']]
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
    """Do all of `inspect` except writing the files, which the command does after it has printed."""
    if frustration not in (True, False):
        raise TypeError(f"`frustration` must be True or False, not {frustration!r}")
    frustration = frustration or bool(outputs.paths)
    if seconds is not None and not frustration:
        raise ValueError("`seconds` limits the search for factions: add `frustration=True`")
    seconds = _DEFAULT_SECONDS if seconds is None else checks.duration("seconds", seconds)
    shuffles = 0 if shuffles is None else checks.integer("shuffles", shuffles, least=0)
    seed = seed_from(rng) if shuffles or rng is not None else 0
    checked = with_defaults(CycleOptions, options)
    network = as_network(graph, **only(ReadingOptions, options))
    if frustration or shuffles:
        network.signs()  # this refuses a network without signs, before any long work
    outputs.check_labels(network)

    with working(f"counting the cycles among {len(network.ends):,} links") as status:
        topology = topology_of(network)
        k = checked["k"] or topology.default_k
        cycles = topology.cycles(k, checked["budget"])
        found = Inspection(topology.nodes, topology.links, k, len(cycles))
        is_unsigned = network.is_negative is None and topology.links > 0
        if is_unsigned:
            return found
        is_negative = np.zeros(0, bool) if topology.given is None else topology.given
        found = _with_balance(found, network, census(cycles, is_negative))
        found = _with_weak_balance(found, network)
        if not frustration and not shuffles:
            return found

        from triadyn.balance.timed_search import TimedSearch  # only now, because it loads scipy

        with interruptible() as stopwatch:
            search = TimedSearch(stopwatch, status, seed, shuffles, seconds)
            best = search.best_split(network) if frustration else None
            shuffled = search.compare_with_shuffles(topology, is_negative, cycles)
    if stopwatch.interrupted:
        checks.warn("stopped by Ctrl-C: the result is what was found so far")
    return replace(
        found,
        frustration_index=search.index,
        shuffled=shuffled,
        interrupted=stopwatch.interrupted,
        _best=best,
    )


def _with_balance(found: Inspection, network: Network, counts: Array) -> Inspection:
    """Add what follows from the signs, given the numbers of cycles with 0 to k negative links."""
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


def _with_weak_balance(found: Inspection, network: Network) -> Inspection:
    """Add the camps, or else a cycle that shows why there are none."""
    camps = Camps.of(network)
    if cycle := camps.one_negative_cycle():
        return replace(found, weakly_balanced=False, one_negative_cycle=cycle)
    return replace(
        found,
        weakly_balanced=True,
        camps=camps.members(),
        camps_unique=camps.are_unique(),
        _camps=camps,
    )
