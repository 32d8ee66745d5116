"""A model in words, for printed results, titles of figures, reports and messages.

The functions take the dictionary that `Model.describe` returns, because a stored sweep has that but
no `Model`. An option that is missing or None is left out. In a sweep, an option may hold a list.
"""

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from refimpl.lattices import CELLS
from triadyn.model.catalogue import RULES

Described = Mapping[str, Any]

SYMBOLS = {"temperature": "T"}  # any other option goes by its own name

_MAX_VALUES_LISTED = 6
_BOUNDARIES = {"staggered": "periodic in staggered rows", "open": "open at the edges"}
_OTHER_TOPOLOGIES = {
    "complete": "complete graph",
    "graph": "your graph",
    "family": "your graphs, one for each size",
    "function": "your function's graphs, a new one for each run",
}


def value_in_words(value: Any) -> str:
    """Write a value or a list of values. A simple fraction whose decimals never end stays one.

    >>> [value_in_words(p) for p in (1 / 3, 10 / 3, 0.5, 0.4625, 0.3333)]
    ['1/3', '10/3', '0.5', '0.4625', '0.3333']
    >>> value_in_words([8, 16]), value_in_words(list(range(10)))
    ('8, 16', '0 to 9 (10 values)')
    """
    if isinstance(value, list | tuple):
        if len(value) <= _MAX_VALUES_LISTED:
            return ", ".join(map(value_in_words, value))
        return f"{value_in_words(value[0])} to {value_in_words(value[-1])} ({len(value)} values)"
    if not isinstance(value, float):
        return str(value)
    if math.isfinite(value):
        simple = Fraction(value).limit_denominator(100)
        never_ends = 10**6 % simple.denominator != 0
        if never_ends and abs(simple - value) < 1e-12:
            return str(simple)
    return f"{value:.10g}"


def options_in_words(described: Described, *names: str) -> str:
    """Write the named options with their values, or all of them if none is named.

    >>> options_in_words({"size": 8, "p": None, "temperature": 2.0})
    'size = 8, T = 2'
    """
    return ", ".join(
        f"{SYMBOLS.get(name, name)} = {value_in_words(described[name])}"
        for name in names or described
        if described.get(name) is not None
    )


def topology_in_words(described: Described, geometry: str | None = None) -> str:
    """Describe the graph. Where a `Topology` is at hand, its `geometry` says more than the size.

    >>> topology_in_words({"topology": "square", "size": 8, "boundary": "open", "keep": 0.9})
    'square lattice, open at the edges, size = 8, each link kept with probability 0.9'
    """
    kind, boundary = described["topology"], described.get("boundary")
    if geometry is not None:
        parts = [geometry] if kind in ("graph", "function") else [kind, geometry]
    elif kind in CELLS:
        edges = _BOUNDARIES.get(boundary or "", boundary)
        parts = [f"{kind} lattice", edges, options_in_words(described, "size")]
    else:
        name = _OTHER_TOPOLOGIES.get(kind, f"{kind} graphs, a new one for each run")
        parts = [name, options_in_words(described, "size", "degree", "rewire")]
    if described.get("keep") not in (None, 1):
        parts.append(f"each link kept with probability {value_in_words(described['keep'])}")
    return _joined(", ", parts)


def rule_in_words(described: Described) -> str:
    """Describe the rule, with the length of the cycles, its parameter and any special order.

    >>> rule_in_words({"rule": "heat-bath", "k": 3, "p": None, "temperature": 2.0})
    'heat-bath rule, k = 3, T = 2'
    """
    name = f"{described['rule']} rule" if described["rule"] in RULES else "your own rule"
    update = described.get("update")
    order = None if update in (None, "random") else f"{update} updates"
    return _joined(", ", [name, options_in_words(described, "k", "p", "temperature"), order])


def start_in_words(described: Described) -> str:
    """Describe the signs from which the runs start.

    >>> start_in_words({"start": "random", "positive": 0.25})
    'random start, 25% positive'
    """
    positive = described.get("positive")
    if described.get("start") == "given":
        return "given start"
    if positive is None:
        return "random start"
    if isinstance(positive, list):
        return f"random start, {options_in_words(described, 'positive')}"
    return f"random start, {100 * positive:g}% positive"


def model_in_words(described: Described, geometry: str | None = None) -> str:
    """Describe the whole model in one line: the graph, the rule, the start and the time limit.

    >>> model_in_words({"topology": "complete", "size": 5, "rule": "local", "p": 0.6})
    'complete graph, size = 5; local rule, p = 0.6; random start'
    """
    limit = None
    if described.get("average"):
        limit = "averaged over the times {:g} to {:g}".format(*described["average"])
    elif isinstance(described.get("max_time"), int | float):
        limit = f"to time {described['max_time']:g}"
    parts = [topology_in_words(described, geometry), rule_in_words(described)]
    return _joined("; ", [*parts, start_in_words(described), limit])


def _joined(separator: str, parts: Iterable[str | None]) -> str:
    return separator.join(part for part in parts if part)
