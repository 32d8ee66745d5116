"""The options of a model in which `analyse` can look for a threshold.

Each is also a keyword of `analyse` and a flag of its command, which picks runs by their value.
"""

from dataclasses import replace
from typing import Annotated, Any, TypedDict

from triadyn.common import checks
from triadyn.common.options import Option, declared_options
from triadyn.model.options import SWEPT, ModelOptions, Numbers

# The axes of a sweep, apart from the size.
AXES = {name: declared_options(ModelOptions)[name] for name in SWEPT if name != "size"}
FORMATS = ("png", "pdf", "svg")  # of the figures in a report


def _as_filter(name: str) -> Option:
    """Turn an option of the model into one that takes a list of the values to keep."""

    def check(_: str, values: Any) -> list[float]:
        return [AXES[name].check(name, value) for value in checks.listed(name, values)]

    text = "Use only the runs at these values."
    return replace(AXES[name], help=text, check=check, default=None, panel="Runs")


class Picked(TypedDict, total=False):
    """For each option, the values whose runs are to be analysed. By default, all are."""

    p: Annotated[Numbers, _as_filter("p")]
    temperature: Annotated[Numbers, _as_filter("temperature")]
    positive: Annotated[Numbers, _as_filter("positive")]
    keep: Annotated[Numbers, _as_filter("keep")]
    degree: Annotated[Numbers, _as_filter("degree")]
    rewire: Annotated[Numbers, _as_filter("rewire")]
