"""`theory`, and what it returns."""

from dataclasses import dataclass, replace
from typing import Any, Unpack

from triadyn.closed_forms import constants
from triadyn.closed_forms import fractions as shares
from triadyn.closed_forms.prediction import Prediction
from triadyn.common.display import Displayed
from triadyn.common.options import declared_options, public
from triadyn.common.wording import spell_options
from triadyn.model.description import model_of_any_size
from triadyn.model.options import RunOptions
from triadyn.model.sources import GraphLike, is_named

_ANY_SIZE = 10**4  # stands in for an infinite one, while a topology checks its other options

# Each quantity's label, its closed form, and the rule that it is printed for if not for all.
_QUANTITIES = {
    "negative_fraction": ("negative share", shares.predicted_negative_fraction, None),
    "p_c": ("p_c", constants.p_c, "local"),
    "coupling": ("Ising coupling", constants.coupling, "local"),
    "face_weights": ("face weights", constants.face_weights, "local"),
    "frustrated_fraction": ("frustrated share", shares.predicted_frustrated_fraction, "heat-bath"),
    "critical_temperature": ("critical temperature", constants.critical_temperature, "heat-bath"),
}


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Theory(Displayed):
    """The closed forms of a model. One that is not known is None, with its entry in `reasons`."""

    negative_fraction: float | None  # at infinite size
    p_c: float | None
    coupling: float | None
    face_weights: list[float] | None
    frustrated_fraction: float | None
    critical_temperature: float | None
    _described: dict[str, Any]
    _found: dict[str, Prediction]

    @property
    def basis(self) -> dict[str, str]:
        """For each known quantity: "proved", "measured" or "mean field"."""
        return {name: each.basis for name, each in self._found.items() if each.basis}

    @property
    def notes(self) -> dict[str, str]:
        """For each known quantity, where it holds."""
        return {name: each.note for name, each in self._found.items() if each.basis}

    @property
    def reasons(self) -> dict[str, str]:
        return {name: each.note for name, each in self._found.items() if not each.basis}

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn theory --json`` prints."""
        names = *_QUANTITIES, "basis", "notes", "reasons"
        return self._described | {name: getattr(self, name) for name in names}

    def _lines(self) -> list[tuple[str, object]]:
        described = self._described
        return [
            *((name, value) for name, value in described.items() if value is not None),
            *(
                (label, self._found[name])
                for name, (label, _, rule) in _QUANTITIES.items()
                if rule in (None, described["rule"])
            ),
        ]


@public
def theory(graph: GraphLike, **options: Unpack[RunOptions[float]]) -> Theory:
    """The closed forms that hold for a model, and how sure each is. Nothing is simulated.

    Parameters
    ----------
    graph
        As for `simulate`, but a named topology needs no `size`.

    Examples
    --------
    >>> round(theory("triangular", p=0.4).negative_fraction, 7)
    0.3998042
    >>> theory("triangular", p=0.5).negative_fraction is None
    True
    """
    described = _describe(graph, dict(options))
    found = {name: closed_form(described) for name, (_, closed_form, _) in _QUANTITIES.items()}
    return Theory(
        **{name: each.value for name, each in found.items()},
        _described=described,
        _found={name: replace(each, note=spell_options(each.note)) for name, each in found.items()},
    )


def _describe(graph: GraphLike, given: dict[str, Any]) -> dict[str, Any]:
    """As `Model.describe`, but free of the limits on what can be simulated."""
    if given.get("max_time") is not None:
        raise ValueError("no closed form depends on `max_time`: leave it out")
    infinite = given.get("size") is None and is_named(graph, given)
    model = model_of_any_size(graph, **given | ({"size": _ANY_SIZE} if infinite else {}))
    described = model.describe() | ({"size": None} if infinite else {})
    shown = {"topology", *declared_options(RunOptions)} - {"max_time"}
    return {name: value for name, value in described.items() if name in shown}
