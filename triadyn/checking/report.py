"""What `check` found."""

import json
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

FALSE_ALARM = 0.001
MIN_ROWS = 50


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Check:
    """One verdict over all comparisons. `agree` is None if a table has too few rows to tell."""

    agree: bool | None
    p_value: float  # the smallest, times the number of comparisons
    false_alarm: float
    comparisons: pd.DataFrame
    hints: list[str]
    notes: list[str]
    seed: int

    @property
    def verdict(self) -> str:
        if self.agree is None:
            return f"too few rows to tell: give at least {MIN_ROWS} runs, and better 1000"
        return (
            f"{'agree' if self.agree else 'DISAGREE'}: corrected p-value {self.p_value:.2g} over "
            f"{len(self.comparisons)} comparisons, false-alarm rate {self.false_alarm:g}"
        )

    def to_dict(self) -> dict[str, Any]:
        """What ``triadyn check --json`` prints."""
        comparisons = json.loads(self.comparisons.to_json(orient="records", double_precision=15))
        return vars(self) | {"comparisons": comparisons, "verdict": self.verdict}

    def _closing(self) -> list[str]:
        hints = (f"hint: {hint}" for hint in self.hints)
        return [*self.notes, *hints, f"seed {self.seed}", self.verdict]

    def __repr__(self) -> str:
        table = self.comparisons.to_string(index=False, float_format="{:.4g}".format, na_rep="-")
        return "\n".join([table, "", *self._closing()])

    def _repr_html_(self) -> str:
        closing = "".join(f"<p>{escape(line)}</p>" for line in self._closing())
        return f"{self.comparisons.to_html(index=False)}{closing}"
