"""The variants that are tried as causes of a disagreement, grouped by what they alter.

None of them is reported unless the user's data agree with it.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import permutations
from typing import Any

import numpy as np

from fast.crosscheck.tables import ANY_BEST, EACH_SIGN, FIRST_BEST
from fast.crosscheck.variants import EXPONENTIAL, LINKS_BY_CYCLES, MEAN_WAIT, NO_WAIT, NODES
from refimpl.arrays import Array
from refimpl.lattices import BOUNDARIES
from refimpl.rules import Rule
from triadyn.crosscheck.causes import other_draws
from triadyn.crosscheck.causes import wrong_rules as wrong
from triadyn.crosscheck.causes.variants import (
    Columns,
    Conventions,
    LinkOrder,
    Variant,
    as_listed,
    by_nodes,
)
from triadyn.model.description import Model, make_model
from triadyn.model.topology import Topology

MAX_K = 10  # a variant's rule is stored as a table with 2^k rows

_ORDERS = (
    ("random", "random picks", "picked at random"),
    ("sequential", "sweeps", "visited in turn, not picked at random"),
    ("shuffled", "shuffled", "visited in a new random order in each sweep"),
    ("synchronous", "synchronous", "all updated at once"),
)
_CLOCKS = (
    (
        NO_WAIT,
        "idle attempts",
        "only frustrated cycles are picked, so that idle attempts are not counted",
    ),
    (MEAN_WAIT, "mean wait", "idle attempts are replaced by their mean number"),
    (EXPONENTIAL, "continuous time", "time is continuous, with exponential waits"),
)
_SLIGHT_CHANGES_OF_RULE = ("Metropolis", "heat bath", "ties")
_TWO_DRAWS = "the two branches have independent draws"
_WRONG_BRANCHES = (
    ("two draws", f"{_TWO_DRAWS}, the second only if the first fails", wrong.negative_drawn_first),
    ("two draws", f"{_TWO_DRAWS}, the positive link's first", wrong.positive_drawn_first),
    (
        "link first",
        "a link of the cycle is picked first, and then flips with probability p or 1 - p",
        wrong.link_then_coin,
    ),
)
_WRONG_ALL_NEGATIVE = (
    ("all negative", "an all-negative cycle is repaired only with p", wrong.all_negative_with_p),
    ("weak balance", "an all-negative cycle is left alone", wrong.all_negative_left_alone),
)


def with_options(cause: str, text: str, **changes: Any) -> Variant:
    """Return the variant that gives some options other values, as in `Variant.options`."""
    variant = Variant(cause, text, options=changes, is_another_p=set(changes) == {"p"})
    return replace(variant, change=lambda model: model.changed(**variant.options_at(model)))


def at_value(option: str, value: float) -> Variant:
    """Return the model at one value of an option that is being fitted."""
    return with_options(option, "", **{option: value})


def of_boundary(model: Model) -> Iterator[Variant]:
    """Yield the lattice with each other boundary, the likeliest first."""
    lattice = model.topology.lattice
    if not lattice or model.topology.network:
        return
    # Few other programs have the staggered boundary, which is first in the list, so it goes last.
    for boundary in (*BOUNDARIES[1:], BOUNDARIES[0]):
        try:
            other = make_model(lattice.kind, **{**model.options, "boundary": boundary}).topology
        except ValueError:  # the lattice has no such boundary, or is too small for it
            continue
        if boundary != lattice.boundary:
            text = f"the lattice has {other.geometry} (give `boundary={boundary}`)"
            change = partial(_on_topology, other)
            yield Variant(boundary, text, options={"boundary": boundary}, change=change)


def _on_topology(topology: Topology, model: Model) -> Model:
    return make_model(topology, **model.options)


def of_start(model: Model) -> Iterator[Variant]:
    """Yield other ways to choose the first signs."""
    if model.positive is None:
        yield with_options("start", "the start is random (give `start=random`)", start="random")
        return
    usual = {1 - model.positive, 0.5, 0.0}
    if model.p:
        usual |= {model.p, 1 - model.p}
    # From an all-positive start nothing happens, so that is not tried.
    for value in sorted({round(each, 9) for each in usual} - {round(model.positive, 9), 1}):
        text = f"a link starts positive with probability {value:g} (give `positive={value:g}`)"
        yield with_options("start", text, positive=value)
    if model.topology.given is not None:
        text = "runs start from the graph's own signs (give `start=given`)"
        yield with_options("start", text, start="given", positive=None)


def of_exact_start(model: Model) -> Iterator[Variant]:
    """Yield the start that has the expected number of negative links in every run."""
    if model.positive is not None and 0 < model.positive < 1:
        fraction = "half" if model.positive == 0.5 else f"the fraction {1 - model.positive:g}"
        text = (
            f"each run starts with exactly {fraction} of the links negative (ours draws each sign "
            "independently)"
        )
        # If that number is not whole, a program may round it either way.
        is_whole = round((1 - model.positive) * model.topology.links, 6).is_integer()
        roundings: list[other_draws.Rounding] = [math.floor]
        if not is_whole or model.draws_graphs:
            roundings.append(math.ceil)
        for rounded in roundings:
            yield Variant(
                "exact start", text, change=partial(other_draws.with_exact_start, rounded)
            )


def of_graph(model: Model) -> Iterator[Variant]:
    """Yield the random graphs that have the expected number of links in every run."""
    if model.topology.kind == "erdos-renyi" and model.keep == 1:
        text = (
            f"each graph is G(N, M), with exactly {model.topology.links} links (ours is G(N, w), "
            "which links each pair independently)"
        )
    elif model.keep < 1 and not model.topology.is_drawn:
        text = (
            f"each graph keeps exactly {round(model.keep * model.topology.links)} links, as in "
            "G(N, M) (ours keeps each link independently)"
        )
    else:
        return
    yield Variant("fixed links", text, change=other_draws.with_fixed_links)


def of_order(model: Model) -> Iterator[Variant]:
    """Yield each other order of updates that the model can have."""
    picks = "cycles" if model.rule.picks_cycles else "links"
    for update, cause, words in _ORDERS:
        if update == model.update:
            continue
        try:
            model.changed(update=update).runs_in_memory()
        except ValueError:  # the rule has no such order, or there are too many cycles to list
            continue
        yield with_options(
            cause, f"the {picks} are {words} (give `update={update}`)", update=update
        )


def of_rule(model: Model) -> Iterator[Variant]:
    """Yield the usual mistakes in the rule, and in the counting of attempts."""
    if model.temperature is not None:
        yield from _of_thermal(model)
    elif _has_conventions(model):
        yield from of_clock(model)
        yield from _of_local(model) if model.rule_name == "local" else _of_constrained(model)
        yield from _of_best_link()
    elif model.rule_name == "local" and model.k <= MAX_K:
        yield from (each for each in _of_local(model) if each.conventions == Conventions())


def slight(model: Model) -> Iterator[Variant]:
    """Yield the common differences that are often too slight to show in a file."""
    yield from of_boundary(model)
    yield from of_order(model)
    yield from of_exact_start(model)
    if model.rule_name != "local":
        yield from (each for each in of_rule(model) if each.cause in _SLIGHT_CHANGES_OF_RULE)


def of_clock(model: Model) -> Iterator[Variant]:
    """Yield other ways to count the attempts."""
    if _has_conventions(model):
        for clock, cause, text in _CLOCKS:
            yield Variant(cause, text, conventions=Conventions(clock=clock))


def _of_thermal(model: Model) -> Iterator[Variant]:
    if model.rule_name == "heat-bath":
        text = "flips are accepted with min(1, exp(-2 s h / T)) (give `rule=metropolis`)"
        yield with_options("Metropolis", text, rule="metropolis")
    else:
        text = "flips are accepted with 1 / (1 + exp(2 s h / T)) (give `rule=heat-bath`)"
        yield with_options("heat bath", text, rule="heat-bath")
    if model.temperature:
        text = "the temperature is doubled, as by exp(-h / T) for exp(-2h / T)"
        yield with_options("temperature", text, temperature=lambda model: 2 * model.temperature)


def _of_best_link() -> Iterator[Variant]:
    for choice in (ANY_BEST, FIRST_BEST):
        # A program may flip the best link half of the time on a tie, always, or never. It may also
        # flip it when even that link raises the frustration.
        for tie, uphill in ((0.5, 0), (1, 0), (0, 0), (1, 1)):
            yield Variant(
                "best link",
                "the best link of the cycle is chosen, not a random one",
                rule=_always(wrong.OtherAcceptance(tie, uphill)),
                conventions=Conventions(choice=choice, order=by_nodes()),
            )


def _has_conventions(model: Model) -> bool:
    """Return whether `fast.crosscheck.variants` can simulate the model with other conventions."""
    is_known_rule = model.rule_name in ("local", "constrained")
    return is_known_rule and model.update == "random" and model.k <= MAX_K


def _always(rule: Rule) -> Callable[[Model], Rule]:
    """Return a `Variant.rule` that does not depend on the model."""
    return lambda _: rule


def _other_branches(cause: str, text: str, probabilities: wrong.BranchProbabilities) -> Variant:
    return Variant(
        cause, text, rule=lambda model: wrong.OtherBranches(model.options["p"], probabilities)
    )


def _first_link(signs: tuple[int, ...], order: LinkOrder) -> Variant:
    return Variant(
        "first link",
        "always the first positive link of the cycle is flipped, not a random one",
        rule=lambda model: wrong.FirstLink(model.options["p"], signs),
        conventions=Conventions(order=order),
    )


def _of_local(model: Model) -> Iterator[Variant]:
    text = "p is the probability to flip a positive link, not a negative one (the file fits 1 - p)"
    yield with_options("1 - p", text, p=lambda model: 1 - model.p)

    weights = "each negative link has the weight p and each positive one 1 - p"
    uniform = "any link of a frustrated cycle is flipped, whatever its sign"
    if model.k == 3:  # only one kind of triad has a choice, so these are just another p
        text = f"{weights}, so that a lone negative link flips with probability p/(p + 2(1-p))"
        yield with_options("branch weight", text, p=lambda model: model.p / (2 - model.p))
        yield with_options("any link", f"{uniform}, as at p = 1/3", p=1 / 3)
    else:
        yield _other_branches("branch weight", weights, wrong.weighted)
        yield _other_branches("any link", uniform, wrong.any_link)

    yield from (_other_branches(*mistake) for mistake in _WRONG_BRANCHES)
    if model.k % 2:  # an all-negative cycle of even length is balanced
        yield from (_other_branches(*mistake) for mistake in _WRONG_ALL_NEGATIVE)
    text = f"{_TWO_DRAWS}, so both can flip"
    yield Variant("two draws", text, conventions=Conventions(choice=EACH_SIGN))
    for signs in ((1,), (1, -1)):
        yield from (_first_link(signs, order) for order in _link_orders(model))
    text = "the rule is the constrained one (give `rule=constrained`)"
    yield with_options("constrained", text, rule="constrained", p=None)


def _of_constrained(model: Model) -> Iterator[Variant]:
    for tie, word in ((1, "always"), (0, "never")):
        text = f"a flip that leaves frustration as it is, is {word} made"
        yield Variant("ties", text, rule=_always(wrong.OtherAcceptance(tie)))
    text = "every proposed flip is made, as under the local rule"
    if model.k == 3:
        yield with_options("unconstrained", f"{text} at p = 1/3", rule="local", p=1 / 3)
    else:
        yield Variant("unconstrained", text, rule=_always(wrong.OtherAcceptance(tie=1, uphill=1)))


def _link_orders(model: Model) -> list[LinkOrder]:
    """Return the orders in which programs usually list a cycle's links."""
    if model.k == 4:
        return [as_listed(), by_nodes(), as_listed(0, 2, 1, 3)]
    if model.k != 3:
        return [as_listed(), by_nodes()]
    if not model.topology.lattice:
        return [by_nodes(*sides) for sides in permutations(range(3))]
    # By the lattice's symmetry, it is enough to reorder the triangles that point one way.
    reordered = [as_listed(*sides, every=2) for sides in permutations(range(3))]
    return [*reordered, by_nodes(), by_nodes(0, 2, 1)]


def of_unit() -> Iterator[Variant]:
    """Yield other units of time."""
    for unit in ("cycles", "nodes"):
        yield Variant(f"time by {unit}", f"attempts are divided by the {unit}", unit=unit)
    yield Variant("time in attempts", "attempts are not divided by the links", unit="nothing")


def of_final_time() -> Iterator[Variant]:
    """Yield other meanings of the time in a table of runs or of their means."""
    text = "time is the number of flips"
    yield _redefined("time in flips", text, time=lambda runs: runs["flips"].astype(float))
    text = "freezing is noticed only at the next whole time"
    yield _redefined("whole times", text, time=lambda runs: np.ceil(runs["time"] - 1e-9))


def of_final_columns(model: Model) -> Iterator[Variant]:
    """Yield other meanings of the remaining columns of such a table."""
    text = "flips counts the idle attempts too"
    yield _redefined("flips", text, flips=lambda runs: np.round(runs["time"] * runs["links"]))
    text = "negative counts the positive links"
    yield _redefined("signs", text, negative=lambda runs: runs["links"] - runs["negative"])
    for names in (("negative",), ("largest",), ("negative", "largest")):
        doubled = {name: partial(_doubled, name) for name in names}
        per_link = {name: partial(_per_link, name) for name in names}
        which = names[0] if len(names) == 1 else "each of negative and largest"
        yield _redefined("counted twice", f"{which} counts each link twice", **doubled)
        yield _redefined("shares", f"{which} holds fractions, not numbers of links", **per_link)
    text = "runs that did not freeze are left out of the table"
    yield Variant("frozen only", text, convert=_frozen_only)
    if _has_conventions(model):
        text = "clusters are joined through shared faces (ours through shared nodes, not faces)"
        yield Variant("clusters", text, conventions=Conventions(clusters=LINKS_BY_CYCLES))
        text = "the size of a cluster is its number of nodes (ours is its number of links)"
        yield Variant("cluster nodes", text, conventions=Conventions(clusters=NODES))


def _doubled(name: str, runs: Columns) -> Array:
    return 2 * runs[name]


def _per_link(name: str, runs: Columns) -> Array:
    return runs[name] / runs["links"].clip(min=1)


def _frozen_only(runs: Columns) -> Columns:
    return {name: column[runs["frozen"]] for name, column in runs.items()}


def of_curve_columns() -> Iterator[Variant]:
    """Yield other meanings of the columns of a curve."""
    text = "negative and positive links are swapped, which reverses the magnetisation's sign"
    yield _redefined("signs", text, negative_at=lambda runs: 1 - runs["negative_at"])
    text = "balanced cycles are counted for frustrated ones, which reverses the energy's sign"
    yield _redefined("balanced", text, frustrated_at=lambda runs: 1 - runs["frustrated_at"])
    for lag, word in ((1, "after"), (-1, "before")):
        text = f"each row holds the state one step of the curve {word} its time"
        yield Variant("time shift", text, lag=lag)


def _redefined(cause: str, text: str, **formulas: Callable[[Columns], Array]) -> Variant:
    """Return the variant in which each named column is computed from ours by its formula."""

    def convert(runs: Columns) -> Columns:
        return runs | {name: formula(runs) for name, formula in formulas.items()}

    return Variant(cause, text, convert=convert)
