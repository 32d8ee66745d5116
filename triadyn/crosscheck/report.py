"""What `check` found."""

import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd

from triadyn.common.options import public
from triadyn.common.wording import spell_options
from triadyn.engines.estimates import Estimate, as_json

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FALSE_ALARM = 0.001
MIN_ROWS = 50
SUBJECTS = ("table", "means", "curve", "log")  # of the comparisons of a user's file
UNEXPLAINED = "none of the usual causes fits the data"
_PRINTED_ROWS = 16


def corrected(p_values: Sequence[float]) -> float:
    """Bonferroni's: the smallest, times their number."""
    return min(1.0, float(min(p_values)) * len(p_values))


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Check:
    """One verdict over all comparisons. `agree` is None if a file has too few runs to tell."""

    agree: bool | None
    p_value: float  # the smallest, times the number of comparisons
    false_alarm: float
    comparisons: pd.DataFrame
    notes: list[str]
    seed: int
    geometry: str  # what was assumed, in words
    hints: list[str] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)  # the short names of those in the hint
    fitted_p: Estimate | None = None
    fitted_temperature: Estimate | None = None
    used: list[str] = field(default_factory=list)  # the file's columns
    ignored: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)  # those used, by our names
    impossible: dict[str, Any] | None = None  # a log's first impossible flip
    _fewest: int = MIN_ROWS
    _picture: "Callable[[Figure], None] | None" = None

    @property
    def verdict(self) -> str:
        if self.agree is None:
            return f"too few rows to tell: give at least {self._fewest} runs, and better 1000"
        if self.impossible:
            return f"DISAGREE: {self.impossible['text']}"
        count = len(self.comparisons)
        verdict = (
            f"{'agree' if self.agree else 'DISAGREE'}: corrected p-value {self.p_value:.2g} over "
            f"{count} comparison{'s' * (count > 1)}, false-alarm rate {self.false_alarm:g}"
        )
        if self.used and not self.agree and self._theirs["agree"].all():
            return f"{verdict}. Your file agrees: it is our engines that do not"
        return verdict

    @public
    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw your distributions, means, curve or choices over ours."""
        if self._picture is None:
            raise ValueError("there is nothing to plot without `against`, `curve` or `log`")
        if figure is None:
            from matplotlib import pyplot

            figure = pyplot.figure(layout="constrained")
        self._picture(figure)
        word = {True: "agree", False: "DISAGREE", None: "too few runs"}[self.agree]
        title = f"{word}\n{self.geometry}".replace("; ", "\n", 1)
        figure.suptitle(title, fontsize="medium", parse_math=False)
        return figure

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn check --json`` prints."""
        comparisons = json.loads(self.comparisons.to_json(orient="records", double_precision=15))
        found = {name: value for name, value in vars(self).items() if name[0] != "_"}
        fitted = {name: as_json(found[name]) for name in ("fitted_p", "fitted_temperature")}
        return {"verdict": self.verdict} | found | fitted | {"comparisons": comparisons}

    @property
    def _theirs(self) -> pd.DataFrame:
        return self.comparisons[self.comparisons["subject"].isin(SUBJECTS)]

    def _opening(self) -> list[str]:
        lines = [self.verdict, *(f"hint: {hint}" for hint in self.hints)]
        lines += [UNEXPLAINED] * (UNEXPLAINED in self.notes)
        lines.append(f"assumed: {self.geometry}")
        if self.used:
            used = (a if a == b else f"{b} as {a}" for a, b in self.columns.items())
            lines.append(f"used: {', '.join(used)}")
            mend = spell_options(" (`columns` gives a column one of our names)") * bool(
                self.ignored
            )
            lines.append(f"ignored: {', '.join(self.ignored) or 'no column'}{mend}")
        return lines

    def _tables(self) -> tuple[list[pd.DataFrame], list[str]]:
        """The user's comparisons and then our own, and the lines that follow them."""
        theirs, closing = self._theirs, [note for note in self.notes if note != UNEXPLAINED]
        closing.append(f"seed {self.seed}")
        ours = self.comparisons.drop(index=theirs.index)
        if len(theirs) > _PRINTED_ROWS and theirs["subject"].iloc[0] != "log":
            closing.insert(0, f"these are the {_PRINTED_ROWS} least likely of {len(theirs)} rows")
            theirs = theirs.nsmallest(_PRINTED_ROWS, "p_value").sort_index()
        return [each.dropna(axis=1, how="all") for each in (theirs, ours) if len(each)], closing

    def __repr__(self) -> str:
        tables, closing = self._tables()
        texts = (t.to_string(index=False, float_format="{:.4g}".format, na_rep="-") for t in tables)
        return "\n\n".join(["\n".join(self._opening()), *texts, "\n".join(closing)])

    def _repr_html_(self) -> str:
        tables, closing = self._tables()
        above, below = (
            "".join(f"<p>{escape(line)}</p>" for line in part)
            for part in (self._opening(), closing)
        )
        return above + "".join(table.to_html(index=False, na_rep="-") for table in tables) + below
