"""The options that an analysis can be over. Each also picks runs by its value."""

from dataclasses import replace
from typing import Annotated, Any, TypedDict

from triadyn.common import checks
from triadyn.common.options import Option, declared_options
from triadyn.model.options import SWEPT, ModelOptions, Numbers

AXES = {name: declared_options(ModelOptions)[name] for name in SWEPT if name != "size"}


def _picking(name: str) -> Option:
    def check(_: str, values: Any) -> list[float]:
        return [AXES[name].check(name, value) for value in checks.listed(name, values)]

    text = "Use only the runs at these values."
    return replace(AXES[name], help=text, check=check, default=None, panel="Runs")


class Picked(TypedDict, total=False):
    p: Annotated[Numbers, _picking("p")]
    temperature: Annotated[Numbers, _picking("temperature")]
    positive: Annotated[Numbers, _picking("positive")]
    keep: Annotated[Numbers, _picking("keep")]
    degree: Annotated[Numbers, _picking("degree")]
    rewire: Annotated[Numbers, _picking("rewire")]
