"""What the page tells its reader: explanations, experiments to try, and what theory predicts.

These texts are for a class, so they call positive links friendly and negative links hostile.
"""

from collections.abc import Sequence
from typing import Any

from triadyn.closed_forms import constants, fractions
from triadyn.model.catalogue import RULES
from triadyn.model.description import Model
from triadyn.model.words import value_in_words
from triadyn.teaching.initial_state import tiled_lattice
from triadyn.teaching.rule_tables import slider_parameter

_HOW_TO_PICK = {
    "random": "Pick a {picked} at random.",
    "sequential": "Visit the {picked}s one by one, in the same order in every sweep.",
    "shuffled": "Visit the {picked}s one by one, in a new random order in every sweep.",
}
_HOW_THE_RULE_WORKS = {
    "local": "If the {cycle} is frustrated, flip one link: a hostile one with "
    "probability p, else a friendly one.",
    "constrained": "If the {cycle} is frustrated, try one of its links; whether "
    "it flips depends on what that does to the whole graph.",
    "heat-bath": "The probability that the link flips depends on what that does to the number of "
    "frustrated {cycle}s, and on the temperature T.",
    "metropolis": "The link always flips if that adds no frustration. Otherwise it flips with a "
    "probability that grows with the temperature T, and is 0 at T = 0.",
}
_HOW_AN_OWN_RULE_WORKS = "Flip one of the {cycle}'s links, with the probabilities of your table."

_WHAT_TO_WATCH_IN_A_THERMAL_RULE = (
    "Heat creates frustration as well as removing it: watch it settle at a level that T decides. "
    "At T = 0 it can only move or fall."
)
_WHAT_TO_WATCH = {
    "local": "Each repair can upset a neighbour: watch {motion}, and see how p decides how much "
    "hostility is left.",
    "constrained": "No flip may add frustration: watch whether it all goes, or the graph jams "
    "with some left.",
    "heat-bath": _WHAT_TO_WATCH_IN_A_THERMAL_RULE,
    "metropolis": _WHAT_TO_WATCH_IN_A_THERMAL_RULE,
}
_WHAT_TO_WATCH_IN_AN_OWN_RULE = (
    "The rule is your own: watch whether it comes to rest, and what it leaves."
)
_WHAT_TO_COMPARE = (
    "The panels start from the same signs, and flip links until no {cycle} is frustrated. They "
    "differ only in p: the higher it is, the more flips make a link friendly."
)

_MAX_LINKS_TO_FOLLOW = 500  # on a larger lattice a single flip is hard to see


def compares_frozen_states(models: Sequence[Model]) -> bool:
    """Return whether the page is for comparing what several values of p leave of a large lattice.

    Such a page runs until frozen as soon as it opens, because its panels all begin as the same
    noise.
    """
    model = models[0]
    return len(models) > 1 and model.rule_name == "local" and _is_large_plane(model)


def texts(models: Sequence[Model], file_name: str, has_size_menu: bool) -> dict[str, Any]:
    """Return the page's texts. `file_name` is empty unless the graph was read from a file."""
    model = models[0]
    cycle = _cycle_noun(model)
    is_named_rule = model.rule_name in RULES
    explanation = _HOW_THE_RULE_WORKS.get(model.rule_name, _HOW_AN_OWN_RULE_WORKS)
    picking = _HOW_TO_PICK[model.update].format(picked=cycle if model.rule.picks_cycles else "link")
    return {
        "cycle": cycle,
        "heading": f"Social balance on {file_name or _graph_noun(model)}",
        "intro": _introduction(models),
        "ruleName": f"The {model.rule_name} rule" if is_named_rule else "Your own rule",
        "rule": f"{picking} {explanation.format(cycle=cycle)}",
        "experiments": _experiments(models, has_size_menu),
    }


def threshold(model: Model) -> dict[str, Any] | None:
    """Return the critical p or temperature to mark on the slider, or None if none is known."""
    if model.temperature is not None:
        value = constants.critical_temperature(model.describe()).value
        name = "order melts near"
    else:
        value = constants.p_c(model.describe()).value
        name = "threshold near"  # that the clusters stop percolating just there is not proved
    if not value:
        return None
    rounded = float(f"{value:.4g}")
    return {"value": value, "label": f"{name} {value_in_words(rounded)}"}


def theory_curve(model: Model, values: Sequence[float]) -> dict[str, Any] | None:
    """Return the curve that theory predicts over the slider's values, or None if there is none.

    Against p it is the fraction of negative links, and against the temperature the fraction of
    frustrated cycles. It is None at each value where the theory does not hold.
    """
    parameter = slider_parameter(model)
    if parameter is None:
        return None
    if parameter == "p":
        predict = fractions.predicted_negative_fraction
        if model.topology.lattice:
            label = "exact Ising value, approached as the size grows"
        else:
            label = "theory for a large graph, which may never freeze"
    else:
        predict = fractions.predicted_frustrated_fraction
        label = "exact, in equilibrium"
    predicted = [predict(model.describe() | {parameter: value}).value for value in values]
    if sum(fraction is not None for fraction in predicted) < 2:  # one point makes no curve
        return None
    return {"label": label, "fractions": [None if x is None else round(x, 4) for x in predicted]}


def _cycle_noun(model: Model) -> str:
    if model.k == 3:
        return "triangle"
    return {4: "square", 6: "hexagon"}[model.k] if tiled_lattice(model) else f"{model.k}-cycle"


def _graph_noun(model: Model) -> str:
    kind = model.topology.kind
    if model.topology.lattice:
        return f"a {kind} lattice"
    nouns = {"graph": "your graph", "function": "your graphs", "complete": "a complete graph"}
    return nouns.get(kind, f"{kind.title()} graphs")


def _is_tiled_plane(model: Model) -> bool:
    """Return whether the cycles are the faces of a two-dimensional lattice."""
    lattice = tiled_lattice(model)
    return lattice is not None and lattice.cell.dimensions == 2


def _is_large_plane(model: Model) -> bool:
    return _is_tiled_plane(model) and model.topology.links > _MAX_LINKS_TO_FOLLOW


def _introduction(models: Sequence[Model]) -> str:
    model = models[0]
    if _is_tiled_plane(model):
        motion = "frustration wander until it cancels"
    else:
        motion = "whether frustration dies out"
    if compares_frozen_states(models):
        what_to_watch = _WHAT_TO_COMPARE.format(cycle=_cycle_noun(model))
    else:
        what_to_watch = _WHAT_TO_WATCH.get(model.rule_name, _WHAT_TO_WATCH_IN_AN_OWN_RULE)
    sentences = [
        f"Links are friendly (positive) or hostile (negative), and a {_cycle_noun(model)} with an "
        "odd number of hostile links is frustrated.",
        what_to_watch.format(motion=motion),
    ]
    lattice = model.topology.lattice
    if lattice and lattice.boundary != "open":
        sentences.append("The edges of the picture wrap around.")
    return " ".join(sentences)


def _experiments(models: Sequence[Model], has_size_menu: bool) -> list[str]:
    """Return the suggestions that the page shows, one at a time, under "Try this"."""
    model = models[0]
    cycle = _cycle_noun(model)
    shrink = "Choose size 5. " if has_size_menu and _is_large_plane(model) else ""
    enlarge = ""
    if has_size_menu:
        enlarge = "Choose size 65. " if _is_tiled_plane(model) else "Choose a larger size. "
    if not model.can_freeze:
        return [
            f"{shrink}Press Step a few times. Which flips are likely, and which are rare?",
            "Press Play, and slide T down and up. How does the frustration follow?",
            f"{enlarge}Press Measure at several temperatures, first cooling and then heating. "
            "Do the dots depend on the way you came?",
            "Cool until no frustration is left, and look at Factions. Are there two?",
        ]
    one_step = (
        f"{shrink}Press Step a few times. Find the {cycle} that was picked, and its arrow in the "
        "rule."
    )
    factions = "Look at Factions after several runs. Does a frozen state always split into two?"
    if compares_frozen_states(models):
        return [
            "In which panels does the largest hostile cluster span the picture? Press Run until "
            "frozen a few times: which panel changes most?",
            "Slide p in one panel: each run adds a dot to the chart below. Where does hostility "
            "stop spanning the picture?",
            factions,
            f"Choose Frustration, and press Play. Watch the frustrated {cycle}s wander and cancel.",
            one_step,
        ]
    if model.p is None:
        many_runs = "Make many new runs: each adds a dot. Do they all end alike?"
    else:
        many_runs = (
            "Look at Largest cluster, run until frozen, and slide p: each run adds a dot. "
            "Where does hostility stop spanning the picture?"
        )
    return [
        one_step,
        f"Run until frozen, and tap one link. How many {cycle}s does that frustrate? Press Play: "
        "does the old state come back?",
        enlarge + many_runs,
        factions,
    ]
