"""Where a study keeps its runs, and how it publishes tables and figures."""

import math
import re
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from triadyn import Estimate

CHECKOUT = Path(__file__).parent.parent


class Study:
    """A full study rewrites validation/results and its tables in docs/; a quick one does not."""

    def __init__(self, name: str, work: Path, quick: bool) -> None:
        self.name, self.quick = name, quick
        self.work = work / (f"{name}-quick" if quick else name)
        self.results = self.work / "results" if quick else CHECKOUT / "validation/results" / name
        self.results.mkdir(parents=True, exist_ok=True)

    def table(self, name: str, table: pd.DataFrame) -> None:
        """Save a table, and put it between its marks on any page of the docs that has them."""
        table.to_csv(self.results / f"{name}.csv", index=False, float_format="%.6g")
        mark, text = f"<!-- {self.name}/{name} -->", markdown(table)
        if len(table) <= 25:
            print(f"\n{name}\n{text}", flush=True)
        block = re.compile(f"{mark}.*?<!-- end -->", re.DOTALL)
        for page in () if self.quick else [CHECKOUT / "README.md", *CHECKOUT.glob("docs/*.md")]:
            if mark in (old := page.read_text("utf-8")):
                page.write_text(block.sub(lambda _: f"{mark}\n{text}\n<!-- end -->", old), "utf-8")

    def figure(self, name: str, figure: Figure) -> None:
        figure.savefig(self.results / f"{name}.png", dpi=100)


def panels(columns: int, rows: int = 1, height: float = 4.3) -> tuple[Figure, Any]:
    figure = Figure((5.4 * columns, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False).ravel()


def markdown(table: pd.DataFrame) -> str:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return (
                "" if math.isnan(value) else f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
            )
        return "" if value is None else str(value).replace("+/-", "±")

    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join("| " + " | ".join(map(cell, row)) + " |" for row in rows)


def deviation(ours: Estimate, other: Estimate) -> float:
    """The difference, in combined standard errors."""
    return (ours.value - other.value) / math.hypot(ours.error or 0, other.error or 0)
