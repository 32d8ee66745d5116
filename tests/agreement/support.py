"""The two checks of agreement: replay in the reference, and the comparison of distributions.

They need what the public API does not offer, such as the choice of a kernel and the record of its
flips. The tests reach those internal names through this module.

False alarms: one comparison of one quantity rejects a correct engine with a probability of at most
1e-4. A rejection counts only if an independent, larger sample repeats it, which makes that 1e-8. A
case has about 50 comparisons at most. So a thousand cases raise a false alarm with a probability
below 5e-4, whatever the seeds. test_wrong_models.py shows what the checks catch.
"""

import inspect
import pkgutil
from functools import lru_cache
from importlib import import_module
from itertools import islice
from types import SimpleNamespace

import numpy as np

import fast
import triadyn
from fast.kernel import Kernel
from refimpl import chain
from refimpl.balance import census, sector
from refimpl.clock import attempts_by
from refimpl.dynamics import State
from refimpl.replay import Flip, replay
from refimpl.sweep_chain import MAX_SHUFFLED_BITS, SweepChain
from refimpl.wrapping import wraps
from tests.fast.helpers import batch_of
from tests.support import EFFORT, agree, signs
from triadyn.crosscheck.statistics.compare import Distribution
from triadyn.engines.batch import Request, joined
from triadyn.engines.choice import engine_for

MAX_CHAIN_LINKS = 12  # The chain of a larger graph takes too long to build for every example.


def kernel_classes():
    """Find every class in the package `fast` that is a complete `Kernel`."""
    found = set()
    for module in pkgutil.walk_packages(fast.__path__, "fast."):
        classes = inspect.getmembers(import_module(module.name), inspect.isclass)
        found |= {each for _, each in classes if issubclass(each, Kernel)}
    complete = [each for each in found if not inspect.isabstract(each)]
    return sorted(complete, key=lambda each: each.__name__)


def on_each_kernel(model):
    """Return the model once for each fast kernel that applies to it, fastest first."""
    kernels = model.fast_kernels()
    assert kernels, "no fast kernel runs this model"
    return [model.on_kernel(kernel) for kernel in kernels]


def on_reference(model):
    return model.on_kernel("reference")


def kernel_class_of(model):
    """Return the class of the model's kernel. Runs that draw their graphs have no single one."""
    return None if model.draws_graphs else type(engine_for(model).kernel)


def with_options(model, **options):
    """Change some options of a model, and keep it on its kernel."""
    return model.changed(**options).on_kernel(model.kernel)


def row_of(batch, run=0):
    return SimpleNamespace(**{name: column[run] for name, column in batch.columns.items()})


def first_run(model, seed):
    return row_of(batch_of(model, seed, 1))


def check_replay(model, seed, times=(), rule=None, update=None):
    """Replay a kernel's flips in the reference, compare every observable, and return the run's row.

    The run is the second of its batch, so that anything left over from the first would show. The
    reference follows the model's own rule and order unless it is given others.
    """
    times = [*times, model.time_limit]
    batch = batch_of(model, seed, 2, times=times, cluster_sizes=True, traces=True)
    run, graph = row_of(batch, 1), batch.graphs[1]
    start = graph.graph(batch_of(with_options(model, max_time=0), seed, 2).states[1])
    end = graph.graph(batch.states[1])
    links = graph.labelled(graph.ends)
    flips = [
        Flip([links[i] for i in cycle], links[link], attempt)
        for *cycle, link, attempt in batch.traces[1].tolist()
    ]
    cycles = triadyn.k_cycles(start, model.k)

    # This raises at a flip that the rule forbids, or that is made out of turn.
    state = replay(State(start, cycles, rule or model.rule, update or model.update), flips)
    final = state.graph
    assert signs(final) == signs(end)
    assert (run.flips, run.cycles, run.links) == (len(flips), len(cycles), len(end.edges))
    assert run.flips <= run.attempts
    assert run.frustrated == len(state.frustrated)
    assert run.frozen == state.is_frozen()
    assert run.jammed == state.is_jammed()

    sizes = batch.cluster_sizes[row_of(batch, 0).clusters :].tolist()
    assert sorted(sizes, reverse=True) == triadyn.cluster_sizes(final)
    assert (run.negative, run.largest, run.clusters) == (sum(sizes), max([0, *sizes]), len(sizes))
    assert run.sum_squares == sum(size**2 for size in sizes)
    assert batch.census_at[1, -1].tolist() == census(final, cycles, model.k)
    assert batch.negative_at[1, -1] == run.negative

    assert run.two_factions == (triadyn.factions(final) is not None)
    torus = None if model.draws_graphs else model.topology.torus
    expected_sector = sector(final) if run.frozen and torus and torus.k == model.k else None
    assert run.sector == (-1 if expected_sector is None else expected_sector)
    directions = wraps(final)
    assert run.wraps == (-1 if directions is None else directions)

    if model.start == "given":
        assert run.changed == len(signs(start).items() - signs(end).items())
        source = graph if model.topology.is_drawn else model.topology
        assert signs(start).items() <= signs(source.graph()).items()
    else:
        assert run.changed == -1
    return run


def _numbered(model):
    """Return the graph, its cycles, and the bit of each of the model's links in a state number."""
    graph = model.topology.graph()
    bit = {frozenset(link): 1 << i for i, link in enumerate(graph.edges)}
    bits = np.array(
        [bit[frozenset(link)] for link in model.topology.labelled(model.topology.ends)], int
    )
    return graph, triadyn.k_cycles(graph, model.k), bits


@lru_cache(maxsize=4)  # One sample serves several comparisons.
def sample(model, seed, runs):
    """Make some runs, and return every quantity that is measured at their end, by name."""
    has_states = not model.draws_graphs and model.topology.links <= chain.MAX_LINKS
    request = Request(states=range(runs if has_states else 0))
    engine, parts, made = engine_for(model), [], 0
    while made < runs:  # A batch ends early if its runs need much memory.
        parts.append(engine.batch(seed, made, runs, request))
        made += len(parts[-1])
    batch = joined(parts)
    found = dict(batch.columns)
    if has_states:
        found["state"] = np.array(list(batch.states.values())) @ _numbered(model)[2]
    return found


def exact_distributions(model):
    """Step the exact Markov chain to the time limit, and return the distributions of a run."""
    graph, cycles, _ = _numbered(model)
    links = len(graph.edges)
    if model.update == "random":
        dynamics = chain.RandomChain(graph, cycles, model.rule)
    else:
        dynamics = SweepChain(graph, cycles, model.rule, model.update)
    frozen, stopped = dynamics.frozen, dynamics.stopped & model.can_freeze
    given = model.start == "given"
    start = chain.given_start(graph) if given else chain.random_start(links, model.positive)
    limit, stopped_by = attempts_by(model.last_update_by(model.time_limit), links), []
    for probability in islice(dynamics.evolve(start), limit + 1):
        stopped_by.append(probability[stopped].sum())
    states = np.flatnonzero(probability > 1e-15)
    of_state = {
        "state": states,
        "negative": np.bitwise_count(states),
        "frustrated": chain.count_frustrated(states, chain.as_rows(graph, cycles)),
        "largest": chain.largest_clusters(graph, states),
        "frozen": frozen[states],
        "jammed": (stopped & ~frozen)[states],
    }
    found = {
        name: Distribution.of(values, probability[states]) for name, values in of_state.items()
    }
    # A run that has not stopped before the last attempt makes them all.
    attempts = np.diff([0, *stopped_by[:-1], 1]).clip(min=0)
    return found | {"attempts": Distribution.of(range(limit + 1), attempts)}


def _differences(found, expected):
    return {name for name in expected if not agree(found[name], expected[name])}


def _confirmed(differences, seed):
    """Keep the differences that show again in an independent sample of four times the size."""
    suspected = differences(seed, 1)
    return sorted(suspected & differences(seed + 2, 4)) if suspected else []


def differences_from_exact(model, distributions, runs, seed=1):
    """Name the quantities in which the model's runs do not follow the exact distributions."""
    return _confirmed(
        lambda seed, factor: _differences(sample(model, seed, factor * runs), distributions), seed
    )


def differences_between(model, runs, other, other_runs, seed=1):
    """Name the quantities whose distributions differ between the runs of two models."""
    return _confirmed(
        lambda seed, factor: _differences(
            sample(model, seed, factor * runs), sample(other, seed + 1, factor * other_runs)
        ),
        seed,
    )


def _has_a_small_chain(model):
    links = model.topology.links
    if model.draws_graphs or not 0 < links <= MAX_CHAIN_LINKS:
        return False
    picked = model.topology.count_cycles(model.k, model.budget) if model.can_freeze else links
    return model.update != "shuffled" or links + picked <= MAX_SHUFFLED_BITS - 3


def disagreements(model, seed, truth=None):
    """Compare the kernels with the reference, and all of them with the exact chain if it is small.

    The result names the quantities that differ, for each pair that has some. To show the power of
    this comparison, a test can give the reference and the chain another model as the `truth`.
    """
    truth = truth or model
    fastest, *others = kernels = on_each_kernel(model)
    reference, reference_runs = on_reference(truth), 50 * EFFORT
    runs = 3 * reference_runs if model.draws_in_python else 3000
    found = {}
    found[fastest.kernel, "reference"] = differences_between(
        fastest, runs, reference, reference_runs, seed
    )
    for other in others:  # Against the fastest kernel, the sample can be far larger.
        found[fastest.kernel, other.kernel] = differences_between(fastest, runs, other, runs, seed)
    if _has_a_small_chain(truth):
        expected = exact_distributions(truth)
        for each in kernels:
            found[each.kernel, "exact"] = differences_from_exact(each, expected, runs, seed)
        found["reference", "exact"] = differences_from_exact(
            reference, expected, reference_runs, seed + 1
        )
    return {pair: names for pair, names in found.items() if names}


def makes_flips(model, seed):
    """Tell whether a link flips in one of the first few runs."""
    return batch_of(model, seed, 5).columns["flips"].any()
