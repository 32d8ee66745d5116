"""What the page tells its reader, and what theory may draw on it."""

from collections.abc import Sequence
from typing import Any

from triadyn.closed_forms import constants
from triadyn.closed_forms import fractions as shares
from triadyn.model.description import Model
from triadyn.plots.captions import as_typed
from triadyn.teaching.initial_state import tiled_lattice
from triadyn.teaching.rule_tables import parameter_of

_RULES = {
    "local": "Pick a {cycle} at random. If it is frustrated, flip one link: a hostile one with "
    "the chance p, else a friendly one.",
    "constrained": "Pick a {cycle} at random. If it is frustrated, try one of its links; whether "
    "it flips depends on what that does to the whole graph.",
    "heat-bath": "Pick any link at random. Its chance to flip depends on what that does to the "
    "number of frustrated {cycle}s, and on the temperature T.",
}
_OWN_RULE = "Pick a {cycle} at random, and flip one of its links with the chances of your table."

_WATCH = {
    "local": "Each repair can upset a neighbour: watch {motion}, and see how p decides how much "
    "hostility is left.",
    "constrained": "No flip may add frustration: watch whether it all goes, or the graph jams "
    "with some left.",
    "heat-bath": "Heat creates frustration as well as removing it, so nothing freezes: watch it "
    "settle at a level that T decides.",
}
_OWN_WATCH = "The rule is your own: watch whether it comes to rest, and what it leaves."


def cycle_noun(model: Model) -> str:
    if model.k == 3:
        return "triangle"
    return {4: "square", 6: "hexagon"}[model.k] if tiled_lattice(model) else f"{model.k}-cycle"


def texts(model: Model, name: str, has_sizes: bool) -> dict[str, Any]:
    """`name` is that of the user's file, if there is one."""
    cycle, lattice, kind = cycle_noun(model), model.topology.lattice, model.topology.kind
    flat = bool(lattice and tiled_lattice(model) and lattice.cell.dimensions == 2)
    motion = "frustration wander until it cancels" if flat else "whether frustration dies out"
    wraps = lattice and lattice.boundary != "open"
    places = {"graph": "your graph", "function": "your graphs", "complete": "a complete graph"}
    place = f"a {kind} lattice" if lattice else places.get(kind, f"{kind.title()} graphs")
    return {
        "cycle": cycle,
        "heading": f"Social balance on {name or place}",
        "intro": f"Links are friendly or hostile, and a {cycle} with an odd number of hostile "
        "links is frustrated. "
        + _WATCH.get(model.rule_name, _OWN_WATCH).format(motion=motion)
        + " The edges of the picture wrap around." * bool(wraps),
        "rule": _RULES.get(model.rule_name, _OWN_RULE).format(cycle=cycle),
        "experiments": _experiments(model, cycle, flat, has_sizes),
    }


def _experiments(model: Model, cycle: str, flat: bool, has_sizes: bool) -> list[str]:
    large = ("Choose size 65. " if flat else "Choose a larger size. ") * has_sizes
    if not model.can_freeze:
        return [
            "Press Step a few times. Which flips are likely, and which are rare?",
            "Press Play, and slide T down and up. How does the frustration follow?",
            f"{large}Press Measure at several temperatures, first cooling and then heating. "
            "Do the dots depend on the way you came?",
            "Cool until no frustration is left, and look at Factions. Are there two camps?",
        ]
    return [
        f"Press Step a few times. Find the {cycle} that was picked, and its arrow in the rule.",
        f"Run until frozen, and tap one link. How many {cycle}s does that frustrate? Press Play: "
        "does the old state come back?",
        f"{large}Look at Largest cluster, run until frozen, and slide p: each run adds a dot. "
        "Where does hostility stop spanning the picture?"
        if model.p is not None
        else f"{large}Make many new runs: each adds a dot. Do they all end alike?",
        "Look at Factions after several runs. Does a frozen state always split into two camps?",
    ]


def threshold(model: Model) -> dict[str, Any] | None:
    """The value to mark on the slider."""
    if model.p is None:
        value, name = constants.critical_temperature(model.describe()).value, "order melts near"
    else:
        value, name = constants.p_c(model.describe()).value, "threshold"
    return value and {"value": value, "label": f"{name} {as_typed(float(f'{value:.4g}'))}"}


def theory_curve(model: Model, values: Sequence[float]) -> dict[str, Any] | None:
    """At each value of the slider: the hostile share, or the heat bath's frustrated share."""
    if (name := parameter_of(model)) is None:
        return None
    predict = (
        shares.predicted_negative_fraction if name == "p" else shares.predicted_frustrated_fraction
    )
    found = [predict(model.describe() | {name: value}) for value in values]
    if sum(each.value is not None for each in found) < 2:
        return None
    if name != "p":
        label = "exact, in equilibrium"
    elif model.topology.lattice:
        label = "exact Ising value, approached as the size grows"
    else:
        label = "theory for a large graph, which may never freeze"
    return {"label": label, "shares": [x.value and round(x.value, 4) for x in found]}
