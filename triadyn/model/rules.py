"""From the option `rule` to a rule: a name, or a user's function of a cycle's signs."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from refimpl.arrays import Array
from refimpl.rules import Rule, signs_in
from refimpl.rules.table import Table
from triadyn.common import checks
from triadyn.model.catalogue import OWN_RULE, RULES, Entry, refuse_unused

MAX_TABLE_K = 12
_ROUNDING = 1e-9


def entry_of(rule: Any) -> Entry:
    return RULES[rule] if isinstance(rule, str) else OWN_RULE


def check_options(options: Mapping[str, Any]) -> None:
    """Needs no graph, so it can come before a long file is read."""
    rule = options["rule"]
    what = f"the {rule} rule" if isinstance(rule, str) else "a rule of your own"
    refuse_unused(what, entry_of(rule), RULES, options)
    entry_of(rule).require(what, options)


def make_rule(options: Mapping[str, Any], k: int) -> Rule:
    check_options(options)
    rule = options["rule"]
    if isinstance(rule, Rule):
        return rule
    return RULES[rule].build(rule, options) if isinstance(rule, str) else tabulated(rule, k)


def tabulated(function: Callable[..., Any], k: int) -> Table:
    if k > MAX_TABLE_K:
        raise ValueError(f"a rule of your own takes `k` up to {MAX_TABLE_K}, not {k}")
    rows = np.array([_row(function, signs_in(pattern, k)) for pattern in range(2**k)])
    even = _symmetrised(rows, k)
    if not np.allclose(even, rows, rtol=0, atol=_ROUNDING):
        checks.warn(
            "the rule depends on the order of a cycle's links, but a cycle has no first link: "
            "it is applied from a random link, in a random direction"
        )
    return Table(tuple(map(tuple, even.tolist())))


def _row(function: Callable[..., Any], signs: tuple[int, ...]) -> Array:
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
    if row.shape != (len(signs),) or not ((row >= 0).all() and row.sum() <= 1 + _ROUNDING):
        raise ValueError(
            f"the rule must return {len(signs)} probabilities, one a link, that add up to at most "
            f"1; for the signs {signs} it returned {answer!r}"
        )
    return row / max(row.sum(), 1)


def _symmetrised(rows: Array, k: int) -> Array:
    """The mean over the 2k ways to read a cycle."""
    negative, total = np.arange(2**k)[:, None] >> np.arange(k) & 1, np.zeros_like(rows)
    for first in range(k):
        for direction in (1, -1):
            order = (first + direction * np.arange(k)) % k
            total[:, order] += rows[negative[:, order] @ (1 << np.arange(k))]
    return total / (2 * k)
