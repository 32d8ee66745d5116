"""A rule and its parameter in a few words, for titles."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

SYMBOLS = {"p": "p", "temperature": "T"}


def as_typed(value: float) -> str:
    """A simple fraction if its decimals would not end.

    >>> [as_typed(p) for p in (1 / 3, 0.5, 0.4625, 0.3333)]
    ['1/3', '0.5', '0.4625', '0.3333']
    """
    simple = Fraction(value).limit_denominator(100)
    endless = abs(simple - value) < 1e-12 and 10**6 % simple.denominator
    return str(simple) if endless else f"{value:g}"


def rule_caption(described: Mapping[str, Any]) -> str:
    """
    >>> rule_caption({"rule": "heat-bath", "p": None, "temperature": 2.0})
    'heat-bath rule, T = 2'
    """
    rule = described["rule"]
    name = [] if rule == "local" else [f"{rule} rule" if rule.replace("-", "").isalpha() else rule]
    used = {symbol: described[key] for key, symbol in SYMBOLS.items() if described[key] is not None}
    return ", ".join(name + [f"{symbol} = {as_typed(value)}" for symbol, value in used.items()])
