"""An analysis as a folder: CSV tables, figures, and one page that shows them."""

from html import escape
from pathlib import Path

from triadyn.files.output import PathLike, replacing, writable_folder
from triadyn.plots.canvas import new_axes, save
from triadyn.scaling.figures import FIGURES, NothingToDraw, plot_analysis
from triadyn.scaling.findings import Findings

_SHOWN = ("fits", "relations", "crossings", "time_laws")
_STYLE = (
    "body{font:15px system-ui,sans-serif;max-width:75em;margin:2em auto;padding:0 1em}"
    "img{width:36em;max-width:100%}table{border-collapse:collapse}"
    "td,th{padding:.2em .7em;text-align:left;border-bottom:1px solid #ddd}"
)


def write_report(analysis: Findings, folder: PathLike) -> Path:
    folder = writable_folder(folder)
    parts = [f"<p>{escape(note)}</p>" for note in analysis.notes]
    for name, table in analysis.tables.items():
        with replacing(folder / f"{name}.csv") as temporary:
            table.to_csv(temporary, index=False)
        if name in _SHOWN and len(table):
            parts.append(f"<h2>{name.replace('_', ' ').capitalize()}</h2>")
            parts.append(
                table.to_html(index=False, border=0, na_rep="", float_format="{:.5g}".format)
            )
    parts.append("<h2>Figures</h2>")
    for name in FIGURES:
        try:
            save(plot_analysis(analysis, name, ax=new_axes()), folder / f"{name}.png")
            parts.append(f'<img src="{name}.png" alt="{name.replace("_", " ")}">')
        except NothingToDraw:
            continue
    links = ", ".join(f'<a href="{name}.csv">{name}.csv</a>' for name in analysis.tables)
    page = folder / "index.html"
    with replacing(page) as temporary:
        temporary.write_text(
            '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
            f"<title>Finite-size scaling</title><style>{_STYLE}</style>"
            f"<h1>Finite-size scaling</h1><p>Tables: {links}</p>\n"
            + "\n".join(parts)
            + "</html>\n",
            encoding="utf-8",
        )
    return page
