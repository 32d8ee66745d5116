"""The declaration of every option of the model.

Each group of options extends the one before it, and a command takes the group that it has a use
for. A new option needs its declaration here, and a field of the same name in `description.Model`.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Annotated, Any, Generic, TypeVar

from refimpl.rules import Rule
from triadyn.common import checks, parsing
from triadyn.common.options import Option, declared_options
from triadyn.io.networks.options import ReadingOptions
from triadyn.model.catalogue import RULES

# The type of a swept option is float, or `Numbers` in a command that takes lists.
Number = TypeVar("Number")
Numbers = float | Iterable[float]

_probability_option = partial(
    Option, check=checks.rounded_probability, parse=parsing.number, swept=True
)


def _check_rule(name: str, rule: Any) -> Any:
    if callable(rule) or isinstance(rule, Rule):
        return rule
    return checks.one_of(*RULES)(name, rule)


def _check_window(name: str, value: Any) -> tuple[float, float]:
    ends = parsing.window(name, value) if isinstance(value, str) else checks.listed(name, value)
    if len(ends) != 2:
        raise ValueError(f"`{name}` must be two times, from and to, not {value!r}")
    first, last = (checks.non_negative(name, end) for end in ends)
    if first >= last:
        raise ValueError(f"`{name}` must end later than it starts, not at {last:g}")
    return first, last


class SearchOptions(ReadingOptions, total=False):
    """The options for reading a graph and searching it for cycles."""

    budget: Annotated[
        float,
        Option(
            "A search for cycles is refused if it could take more steps than this.",
            checks.duration,
            parsing.number,
            default=10**8,
        ),
    ]


class CycleOptions(SearchOptions, total=False):
    """The options that define a graph's cycles."""

    k: Annotated[
        int | None,
        Option(
            "A cycle has this many links. By default it is the number around a lattice's face, and "
            "3 on other graphs.",
            checks.cycle_length,
            parsing.integer,
        ),
    ]


class RuleOptions(CycleOptions, Generic[Number], total=False):
    """The options that define the dynamics on a given graph."""

    rule: Annotated[
        str | Callable[..., Sequence[float]],
        Option(
            f"The update rule is one of {', '.join(RULES)}. In Python it may also be a function "
            "that takes the signs of a cycle, and p if it likes, and returns the probability of "
            "flipping each link.",
            _check_rule,
            default="local",
        ),
    ]
    p: Annotated[
        Number | None,
        _probability_option(
            "With this probability, such as 0.4 or 1/3, the local rule flips a negative link of a "
            "frustrated cycle rather than a positive one."
        ),
    ]
    temperature: Annotated[
        Number | None,
        Option(
            "The heat-bath rule (Glauber dynamics) or the Metropolis rule runs at this "
            "temperature, which may be 0.",
            checks.non_negative,
            parsing.number,
            swept=True,
        ),
    ]
    update: Annotated[
        str,
        Option(
            "The order in which cycles or links are picked is random (a new choice for each "
            "attempt), sequential (each in turn), shuffled (each once per sweep, in a new random "
            "order) or synchronous (all links at once).",
            checks.one_of("random", "sequential", "shuffled", "synchronous"),
            default="random",
        ),
    ]


class SystemOptions(RuleOptions[Number], total=False):
    """The options that define one graph, a rule and a start, as the exact Markov chain needs."""

    size: Annotated[
        Number | None,
        Option(
            "This is the linear size L of a lattice, or the number of nodes of any other named "
            "topology.",
            partial(checks.integer, least=1),
            parsing.integer,
            swept=True,
        ),
    ]
    boundary: Annotated[
        str | None,
        Option(
            "The boundary of a lattice is periodic (the L by L torus), open, or staggered (the "
            "paper's L by L-1 torus). By default the triangular lattice is staggered and the "
            "others are periodic.",
            checks.one_of("staggered", "periodic", "open"),
        ),
    ]
    start: Annotated[
        str | None,
        Option(
            "The initial signs are either given (by the graph) or random. By default a graph "
            "that has signs starts from them.",
            checks.one_of("random", "given"),
        ),
    ]
    positive: Annotated[
        Number | None,
        _probability_option(
            "In a random start, each link is positive with this probability. The default is 1/2."
        ),
    ]


class RunOptions(SystemOptions[Number], total=False):
    """The options that define a run, which may draw its own graph and has a time limit."""

    keep: Annotated[
        Number,
        _probability_option(
            "Dilute the graph anew in each run, keeping each link with this probability.",
            default=1.0,
        ),
    ]
    degree: Annotated[
        Number | None,
        Option(
            "A random graph has this mean degree.", checks.non_negative, parsing.number, swept=True
        ),
    ]
    rewire: Annotated[
        Number | None,
        _probability_option(
            "Each link of a watts-strogatz graph is rewired with this probability."
        ),
    ]
    max_time: Annotated[
        float | None,
        Option(
            "Runs that have not frozen by this time are cut off and flagged. The default is 1000, "
            "or 10^7 attempts if that is later; on two-dimensional lattices it is hundreds of "
            "times the mean freezing time.",
            checks.duration,
            parsing.number,
        ),
    ]


class ModelOptions(RunOptions[Number], total=False):
    """All the options of a simulation, including its time averages and its engine."""

    average: Annotated[
        tuple[float, float] | None,
        Option(
            "Average the state over the time between these two times, and stop at the second.",
            _check_window,
            parsing.window,
            metavar="FROM:TO",
        ),
    ]
    engine: Annotated[
        str,
        Option(
            "The engine is reference (the literal dynamics in plain Python), or fast or auto "
            "(both the compiled kernels).",
            checks.one_of("auto", "reference", "fast"),
            default="auto",
        ),
    ]


# A sweep can vary these options. They name a run's random stream, and are columns of its table.
SWEPT = tuple(name for name, option in declared_options(ModelOptions).items() if option.swept)
# Results and manifests record these options. The others only say how to find the graph and its
# cycles.
DESCRIBED = tuple(
    name
    for name in declared_options(ModelOptions)
    if name not in (*declared_options(ReadingOptions), "budget")
)
