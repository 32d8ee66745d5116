"""Find out why a table or a curve disagrees, by simulating each of the usual causes."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from triadyn.common.progress import Status
from triadyn.crosscheck.causes import candidates
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.causes.variants import Variant
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.tables.fitting import least_squares
from triadyn.crosscheck.tables.measurements import Point
from triadyn.crosscheck.tables.trials import Trials
from triadyn.engines.estimates import Estimate

# If a run costs more than this, ...
_MAX_WORK_FOR_ALL = 3e5  # only boundaries, other values of p, and units and columns are tried
_MAX_WORK_TO_FIT = 3e6  # no option is fitted
_MAX_WORK_TO_SIMULATE = 3e7  # only other units and meanings of columns are tried

_GOOD_P_VALUE = 0.5  # once a cause fits this well, its other forms are not tried
_TEMPERATURE_RANGE = 64  # the fit looks from 1/8 of the given temperature to 8 times it


class Diagnosis:
    """The search for causes."""

    def __init__(self, trials: Trials, status: Status) -> None:
        self._trials, self._status = trials, status
        self._model, self._is_curve = trials.points[0].model, bool(trials.points[0].times)

    def search(self, p_value: float) -> Findings:
        """Try the causes of a disagreement that has this p-value."""
        model, findings = self._model, Findings(p_value)
        boundaries, others = self._candidates(findings)
        findings.fits += self._try([*boundaries, *others])
        # Many programs use the L by L torus for our staggered one, and may have a bug as well.
        is_staggered = model.boundary == "staggered" and not model.draws_graphs
        if is_staggered and boundaries and not findings.is_explained:
            findings.fits += self._try(other.combined_with(boundaries[0]) for other in others)
        if len(self._trials.points) == 1 and self._trials.work <= _MAX_WORK_TO_FIT:
            self._fit_options(findings)
        if not findings.is_explained and not self._is_curve:
            findings.fits += self._try_constant_factor()
        return findings

    def _candidates(self, findings: Findings) -> tuple[list[Variant], list[Variant]]:
        """Return the other boundaries, and all other variants, as far as we can afford them."""
        model = self._model
        boundaries = list(candidates.of_boundary(model))
        if self._is_curve:
            columns = candidates.of_curve_columns()
        else:
            columns = candidates.of_final_columns(model)
        others = [
            *candidates.of_unit(),
            *columns,
            *candidates.of_rule(model),
            *candidates.of_order(model),
            *candidates.of_start(model),
        ]
        if self._trials.work <= _MAX_WORK_FOR_ALL:
            return boundaries, others
        findings.remarks.append(
            "runs are long here, so few causes were tried: a small size tries all"
        )
        if self._trials.work <= _MAX_WORK_TO_SIMULATE:
            return boundaries, [
                each for each in others if each.is_another_p or not each.changes_runs
            ]
        return [], [each for each in others if not each.changes_runs]

    def _try(self, variants: Iterable[Variant]) -> list[Fit]:
        """Test the variants. Those with one text are forms of one cause, and the best counts."""
        fits: dict[str, Fit] = {}
        for variant in variants:
            best = fits.get(variant.text)
            if best and best.p_value >= _GOOD_P_VALUE:
                continue
            self._status.text = f"trying the cause: {variant.cause}"
            p_value = self._trials.p_value(variant)
            if best is None or p_value >= best.p_value:
                fits[variant.text] = Fit(variant.cause, variant.text, p_value, variant.is_another_p)
        return list(fits.values())

    def _fit_options(self, findings: Findings) -> None:
        """Fit p or the temperature, and for a curve also the start."""
        model = self._model
        if model.rule_name == "local":  # a user's rule may not be defined for every p
            self._fit("p", float, findings)
        if given := model.temperature:
            self._fit("temperature", lambda x: given * _TEMPERATURE_RANGE ** (x - 0.5), findings)
        if self._is_curve and model.positive is not None:
            self._fit("positive", float, findings)

    def _fit(self, option: str, value_at: Callable[[float], float], findings: Findings) -> None:
        """Fit one option. `value_at` maps the interval from 0 to 1 onto its values."""

        def simulate(x: float, runs: int) -> Sample:
            return self._trials.sample(0, candidates.at_value(option, value_at(x)), runs)

        self._status.text = f"fitting {option}"
        best = least_squares(
            self._trials.points[0], self._trials.variances[0], simulate, self._trials.runs
        )
        if best is not None:
            value = value_at(best.value)
            estimate = Estimate(value, abs(value_at(best.value + (best.error or 0)) - value))
            p_value = self._trials.p_value(candidates.at_value(option, value))
            findings.add_estimate(option, estimate, p_value)

    def _try_constant_factor(self) -> list[Fit]:
        """Try scaling our times to the user's mean. This must come last, as it alters the points.

        Any one mean time is off by some factor, so there must be more data to bear the factor out.
        """
        point, own = self._trials.points[0], self._trials.samples[0]
        time = next((quantity for quantity in point.quantities if quantity.name == "time"), None)
        if time is None or len(point.quantities) == 1:
            return []
        is_one_mean = len(self._trials.points) == 1 and time.error is not None
        ours = time.readings(own)[0]
        if is_one_mean or not ours.any() or not time.mean > 0:
            return []
        factor = time.mean / float(ours.mean())
        # A fitted factor cannot make the two grids of times coincide, so we allow half a step.
        margin = factor / float(own.attempts_per("links").mean()) / 2
        self._trials.points = [_with_blurred_times(each, margin) for each in self._trials.points]
        return self._try([candidates.constant_factor(factor)])


def _with_blurred_times(point: Point, margin: float) -> Point:
    quantities = [
        replace(each, values=each.values.widened(margin), grid="") if each.name == "time" else each
        for each in point.quantities
    ]
    return replace(point, quantities=quantities)
