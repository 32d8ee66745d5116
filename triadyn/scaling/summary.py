"""An analysis in words. The printed text and the report's page are both built from these parts."""

from collections import Counter
from typing import NamedTuple

import pandas as pd

from triadyn.closed_forms import constants
from triadyn.common.wording import spell_options
from triadyn.engines.estimates import Estimate
from triadyn.model.words import model_in_words, options_in_words, value_in_words
from triadyn.scaling.findings import DataDescription, Findings
from triadyn.scaling.fits import SIGNIFICANCE, is_rejected

MAX_ERRORS = 3  # a drift or a residual of more standard errors than this is significant
EFFECTIVE = (
    f"an effective value: its fit is rejected at {SIGNIFICANCE:.0%}, "
    f"or it drifts by more than {MAX_ERRORS} errors"
)

# The symbol of each estimate, and what it is obtained from. See `fill_symbols` for {x} and {L}.
_LABELS = {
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
_GROWTH_OF_TIME = {
    "power": "a power of {L}",
    "logarithm": "log {L}",
    "neither": "neither a power of {L} nor log {L}",
    "undecided": "a power of {L} or log {L}, which these runs cannot tell apart",
}
_MAIN_EXPONENTS = ("nu", "beta_over_nu", "gamma_over_nu", "z")


class EstimateRow(NamedTuple):
    """One row of the table of estimates, as text."""

    symbol: str
    source: str
    value: str
    chi2_per_dof: str
    drift: str
    window: str
    is_effective: bool

    def cells(self) -> tuple[str, ...]:
        """Return the cells to show. An effective value is marked with a star."""
        value = f"{self.value} *" if self.is_effective else self.value
        return self.symbol, self.source, value, self.chi2_per_dof, self.drift, self.window


def fill_symbols(text: str, analysis: Findings) -> str:
    """Replace {x} by the name of the option that varies, and {L} by the symbol of the size."""
    return text.format(x=analysis.over, L=analysis.subject.size_symbol)


def rounded(found: Estimate) -> str:
    """Write the value alone, with as many digits as its error justifies."""
    return str(found).split()[0]


def terminal_lines(analysis: Findings) -> list[tuple[str, object]]:
    """Return the printed summary as pairs of a label and a text."""
    sections = {
        "conclusion": conclusion(analysis),
        "note": analysis.notes,
        "estimates": _estimate_lines(analysis),
        "undefined": undefined_estimates(analysis),
        "relations": _relation_lines(analysis),
        "crossings": _crossing_lines(analysis),
        "time": growth_of_time(analysis),
    }
    lines: list[tuple[str, object]] = list(heading(analysis))
    for label, texts in sections.items():
        lines += [(label if i == 0 else "", text) for i, text in enumerate(texts)]
    return lines


def heading(analysis: Findings) -> list[tuple[str, str]]:
    """Say what was analysed, as pairs of a label and a text."""
    description = analysis.subject
    seeds = f"{analysis.seed} for the bootstrap"
    if description.is_sweep:
        seeds = f"{description.seed} for the runs, {seeds}"
    lines = [("data", description.source)] if description.source else []
    return [
        *lines,
        ("model", _model_text(description)),
        ("runs", _runs_text(description, analysis.tables["outcomes"])),
        ("seed", seeds),
    ]


def conclusion(analysis: Findings) -> list[str]:
    """State the threshold, the main exponents and how far to trust them, in a few sentences."""
    if analysis.threshold is None:
        return _why_no_threshold(analysis)
    sentences = _threshold_sentences(analysis, analysis.threshold)
    exponents = [name for name in _MAIN_EXPONENTS if analysis.estimates[name]]
    if exponents:
        values = [f"{_symbol(name, analysis)} = {analysis.estimates[name]}" for name in exponents]
        sentences.append(f"If the transition is continuous, {', '.join(values)}.")
    if analysis.beta_over_nu and analysis.beta_over_nu.value <= 0:
        sentences.append(
            "But P_inf does not fall with the size there, as it would: the transition may be a "
            "jump, or its threshold may still be moving."
        )
    stated = ["p_c_crossing", *exponents] if analysis.p_c_crossing else exponents
    if stated:
        sentences.append(_caveat(analysis, stated))
    if model := analysis.subject.model_for_theory:
        theory = constants.p_c(model)
        if theory.value:
            sentences.append(f"For comparison, theory gives {theory.value:.6g}: {theory.note}.")
    return sentences


def estimate_rows(analysis: Findings) -> list[EstimateRow]:
    """Return a row for each estimate that is defined."""
    rows = []
    for name, (_, source) in _LABELS.items():
        found = analysis.estimates[name]
        if found is None:
            continue
        fit = _fit(analysis, name)
        quality = ""
        if fit["dof"] > 0:
            ratio = fit["chi2_per_dof"]
            quality = f"{ratio:.1f}" if ratio < 10 else f"{ratio:.0f}"
        decimals = len(rounded(found).partition(".")[2])
        rows.append(
            EstimateRow(
                symbol=_symbol(name, analysis),
                source=source,
                value=str(found),
                chi2_per_dof=quality,
                drift=f"{fit['drift']:+.{decimals}f}" if abs(fit["drift"]) > 0 else "",
                window=fit["window"].replace("size", f"{analysis.subject.size_symbol} ="),
                is_effective=_is_effective(analysis, name),
            )
        )
    return rows


def undefined_estimates(analysis: Findings) -> list[str]:
    """List the estimates that are undefined, in one line for each reason.

    The conclusion already explains a missing threshold or crossing, so that is not repeated.
    """
    if analysis.threshold is None:
        return []
    uses = Counter(symbol for symbol, _ in _LABELS.values())
    by_reason: dict[str, list[str]] = {}
    for name, (symbol, source) in _LABELS.items():
        if name in analysis.reasons and name != "p_c_crossing":
            label = f"{symbol} ({source})" if uses[symbol] > 1 else symbol
            by_reason.setdefault(analysis.reasons[name], []).append(label)
    return [f"{', '.join(labels)}: {reason}" for reason, labels in by_reason.items()]


def growth_of_time(analysis: Findings) -> list[str]:
    """Say at which values of the option the freezing time grows in which way with the size."""
    sentences = []
    for form, rows in analysis.tables["time_laws"].groupby("prefers", sort=False):
        growth = fill_symbols(_GROWTH_OF_TIME[form], analysis)
        values = value_in_words(list(rows[analysis.over]))
        sentences.append(f"T goes as {growth}, at {analysis.over} = {values}")
    return sentences


def relations(analysis: Findings) -> list[tuple[str, Estimate, bool]]:
    """Return each scaling relation that can be tested, its residual, and whether it holds."""
    tested = []
    for row in analysis.tables["relations"].dropna(subset="residual").itertuples():
        holds = abs(row.residual) <= MAX_ERRORS * row.error
        tested.append((row.relation, Estimate(row.residual, row.error), holds))
    return tested


def _model_text(description: DataDescription) -> str:
    if description.is_sweep:
        # The sizes are left to the line on the runs, since only some of them may be analysed.
        return model_in_words({**description.model, "size": None})
    if description.model:
        return f"the table gives only {options_in_words(description.model)}"
    return "not stated by the table"


def _runs_text(description: DataDescription, outcomes: pd.DataFrame) -> str:
    """Say how many runs there are and where, and how they ended unless all did so as intended."""
    sizes = value_in_words(sorted(set(outcomes["size"])))
    values = value_in_words(sorted(set(outcomes[description.over])))
    total = outcomes["runs"].sum()
    text = f"{total:,} at {description.size_symbol} = {sizes} and {description.over} = {values}"
    endings = outcomes[["frozen", "jammed", "cut_off"]].sum()
    if not description.frozen:  # these runs were meant to stop at the time limit
        endings = endings.drop("cut_off")
    if endings["frozen"] == total or not endings.any():
        return text
    counts = [f"{count:,} {name.replace('_', ' ')}" for name, count in endings.items() if count]
    return f"{text}; {', '.join(counts)}"


def _why_no_threshold(analysis: Findings) -> list[str]:
    if analysis.tables["outcomes"][analysis.over].nunique() == 1:
        return [spell_options("No option varies, so no threshold can be found: `at` fixes one.")]
    return [
        f"No percolation threshold in {analysis.over} was found: {analysis.reasons['p_c']}.",
        spell_options("The exponents need one: `at` fixes it, if you know it."),
    ]


def _threshold_sentences(analysis: Findings, threshold: Estimate) -> list[str]:
    """State the threshold. If the user has fixed it, also state what the runs say."""
    symbol = f"{analysis.over}_c"
    if _fit(analysis, "p_c")["window"] != "fixed":
        side = _percolating_side(analysis, threshold.value)
        return [f"At these sizes, the negative links percolate {side} {symbol} = {threshold}."]
    fixed = f"The threshold is fixed at {symbol} = {threshold.value:g}, as asked."
    if analysis.p_c_crossing:
        return [fixed, f"The Binder cumulants cross at {analysis.p_c_crossing}."]
    return [fixed, f"The runs give none: {analysis.reasons['p_c_crossing']}."]


def _percolating_side(analysis: Findings, threshold: float) -> str:
    """Return "below" or "above", for the side of the threshold on which P_inf is larger."""
    points = analysis.tables["points"]
    is_below = points[analysis.over] < threshold
    by_size_and_side = points.groupby(["size", is_below])["p_inf"].mean().unstack()
    by_side = by_size_and_side.dropna().mean()  # over the sizes that have points on both sides
    return "below" if by_side.get(True, 0) > by_side.get(False, 0) else "above"


def _caveat(analysis: Findings, names: list[str]) -> str:
    """Say what is known about the finite-size errors of the named estimates."""
    if effective := [_symbol(name, analysis) for name in names if _is_effective(analysis, name)]:
        return f"Still changing with the size, so less sure than the error: {', '.join(effective)}."
    if not any(_fit(analysis, name)["dof"] > 0 for name in names):
        return "Two sizes cannot show how these change with the size: add a third."
    return "The errors are statistical only: larger sizes may move these values."


def _is_effective(analysis: Findings, name: str) -> bool:
    """Return whether an estimate still depends on the sizes, through corrections to scaling."""
    fit = _fit(analysis, "inverse_nu" if name == "nu" else name)  # nu has no fit of its own
    if fit["dof"] > 0 and is_rejected(fit["chi2_per_dof"] * fit["dof"], fit["dof"]):
        return True
    return bool(abs(fit["drift"]) > MAX_ERRORS * fit["error"])


def _fit(analysis: Findings, name: str) -> pd.Series:
    return analysis.tables["fits"].set_index("name").loc[name]


def _symbol(name: str, analysis: Findings) -> str:
    return fill_symbols(_LABELS[name][0], analysis)


def _estimate_lines(analysis: Findings) -> list[str]:
    """Lay out the table of estimates in columns that are aligned by spaces."""
    rows = estimate_rows(analysis)
    if not rows:
        return []
    table = [("", "from", "value", "chi2/dof", "drift", "range"), *(row.cells() for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
    if any(row.is_effective for row in rows):
        lines.append(f"* {EFFECTIVE}")
    return lines


def _relation_lines(analysis: Findings) -> list[str]:
    tested = relations(analysis)
    width = max((len(relation) for relation, _, _ in tested), default=0)
    lines = []
    for relation, residual, holds in tested:
        remark = "" if holds else f", over {MAX_ERRORS} errors"
        lines.append(f"{relation:<{width}}  residual {residual}{remark}")
    return lines


def _crossing_lines(analysis: Findings) -> list[str]:
    """List where each size crosses the next larger one that it crosses at all."""
    pairs = analysis.tables["crossings"].dropna(subset="p_c").drop_duplicates("small")
    return [
        f"{pair.small} and {pair.large} at {Estimate(pair.p_c, pair.p_c_error)}"
        for pair in pairs.itertuples()
    ]
