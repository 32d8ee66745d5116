"""The rule as tables of probabilities, which is all that the page knows of it.

Each position of the slider is a *setting*, and has two tables, as a `refimpl.rules.Rule` has two
methods:

- The *proposal* table has a row for each state of a cycle, with the probabilities that its links
  are proposed. For a user's own rule the state is the pattern of signs, so there are 2^k rows, with
  a column for each link. The named rules look only at the number of negative links. They need just
  k + 1 rows, with one column for a positive link and one for a negative link, and so stay small.
- The *acceptance* table has the probability that a proposed flip is made, for each change in the
  number of frustrated cycles from -n to n. For a larger change, the entry at the nearer end holds.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from refimpl.rules import Rule, is_frustrated, proposal_table, signs_in
from refimpl.rules.thermal import HeatBath
from triadyn.model.description import Model
from triadyn.model.rules import MAX_TABLE_K, make_rule
from triadyn.model.words import SYMBOLS, value_in_words

_P_STEPS = 200
_LONG_CYCLE = 30  # beyond this k the tables are long, so fewer settings keep the file small
_LONG_CYCLE_BY_PATTERN = 6  # the same, for the tables with 2^k rows
_P_STEPS_FOR_LONG_CYCLES = 20
_MAX_TEMPERATURE_STEPS = 100


class PageError(ValueError):
    """The page cannot play a model that the narration and the animation can show."""

    def __init__(self, why: str) -> None:
        self.reason = f"the live page cannot play this model: {why}"
        super().__init__(f"{self.reason}; print the narration or write a .gif instead")


def slider_parameter(model: Model) -> str | None:
    """Return the option that the slider sets, "p" or "temperature", or None if there is neither."""
    return next(iter(model.rule_parameters()), None)


def slider_values(
    models: Sequence[Model], thresholds: Iterable[float], max_cycles_per_link: int
) -> list[float]:
    """Return the slider's values in order: even steps, the models' own, and the thresholds."""
    parameter = slider_parameter(models[0])
    if parameter is None:
        return []
    asked = [model.options[parameter] for model in models]
    if parameter == "p":
        long_cycle = _LONG_CYCLE_BY_PATTERN if _goes_by_pattern(models[0]) else _LONG_CYCLE
        steps = _P_STEPS if models[0].k <= long_cycle else _P_STEPS_FOR_LONG_CYCLES
        values = [i / steps for i in range(steps + 1)]
        values.append(1 / 3)  # at which all links of a frustrated triangle are equally likely
    else:
        # Order is lost at a temperature below the number of cycles per link. The slider goes at
        # least that far, and somewhat beyond the temperatures that were asked for.
        values = _round_temperatures(highest=max(5, max_cycles_per_link, 1.25 * max(asked)))
    return sorted({*values, *asked, *thresholds})


def rule_data(
    models: Sequence[Model], values: Sequence[float], max_cycles_per_link: int
) -> dict[str, Any]:
    """Return the tables for each of the slider's values, and where each model's slider begins."""
    model = models[0]
    k = model.k
    by_pattern = _goes_by_pattern(model)
    if by_pattern and k > MAX_TABLE_K:
        raise PageError(f"a rule of your own takes `k` up to {MAX_TABLE_K}, not {k}")

    def tables(rule: Rule) -> dict[str, Any]:
        rows = _proposal_rows(rule, k, by_pattern)
        return {
            "proposal": _rounded(probability for row in rows for probability in row),
            "acceptance": _rounded(_acceptance_table(rule, max_cycles_per_link)),
            # The table cannot tell, because a probability next to 1 is rounded to 1.
            "isNeverCertain": isinstance(rule, HeatBath) and rule.temperature > 0,
        }

    parameter = slider_parameter(model)
    settings: list[dict[str, Any]] = []
    if parameter is None:
        settings.append({"value": None, "label": None, **tables(model.rule)})
        initial_settings = [0]
    else:
        asked = [each.options[parameter] for each in models]
        for value in values:
            try:
                rule = make_rule({**model.options, parameter: value}, k)
            except ValueError as error:
                raise PageError(
                    f"its slider needs the rule at every `{parameter}` from {values[0]:g} to "
                    f"{values[-1]:g}, but at {value:g} {error}"
                ) from error
            label = _label(value, was_asked=value in asked)
            settings.append({"value": value, "label": label, **tables(rule)})
        initial_settings = [values.index(value) for value in asked]

    return {
        "k": k,
        "picksCycles": model.rule.picks_cycles,
        "update": model.update,
        "byPattern": by_pattern,
        "isFrustrated": [int(is_frustrated(signs)) for signs in _signs_by_row(k, by_pattern)],
        "symbol": None if parameter is None else SYMBOLS.get(parameter, parameter),
        "settings": settings,
        "initialSettings": initial_settings,
    }


def _goes_by_pattern(model: Model) -> bool:
    """Return whether the proposal table needs a row for each pattern, as a user's rule does."""
    return not isinstance(model.options["rule"], str)


def _round_temperatures(highest: float) -> list[float]:
    """Return even steps from 0 to `highest`, each of 1, 2 or 5 times a power of ten."""
    decade = 10 ** math.floor(math.log10(highest / _MAX_TEMPERATURE_STEPS))
    needed = highest * (1 - 1e-9)  # allows for rounding errors
    step = next(decade * n for n in (1, 2, 5, 10) if decade * n * _MAX_TEMPERATURE_STEPS >= needed)
    return [float(f"{i * step:.6g}") for i in range(math.ceil(highest / step) + 1)]


def _label(value: float, was_asked: bool) -> str:
    """Write a value of the slider. A threshold is rounded, or its digits would move the slider."""
    text = value_in_words(value)
    return text if was_asked or "/" in text else f"{value:.4g}"


def _signs_by_row(k: int, by_pattern: bool) -> list[tuple[int, ...]]:
    """Return a cycle's signs for each row. Where only their number counts, negatives come first."""
    if by_pattern:
        return [signs_in(pattern, k) for pattern in range(2**k)]
    return [(-1,) * negatives + (1,) * (k - negatives) for negatives in range(k + 1)]


def _proposal_rows(rule: Rule, k: int, by_pattern: bool) -> list[list[float]]:
    if not rule.picks_cycles:
        return []
    if by_pattern:
        return proposal_table(rule, k)
    rows = []
    for signs in _signs_by_row(k, by_pattern):
        by_sign = dict(zip(signs, rule.proposal(signs), strict=True))
        rows.append([by_sign.get(1, 0), by_sign.get(-1, 0)])
    return rows


def _acceptance_table(rule: Rule, max_change: int) -> list[float]:
    """List the acceptance probabilities, and trim both ends for as long as they only repeat."""
    table = [rule.acceptance(change) for change in range(-max_change, max_change + 1)]
    while len(table) > 1 and table[0] == table[1] and table[-1] == table[-2]:
        table = table[1:-1]
    return table


def _rounded(probabilities: Iterable[float]) -> list[float]:
    """Shorten probabilities to ten digits, which is finer than the page's random numbers."""
    return [int(x) if x in (0, 1) else float(f"{x:.10g}") for x in probabilities]
