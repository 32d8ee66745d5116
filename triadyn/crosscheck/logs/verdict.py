"""Test a log of flips against the rule, and find out why if it disagrees.

Every flip must be possible, and the log must pass the tests of `frequencies`. It also gets two
likelihood-ratio tests: against the usual mistakes, and against the p or temperature that fits best.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special, stats

from fast.crosscheck.tables import ANY_BEST, EACH_SIGN, FIRST_BEST, SAME_AS_BEFORE
from fast.crosscheck.variants import GEOMETRIC
from refimpl.arrays import Array
from triadyn.crosscheck.causes import candidates
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.causes.variants import Conventions, Variant
from triadyn.crosscheck.logs.frequencies import Row, frequency_tests
from triadyn.crosscheck.logs.impossible import impossible_flip
from triadyn.crosscheck.logs.maximum_likelihood import estimate_p, estimate_temperature
from triadyn.crosscheck.logs.reading import ORDERS, Log
from triadyn.crosscheck.logs.replay import Replay, cost_of_flip, replay
from triadyn.crosscheck.logs.rivals import (
    excludes,
    scope_of_frequencies,
    scope_of_option,
    scope_of_shuffling,
)
from triadyn.crosscheck.logs.sweeps import Sweeps, has_fixed_order
from triadyn.crosscheck.report import MIN_ROWS
from triadyn.crosscheck.scope import Scope
from triadyn.crosscheck.statistics.compare import bonferroni
from triadyn.engines.estimates import Estimate
from triadyn.model.description import Model

# Each mistake is first screened on the beginning of the log: on as many flips as visit
# `_SCREENING_WORK` cycles, within these limits.
_MIN_SCREENING_FLIPS, _MAX_SCREENING_FLIPS, _SCREENING_WORK = 500, 5000, 10**5
_CONFIRMING_FACTOR = 10  # a log that agrees gets an estimate from this many times those flips
# A variant that chooses the best link visits every cycle at every flip, so its replay stops after
# this many visits.
_BEST_LINK_WORK = 2 * 10**7
_MAX_CYCLES_TO_REORDER = 2 * 10**5  # more take too long to sort anew for each variant
_DECISIVE = math.log(1000)  # a cause is dropped if another has this log-likelihood ratio over it


class LogCheck:
    """The comparisons of a user's log. The constructor replays it.

    `run` uses this class and `tables.verdict.TableCheck` through the same methods.
    """

    is_enough = True  # even a single flip can be impossible

    def __init__(self, log: Log, model: Model, rng: np.random.Generator) -> None:
        self._log, self._model, self._rng = log, model, rng
        self.source, self.models = log.source, [model]
        self._option = "temperature" if model.p is None else "p"  # the one that can be fitted
        self._cycles = len(model.topology.cycles(model.k, model.budget))
        affordable = int(_SCREENING_WORK / cost_of_flip(model))
        self._screening_flips = min(_MAX_SCREENING_FLIPS, max(affordable, _MIN_SCREENING_FLIPS))
        self._own = self._replay(Variant(), len(log))  # under the model's own rule
        self._screened = [
            (variant, self._replay(variant, self._screening_flips)) for variant in self._mistakes()
        ]

    def _mistakes(self) -> list[Variant]:
        """Return the variants of the rule under which a log has a likelihood."""
        if self._model.update == "sequential":  # `Sweeps` knows no other conventions
            at_random = candidates.of_rule(self._model.changed(update="random"))
            return [variant for variant in at_random if variant.conventions == Conventions()]
        variants = [
            variant
            for variant in candidates.of_rule(self._model)
            if variant.conventions.clock == GEOMETRIC and variant.conventions.choice != EACH_SIGN
        ]
        first_link = next((each for each in variants if each.cause == "first link"), None)
        if first_link:
            # However a program orders a cycle's links, its first is the one that it flipped before.
            conventions = Conventions(choice=SAME_AS_BEFORE)
            variants.append(Variant(first_link.cause, first_link.text, conventions=conventions))
        if self._cycles >= _MAX_CYCLES_TO_REORDER:
            return [variant for variant in variants if not variant.conventions.order]
        return variants + self._other_orders()

    def _other_orders(self) -> list[Variant]:
        """Return the sequential order for the random one, or the reverse, if the log can tell."""
        if self._log.flips.attempts is None:
            return []
        return [v for v in candidates.of_order(self._model) if v.options["update"] in ORDERS]

    @cached_property
    def _sweeps(self) -> Sweeps:
        return Sweeps(self._log, self._model, np.asarray(self._model.topology.given))

    def _replay(self, variant: Variant, count: int) -> Replay:
        if variant.model(self._model).update == "sequential":
            return self._sweeps.replay(variant, count)
        if variant.conventions.choice in (ANY_BEST, FIRST_BEST):
            count = min(count, _BEST_LINK_WORK // self._cycles)
        return replay(self._log, self._model, variant, count)

    def rows(self) -> list[Row]:
        """Return the rows for `Check.comparisons`."""
        own = self._own
        if own.is_possible:
            rows = frequency_tests(own, self._rng)
            if self._screened:
                rows.append(self._likelihood_ratio_test())
            if own.made >= MIN_ROWS and self._first_estimate:
                rows.append(self._test_of_option(self._first_estimate.value))
        else:
            counts = {"runs": own.made + 1, "mean": own.made / (own.made + 1), "expected": 1.0}
            rows = [{"observable": "flips that are possible", **counts, "p_value": 0.0}]
        return [{"subject": "log", "against": "rule"} | row for row in rows]

    def _likelihood_ratio_test(self) -> Row:
        """Test the rule against an equal mixture of the usual mistakes.

        If the rule is right, the mean of their likelihood ratios has an expectation of at most 1.
        By Markov's inequality, it then exceeds x with a probability of at most 1 / x.
        """
        ours = self._own.log_likelihoods()
        log_ratios = [
            _log_ratio(other.log_likelihoods(), ours)
            for _, other in self._screened
            if other.is_possible
        ]
        log_sum = special.logsumexp(log_ratios) if log_ratios else -math.inf
        log_mean = log_sum - math.log(len(self._screened))
        return {
            "observable": "likelihood beside the usual mistakes",
            "runs": min(self._screening_flips, self._own.made),
            "p_value": math.exp(-max(log_mean, 0)),
        }

    def _test_of_option(self, fitted: float) -> Row:
        """Test the given p or temperature against the fitted one, by Wilks' theorem.

        That theorem holds only for long logs, so the p-value is doubled to err on the large side.
        """
        other = self._replay_at(fitted, self._confirming_flips)
        log_ratio = _log_ratio(other.log_likelihoods(), self._own.log_likelihoods())
        return {
            "observable": f"likelihood beside the fitted {self._option}",
            "runs": self._confirming_flips,
            "p_value": min(2 * float(stats.chi2.sf(2 * log_ratio, 1)), 1),
        }

    def notes(self) -> list[str]:
        """Return remarks on how the log was read, and on what it can show."""
        own, notes = self._own, list(self._log.notes)
        if own.is_possible:
            frustrated = int((np.bitwise_count(own.state.patterns) & 1).sum())
            notes.append(
                f"each of the {own.made:,} flips is possible; {frustrated} cycles end frustrated"
            )
            if own.made < len(self._log):
                notes.append(f"the other {len(self._log) - own.made:,} flips would take too long")
        if self._log.flips.attempts is None:
            notes.append("without a column attempt, time is not checked")
        return notes

    def details(self, rows: list[Row]) -> dict[str, Any]:
        """Return the fields of `Check` that belong to a log."""

        def draw(figure: Any) -> None:
            from triadyn.crosscheck.picture import draw_log

            draw_log(rows, figure)

        impossible = None if self._own.is_possible else impossible_flip(self._own, self._model)
        return {"impossible": impossible, "_picture": draw}

    def scope(self) -> Scope:
        """Say what the log has shown, given that it passes every comparison."""
        own = self._own
        picks_links_at_random = self._model.update == "random" and not self._model.rule.picks_cycles
        if picks_links_at_random and (scope := scope_of_shuffling(own, self._model.topology.links)):
            return scope
        if self._option in self._model.rule_parameters():
            # The beginning of a long log usually decides, and is quicker to follow.
            for flips in sorted({self._confirming_flips, own.made}):
                scope = scope_of_option(own, self._model, self._option, self._replay_at, flips)
                if scope and (scope.is_decisive or flips == own.made):
                    return scope
        replays = [
            (variant.text, self._replay(variant, own.made))
            for variant, screened in self._screened
            if not excludes(own, screened)
        ]
        return scope_of_frequencies(own, [each for each in replays if not excludes(own, each[1])])

    @property
    def _confirming_flips(self) -> int:
        return min(_CONFIRMING_FACTOR * self._screening_flips, self._own.made)

    @cached_property
    def _first_estimate(self) -> Estimate | None:
        """The estimate of p or the temperature from the beginning of the log."""
        return self._estimate(self._confirming_flips)

    def confirm(self) -> Findings:
        """Fit p or T to a log that agrees. The error shows how much the agreement is worth."""
        flips, estimate = self._confirming_flips, self._first_estimate
        if estimate is None:
            return Findings(1.0)
        note = f"{flips:,} flips put {self._option} at {estimate}"
        return Findings(1.0, remarks=[note], confirmed={self._option: estimate})

    def explain(self, p_value: float) -> Findings:
        """Search for the cause of a disagreement that has this p-value."""
        tried = self._replay_causes()
        estimate, fitted = self._estimate(len(self._log)), None
        if estimate is not None:
            fitted = candidates.at_value(self._option, estimate.value)
            tried.append((fitted, self._replay(fitted, len(self._log))))
        tried = [(variant, replayed) for variant, replayed in tried if replayed.is_possible]
        likelihoods = [replayed.log_likelihoods() for _, replayed in tried]

        findings = Findings(p_value)
        for (variant, replayed), likelihood in zip(tried, likelihoods, strict=True):
            if not all(_log_ratio(other, likelihood) < _DECISIVE for other in likelihoods):
                continue
            fit = bonferroni([row["p_value"] for row in frequency_tests(replayed, self._rng)])
            if estimate is not None and variant is fitted:
                findings.add_estimate(self._option, estimate, fit)
            else:
                described = variant.cause, variant.text, fit, variant.is_another_p
                findings.fits.append(Fit(*described, options=variant.options_at(self._model)))
        if not findings.is_explained:
            findings.remarks += self._remarks_on_order([variant.cause for variant, _ in tried])
        return findings

    def _remarks_on_order(self, possible_causes: list[str]) -> list[str]:
        """Point out sweeps that do not explain the log by themselves."""
        is_in_our_order = self._model.update == "sequential" and self._own.made == len(self._log)
        if is_in_our_order or not has_fixed_order(self._log, self._model):
            return []
        if "sweeps" in possible_causes:
            return [
                "the flips follow the sequential order, but something else differs too: give "
                "`update=sequential` to search for it"
            ]
        picks = "cycles" if self._model.rule.picks_cycles else "links"
        return [
            f"the {picks} seem to be visited in a fixed order. A log can be followed with "
            "`update=sequential` only if they are sorted by the numbers of their nodes"
        ]

    def _replay_causes(self) -> list[tuple[Variant, Replay]]:
        """Replay the whole log under each cause that may explain it."""
        log, model = self._log, self._model
        tried = [
            (variant, self._replay(variant, len(log)))
            for variant, screened in self._screened
            if self._is_promising(screened)
        ]
        screened_causes = {variant.cause for variant, _ in self._screened}
        for variant in self._other_orders():
            if variant.cause not in screened_causes:
                tried.append((variant, self._replay(variant, len(log))))
        for text, start in self._other_starts():
            variant = Variant("start", text)
            if model.update == "sequential":
                tried.append((variant, Sweeps(log, model, start).replay(variant, len(log))))
            else:
                tried.append((variant, replay(log, model, variant, len(log), start)))
        attempts = log.flips.attempts
        if model.update == "random" and attempts is not None and (np.diff(attempts) <= 1).all():
            text = "attempt counts only the flips, and no idle attempts"
            variant = Variant("idle attempts", text)
            tried.append((variant, replay(log, model, variant, len(log), is_timed=False)))
        return tried

    def _is_promising(self, other: Replay) -> bool:
        """Return whether the beginning of the log is possible under a mistake, and favours it."""
        own = self._own
        if not other.is_possible:
            return False
        if not own.is_possible or other.made > own.made:
            return True
        return _log_ratio(other.log_likelihoods(), own.log_likelihoods()) > 0

    def _other_starts(self) -> list[tuple[str, Array]]:
        """Return other initial signs that the user may have meant, each with its hint's text."""
        log, given = self._log, np.asarray(self._model.topology.given)
        starts = [("the signs in the graph's file are read the wrong way round", ~given)]
        is_one_run = len(log.flips.starts) == 2
        if is_one_run and log.links.min() >= 0:
            has_changed = np.bincount(log.links, minlength=len(given)) % 2 == 1
            text = "the graph's file has the last signs, not the first"
            starts.append((text, given ^ has_changed))
        return starts

    def _replay_at(self, value: float, count: int) -> Replay:
        return self._replay(candidates.at_value(self._option, value), count)

    def _estimate(self, flips: int) -> Estimate | None:
        """Estimate p or the temperature from so many flips, under the local rule or at T > 0."""
        if temperature := self._model.temperature:
            return estimate_temperature(self._replay_at, temperature, self._screening_flips, flips)
        return estimate_p(self._replay_at, flips) if self._model.rule_name == "local" else None


def _log_ratio(first: Array, second: Array) -> float:
    """Return the log-likelihood ratio of two replays, over the flips that both have followed."""
    count = min(len(first), len(second))
    return float(first[:count].sum() - second[:count].sum())
