"""Unused columns, such as L or T, that may hold a parameter of the model.

A file from a scan over sizes or temperatures must not be compared as if all its rows came from one
model. We do not guess what such a column means, but refuse the file and say how to settle it.
"""

import math

import numpy as np
import pandas as pd

from refimpl.arrays import Array
from triadyn.crosscheck.columns import OPTIONS, Source, is_measured
from triadyn.io.text.names import column_name
from triadyn.model.description import Model

_NODES = "n nodes nnodes numnodes sites nsites agents"
_USUAL_NAMES = {  # for each option; beta is the inverse of the temperature
    "size": f"size l lx ly side length systemsize latticesize linearsize gridsize {_NODES}",
    "temperature": "temperature t temp kt kbt beta",
    "p": "p prob probability",
    "keep": "keep w",
    "degree": "degree meandegree avgdegree",
    "rewire": "rewire rewiring",
    "positive": "positive rho0",
    "k": "k",
}
_OPTION_BY_NAME = {name: option for option, names in _USUAL_NAMES.items() for name in names.split()}
# A column with one of these names often holds a measurement rather than a parameter.
_OFTEN_MEASURED = "n t k w p length degree meandegree avgdegree positive"
_PROBABILITIES = ("p", "keep", "rewire", "positive")

_MANY_ROWS = 10  # a parameter's value is shared by at least so many rows
_SAME_VALUE = 1e-3  # a relative difference that rounding explains
_MAX_VALUES_SHOWN = 4


def check_parameters(source: Source, model: Model, is_curve: bool) -> list[str]:
    """Refuse a column that may be a parameter and varies. Return notes on the constant ones."""
    measured = [name for name in source.found if is_measured(name)]
    if not measured or (is_curve and ("time" not in measured or len(measured) == 1)):
        return []  # the file is about to be refused, and T or N may be the column that it lacks
    table, notes = source.table, []
    selecting = [name for name in OPTIONS if name in source.found and model.point[name] is not None]
    idle = [source.found[name] for name in OPTIONS if name in source.found.keys() - selecting]
    for position in (*source.spare, *idle):
        title = table.title(position)
        name = column_name(title)
        option = _OPTION_BY_NAME.get(name)
        if option is None or (name == "t" and model.temperature is None):
            continue
        column = table.column(position)
        numbers = column.numbers[column.codes]
        values = np.unique(numbers[~np.isnan(numbers)])
        if not len(values) or not _are_possible(option, values):
            continue
        if len(values) == 1:
            notes += _notes_on_constant(title, option, float(values[0]), model)
        elif _varies_like_parameter(name, numbers, source.holds_means):
            # Neither a function of the options nor, in a curve, one of time can mix two models.
            is_clock = is_curve and _follows(numbers, source, ["time"])
            if not (is_clock or _follows(numbers, source, selecting)):
                raise ValueError(_refusal(title, option, values, source, model))
    return notes


def check_left_out(source: Source, option: str) -> None:
    """Refuse a file that may hold a missing p or temperature under another name."""
    for title in map(source.table.title, source.spare):
        if _OPTION_BY_NAME.get(column_name(title)) == option:
            remedy = f"if the column {title} holds it, give `columns={option}={title}`"
            if column_name(title) == "beta":
                remedy = f"add a column temperature with 1/{title}"
            raise ValueError(f"there is neither `{option}` nor a column {option}: {remedy}")


def _are_possible(option: str, values: Array) -> bool:
    """Return whether the option could have these values, which are in rising order."""
    if option == "size":
        return bool(values[0] > 1 and not (values % 1).any())
    return bool(values[0] >= 0 and (option not in _PROBABILITIES or values[-1] <= 1))


def _varies_like_parameter(name: str, numbers: Array, are_means: bool) -> bool:
    """Return whether the column has few values, each of which many rows share."""
    if are_means or name not in _OFTEN_MEASURED.split():
        return True
    numbers = numbers[~np.isnan(numbers)]
    counts = np.unique(numbers, return_counts=True)[1]
    # A scan that was cut short has few rows for its last value, but it lists them value by value.
    is_in_blocks = np.count_nonzero(np.diff(numbers)) == len(counts) - 1
    return bool((counts.mean() if is_in_blocks else counts.min()) >= _MANY_ROWS)


def _follows(numbers: Array, source: Source, names: list[str]) -> bool:
    """Return whether the columns with these names determine the numbers."""
    keys = [source.table.column(source.found[name]).codes for name in names]
    return bool(keys) and bool(pd.Series(numbers).groupby(keys).nunique().max() <= 1)


def _notes_on_constant(title: str, option: str, value: float, model: Model) -> list[str]:
    name, ours, graph = column_name(title), getattr(model, option), model.topology
    if ours is None:
        return []
    if name == "beta":
        ours, option = (1 / ours if ours else math.inf), "1/temperature"
    elif name in _NODES.split():
        ours, option = graph.nodes, "number of nodes"
    elif name == "w" and model.degree is not None:
        ours, option = model.degree / (graph.nodes - 1), "probability of a link"
    # On a graph that is no lattice, L usually counts the links.
    counts_links = name == "l" and not graph.lattice and value == graph.links
    if counts_links or math.isclose(value, ours, rel_tol=_SAME_VALUE):
        return []
    return [f"the unused column {title} is {value:g}, whereas the model's {option} is {ours:g}"]


def _refusal(title: str, option: str, values: Array, source: Source, model: Model) -> str:
    name = column_name(title)
    if name == "beta":
        remedy = f"add a column temperature with 1/{title}"
    elif name in _NODES.split() and model.topology.lattice:
        remedy = "add a column size with the lattice's L"
    elif name == "w" and model.degree is not None:
        remedy = "add a column degree with the mean degree"
    elif model.point.get(option) is None or option in source.found:
        remedy = "give a file with one value of it"
    else:
        remedy = f"give `columns={option}={title}` to use the rows of this model"
    shown = ", ".join(f"{value:g}" for value in values[:_MAX_VALUES_SHOWN])
    more = " and more" if len(values) > _MAX_VALUES_SHOWN else ""
    ignored = "+".join([*source.declined, title])
    return (
        f"{title} may be a parameter of the model, and takes the values {shown}{more}: {remedy}, "
        f"or if it is no parameter, give `columns=ignore={ignored}`"
    )
