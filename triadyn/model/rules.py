"""Build a rule from the option `rule`, which is a name or a user's function of a cycle's signs.

A user's function is turned into a table once, so that every engine can run it at full speed.
"""

import inspect
import warnings
import zlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.rules import Rule, signs_in
from refimpl.rules.table import Table
from triadyn.common import checks
from triadyn.model.catalogue import OWN_RULE, OWN_RULE_WITH_P, RULES, Entry, refuse_unused

MAX_TABLE_K = 12  # the table has 2^k rows
_PROBED_PS = [step / 20 for step in range(21)]
_ROUNDING = 1e-9  # probabilities that differ by less than this count as equal


class RuleFamily:
    """A user's function of a cycle's signs and p, which gives a table for each value of p."""

    def __init__(self, function: Callable[..., Any], k: int) -> None:
        self._function, self.k = function, k
        self._tables: dict[float, Table] = {}
        # A stored sweep must tell this rule from another at values of p that it does not have yet.
        with warnings.catch_warnings(action="ignore"):
            probes = " ".join(map(self._probe, _PROBED_PS))
        self._name = f"own rule {zlib.crc32(probes.encode()):08x}"

    def __str__(self) -> str:
        """Name the rule by a checksum of its tables at many values of p."""
        return self._name

    def __call__(self, signs: Sequence[int], p: float) -> list[float]:
        """Answer as the user's function does, so that the family can stand for it as `rule`."""
        return self.at(p).proposal(signs)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the function, which may not pickle. A worker needs only its model's table."""
        return vars(self) | {"_function": None, "_tables": {}}

    def at(self, p: float) -> Table:
        """Return the table for one value of p."""
        if p not in self._tables:
            self._tables[p] = self._tabulate(p)
        return self._tables[p]

    def _tabulate(self, p: float) -> Table:
        if _parameter_for_p(self._function).kind is inspect.Parameter.KEYWORD_ONLY:
            return _tabulate(lambda signs: self._function(signs, p=p), self.k)
        return _tabulate(lambda signs: self._function(signs, p), self.k)

    def _probe(self, p: float) -> str:
        try:
            return str(self._tabulate(p))
        except ValueError:  # a rule need not be defined for every p
            return "undefined"


def _parameter_for_p(function: Callable[..., Any]) -> Any:
    """Return the parameter through which a user's function takes p, or None if it has none.

    That is its second parameter, if this is called p or has no default.
    """
    try:
        second = list(inspect.signature(function).parameters.values())[1]
    except (IndexError, TypeError, ValueError):  # some built-in functions have no signature
        return None
    is_required = second.default is second.empty and second.kind < second.VAR_POSITIONAL
    return second if second.name == "p" or is_required else None


def entry_of(rule: Any, p: float | None = None) -> Entry:
    """Return the catalogue's entry for a value of the option `rule`.

    A function whose p has a default counts as a function of the signs alone, unless `p` is given.
    """
    if isinstance(rule, str):
        return RULES[rule]
    parameter = _parameter_for_p(rule) if callable(rule) else None
    if parameter and (p is not None or parameter.default is parameter.empty):
        return OWN_RULE_WITH_P
    return OWN_RULE


def check_options(options: Mapping[str, Any]) -> None:
    """Refuse a missing parameter of the rule, or one that belongs to another rule.

    This needs no graph, so it can be done before a long file is read.
    """
    rule = options["rule"]
    entry = entry_of(rule, options["p"])
    what = f"the {rule} rule" if isinstance(rule, str) else "a rule of your own"
    if entry is OWN_RULE and options["p"] is not None:
        raise ValueError(f"{what} does not use `p`, unless it is a function of (signs, p)")
    refuse_unused(what, entry, RULES, options)
    entry.require(what, options)
    if options["update"] == "synchronous" and "temperature" not in entry.needs:
        raise ValueError(
            f"{what} picks cycles, and two cycles could demand opposite signs of a link that they "
            "share, so `update=synchronous` is only for the heat-bath and metropolis rules"
        )


def as_rule_option(options: Mapping[str, Any], k: int) -> str | Rule | RuleFamily:
    """Replace a user's function by its table, or by its family of tables if it takes p."""
    rule = options["rule"]
    if isinstance(rule, str | Rule | RuleFamily):
        return rule
    if k > MAX_TABLE_K:
        raise ValueError(f"a rule of your own takes `k` up to {MAX_TABLE_K}, not {k}")
    if entry_of(rule, options["p"]) is OWN_RULE_WITH_P:
        return RuleFamily(rule, k)
    return _tabulate(rule, k)


def make_rule(options: Mapping[str, Any], k: int) -> Rule:
    """Build the rule that the options ask for, on cycles of k links."""
    check_options(options)
    rule = as_rule_option(options, k)
    if isinstance(rule, RuleFamily):
        return rule.at(options["p"])
    return RULES[rule].build(rule, options) if isinstance(rule, str) else rule


def _tabulate(function: Callable[..., Any], k: int) -> Table:
    """Call a user's function on every pattern of k signs, and return the table of its answers."""
    rows = np.array([_checked_answer(function, signs_in(pattern, k)) for pattern in range(2**k)])
    symmetric = _symmetrised(rows, k)
    if not np.allclose(symmetric, rows, rtol=0, atol=_ROUNDING):
        checks.warn(
            "the rule depends on the order of a cycle's links, but a cycle has no first link: "
            "it is applied from a random link, in a random direction"
        )
    return Table(tuple(map(tuple, symmetric.tolist())))


def _checked_answer(function: Callable[..., Any], signs: tuple[int, ...]) -> Array:
    """Return the probabilities of flipping each link that the function gives for these signs."""
    try:
        answer = function(list(signs))
    except Exception as error:
        raise ValueError(
            f"the rule raised {type(error).__name__} for the signs {signs}: {error}"
        ) from error
    try:
        row = np.array(answer, dtype=float)
    except (TypeError, ValueError):
        row = np.empty(0)
    # The comparisons are written so that a NaN fails them.
    if row.shape != (len(signs),) or not ((row >= 0).all() and row.sum() <= 1 + _ROUNDING):
        raise ValueError(
            f"the rule must return {len(signs)} probabilities, one per link, that add up to at "
            f"most 1; for the signs {signs} it returned {answer!r}"
        )
    return row / max(row.sum(), 1)


def _symmetrised(rows: Array, k: int) -> Array:
    """Average a table over the 2k ways to read a cycle: from any link, in either direction."""
    # Bit i of a row's number is 1 if link i is negative.
    is_negative = (np.arange(2**k)[:, None] >> np.arange(k)) & 1
    bit_values = 1 << np.arange(k)
    total = np.zeros_like(rows)
    for first in range(k):
        for direction in (1, -1):
            order = (first + direction * np.arange(k)) % k
            patterns_as_read = is_negative[:, order] @ bit_values
            total[:, order] += rows[patterns_as_read]
    return total / (2 * k)
