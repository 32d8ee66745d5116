"""Build a rule from the option `rule`, which is a name or a user's function of a cycle's signs.

A user's function is turned into a table once, so that every engine can run it at full speed.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.rules import Rule, signs_in
from refimpl.rules.table import Table
from triadyn.common import checks
from triadyn.model.catalogue import OWN_RULE, RULES, Entry, refuse_unused

MAX_TABLE_K = 12  # the table has 2^k rows
_ROUNDING = 1e-9  # probabilities that differ by less than this count as equal


def entry_of(rule: Any) -> Entry:
    """Return the catalogue's entry for a value of the option `rule`."""
    return RULES[rule] if isinstance(rule, str) else OWN_RULE


def check_options(options: Mapping[str, Any]) -> None:
    """Refuse a missing parameter of the rule, or one that belongs to another rule.

    This needs no graph, so it can be done before a long file is read.
    """
    rule = options["rule"]
    what = f"the {rule} rule" if isinstance(rule, str) else "a rule of your own"
    refuse_unused(what, entry_of(rule), RULES, options)
    entry_of(rule).require(what, options)


def make_rule(options: Mapping[str, Any], k: int) -> Rule:
    """Build the rule that the options ask for, on cycles of k links."""
    check_options(options)
    rule = options["rule"]
    if isinstance(rule, Rule):
        return rule
    return RULES[rule].build(rule, options) if isinstance(rule, str) else _tabulate(rule, k)


def _tabulate(function: Callable[..., Any], k: int) -> Table:
    """Call a user's function on every pattern of k signs, and return the table of its answers."""
    if k > MAX_TABLE_K:
        raise ValueError(f"a rule of your own takes `k` up to {MAX_TABLE_K}, not {k}")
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
