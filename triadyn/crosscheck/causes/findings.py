"""Which of the explanations that were tried deserve a hint."""

from dataclasses import dataclass, field
from typing import NamedTuple

from refimpl.lattices import BOUNDARIES
from triadyn.crosscheck.report import FALSE_ALARM
from triadyn.engines.estimates import Estimate


class Fit(NamedTuple):
    cause: str
    text: str
    p_value: float
    is_another_p: bool = False
    estimate: tuple[str, Estimate] | None = None  # of an option


@dataclass
class Findings:
    """For a disagreement with this `p_value`."""

    p_value: float
    fits: list[Fit] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    confirmed: dict[str, Estimate] = field(default_factory=dict)  # estimates where all agrees

    def _convinces(self, fit: Fit) -> bool:
        """More than chance must part it from the model."""
        return fit.p_value >= max(0.01, 1000 * self.p_value)

    @property
    def is_explained(self) -> bool:
        return any(map(self._convinces, self.fits))

    def _plausible(self) -> list[Fit]:
        """If one convinces, all that fit nearly as well: the best first, and each once."""
        fits = sorted(self.fits, key=lambda fit: -fit.p_value) * self.is_explained
        return [
            fit
            for i, fit in enumerate(fits)
            if fit.p_value >= max(FALSE_ALARM, 10 * self.p_value, fits[0].p_value / 50)
            and fit.text not in [other.text for other in fits[:i]]
        ]

    @property
    def standing(self) -> list[Fit]:
        """Another boundary is far more usual than a bug, and one fault than two."""
        fits = self._plausible()
        if boundaries := [f for f in fits if f.cause in BOUNDARIES and self._convinces(f)]:
            return boundaries
        singles = [fit for fit in fits if "+" not in fit.cause]
        best = max((fit.p_value for fit in singles if self._convinces(fit)), default=0)
        return singles + [fit for fit in fits if "+" in fit.cause and fit.p_value > best]

    def add_estimate(self, name: str, estimate: Estimate, p_value: float) -> None:
        """The fitted value of an option. A suspect that comes to the same becomes its example."""
        is_start = name == "positive"
        cause = "start" if is_start else name
        text = f"{'the starting share of positive links' if is_start else name} is {estimate}"
        same = [
            f for f in self._plausible() if f.cause == cause or (f.is_another_p and name == "p")
        ]
        if same and p_value >= FALSE_ALARM:
            self.fits = [
                fit
                for fit in self.fits
                if fit not in same and not (fit.is_another_p and name == "p")
            ]
            cause, text = same[0].cause, f"{text}, as when {same[0].text}"
            p_value = max(p_value, same[0].p_value)
        self.fits.append(Fit(cause, text, p_value, estimate=(name, estimate)))

    @property
    def estimates(self) -> dict[str, Estimate]:
        return self.confirmed | dict(fit.estimate for fit in self.standing if fit.estimate)

    def hints(self) -> list[str]:
        texts = [fit.text for fit in self.standing]
        if len(texts) > 1:
            return [f"the data agree if {'; or if '.join(texts)}. More data would tell which"]
        return [f"the data agree if {text}" for text in texts]

    def notes(self) -> list[str]:
        others = [fit.text for fit in self._plausible() if fit not in self.standing]
        return [f"less likely, the data also fit if {t}" for t in others] + self.remarks
