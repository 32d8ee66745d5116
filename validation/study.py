"""The folders of a study, and the writing of its tables and figures."""

import math
import re
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

CHECKOUT = Path(__file__).parent.parent

_MAX_ROWS_PRINTED = 25
_PANEL_WIDTH = 5.4  # inches


class Study:
    """The place where one study keeps its raw runs and writes its results.

    A full study rewrites its folder in validation/results, and its tables in its write-up and in
    the manual. A quick one only tries the code at small sizes, and writes nothing outside `work`.

    Attributes
    ----------
    name : str
        The name of the study.
    quick : bool
        Whether this is the quick form.
    work : Path
        The folder for raw runs, from which an interrupted study resumes.
    results : Path
        The folder for tables and figures.
    """

    def __init__(self, name: str, work: Path, quick: bool) -> None:
        self.name = name
        self.quick = quick
        self.work = work / (f"{name}-quick" if quick else name)
        self.results = self.work / "results" if quick else CHECKOUT / "validation/results" / name
        self.results.mkdir(parents=True, exist_ok=True)

    def save_table(self, name: str, table: pd.DataFrame) -> None:
        """Save a table as NAME.csv, print it if it is short, and update it in the docs."""
        table.to_csv(self.results / f"{name}.csv", index=False, float_format="%.6g")
        text = _markdown(table)
        if len(table) <= _MAX_ROWS_PRINTED:
            print(f"\n{name}\n{text}", flush=True)
        if not self.quick:
            _replace_in_docs(f"<!-- {self.name}/{name} -->", text)

    def save_figure(self, name: str, figure: Figure) -> None:
        """Save a figure as NAME.png."""
        figure.savefig(self.results / f"{name}.png", dpi=100)


def panels(columns: int, rows: int = 1, height: float = 4.3) -> tuple[Figure, Any]:
    """Return a new figure and a flat array of its axes, each `height` inches high."""
    figure = Figure((_PANEL_WIDTH * columns, height * rows), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False).ravel()


def pages() -> list[Path]:
    """List the project's Markdown pages, any of which may show a table of a study."""
    patterns = ("*.md", "docs/**/*.md", "validation/README.md", "validation/*/README.md")
    return sorted(page for pattern in patterns for page in CHECKOUT.glob(pattern))


def _replace_in_docs(mark: str, text: str) -> None:
    """Put the text between `mark` and the next end mark, on every page that has `mark`."""
    block = re.compile(f"{mark}.*?<!-- end -->", re.DOTALL)
    for page in pages():
        old = page.read_text("utf-8")
        if mark in old:
            # Given a string in place of a function, `sub` would interpret its backslashes.
            page.write_text(block.sub(lambda _: f"{mark}\n{text}\n<!-- end -->", old), "utf-8")


def _markdown(table: pd.DataFrame) -> str:
    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join("| " + " | ".join(map(_cell, row)) + " |" for row in rows)


def _cell(value: object) -> str:
    """Write one cell of a table: blank if it is missing, and a float to four digits or whole."""
    if value is None:
        return ""
    if not isinstance(value, float):
        return str(value).replace("+/-", "±")
    if math.isnan(value):
        return ""
    return f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}"
