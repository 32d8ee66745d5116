"""The verdict on a log, and its explanation. The rule gives every flip's probability."""

import math
from typing import Any

import numpy as np
from scipy import special

from fast.crosscheck import variants as kernel
from refimpl.arrays import Array
from triadyn.crosscheck.causes import candidates as suspects
from triadyn.crosscheck.causes.findings import Findings, Fit
from triadyn.crosscheck.causes.variants import Habits, Variant
from triadyn.crosscheck.logs.impossible import impossible_flip
from triadyn.crosscheck.logs.maximum_likelihood import likeliest_p, likeliest_temperature
from triadyn.crosscheck.logs.reading import Log
from triadyn.crosscheck.logs.replay import Replay, Row, cost_of_flip, replay
from triadyn.crosscheck.report import MIN_ROWS, corrected
from triadyn.engines.estimates import Estimate
from triadyn.model.description import Model

_HEAD, _HEAD_WORK = 5000, 10**5  # the flips, and the cycles they touch, that screen a suspect
_BEST_LINK_WORK = 2 * 10**7  # that variant visits every cycle at every flip
_MANY_CYCLES = 2 * 10**5  # too many to sort anew for each suspect
_LESS_LIKELY = math.log(1000)


class LogCheck:
    is_enough = True  # even one flip can be impossible

    def __init__(self, log: Log, model: Model, rng: np.random.Generator) -> None:
        self._log, self._model, self._rng = log, model, rng
        self._cycles = len(model.topology.cycles(model.k, model.budget))
        self._head = min(_HEAD, max(int(_HEAD_WORK / cost_of_flip(model)), 500))
        self._own = replay(log, model, Variant(), len(log))
        self._rivals = [(v, self._replay(v, self._head)) for v in self._suspects()]
        self.source = log.source

    def rows(self) -> list[Row]:
        return [{"subject": "log", "against": "rule"} | row for row in self._tests()]

    def _tests(self) -> list[Row]:
        own = self._own
        if not own.is_possible:
            counts = {"runs": own.made + 1, "mean": own.made / (own.made + 1), "expected": 1.0}
            return [{"observable": "flips that are possible", **counts, "p_value": 0.0}]
        rows = own.tests(self._rng)
        if self._rivals:
            # A mean of likelihood ratios passes x with a probability below 1 / x.
            ours = own.likelihoods()
            gains = [
                _gain(r.likelihoods(), ours) if r.is_possible else -np.inf for _, r in self._rivals
            ]
            odds = special.logsumexp([*gains, -1e9]) - math.log(len(gains))
            name, p_value = "likelihood beside the usual mistakes", math.exp(-max(odds, 0))
            rows.append({"observable": name, "runs": min(self._head, own.made), "p_value": p_value})
        return rows

    def notes(self) -> list[str]:
        own, notes = self._own, list(self._log.notes)
        if own.is_possible:
            left = int((np.bitwise_count(own.books.pattern) & 1).sum())
            notes.append(
                f"each of the {own.made:,} flips is possible; {left} cycles end frustrated"
            )
        if own.is_possible and own.made < MIN_ROWS:
            notes.append("so few flips say little of the probabilities: log 1000 or more")
        if self._log.flips.attempts is None:
            notes.append("without a column attempt, time is not checked")
        return notes

    def details(self, rows: list[Row]) -> dict[str, Any]:
        def draw(figure: Any) -> None:
            from triadyn.crosscheck.picture import draw_log

            draw_log(rows, figure)

        impossible = None if self._own.is_possible else impossible_flip(self._own, self._model)
        return {"impossible": impossible, "_picture": draw}

    def confirm(self) -> Findings:
        """The error of the fitted value shows how much an agreement is worth."""
        if not (estimate := self._estimate(flips := min(10 * self._head, len(self._log)))):
            return Findings(1.0)
        name = self._at(estimate.value).cause
        note = f"{flips:,} flips put {name} at {estimate}"
        return Findings(1.0, remarks=[note], confirmed={name: estimate})

    def explain(self, p_value: float) -> Findings:
        found, whole = Findings(p_value), len(self._log)
        tried: list[tuple[Variant, Replay]] = []
        for variant, head in self._rivals:
            if head.is_possible and not self._is_no_better(head):
                tried.append((variant, self._replay(variant, whole)))
        for text, start in self._other_starts():
            tried.append(
                (Variant("start", text), replay(self._log, self._model, Variant(), whole, start))
            )
        if (attempts := self._log.flips.attempts) is not None and (np.diff(attempts) <= 1).all():
            variant = Variant(
                "idle attempts", "attempt counts only the flips, and no idle attempts"
            )
            tried.append((variant, replay(self._log, self._model, variant, whole, is_timed=False)))
        estimate = self._estimate(whole)
        if estimate:
            variant = self._at(estimate.value)
            tried.append((variant, self._replay(variant, whole)))
        tried = [(variant, each) for variant, each in tried if each.is_possible]
        likelihoods = [each.likelihoods() for _, each in tried]
        for (variant, each), own in zip(tried, likelihoods, strict=True):
            if all(_gain(other, own) < _LESS_LIKELY for other in likelihoods):
                fits = corrected([row["p_value"] for row in each.tests(self._rng)])
                if variant.text:
                    found.fits.append(Fit(variant.cause, variant.text, fits, variant.is_another_p))
                elif estimate:
                    found.add_estimate(variant.cause, estimate, fits)
        return found

    def _estimate(self, count: int) -> Estimate | None:
        def at(value: float, flips: int) -> Replay:
            return self._replay(self._at(value), flips)

        if self._model.temperature is not None:
            return likeliest_temperature(at, self._model.temperature, self._head, count)
        return None if self._model.p is None else likeliest_p(at, count)

    def _at(self, value: float) -> Variant:
        name = "temperature" if self._model.p is None else "p"
        return suspects.with_options(name, "", **{name: value})

    def _suspects(self) -> list[Variant]:
        found = [
            variant
            for variant in suspects.of_rule(self._model)
            if variant.habits.clock == kernel.GEOMETRIC
            and variant.habits.choice != kernel.EACH_SIGN
        ]
        # Whatever the order of a cycle's links, "the first" is the one that it flipped before.
        firsts = [variant.text for variant in found if variant.cause == "first link"]
        found += [
            Variant("first link", text, habits=Habits(choice=kernel.FAITHFUL))
            for text in firsts[:1]
        ]
        return [each for each in found if self._cycles < _MANY_CYCLES or not each.habits.order]

    def _replay(self, variant: Variant, count: int) -> Replay:
        if variant.habits.choice in (kernel.ANY_BEST, kernel.FIRST_BEST):
            count = min(count, _BEST_LINK_WORK // self._cycles)
        return replay(self._log, self._model, variant, count)

    def _is_no_better(self, other: Replay) -> bool:
        is_past_ours = other.made > self._own.made or not self._own.is_possible
        return not is_past_ours and _gain(other.likelihoods(), self._own.likelihoods()) <= 0

    def _other_starts(self) -> list[tuple[str, Array]]:
        log, given = self._log, np.asarray(self._model.topology.given)
        starts = [("the signs in the graph's file are read the wrong way round", ~given)]
        if len(log.flips.starts) == 2 and log.links.min() >= 0:
            odd = np.bincount(log.links, minlength=len(given)) % 2 == 1
            starts.append(("the graph's file has the last signs, not the first", given ^ odd))
        return starts


def _gain(first: Array, second: Array) -> float:
    """The logarithm of the likelihood ratio, over the flips that both have followed."""
    count = min(len(first), len(second))
    return float(first[:count].sum() - second[:count].sum())
