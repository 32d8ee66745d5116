"""Which of the causes that were tried deserve a hint.

A cause is *convincing* if the data agree well with it, and far better than with the model. If there
is such a cause, then all that fit nearly as well are *plausible*. Of these, the simplest that fit
well in themselves are *reported* in the hint, and the rest are mentioned in a note.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, NamedTuple

from refimpl.lattices import BOUNDARIES
from triadyn.common.wording import command_with, spell_options
from triadyn.crosscheck.report import FALSE_ALARM
from triadyn.engines.estimates import Estimate

# A convincing cause has a p-value of at least 0.01, and at least 1000 times that of the model.
GOOD_P_VALUE = 0.01
_CONVINCING_RATIO = 1000
# A plausible one has at least 10 times the model's p-value, and at least 1/50 of the best cause's.
_PLAUSIBLE_RATIO = 10
_MAX_RATIO_TO_BEST = 50
_MAX_RATIO_TO_GENERAL = 10  # and a reported one at least 1/10 of a general statement's
_MAX_ERRORS_OFF = 2.5  # how far a cause's value of an option may lie from the fitted one


class Fit(NamedTuple):
    """How well the data agree with one variant.

    `cause`, `text`, `is_another_p` and `options` are copied from the `Variant`.
    """

    cause: str
    text: str
    p_value: float
    is_another_p: bool = False
    estimate: tuple[str, Estimate] | None = None  # an option's name and its fitted value
    options: Mapping[str, Any] = MappingProxyType({})
    is_general: bool = False  # whether it is flexible enough to imitate other causes


@dataclass
class Findings:
    """The outcome of the search for causes, for data that have this `p_value` under the model."""

    p_value: float
    fits: list[Fit] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    confirmed: dict[str, Estimate] = field(default_factory=dict)  # fitted to data that agree

    def _is_convincing(self, fit: Fit) -> bool:
        return fit.p_value >= max(GOOD_P_VALUE, _CONVINCING_RATIO * self.p_value)

    @property
    def is_explained(self) -> bool:
        """Whether some cause is convincing."""
        return any(map(self._is_convincing, self.fits))

    def _plausible(self) -> list[Fit]:
        """Return the plausible fits, the best first, and only one for each text."""
        if not self.is_explained:
            return []
        fits = sorted(self.fits, key=lambda fit: -fit.p_value)
        least = max(
            FALSE_ALARM, _PLAUSIBLE_RATIO * self.p_value, fits[0].p_value / _MAX_RATIO_TO_BEST
        )
        by_text: dict[str, Fit] = {}
        for fit in fits:
            if fit.p_value >= least:
                by_text.setdefault(fit.text, fit)
        return list(by_text.values())

    @property
    def reported(self) -> list[Fit]:
        """The plausible fits that the hint names.

        A convincing boundary hides all other causes, since it is far likelier than a bug. A pair of
        causes, whose name has a "+", is named only if it fits better than every convincing single
        cause. A general statement replaces the particular causes that fit much worse, and is itself
        left out if any other remains.
        """
        fits = [fit for fit in self._plausible() if fit.p_value >= GOOD_P_VALUE]
        if boundaries := [f for f in fits if f.cause in BOUNDARIES and self._is_convincing(f)]:
            return boundaries
        general = [fit for fit in fits if fit.is_general and self._is_convincing(fit)]
        least = general[0].p_value / _MAX_RATIO_TO_GENERAL if general else 0
        fits = [fit for fit in fits if not fit.is_general and fit.p_value >= least]
        singles = [fit for fit in fits if "+" not in fit.cause]
        pairs = [fit for fit in fits if "+" in fit.cause]
        best_single = max((fit.p_value for fit in singles if self._is_convincing(fit)), default=0)
        return singles + [fit for fit in pairs if fit.p_value > best_single] or general

    def add_estimate(self, option: str, estimate: Estimate, p_value: float) -> None:
        """Add the fitted value of an option as a cause.

        A plausible cause that amounts to another value of that option is merged with it, and is
        named as an example of how the value may come about. One whose value lies far from a fitted
        value that fits well is dropped.
        """
        if option == "positive":
            cause, text = "start", f"the starting fraction of positive links is {estimate}"
        else:
            cause, text = option, f"{option} is {estimate}"
        if p_value >= GOOD_P_VALUE:
            self.fits = [
                fit
                for fit in self.fits
                if fit.options.keys() != {option} or _is_near(fit, option, estimate)
            ]
        other_p = [fit for fit in self.fits if fit.is_another_p] if option == "p" else []
        alike = [fit for fit in self._plausible() if fit.cause == cause or fit in other_p]
        alike = [fit for fit in alike if _is_near(fit, option, estimate)]
        options: Mapping[str, Any] = {option: _rounded(estimate)}
        if alike and alike[0].p_value >= GOOD_P_VALUE and p_value >= FALSE_ALARM:
            self.fits = [fit for fit in self.fits if fit not in alike + other_p]
            cause, text = alike[0].cause, f"{text}, as when {alike[0].text}"
            if alike[0].options and self._is_convincing(alike[0]):
                options = alike[0].options
            p_value = max(p_value, alike[0].p_value)
        self.fits.append(Fit(cause, text, p_value, estimate=(option, estimate), options=options))

    @property
    def estimates(self) -> dict[str, Estimate]:
        """The fitted values to report, by option."""
        return self.confirmed | dict(fit.estimate for fit in self.reported if fit.estimate)

    def remedies(self, set_by_file: Collection[str] = ()) -> list[dict[str, Any]]:
        """Return `Check.remedies`. No flag can change the options that are `set_by_file`."""
        return [
            {"cause": fit.cause, "options": dict(fit.options), "command": command_with(fit.options)}
            for fit in self.reported
            if fit.options and not any(name in set_by_file for name in fit.options)
        ]

    def hints(self, set_by_file: Collection[str] = ()) -> list[str]:
        """Return one hint that names all reported causes, or none if there is no such cause.

        Its further lines are the commands that would agree, or in Python their keywords.
        """
        texts = [fit.text for fit in self.reported]
        if not texts:
            return []
        ending = ". These data cannot tell which" if len(texts) > 1 else ""
        lines = [spell_options(f"the data agree if {'; or if '.join(texts)}{ending}")]
        for remedy in self.remedies(set_by_file):
            keywords = ", ".join(f"`{name}={value}`" for name, value in remedy["options"].items())
            lines.append(remedy["command"] or spell_options(f"check again with {keywords}"))
        return ["\n  ".join(dict.fromkeys(lines))]

    def notes(self) -> list[str]:
        """Return a note for each plausible cause that is not in the hint, and the remarks."""
        others = [fit.text for fit in self._plausible() if fit not in self.reported]
        return [f"less likely, the data also fit if {text}" for text in others] + self.remarks


def _is_near(fit: Fit, option: str, estimate: Estimate) -> bool:
    """Return whether a cause's value of the option, if it has one, is close to the fitted value."""
    value = fit.options.get(option)
    return value is None or abs(value - estimate.value) <= _MAX_ERRORS_OFF * (estimate.error or 1)


def _rounded(estimate: Estimate) -> float:
    """Return an estimate's value, to the second digit of its error."""
    error = estimate.error or 0
    return round(estimate.value, 1 - math.floor(math.log10(error)) if 0 < error < math.inf else 6)
