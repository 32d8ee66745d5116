"""A rule as tables, one for each stop of the page's slider. The page knows no other rule."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from refimpl.rules import Rule, is_frustrated, proposal_table, signs_in
from triadyn.model.description import Model
from triadyn.model.rules import MAX_TABLE_K, make_rule
from triadyn.plots.captions import SYMBOLS, as_typed

_LONG_CYCLE = 30  # beyond it the slider is coarser, to keep the file small


def parameter_of(model: Model) -> str | None:
    """The option that the slider sets."""
    return next((name for name in SYMBOLS if model.options[name] is not None), None)


def slider_values(models: Sequence[Model], marks: Iterable[float], reach: int) -> list[float]:
    """Even steps, the values asked for, and `marks`. `reach` is the most cycles through a link."""
    if (name := parameter_of(models[0])) is None:
        return []
    asked = [model.options[name] for model in models]
    if name == "p":
        steps = 200 if models[0].k <= _LONG_CYCLE else 20
        even = [1 / 3, *(i / steps for i in range(steps + 1))]
    else:  # order is lost at a temperature below `reach`
        top = max(5, reach, 1.25 * max(asked))
        decade = 10 ** math.floor(math.log10(top / 100))
        step = next(decade * n for n in (1, 2, 5, 10) if decade * n * 100 >= top * (1 - 1e-9))
        even = [float(f"{i * step:.6g}") for i in range(1, math.ceil(top / step) + 1)]
    return sorted({*even, *asked, *marks})


def rule_data(models: Sequence[Model], values: Sequence[float], reach: int) -> dict[str, Any]:
    """A cycle's row is found by its pattern of signs, or by its number of negative links.

    The named rules look only at that number, so their tables stay small at any k.
    """
    model, name = models[0], parameter_of(models[0])
    k, by_pattern = model.k, not isinstance(model.options["rule"], str)
    if by_pattern and k > MAX_TABLE_K:
        raise ValueError(f"a rule of your own takes `k` up to {MAX_TABLE_K}, not {k}")
    patterns = range(2**k) if by_pattern else [2**negatives - 1 for negatives in range(k + 1)]

    asked = [each.options[name] for each in models] if name else []

    def setting(rule: Rule, value: float | None = None) -> dict[str, Any]:
        return {
            "value": value,
            "label": None if value is None else _label(value, value in asked),
            "proposal": _short(_proposal(rule, k, by_pattern)),
            "acceptance": _short(_acceptance(rule, reach)),
        }

    if name:
        settings = [setting(make_rule({**model.options, name: x}, k), x) for x in values]
    else:
        settings = [setting(model.rule)]
    return {
        "k": k,
        "picksCycles": model.rule.picks_cycles,
        "byPattern": by_pattern,
        "isFrustrated": [int(is_frustrated(signs_in(pattern, k))) for pattern in patterns],
        "symbol": name and SYMBOLS[name],
        "settings": settings,
        "chosen": [values.index(value) for value in asked] or [0],
    }


def _label(value: float, is_asked: bool) -> str:
    """The threshold's many digits would only jolt the slider."""
    text = as_typed(value)
    return text if is_asked or "/" in text else f"{value:.4g}"


def _proposal(rule: Rule, k: int, by_pattern: bool) -> list[float]:
    """Row after row: a chance for each side, or for one positive and one negative link."""
    if not rule.picks_cycles:
        return []
    if by_pattern:
        return [chance for row in proposal_table(rule, k) for chance in row]
    table = []
    for negatives in range(k + 1):
        row = rule.proposal(signs_in(2**negatives - 1, k))  # the negative links come first
        table += [row[-1] * (negatives < k), row[0] * (negatives > 0)]
    return table


def _acceptance(rule: Rule, reach: int) -> list[float]:
    """For the changes -n to n. Beyond them, the value at the nearer end holds."""
    table = [rule.acceptance(change) for change in range(-reach, reach + 1)]
    while len(table) > 1 and table[0] == table[1] and table[-1] == table[-2]:
        table = table[1:-1]
    return table


def _short(chances: Iterable[float]) -> list[float]:
    """Ten digits: finer than the page's random numbers."""
    return [int(x) if x in (0, 1) else float(f"{x:.10g}") for x in chances]
