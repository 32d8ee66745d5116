"""An analysis in words, for the terminal and the report alike."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd
from scipy import stats

from triadyn.closed_forms import constants
from triadyn.common.wording import spell_options
from triadyn.engines.estimates import Estimate
from triadyn.scaling.findings import Findings
from triadyn.scaling.subject import listed

# Each estimate's symbol, and where it comes from. x is the option that varies, and L the size.
NAMES = {
    "p_c_crossing": ("{x}_c", "crossing of U"),
    "inverse_nu": ("1/nu", "slope of U"),
    "inverse_nu_polynomial": ("1/nu", "quintic through U"),
    "inverse_nu_collapse": ("1/nu", "collapse of U"),
    "beta_over_nu": ("beta/nu", "P_inf"),
    "gamma_over_nu": ("gamma/nu", "chi"),
    "gamma_over_nu_m2": ("gamma/nu", "M2"),
    "gamma_over_nu_m2_finite": ("gamma/nu", "M2 without the largest"),
    "nu": ("nu", "slope of U"),
    "beta": ("beta", "beta/nu and nu"),
    "gamma": ("gamma", "gamma/nu and nu"),
    "tau": ("tau", "cluster sizes"),
    "sigma": ("sigma", "collapse of n_s"),
    "d_f": ("d_f", "largest cluster"),
    "d_f_boxes": ("d_f", "box counting"),
    "z": ("z", "freezing time"),
    "time_spread": ("sigma_T/T", "freezing time"),
    "tau_from_scaling": ("tau", "scaling relation"),
    "sigma_from_scaling": ("sigma", "scaling relation"),
    "d_f_from_scaling": ("d_f", "scaling relation"),
}
EFFECTIVE = "an effective value: its fit is rejected at 1%, or it drifts by more than 3 errors"
LAWS = {
    "power": "a power of {L}",
    "logarithm": "log {L}",
    "neither": "neither a power of {L} nor log {L}",
    "undecided": "a power of {L} or log {L}, which these runs cannot tell apart",
}
_HEADLINE = ("nu", "beta_over_nu", "gamma_over_nu", "z")


class Row(NamedTuple):
    symbol: str
    source: str
    value: str
    quality: str  # chi-square a degree of freedom
    drift: str
    window: str
    effective: bool


def worded(text: str, analysis: Findings) -> str:
    return text.format(x=analysis.over, L=analysis.subject.length)


def heading(analysis: Findings) -> list[tuple[str, str]]:
    subject = analysis.subject
    seeds = [f"{subject.seed} for the runs"] * subject.is_sweep
    return [
        *([("data", subject.source)] if subject.source else []),
        ("model", subject.model_in_words()),
        ("runs", subject.runs_in_words(analysis.tables["outcomes"])),
        ("seed", ", ".join([*seeds, f"{analysis.seed} for the bootstrap"])),
    ]


def conclusion(analysis: Findings) -> list[str]:
    """A few sentences. Without a threshold, the first says why, and nothing else needs to."""
    symbol, crossing = analysis.subject.threshold, analysis.estimates["p_c_crossing"]
    if (threshold := analysis.threshold) is None:
        if analysis.tables["outcomes"][analysis.over].nunique() == 1:
            return [
                spell_options("No option varies, so no threshold can be found: `at` fixes one.")
            ]
        return [
            f"No percolation threshold in {analysis.over} was found: {analysis.reasons['p_c']}.",
            spell_options("The exponents need one: `at` fixes it, if you know it."),
        ]
    fits = analysis.tables["fits"].set_index("name")
    if fits.loc["p_c", "window"] == "fixed":
        found = f"The Binder cumulants cross at {crossing}."
        own = found if crossing else f"The runs give none: {analysis.reasons['p_c_crossing']}."
        sentences = [f"The threshold is fixed at {symbol} = {threshold.value:g}, as asked.", own]
    else:
        side = _percolating_side(analysis, threshold.value)
        sentences = [f"At these sizes, the negative links percolate {side} {symbol} = {threshold}."]
    if known := [name for name in _HEADLINE if analysis.estimates[name]]:
        values = (f"{NAMES[name][0]} = {analysis.estimates[name]}" for name in known)
        sentences.append(f"If the transition is continuous, {', '.join(values)}.")
    if (beta := analysis.estimates["beta_over_nu"]) and beta.value <= 0:
        sentences.append(
            "But P_inf does not fall with the size there, as it would: the transition may be a "
            "jump, or its threshold may still be moving."
        )
    named = ["p_c_crossing"] * bool(crossing) + known
    if moving := [name for name in named if _is_effective(fits, name)]:
        symbols = ", ".join(worded(NAMES[name][0], analysis) for name in moving)
        sentences.append(f"Still changing with the size, so less sure than the error: {symbols}.")
    elif named and not (fits["dof"][named] > 0).any():
        sentences.append("Two sizes cannot show how these change with the size: add a third.")
    elif named:
        sentences.append("The errors are statistical only: larger sizes may move these values.")
    if (described := analysis.subject.described) and (known_p_c := constants.p_c(described)).value:
        sentences.append(f"For comparison, theory gives {known_p_c.value:.6g}: {known_p_c.note}.")
    return sentences


def rows(analysis: Findings) -> Iterator[Row]:
    """The estimates that are defined."""
    fits = analysis.tables["fits"].set_index("name")
    for name, (symbol, source) in NAMES.items():
        if (found := analysis.estimates[name]) is not None:
            fit = fits.loc[name]
            ratio = fit["chi2_per_dof"]
            quality = f"{ratio:.{1 if ratio < 10 else 0}f}" if fit["dof"] > 0 else ""
            drift = f"{fit['drift']:+.{_decimals(found)}f}" * bool(abs(fit["drift"]) > 0)
            window = fit["window"].replace("size", f"{analysis.subject.length} =")
            symbol = worded(symbol, analysis)
            yield Row(symbol, source, str(found), quality, drift, window, _is_effective(fits, name))


def missing(analysis: Findings) -> list[str]:
    """What is undefined, once for each reason, unless the conclusion has said it."""
    by_reason: dict[str, list[str]] = {}
    for name, (symbol, source) in NAMES.items():
        if analysis.threshold and name in analysis.reasons and name != "p_c_crossing":
            shared = sum(symbol == other for other, _ in NAMES.values()) > 1
            label = f"{symbol} ({source})" if shared else symbol
            by_reason.setdefault(analysis.reasons[name], []).append(label)
    return [f"{', '.join(labels)}: {reason}" for reason, labels in by_reason.items()]


def time_laws(analysis: Findings) -> list[str]:
    """A sentence for each verdict."""
    laws, over = analysis.tables["time_laws"], analysis.over
    return [
        f"T goes as {worded(LAWS[law], analysis)}, at {over} = {listed(list(group[over]))}"
        for law, group in laws.groupby("prefers", sort=False)
    ]


def relations(analysis: Findings) -> Iterator[tuple[str, str, bool]]:
    """Each with its residual, and whether that is within 3 errors of 0."""
    for row in analysis.tables["relations"].dropna(subset="residual").itertuples():
        residual = Estimate(row.residual, row.error)
        yield row.relation, str(residual), abs(row.residual) <= 3 * row.error


def lines(analysis: Findings) -> list[tuple[str, object]]:
    """For the terminal."""
    found, checked = list(rows(analysis)), list(relations(analysis))
    pairs = analysis.tables["crossings"].dropna(subset="p_c").drop_duplicates("small")
    width = max((len(relation) for relation, _, _ in checked), default=0)
    sections = {
        "conclusion": conclusion(analysis),
        "note": analysis.notes,
        "estimates": _aligned(found) + [f"* {EFFECTIVE}"] * any(row.effective for row in found),
        "undefined": missing(analysis),
        "relations": [
            f"{name:<{width}}  residual {residual}{'' if met else ', over 3 errors'}"
            for name, residual, met in checked
        ],
        "crossings": [
            f"{pair.small} and {pair.large} at {Estimate(pair.p_c, pair.p_c_error)}"
            for pair in pairs.itertuples()
        ],
        "time": time_laws(analysis),
    }
    return [
        *heading(analysis),
        *((name * (not i), text) for name in sections for i, text in enumerate(sections[name])),
    ]


def _aligned(found: list[Row]) -> list[str]:
    table = [("", "from", "value", "chi2/dof", "drift", "range")] * bool(found)
    table += [(*row[:2], row.value + " *" * row.effective, *row[3:6]) for row in found]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]


def _decimals(found: Estimate) -> int:
    return len(str(found).split()[0].partition(".")[2])


def _is_effective(fits: pd.DataFrame, name: str) -> bool:
    fit = fits.loc["inverse_nu" if name == "nu" else name]
    rejected = fit["dof"] > 0 and stats.chi2.sf(fit["chi2_per_dof"] * fit["dof"], fit["dof"]) < 0.01
    return bool(rejected or abs(fit["drift"]) > 3 * fit["error"])


def _percolating_side(analysis: Findings, threshold: float) -> str:
    points = analysis.tables["points"]
    below = points[analysis.over] < threshold
    by_side = points.groupby(["size", below])["p_inf"].mean().unstack().dropna().mean()
    return "below" if by_side.get(True, 0) > by_side.get(False, 0) else "above"
