"""Find what a log that passes every test has excluded.

A *rival* is the rule at a grossly different p or temperature. It is excluded if the log is at least
1 / `EXCLUSION_LEVEL` times as likely under the model as under the rival. Under the rival that ratio
has an expectation of at most 1. So by Markov's inequality, a program that follows the rival gets
that far with a probability of at most `EXCLUSION_LEVEL`, however short its log.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import stats

from refimpl.arrays import Array
from refimpl.rules import proposal_table
from triadyn.crosscheck.logs.maximum_likelihood import Replayer
from triadyn.crosscheck.logs.replay import Replay
from triadyn.crosscheck.report import MIN_ROWS
from triadyn.crosscheck.scope import (
    EXCLUSION_LEVEL,
    GROSS_P,
    GROSS_TEMPERATURE,
    Scope,
    range_in_words,
    rounded_up,
)
from triadyn.model.description import Model

_EXCLUDED = -math.log(EXCLUSION_LEVEL)  # the log-likelihood ratio that excludes a rival
_SAME_PROCESS = 0.05  # two rules are alike if none of their probabilities differ by this much
_COLD = 2**-6  # at this temperature, a thermal rule is in effect the one at T = 0
_MAX_RIVALS = 40  # temperatures on each side, each GROSS_TEMPERATURE times the one before
_BISECTIONS = 8
_NEGLIGIBLE = 1e-9  # rounding errors in a probability or a log-likelihood are smaller
# A rival is excluded about half of the time when the expected ratio just suffices, and nearly
# always by a log that is this many times as long.
_SAFETY_FACTOR = 3
_MISSING_REPEATS = 10  # random picks make none of so many expected ones about once in 10,000 logs
_SEVERAL_RUNS = "in one run or, with a column run, in several"


def excludes(own: Replay, other: Replay) -> bool:
    """Return whether a log that is possible under the model excludes another rule."""
    return not other.is_possible or bool(_log_ratios(own, other).sum() >= _EXCLUDED)


def _log_ratios(own: Replay, other: Replay) -> Array:
    count = min(own.made, other.made)
    return own.log_likelihoods()[:count] - other.log_likelihoods()[:count]


def scope_of_option(
    own: Replay, model: Model, option: str, replay: Replayer, flips: int
) -> Scope | None:
    """Test the rivals on so many flips. Return None if the option makes no difference here."""
    given, name = model.options[option], "p" if option == "p" else "the temperature"
    sides = [_rivals(model, option, direction) for direction in (-1, 1)]
    if not any(sides):
        return None
    replays = {value: replay(value, flips) for side in sides for value in side}
    if left := [value for value in replays if not excludes(own, replays[value])]:
        divergences = {value: _divergence(_log_ratios(own, replays[value])) for value in left}
        rival = min(left, key=divergences.__getitem__)
        text = f"a program with {name} at {rival:.3g} could have written this log too"
        if divergences[rival] < _NEGLIGIBLE:
            remedy = f"no flip in it depends on {name}, so log a run from other signs"
            return Scope(False, f"{text}: {remedy}, with 1000 flips or more")
        return Scope(False, f"{text}: {_flips_needed(own, divergences[rival])}")

    def is_excluded(value: float) -> bool:
        return excludes(own, replay(value, flips))

    low, high = (_boundary(given, side[0], is_excluded) if side else None for side in sides)
    if option == "p":  # near 0 or 1 there is no room for a rival, but there may be for a bound
        low = _boundary(given, 0, is_excluded) if low is None else low
        high = _boundary(given, 1, is_excluded) if high is None else high
    return Scope(True, f"the data confine {name} to {range_in_words(low, high)}; {_untested(own)}")


def _rivals(model: Model, option: str, direction: int) -> list[float]:
    """List the rivals below or above the model's value, the nearest first.

    A value that gives in effect the model's own process is left out. The likelihood of a built-in
    rule falls steadily away from its maximum, so its nearest rival stands for all the others.
    """
    given = model.options[option]
    if option == "p":
        steps = np.arange(GROSS_P, 1 + _NEGLIGIBLE, GROSS_P / 5)
        values = [p for p in (given + direction * steps).round(9).tolist() if 0 <= p <= 1]
    else:
        base = max(given, _COLD) if direction > 0 else given
        values = [base * GROSS_TEMPERATURE ** (direction * n) for n in range(1, _MAX_RIVALS)]
    ours, rivals = _probabilities(model), []
    for value in values:
        try:
            theirs = _probabilities(model.changed(**{option: value}))
        except ValueError:  # a user's rule need not be defined for every p
            continue
        if np.abs(theirs - ours).max() >= _SAME_PROCESS:
            rivals.append(value)
            if isinstance(model.rule_option, str):
                break
    return rivals


def _probabilities(model: Model) -> Array:
    """Return the rule's proposals, and its acceptance of each change that this graph allows."""
    graph, rule = model.topology, model.rule

    def possible_changes() -> list[int]:
        through = np.bincount(graph.cycles(model.k, model.budget).ravel(), minlength=graph.links)
        return sorted({c for n in np.unique(through).tolist() for c in range(-n, n + 1, 2)})

    changes = graph.shared(("possible changes", model.k), possible_changes)
    proposals = proposal_table(rule, model.k) if rule.picks_cycles else []
    return np.append(proposals, [rule.acceptance(change) for change in changes])


def _divergence(log_ratios: Array) -> float:
    """Estimate the expected log-likelihood ratio of a flip, the Kullback-Leibler divergence.

    Adding exp(-x) - 1, whose expectation is 0, to each ratio x keeps the estimate positive.
    """
    return float(np.mean(log_ratios + np.expm1(-log_ratios.clip(min=-_EXCLUDED))).clip(min=0))


def _flips_needed(own: Replay, divergence: float) -> str:
    needed = rounded_up(max(_SAFETY_FACTOR * _EXCLUDED / divergence, 2 * own.made))
    return f"about {needed:,} flips would decide, {_SEVERAL_RUNS}"


def _boundary(inside: float, outside: float, is_excluded: Callable[[float], bool]) -> float:
    """Find by bisection the excluded value nearest to `inside`. Return `outside` if none is."""
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        inside, outside = (inside, middle) if is_excluded(middle) else (middle, outside)
    return outside


def scope_of_frequencies(own: Replay, mistakes_left: list[tuple[str, Replay]]) -> Scope:
    """Say how closely a log tests a rule that has no parameter.

    `mistakes_left` holds the text and the replay of each usual mistake that it does not exclude.
    These are the rivals, unless they gave every flip the same probability as the rule.
    """
    choices = int((own.log_likelihoods() < -_NEGLIGIBLE).sum())
    errors = stats.norm.isf(EXCLUSION_LEVEL / 2)
    counts = own.counts().values()
    margin = max(abs(c.observed - c.expected) + errors * c.variance**0.5 for c in counts) / own.made
    if choices < MIN_ROWS or margin >= GROSS_P:
        factor = max(2 * MIN_ROWS / max(choices, 1), _SAFETY_FACTOR * (margin / GROSS_P) ** 2)
        return Scope(
            False,
            f"the rule had a choice in {choices:,} of the {own.made:,} flips, so a program with "
            "quite other probabilities could have written this log too: about "
            f"{rounded_up(factor * own.made):,} flips would decide, {_SEVERAL_RUNS}",
        )
    divergences = [(_divergence(_log_ratios(own, other)), text) for text, other in mistakes_left]
    if rivals := [each for each in divergences if each[0] >= _NEGLIGIBLE]:
        divergence, text = min(rivals)
        return Scope(False, f"the log would also fit if {text}: {_flips_needed(own, divergence)}")
    text = (
        f"the {own.made:,} flips that were followed are possible, and each kind's fraction of all "
        f"flips is within {margin:.2g} of the rule's, which says little about a rare kind"
    )
    if mistakes_left:
        texts = dict.fromkeys(each for each, _ in mistakes_left)
        text += f", but no flip would have shown if {', or if '.join(texts)}"
    return Scope(True, f"{text}; {_untested(own)}")


def scope_of_shuffling(own: Replay, links: int) -> Scope | None:
    """Return an inconclusive scope if the links seem to be picked only once in each sweep.

    Two flips of a link that are g attempts apart lie in one sweep with a probability of about
    1 - g / links. That is no exact test, so it can withhold an agreement but not refute one.
    """
    log = own.log
    if log.flips.attempts is None:
        return None
    runs = np.searchsorted(log.flips.starts, np.arange(len(log)), "right")
    keys = runs * links + log.links
    order = np.argsort(keys, kind="stable")
    attempts, is_repeat = log.flips.attempts[order], np.diff(keys[order]) == 0
    expected = (1 - np.diff(attempts)[is_repeat] / links).clip(min=0).sum()
    sweeps_apart = [np.diff((attempts - first) // links)[is_repeat] for first in (0, 1)]
    if expected < _MISSING_REPEATS or not any(each.all() for each in sweeps_apart):
        return None
    return Scope(
        False,
        f"no link flips twice in one sweep of {links:,} attempts, as if each sweep visited the "
        "links in a shuffled order: a `curve` or a table of runs as `against` would decide",
    )


def _untested(own: Replay) -> str:
    if own.log.flips.attempts is None:
        last = ", your observables or, without a column attempt, the clock"
    else:
        last = " or your observables"
    return f"they cannot test your graph, your start{last}"
