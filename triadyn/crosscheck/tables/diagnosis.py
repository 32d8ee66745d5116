"""Find out why a table or a curve disagrees, by simulating each of the usual causes."""

from collections.abc import Callable, Iterable

from triadyn.common.progress import Status
from triadyn.crosscheck.causes import candidates
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.causes.variants import NEVER_FLIPS, Variant
from triadyn.crosscheck.report import FALSE_ALARM
from triadyn.crosscheck.sampling import Sample
from triadyn.crosscheck.tables.fitting import least_squares
from triadyn.crosscheck.tables.one_graph import add_one_graph
from triadyn.crosscheck.tables.time_factor import add_time_factor
from triadyn.crosscheck.tables.trials import Trials
from triadyn.engines.estimates import Estimate

# If a run costs more than this, ...
_MAX_WORK_FOR_ALL = 3e5  # only boundaries, other values of p, and units and columns are tried
_MAX_WORK_TO_FIT = 3e6  # no option is fitted
_MAX_WORK_TO_SIMULATE = 3e7  # only other units and meanings of columns are tried

_FAIR_P_VALUE = 0.1
_GOOD_P_VALUE = 0.5  # once a cause fits this well, its other forms are not tried
_TEMPERATURE_RANGE = 64  # the fit looks from 1/8 of the given temperature to 8 times it


class Diagnosis:
    """The search for causes."""

    def __init__(self, trials: Trials, status: Status) -> None:
        self._trials, self._status = trials, status
        self._model, self._is_curve = trials.points[0].model, bool(trials.points[0].times)

    def search(self, p_value: float) -> Findings:
        """Try the causes of a disagreement that has this p-value."""
        model, trials, findings = self._model, self._trials, Findings(p_value)
        # Many a wrong rule does little, and none of those is worth naming if doing nothing fits.
        if (of_no_flips := trials.p_value(NEVER_FLIPS)) >= FALSE_ALARM:
            text = "the first signs are never changed, so nothing may have flipped"
            findings.fits.append(Fit(NEVER_FLIPS.cause, text, of_no_flips))
            if not findings.is_explained:
                findings.remarks.append("nothing may have flipped: the start alone nearly fits")
            return findings

        # Trials on random graphs are slow, so a good fit of the likeliest cause ends the search.
        if trials.work <= _MAX_WORK_TO_SIMULATE:
            findings.fits += self._try(candidates.of_graph(model))
            if findings.is_explained and findings.fits[0].p_value >= _FAIR_P_VALUE:
                return findings

        boundaries, others = self._candidates(findings)
        findings.fits += self._try([*boundaries, *others])
        # Many programs use the L by L torus for our staggered one, and may have a bug as well.
        is_staggered = model.boundary == "staggered" and not model.draws_graphs
        if is_staggered and boundaries and not findings.is_explained:
            findings.fits += self._try(other.combined_with(boundaries[0]) for other in others)
        if len(trials.points) == 1 and trials.work <= _MAX_WORK_TO_FIT:
            self._fit_options(findings)
        if not findings.is_explained:
            findings.fits += self._try(self._times_with_columns())
        if not self._is_curve or trials.work <= _MAX_WORK_TO_FIT:
            self._status.text = "fitting a factor of time"
            add_time_factor(trials, findings)
        if model.draws_graphs and len(trials.points) == 1 and trials.work <= _MAX_WORK_FOR_ALL:
            self._status.text = "trying the cause: one graph"
            add_one_graph(trials, findings)
        return findings

    def _columns(self) -> list[Variant]:
        """Return the other meanings of the columns besides time."""
        if self._is_curve:
            return list(candidates.of_curve_columns())
        return list(candidates.of_final_columns(self._model))

    def _times(self) -> list[Variant]:
        """Return the other units and meanings of time."""
        return [*candidates.of_unit(), *(() if self._is_curve else candidates.of_final_time())]

    def _times_with_columns(self) -> list[Variant]:
        """Return each convention of time with each of a column, where both show in the file."""
        times, columns = self._times(), self._columns()
        if self._trials.work <= _MAX_WORK_FOR_ALL:
            times += candidates.of_clock(self._model)
        else:
            columns = [each for each in columns if not each.changes_runs]
        own = self._trials.samples[0]
        times, columns = (
            [
                each
                for each in group
                if not self._trials.is_invisible(0, each, own.as_written_by(each))
            ]
            for group in (times, columns)
        )
        names = [quantity.name for quantity in self._trials.points[0].quantities]
        if not self._is_curve and "time" not in names:
            return []
        return [column.combined_with(time) for time in times for column in columns]

    def _candidates(self, findings: Findings) -> tuple[list[Variant], list[Variant]]:
        """Return the other boundaries, and all other variants, as far as we can afford them."""
        model = self._model
        boundaries = list(candidates.of_boundary(model))
        others = [
            *self._times(),
            *self._columns(),
            *candidates.of_rule(model),
            *candidates.of_order(model),
            *candidates.of_start(model),
            *candidates.of_exact_start(model),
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
            p_value = self._trials.refined_p_value(variant)
            if best is None or p_value >= best.p_value:
                options = variant.options_at(self._model)
                fits[variant.text] = Fit(
                    variant.cause, variant.text, p_value, variant.is_another_p, options=options
                )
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
