"""The public function `theory`, and its result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Unpack

from triadyn.closed_forms import constants
from triadyn.closed_forms.fractions import (
    predicted_frustrated_fraction,
    predicted_negative_fraction,
)
from triadyn.closed_forms.prediction import THERMAL_RULES, Prediction
from triadyn.common.display import Displayed
from triadyn.common.options import declared_options, public
from triadyn.common.wording import spell_options
from triadyn.model.description import model_of_any_size
from triadyn.model.options import RunOptions
from triadyn.model.sources import GraphLike, is_named

_LARGE_SIZE = 10**4  # stands in for an infinite size while a topology checks its other options


class _Quantity(NamedTuple):
    label: str
    predict: Callable[[Mapping[str, Any]], Prediction]
    rules: tuple[str, ...] | None = None  # it is printed only for these, or for all if this is None


_QUANTITIES = {
    "negative_fraction": _Quantity("negative fraction", predicted_negative_fraction),
    "p_c": _Quantity("p_c", constants.p_c, ("local",)),
    "coupling": _Quantity("Ising coupling", constants.coupling, ("local",)),
    "face_weights": _Quantity("face weights", constants.face_weights, ("local",)),
    "frustrated_fraction": _Quantity(
        "frustrated fraction", predicted_frustrated_fraction, THERMAL_RULES
    ),
    "critical_temperature": _Quantity(
        "critical temperature", constants.critical_temperature, THERMAL_RULES
    ),
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Theory(Displayed):
    """The closed forms that hold for a model, as `theory` returns them.

    A quantity for which no closed form is known is None, and `reasons` says why.

    Attributes
    ----------
    negative_fraction : float or None
        The mean fraction of negative links, at infinite size.
    p_c : float or None
        The critical value of p under the local rule.
    coupling : float or None
        The coupling K of the Ising model to which the local rule on the triangular lattice maps.
    face_weights : list of float or None
        The statistical weights of a lattice's face with 0, 1, ..., k negative links.
    frustrated_fraction : float or None
        The stationary fraction of frustrated cycles under the heat bath or the Metropolis rule.
    critical_temperature : float or None
        The temperature at which two factions melt on a large complete graph, under those rules.
    basis, notes, reasons : dict of str to str
        How well each known quantity is established, where it holds, and why the others are unknown.

    Examples
    --------
    >>> known = theory("complete", p=0.7)
    >>> known.negative_fraction, known.basis["negative_fraction"]
    (0.0, 'mean field')
    >>> known.reasons["coupling"]
    'a closed form is known only for these topologies: triangular'
    """

    negative_fraction: float | None
    p_c: float | None
    coupling: float | None
    face_weights: list[float] | None
    frustrated_fraction: float | None
    critical_temperature: float | None
    _described: dict[str, Any]
    _predictions: dict[str, Prediction]

    @property
    def basis(self) -> dict[str, str]:
        """For each known quantity, whether it is "proved", "measured" or "mean field"."""
        return {name: each.basis for name, each in self._predictions.items() if each.basis}

    @property
    def notes(self) -> dict[str, str]:
        """For each known quantity, where it holds."""
        return {name: each.note for name, each in self._predictions.items() if each.basis}

    @property
    def reasons(self) -> dict[str, str]:
        """For each unknown quantity, why there is no closed form."""
        return {name: each.note for name, each in self._predictions.items() if not each.basis}

    def to_dict(self) -> dict[str, Any]:
        """Return what ``triadyn theory --json`` prints.

        Returns
        -------
        dict
            The options of the model, followed by all the attributes.

        Examples
        --------
        >>> theory("square", p=0.3).to_dict()["p_c"]
        0.5
        """
        names = [*_QUANTITIES, "basis", "notes", "reasons"]
        return self._described | {name: getattr(self, name) for name in names}

    def _lines(self) -> list[tuple[str, object]]:
        lines = [(name, value) for name, value in self._described.items() if value is not None]
        for name, quantity in _QUANTITIES.items():
            if quantity.rules is None or self._described["rule"] in quantity.rules:
                lines.append((quantity.label, self._predictions[name]))
        return lines


@public
def theory(graph: GraphLike, **options: Unpack[RunOptions[float]]) -> Theory:
    """Find the closed forms that hold for a model, without simulating it.

    On the triangular lattice they come from a mapping to the Ising model, and on the complete
    graph from mean-field theory. The page "Theory" of the manual says where each one holds.

    Parameters
    ----------
    graph : str, path or graph
        The graph, as for `simulate`. A named topology needs no `size`, and is then infinite.

    Returns
    -------
    Theory
        Each quantity with how well it is established, or the reason why it is not known.

    References
    ----------
    T. Antal, P. L. Krapivsky and S. Redner, "Dynamics of social balance on networks", Phys. Rev. E
    72, 036121 (2005), for the local rule on the complete graph.

    Examples
    --------
    >>> round(theory("triangular", p=0.4).negative_fraction, 7)
    0.3998042

    Above the critical point, no closed form is known:

    >>> theory("triangular", p=0.5).negative_fraction is None
    True
    """
    described = _describe(graph, dict(options))
    predictions = {}
    for name, quantity in _QUANTITIES.items():
        prediction = quantity.predict(described)
        predictions[name] = replace(prediction, note=spell_options(prediction.note))
    values = {name: prediction.value for name, prediction in predictions.items()}
    return Theory(**values, _described=described, _predictions=predictions)


def _describe(graph: GraphLike, options: dict[str, Any]) -> dict[str, Any]:
    """Describe the model as `Model.describe` does, even if it is too large to simulate."""
    if options.get("max_time") is not None:
        raise ValueError("no closed form depends on `max_time`: leave it out")
    if options.get("size") is None and is_named(graph, options):
        described = model_of_any_size(graph, **options | {"size": _LARGE_SIZE}).describe()
        described["size"] = None
    else:
        described = model_of_any_size(graph, **options).describe()
    shown = {"topology", *declared_options(RunOptions)} - {"max_time"}
    return {name: value for name, value in described.items() if name in shown}
