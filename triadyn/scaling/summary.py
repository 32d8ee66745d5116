"""An analysis in words. The printed text and the report's page are both built from these parts."""

from collections import Counter
from typing import NamedTuple

import pandas as pd

from triadyn.engines.estimates import Estimate
from triadyn.model.words import model_in_words, options_in_words, value_in_words
from triadyn.scaling.conclusion import advice, conclusion, is_effective
from triadyn.scaling.findings import DataDescription, Findings, fit_of
from triadyn.scaling.fits import MAX_ERRORS, SIGNIFICANCE
from triadyn.scaling.labels import LABELS, fill_symbols, rounded, symbol_of
from triadyn.scaling.measurements import RATIOS

ESTIMATES_HEADER = ("", "from", "value", "statistical", "chi2/dof", "drift", "range")
ERRORS_EXPLAINED = (
    'An error includes the finite sizes and the grid, unless it is the statistical one "alone".'
)
EFFECTIVE = (
    f"an effective value: its fit is rejected at {SIGNIFICANCE:.0%}, "
    f"or it drifts by more than {MAX_ERRORS} errors"
)

_GROWTH_OF_TIME = {
    "power": "a power of {L}",
    "logarithm": "log {L}",
    "neither": "neither a power of {L} nor log {L}",
    "undecided": "a power of {L} or log {L}, which these runs cannot tell apart",
}


class EstimateRow(NamedTuple):
    """One row of the table of estimates, as text."""

    symbol: str
    source: str
    value: str
    statistical: str
    chi2_per_dof: str
    drift: str
    window: str
    is_effective: bool

    def cells(self) -> tuple[str, ...]:
        """Return the cells to show. An effective value is marked with a star."""
        value = f"{self.value} *" if self.is_effective else self.value
        return (
            self.symbol,
            self.source,
            value,
            self.statistical,
            self.chi2_per_dof,
            self.drift,
            self.window,
        )


def terminal_lines(analysis: Findings) -> list[tuple[str, object]]:
    """Return the printed summary as pairs of a label and a text."""
    sections = {
        "conclusion": conclusion(analysis),
        "next": advice(analysis),
        "note": analysis.notes,
        "estimates": _estimate_lines(analysis),
        "undefined": undefined_estimates(analysis),
        "relations": _relation_lines(analysis),
        "crossings": _crossing_lines(analysis),
        "time": growth_of_time(analysis),
    }
    if analysis.threshold_method == "jump":  # crossings say nothing about where a jump is
        sections = {label: sections[label] for label in ("conclusion", "next", "note", "time")}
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


def estimate_rows(analysis: Findings) -> list[EstimateRow]:
    """Return a row for each estimate that is defined."""
    rows = []
    for name, (_, source) in LABELS.items():
        found = analysis.estimates[name]
        if found is None:
            continue
        fit = fit_of(analysis, name)
        has_whole_error = pd.notna(fit["whole_error"])
        quality = ""
        if fit["dof"] > 0:
            ratio = fit["chi2_per_dof"]
            quality = f"{ratio:.1f}" if ratio < 10 else f"{ratio:.0f}"
        decimals = len(rounded(found).partition(".")[2])
        rows.append(
            EstimateRow(
                symbol=symbol_of(name, analysis),
                source=fill_symbols(source, analysis),
                value=str(found),
                statistical=f"{fit['error']:.{decimals}f}" if has_whole_error else "alone",
                chi2_per_dof=quality,
                drift=f"{fit['drift']:+.{decimals}f}" if abs(fit["drift"]) > 0 else "",
                window=fit["window"].replace("size", f"{analysis.subject.size_symbol} ="),
                is_effective=is_effective(analysis, name),
            )
        )
    return rows


def undefined_estimates(analysis: Findings) -> list[str]:
    """List the estimates that are undefined, in one line for each reason.

    Without a threshold, or at a jump, the conclusion already gives the reason for all of them.
    """
    if analysis.threshold is None or analysis.threshold_method == "jump":
        return []
    uses = Counter(symbol for symbol, _ in LABELS.values())
    by_reason: dict[str, list[str]] = {}
    for name, (symbol, source) in LABELS.items():
        reason = analysis.reasons.get(name, "")
        is_for_other_graphs = name.startswith("p_c") and reason.startswith("it needs")
        if reason and not is_for_other_graphs:
            label = fill_symbols(f"{symbol} ({source})" if uses[symbol] > 1 else symbol, analysis)
            by_reason.setdefault(reason, []).append(label)
    return [f"{', '.join(labels)}: {reason}" for reason, labels in by_reason.items()]


def growth_of_time(analysis: Findings) -> list[str]:
    """Say at which values of the option the freezing time grows in which way with the size."""
    sentences = []
    for form, rows in analysis.tables["time_laws"].groupby("prefers", sort=False):
        growth = fill_symbols(_GROWTH_OF_TIME[form], analysis)
        values = value_in_words(list(rows[analysis.over]))
        sentences.append(f"T goes as {growth}, at {analysis.over} = {values}")
    return sentences


def relations(analysis: Findings) -> list[tuple[str, Estimate, str]]:
    """Return each scaling relation that can be tested, its residual, and a verdict in words.

    The finite size can bias tau, sigma and d_f by many of their statistical errors, which are all
    that we have for them. So a residual of theirs does not show that a relation fails.
    """
    tested = []
    for row in analysis.tables["relations"].dropna(subset="residual").itertuples():
        has_whole_error = pd.notna(row.whole_error)
        error = row.whole_error if has_whole_error else row.error
        if abs(row.residual) <= MAX_ERRORS * error:
            verdict = f"within {MAX_ERRORS} errors"
        elif has_whole_error:
            verdict = f"over {MAX_ERRORS} errors"
        else:
            verdict = "undecided, as the error leaves out the finite size"
        tested.append((row.relation, Estimate(row.residual, error), verdict))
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


def _estimate_lines(analysis: Findings) -> list[str]:
    """Lay out the table of estimates in columns that are aligned by spaces."""
    rows = estimate_rows(analysis)
    if not rows:
        return []
    table = [ESTIMATES_HEADER, *(row.cells() for row in rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
    lines.append(ERRORS_EXPLAINED)
    if any(row.is_effective for row in rows):
        lines.append(f"* {EFFECTIVE}")
    return lines


def _relation_lines(analysis: Findings) -> list[str]:
    tested = relations(analysis)
    width = max((len(relation) for relation, _, _ in tested), default=0)
    return [
        f"{relation:<{width}}  residual {residual}, {verdict}"
        for relation, residual, verdict in tested
    ]


def _crossing_lines(analysis: Findings) -> list[str]:
    """List for each ratio where each size crosses the next larger one that it crosses at all."""
    pairs = analysis.tables["all_crossings"].drop_duplicates(["ratio", "small"])
    return [
        f"{RATIOS[pair.ratio].symbol} of {pair.small} and {pair.large} "
        f"at {Estimate(pair.p_c, pair.p_c_error)}"
        for pair in pairs.itertuples()
    ]
