"""Test whether a log makes each kind of flip, and waits for it, as often as a rule says.

The probability of a flip depends on all flips before it, so a count of flips is not binomial. But
the count minus its running expectation is a martingale, and for that Bennett's inequality (in
Freedman's form) and the Chernoff bound still limit the tails. They serve as our p-values, and err
on the large side.
"""

from typing import Any

import numpy as np
from scipy import special, stats

from fast.crosscheck import logs as kernel
from triadyn.crosscheck.logs.replay import Replay
from triadyn.crosscheck.statistics.compare import bonferroni

Row = dict[str, Any]  # of `Check.comparisons`

_KINDS = {
    kernel.NEGATIVE: "a negative link flips",
    kernel.LOWERS: "frustration falls",
    kernel.KEEPS: "frustration stays",
    kernel.RAISES: "frustration rises",
    kernel.UNDOES: "the last flip is undone",
    kernel.ADJACENT: "beside the last flip",
    kernel.REPEATS: "a cycle repeats its choice",
    kernel.VARIES: "a cycle varies its choice",
}
_NO_VARIANCE = 1e-6  # a count with less is certain, and is shown only if it is wrong
_TINY_VARIANCE = 1e-12  # keeps a division by zero away
_MAX_EFFECT = 1e9  # caps the effect that is reported for absurdly long waits


def frequency_tests(replay: Replay, rng: np.random.Generator) -> list[Row]:
    """Return a row for each kind of flip, one for the links, and one for the waits if known."""
    rows = [*_test_kinds(replay), _test_links(replay)]
    if (replay.idle >= 0).any():
        rows.append(_test_waits(replay, rng))
    return rows


def _test_kinds(replay: Replay) -> list[Row]:
    """Test the number of flips of each kind by Bennett's inequality."""
    counts, branches, rows = replay.counts(), {}, []
    for kind in range(kernel.BRANCH, len(replay.state.observed)):
        negatives, is_negative = divmod(kind - kernel.BRANCH, 2)
        sign = "negative" if is_negative else "positive"
        branches[kind] = f"cycle with {negatives} negative: a {sign} link flips"
    named = {name: counts[kind] for kind, name in (branches | _KINDS).items() if kind in counts}
    named |= {kind: count for kind, count in counts.items() if isinstance(kind, str)}
    for name, count in named.items():
        gap = abs(count.observed - count.expected)
        if count.variance > _NO_VARIANCE or gap > 0.5:
            rows.append(_row(name, replay.made, *count, 2 * _bennett_bound(gap, count.variance)))
    return rows


def _bennett_bound(gap: float, variance: float) -> float:
    """Bound the probability that a count is `gap` or more above its expectation.

    Each flip adds at most 1 to the count. With v for the variance, Bennett's bound is then
    exp(gap - (v + gap) log(1 + gap / v)). SciPy's ``kl_div(x, y)`` is x log(x / y) - x + y.
    """
    variance = max(variance, _TINY_VARIANCE)
    return float(np.exp(-special.kl_div(variance + gap, variance)))


def _test_links(replay: Replay) -> Row:
    """Test each link's number of flips by the Chernoff bound. This finds links never picked."""
    expected = replay.state.expected_by_link.clip(min=1e-300)
    observed = np.bincount(replay.log.links[: replay.made], minlength=len(expected))
    exponents = special.kl_div(observed, expected)
    link = exponents.argmax()
    p_value = 2 * len(expected) * np.exp(-exponents[link])  # two tails for each link
    name = "the link furthest from its expectation"
    return _row(name, replay.made, observed[link], expected[link], expected[link], p_value)


def _row(
    name: str, flips: int, observed: float, expected: float, variance: float, p_value: float
) -> Row:
    """Return the row for a count, which is shown as a fraction of the flips."""
    return {
        "observable": name,
        "runs": flips,
        "mean": observed / flips,
        "expected": expected / flips,
        "effect": (observed - expected) / np.sqrt(max(variance, _TINY_VARIANCE) * flips),
        "p_value": min(float(p_value), 1.0),
    }


def _test_waits(replay: Replay, rng: np.random.Generator) -> Row:
    """Test the waits between flips, each of which is geometric with a rate of its own.

    For n idle attempts at the rate r, and a uniform random u, -log((1 - r)^n (1 - r u)) is
    exponential with the mean 1. This is a randomised probability integral transform. The sum of
    these numbers is tested against the gamma distribution, and their shape by the
    Kolmogorov-Smirnov test.
    """
    is_known = replay.idle >= 0
    idle, rates = replay.idle[is_known], replay.rates[is_known]
    count = len(idle)
    waits = -special.xlog1py(idle, -rates) - np.log1p(-rates * rng.random(count))
    p_of_sum = 2 * min(stats.gamma.cdf(waits.sum(), count), stats.gamma.sf(waits.sum(), count))
    shape = stats.kstest(-np.expm1(-waits), "uniform")
    return {
        "observable": "attempts per flip",
        "runs": count,
        "mean": idle.mean() + 1,
        "expected": (1 / rates).mean(),
        "effect": min(waits.mean() - 1, _MAX_EFFECT),
        "distance": shape.statistic,
        "p_value": bonferroni([p_of_sum, shape.pvalue]),
    }
