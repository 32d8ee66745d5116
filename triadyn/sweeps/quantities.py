"""The quantities that a sweep's picture can show, each of which has one number for every run."""

import operator
import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from triadyn.engines.averages import DRIFTS, STATIONARY
from triadyn.engines.fractions import FROM_COUNTS
from triadyn.sweeps.points import KEYS

_LABELS = {
    "p_inf": r"$P_\infty$",
    "negative_fraction": "negative fraction",
    "frustrated_fraction": "frustrated fraction",
    "stationary_negative_fraction": "negative fraction, averaged over time",
    "stationary_frustrated_fraction": "frustrated fraction, averaged over time",
    "time": "time (attempts per link)",
    "wraps": "directions in which a cluster wraps",
    "largest": "links in the largest cluster",
    "negative": "negative links",
    "frustrated": "frustrated cycles",
    "frozen": "fraction of runs that froze",
    "jammed": "fraction of runs that jammed",
    "two_factions": "fraction of runs with two factions",
}
_MINUS_ONE_IF_MISSING = ("sector", "changed", "frustrated")
# These are defined alike for every run, however it ends.
_OF_ANY_RUN = ("frozen", "jammed", "links", "cycles", *STATIONARY, *DRIFTS)
_EVENT = re.compile(r"(?P<column>.+?)\s*(?P<relation>>=|==?)\s*(?P<value>\d+)")


class Quantity(NamedTuple):
    """A quantity whose mean is drawn."""

    name: str | None  # its column; None for a user's observable, and for a probability
    label: str
    values: pd.Series  # by run; NaN where it was not measured
    depends_on_ending: bool  # whether it means something else in a run that did not freeze


def order_parameter(runs: pd.DataFrame, observables: Collection[str]) -> str:
    """Name the quantity that best shows a transition of this model.

    With a temperature, the negative fraction is 1/2 in equilibrium on either side of a transition.
    """
    is_thermal = runs["temperature"].notna().any()
    if "stationary_negative_fraction" in runs:
        return "stationary_frustrated_fraction" if is_thermal else "stationary_negative_fraction"
    if is_thermal and "frustrated" not in observables and (runs["frustrated"] >= 0).any():
        return "frustrated_fraction"
    return "p_inf"


def quantity_named(text: str, runs: pd.DataFrame, observables: Collection[str]) -> Quantity:
    """Find a column, or the probability of an event such as ``wraps=2`` or ``wraps>=1``."""
    if not isinstance(text, str):
        raise TypeError(f"`of` must be the name of one column, not {text!r}")
    event = None if text in runs else _EVENT.fullmatch(text)
    if event is None:
        return _column(text, runs, observables)
    column = _column(event["column"], runs, observables)
    compare, sign = (operator.ge, "≥") if event["relation"] == ">=" else (operator.eq, "=")
    happened = compare(column.values, int(event["value"])).astype(float)
    label = f"P({_as_text(event['column'])} {sign} {event['value']})"
    return Quantity(None, label, happened.where(column.values.notna()), column.depends_on_ending)


def _column(name: str, runs: pd.DataFrame, observables: Collection[str]) -> Quantity:
    table = runs.drop(columns=[*KEYS, "run"])
    for derived, source in FROM_COUNTS.items():
        if derived not in table and source.count_column not in observables:
            table[derived] = source.values(runs)
    if name not in table:
        raise ValueError(
            f"`of` must be one of {', '.join(table)}, or an event such as wraps=2, not {name!r}"
        )
    values = table[name].astype(float)
    values = values.where(np.isfinite(values))
    if name in _MINUS_ONE_IF_MISSING and name not in observables:
        values = values.where(values >= 0)
    if values.isna().all():
        why = ""
        if name == "wraps" and name not in observables:
            why = ": it is measured only on a torus, and triadyn 0.2 and earlier did not store it"
        raise ValueError(f"no run of this sweep has a value of {name}{why}")
    if name in observables:
        return Quantity(None, _as_text(name), values, depends_on_ending=True)
    is_time_average = (
        name in FROM_COUNTS and FROM_COUNTS[name].is_time_average and STATIONARY[0] in runs
    )
    depends_on_ending = name not in _OF_ANY_RUN and not is_time_average
    return Quantity(name, _LABELS.get(name, name), values, depends_on_ending)


def _as_text(name: str) -> str:
    """Keep matplotlib from reading a user's name as a formula."""
    return name.replace("$", r"\$")
