"""The result of `check`, and how it is printed."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

import pandas as pd

from triadyn.common.options import public
from triadyn.common.wording import spell_options
from triadyn.engines.estimates import Estimate, as_json

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FALSE_ALARM = 0.001  # a correct program is told that it disagrees with at most this probability
MIN_ROWS = 50  # a table with fewer runs cannot get the verdict "agree"
UNEXPLAINED = "none of the usual causes fits the data"

# Any other subject is one of our engines.
_USER_SUBJECTS = ("table", "means", "averages", "curve", "log")
_MAX_PRINTED_ROWS, _MAX_PRINTED_COLUMNS = 16, 20


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Check:
    """The result of `check`: one verdict over all comparisons, and the causes that may explain it.

    Attributes
    ----------
    agree : bool or None
        Whether all comparisons pass. It is None if they do, but the file has too few runs, passes
        only narrowly, or would also pass for a program that never flips or has a grossly different
        p or temperature.
    verdict : str
        The same in words.
    scope : str or None
        If the file passes, what it has excluded and cannot test, or else why it is inconclusive.
    unexcluded : list of str
        The short names of the slight differences from the model that `scope` says would pass too.
    p_value : float
        The smallest p-value times the number of comparisons, which is the Bonferroni correction.
    false_alarm : float
        The level below which `p_value` means a disagreement.
    comparisons : pandas.DataFrame
        A row for each comparison. `subject` is the kind of file or the engine that was tested, and
        `against` what it was tested against. `mean` and `expected` are their values of the
        `observable`, and `runs` is the subject's number of runs or flips. `effect` is the
        difference in standard deviations of one run, and `distance` the largest gap between the
        distribution functions. `p_value` is not corrected, but `agree` allows for the correction.
    notes : list of str
        Remarks on how the file was read, and on what the check could detect.
    seed : int
        The seed that repeats this check.
    geometry : str
        The graph, rule and start that were assumed, in words.
    hints : list of str
        After a disagreement, the causes under which the data would agree, in words.
    causes : list of str
        The short names of those causes.
    remedies : list of dict
        An entry for each of those causes that is an option of the model. Its keys are ``cause``,
        ``options``, which holds the keywords to change, and ``command``, which in the shell is the
        whole command that would agree.
    fitted_p, fitted_temperature : Estimate or None
        Another value of the option that explains the data. A log that agrees gives it too.
    used, ignored : list of str
        The columns of the file that were used, and the others.
    columns : dict
        The columns that were used, by our names for them.
    impossible : dict or None
        The first flip of a log that the rule could not have made, with the keys ``line``, ``link``,
        ``reason``, ``cycles`` and ``text``.

    Examples
    --------
    The first flip of this log balances the triangle, so the local rule cannot make the second.

    >>> import pandas as pd
    >>> import triadyn
    >>> start = [("a", "b", -1), ("b", "c", 1), ("a", "c", 1)]
    >>> flips = pd.DataFrame({"u": ["a", "b"], "v": ["b", "c"]})
    >>> found = triadyn.check(start, p=0.5, log=flips, rng=1)
    >>> found.agree, found.impossible["link"], found.impossible["reason"]
    (False, ['b', 'c'], 'none of its cycles is frustrated')
    """

    agree: bool | None
    p_value: float
    false_alarm: float
    comparisons: pd.DataFrame
    notes: list[str]
    seed: int
    geometry: str
    scope: str | None = None
    unexcluded: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    remedies: list[dict[str, Any]] = field(default_factory=list)
    fitted_p: Estimate | None = None
    fitted_temperature: Estimate | None = None
    used: list[str] = field(default_factory=list)
    ignored: list[str] = field(default_factory=list)
    columns: dict[str, str] = field(default_factory=dict)
    impossible: dict[str, Any] | None = None
    _min_runs: int = MIN_ROWS
    _picture: "Callable[[Figure], None] | None" = None

    @property
    def verdict(self) -> str:
        """The verdict in one line."""
        if self.agree is None and self.scope:
            return f"inconclusive: {self.scope}"
        if self.agree is None:
            return f"too few rows to tell: give at least {self._min_runs} runs, and better 1000"
        if self.impossible:
            return f"DISAGREE: {self.impossible['text']}"
        count = len(self.comparisons)
        comparisons = "1 comparison" if count == 1 else f"{count} comparisons"
        verdict = (
            f"{'agree' if self.agree else 'DISAGREE'}: corrected p-value {self.p_value:.2g} over "
            f"{comparisons}, false-alarm rate {self.false_alarm:g}"
        )
        if self.used and not self.agree and self._user_rows["agree"].all():
            return f"{verdict}. Your file agrees: it is our engines that do not"
        return verdict

    @public
    def plot(self, figure: "Figure | None" = None) -> "Figure":
        """Draw your distributions, means, curve or frequencies of flips over ours.

        Parameters
        ----------
        figure : matplotlib.figure.Figure, optional
            An empty figure to draw in. By default, a new one is made.

        Returns
        -------
        matplotlib.figure.Figure
            The figure, with the verdict as its title.
        """
        if self._picture is None:
            raise ValueError("there is nothing to plot without `against`, `curve` or `log`")
        if figure is None:
            from matplotlib import pyplot

            figure = pyplot.figure(layout="constrained")
        self._picture(figure)
        word = {True: "agree", False: "DISAGREE", None: "inconclusive"}[self.agree]
        title = f"{word}\n{self.geometry}".replace("; ", "\n", 1)
        figure.suptitle(title, fontsize="medium", parse_math=False)
        return figure

    def to_dict(self) -> dict[str, Any]:
        """Return the result as plain data, which is what ``triadyn check --json`` prints.

        Returns
        -------
        dict
            An entry for each attribute. The comparisons become a list of rows.
        """
        fields = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        comparisons = self.comparisons.to_json(orient="records", double_precision=15)
        converted = {
            "comparisons": json.loads(comparisons),
            "fitted_p": as_json(self.fitted_p),
            "fitted_temperature": as_json(self.fitted_temperature),
        }
        return {"verdict": self.verdict} | fields | converted

    @property
    def _user_rows(self) -> pd.DataFrame:
        return self.comparisons[self.comparisons["subject"].isin(_USER_SUBJECTS)]

    def _opening_lines(self) -> list[str]:
        lines = [self.verdict, *(f"hint: {hint}" for hint in self.hints)]
        if self.agree and self.scope:
            lines.append(self.scope)
        if UNEXPLAINED in self.notes:
            lines.append(UNEXPLAINED)
        lines.append(f"assumed: {self.geometry}")
        if self.used:
            used = [
                ours if ours == theirs else f"{theirs} as {ours}"
                for ours, theirs in self.columns.items()
            ]
            lines.append(f"used: {', '.join(used)}")
            if self.ignored:
                remedy = spell_options("`columns` gives a column one of our names")
                shown, more = (
                    self.ignored[:_MAX_PRINTED_COLUMNS],
                    self.ignored[_MAX_PRINTED_COLUMNS:],
                )
                others = f" and {len(more)} more" if more else ""
                lines.append(f"ignored: {', '.join(shown)}{others} ({remedy})")
            else:
                lines.append("ignored: no column")
        return lines

    def _tables_and_closing_lines(self) -> tuple[list[pd.DataFrame], list[str]]:
        """Return the user's comparisons and those of our engines, and the lines that follow."""
        theirs = self._user_rows
        ours = self.comparisons.drop(index=theirs.index)
        closing = [*(note for note in self.notes if note != UNEXPLAINED), f"seed {self.seed}"]
        if len(theirs) > _MAX_PRINTED_ROWS and theirs["subject"].iloc[0] != "log":
            shown = f"these are the {_MAX_PRINTED_ROWS} least likely of {len(theirs)} rows"
            closing.insert(0, shown)
            theirs = theirs.nsmallest(_MAX_PRINTED_ROWS, "p_value").sort_index()
        return [table.dropna(axis=1, how="all") for table in (theirs, ours) if len(table)], closing

    def __repr__(self) -> str:
        """Return the report as text."""
        tables, closing = self._tables_and_closing_lines()
        texts = (t.to_string(index=False, float_format="{:.4g}".format, na_rep="-") for t in tables)
        return "\n\n".join(["\n".join(self._opening_lines()), *texts, "\n".join(closing)])

    def _repr_html_(self) -> str:
        tables, closing = self._tables_and_closing_lines()
        middle = "".join(table.to_html(index=False, na_rep="-") for table in tables)
        return _paragraphs(self._opening_lines()) + middle + _paragraphs(closing)


def _paragraphs(lines: list[str]) -> str:
    return "".join(f"<p>{escape(line)}</p>" for line in lines)
