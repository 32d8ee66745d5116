"""The variants that may explain a disagreement. None is reported unless the data agree with it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from fast.crosscheck import variants as kernel
from refimpl.lattices import BOUNDARIES
from refimpl.rules.constrained import Constrained
from triadyn.crosscheck.causes import wrong_rules as wrong
from triadyn.crosscheck.causes.variants import Habits, Order, Variant, as_listed, by_nodes
from triadyn.model.description import Model, make_model

MAX_K = 10  # a variant's rule is a table of 2^k rows

_CLOCKS = {
    kernel.NO_WAIT: (
        "idle attempts",
        "only frustrated cycles are picked, so that idle attempts are not counted",
    ),
    kernel.MEAN_WAIT: ("mean wait", "idle attempts are replaced by their mean number"),
    kernel.EXPONENTIAL: ("continuous time", "time is continuous, with exponential waits"),
    kernel.IN_TURN: ("sweeps", "the cycles are visited in turn, not picked at random"),
}
_TWO_DRAWS = "two draws", "the two branches have independent draws"
_BRANCHES = (
    (*_TWO_DRAWS, ", the second only if the first fails", wrong.negative_drawn_first),
    (*_TWO_DRAWS, ", the positive link's first", wrong.positive_drawn_first),
    (
        "link first",
        "a link of the cycle is picked first",
        ", and then flips with probability p or 1 - p",
        wrong.link_then_coin,
    ),
    ("all negative", "an all-negative cycle is repaired", " only with p", wrong.hostile_with_p),
    ("weak balance", "an all-negative cycle is left alone", "", wrong.hostile_left_alone),
)


def with_options(cause: str, text: str, **changes: Any) -> Variant:
    """A value may be a function of the model, which differs among the points of a table."""

    def change(model: Model) -> Model:
        return model.changed(**{n: v(model) if callable(v) else v for n, v in changes.items()})

    return Variant(cause, text, change, is_another_p=set(changes) == {"p"})


def of_boundary(model: Model) -> Iterator[Variant]:
    """The likeliest first."""
    if not (lattice := model.topology.lattice) or model.topology.network:
        return
    for boundary in (*BOUNDARIES[1:], BOUNDARIES[0]):
        try:
            other = make_model(lattice.kind, **{**model.options, "boundary": boundary}).topology
        except ValueError:  # the lattice has no such boundary, or is too small for it
            continue
        if boundary != lattice.boundary:
            text = f"the lattice has {other.geometry} (give `boundary={boundary}`)"
            yield Variant(boundary, text, lambda m, t=other: _on(t, m))  # type: ignore[misc]


def _on(topology: Any, model: Model) -> Model:
    return make_model(topology, **model.options)


def of_start(model: Model) -> Iterator[Variant]:
    if model.positive is None:
        yield with_options("start", "the start is random (give `start=random`)", start="random")
        return
    shares = {1 - model.positive, 0.5, 0.0} | ({model.p, 1 - model.p} if model.p else set())
    for share in sorted({round(each, 9) for each in shares} - {round(model.positive, 9), 1}):
        text = f"a link starts positive with probability {share:g} (give `positive={share:g}`)"
        yield with_options("start", text, positive=share)
    if model.topology.given is not None:
        text = "runs start from the graph's own signs (give `start=given`)"
        yield with_options("start", text, start="given", positive=None)


def of_rule(model: Model) -> Iterator[Variant]:
    if model.rule_name == "heat-bath":
        text = "flips are accepted by the Metropolis rule, with min(1, exp(-2 s h / T))"
        yield Variant("Metropolis", text, rule=lambda m: wrong.Metropolis(m.temperature))
        text = "the temperature is doubled, as by exp(-h / T) for exp(-2h / T)"
        yield with_options("temperature", text, temperature=lambda m: 2 * m.temperature)
    if model.k > MAX_K or model.rule_name not in ("local", "constrained"):
        return
    for clock, (cause, text) in _CLOCKS.items():
        yield Variant(cause, text, habits=Habits(clock=clock))
    yield from _of_local(model) if model.rule_name == "local" else _of_constrained()
    for choice in (kernel.ANY_BEST, kernel.FIRST_BEST):
        for chances in ((0.5, 0), (1, 0), (0, 0), (1, 1)):
            yield Variant(
                "best link",
                "the best link of the cycle is chosen, not a random one",
                rule=_constant(wrong.OtherTies(*chances)),
                habits=Habits(choice=choice, order=by_nodes()),
            )


def _constant(value: Any) -> Callable[[Model], Any]:
    return lambda _: value


def _branches(chances: Any) -> Callable[[Model], wrong.Branches]:
    return lambda model: wrong.Branches(model.p, chances)


def _of_local(model: Model) -> Iterator[Variant]:
    text = "p is the chance to flip a positive link, not a negative one (the file fits 1 - p)"
    yield with_options("1 - p", text, p=lambda m: 1 - m.p)
    weights = "each negative link weighs p and each positive one 1 - p"
    uniform = "any link of a frustrated cycle is flipped, whatever its sign"
    if model.k == 3:  # only one kind of triad has a choice, so these are just another p
        text = f"{weights}, so that the branch weight is p/(p + 2(1-p))"
        yield with_options("branch weight", text, p=lambda m: m.p / (2 - m.p))
        yield with_options("any link", f"{uniform}, as at p = 1/3", p=1 / 3)
    else:
        yield Variant("branch weight", weights, rule=_branches(wrong.weighted))
        yield Variant("any link", uniform, rule=_branches(wrong.any_link))
    for cause, text, detail, chances in _BRANCHES:
        if model.k % 2 or chances not in (wrong.hostile_with_p, wrong.hostile_left_alone):
            yield Variant(cause, text + detail, rule=_branches(chances))
    cause, text = _TWO_DRAWS
    yield Variant(cause, f"{text}, so both can flip", habits=Habits(choice=kernel.EACH_SIGN))
    text = "always the first positive link of the cycle is flipped, not a random one"
    for signs in ((1,), (1, -1)):
        first = Variant("first link", text, rule=lambda m, s=signs: wrong.FirstLink(m.p, s))  # type: ignore[misc]
        yield from (replace(first, habits=Habits(order=order)) for order in _orders(model))
    text = "the rule is the constrained one (give `rule=constrained`)"
    yield Variant("constrained", text, rule=_constant(Constrained()))


def _of_constrained() -> Iterator[Variant]:
    for tie, word in ((1, "always"), (0, "never")):
        text = f"a flip that leaves frustration as it is, is {word} made"
        yield Variant("ties", text, rule=_constant(wrong.OtherTies(tie)))
    text = "every proposed flip is made, as under the local rule"
    yield Variant("unconstrained", text, rule=_constant(wrong.OtherTies(1, 1)))


def _orders(model: Model) -> list[Order]:
    """How programs list a cycle's links. On a lattice, symmetry makes many of the ways alike."""
    if model.k != 3:
        return [as_listed(), by_nodes()] + [as_listed(0, 2, 1, 3)] * (model.k == 4)
    if not model.topology.lattice:
        return [by_nodes(*sides) for sides in permutations(range(3))]
    turned = [as_listed(*sides, every=2) for sides in permutations(range(3))]
    return [*turned, by_nodes(), by_nodes(0, 2, 1)]


def of_unit() -> Iterator[Variant]:
    for unit in ("cycles", "nodes"):
        yield Variant(f"time by {unit}", f"attempts are divided by the {unit}", unit=unit)
    yield Variant("time in attempts", "attempts are not divided by the links", unit="nothing")


def of_final_columns(model: Model) -> Iterator[Variant]:
    """For tables of runs and their means."""
    yield _reading("time in flips", "time is the number of flips", time=lambda c: c["flips"] * 1.0)
    text = "freezing is noticed only at the next whole time"
    yield _reading("whole times", text, time=lambda c: np.ceil(c["time"] - 1e-9))
    text = "flips counts the idle attempts too"
    yield _reading("flips", text, flips=lambda c: np.round(c["time"] * c["links"]))
    text = "negative counts the positive links"
    yield _reading("signs", text, negative=lambda c: c["links"] - c["negative"])
    for names in (("negative",), ("largest",), ("negative", "largest")):
        twice = {name: lambda c, n=name: 2 * c[n] for name in names}
        shares = {name: lambda c, n=name: c[n] / c["links"].clip(min=1) for name in names}
        which = names[0] if len(names) == 1 else "each of negative and largest"
        yield _reading("counted twice", f"{which} counts each link twice", **twice)
        yield _reading("shares", f"{which} holds shares, not numbers of links", **shares)
    text = "runs that did not freeze are left out of the table"
    yield Variant("frozen only", text, reading=lambda c: {n: c[n][c["frozen"]] for n in c})
    if model.rule_name in ("local", "constrained") and model.k <= MAX_K:
        text = "clusters are joined through shared faces (ours through shared nodes, not faces)"
        yield Variant("clusters", text, habits=Habits(clusters=kernel.LINKS_BY_CYCLES))
        text = "the size of a cluster is its number of nodes (ours is its number of links)"
        yield Variant("cluster nodes", text, habits=Habits(clusters=kernel.NODES))


def of_curve_columns() -> Iterator[Variant]:
    text = "the shares of negative and positive links are swapped"
    yield _reading("signs", text, negative_at=lambda c: 1 - c["negative_at"])
    text = "frustrated_fraction is the share of balanced cycles"
    yield _reading("balanced", text, frustrated_at=lambda c: 1 - c["frustrated_at"])
    for lag, word in ((1, "after"), (-1, "before")):
        text = f"each row holds the state one step of the curve {word} its time"
        yield Variant("time shift", text, lag=lag)


def _reading(cause: str, text: str, **columns: Callable[..., Any]) -> Variant:
    return Variant(cause, text, reading=lambda c: c | {n: of(c) for n, of in columns.items()})
