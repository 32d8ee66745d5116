"""The report of an analysis: a folder of CSV tables, figures, and a web page that shows them.

The page gives the conclusion first, then the measurements and the exponents. Details are folded.
"""

import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from triadyn.engines.estimates import Estimate
from triadyn.io.output import PathLike, replacing, writable_folder
from triadyn.plots.canvas import new_axes, save
from triadyn.scaling import summary
from triadyn.scaling.conclusion import advice, conclusion
from triadyn.scaling.drawing import NothingToDraw
from triadyn.scaling.figures import FIGURES, plot_analysis
from triadyn.scaling.findings import Findings
from triadyn.scaling.labels import fill_symbols
from triadyn.scaling.options import FORMATS
from triadyn.version import __version__

_FIGURE_INCHES = (4.8, 3.6)
_FIGURE_DPI = 150

# The page shows these two groups of figures at once. The others are in a section that unfolds.
_MEASUREMENT_FIGURES = (
    "p_inf",
    "order_parameter",
    "wrapping",
    "wrapping_fraction",
    "moment_ratio",
    "binder",
    "histogram",
    "susceptibility",
    "negative_fraction",
    "frustrated_fraction",
    "outcomes",
    "time",
    "time_spread",
)
_EXPONENT_FIGURES = ("inverse_nu", "beta_over_nu", "gamma_over_nu")

_GREEK = {"beta": "β", "gamma": "γ", "nu": "ν", "tau": "τ", "sigma": "σ", "chi": "χ"}  # noqa: RUF001
_STYLE = """
body{font:16px/1.45 system-ui,sans-serif;color:#222;max-width:72em;margin:1.5em auto;padding:0 1em}
h1{font-size:1.6em;margin:0 0 .5em}h2{font-size:1.2em;margin:1.2em 0 .4em}p{margin:.3em 0}
dl{display:grid;grid-template-columns:auto 1fr;gap:.1em 1em;margin:0}dt{color:#555}
dd{margin:0;overflow-wrap:anywhere}sub{line-height:0}small,figcaption{font-size:.88em;color:#444}
.conclusion{background:#eef5fa;border-left:4px solid #0072B2;padding:.6em 1em;margin:1em 0}
.conclusion p:first-child{font-size:1.15em;font-weight:600}
.figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(20em,100%),1fr));gap:1em}
pre{white-space:pre-wrap;background:#f4f4f4;padding:.5em}
figure{margin:0}img{width:100%;aspect-ratio:4/3}.table{overflow-x:auto;margin:.6em 0}
table{border-collapse:collapse;font-size:.92em;font-variant-numeric:tabular-nums}
td,th{padding:.1em 1.4em .1em 0;text-align:left;border-bottom:1px solid #ddd;white-space:nowrap}
summary{font-weight:600;cursor:pointer;margin:.6em 0}footer{margin-top:1.5em}
"""


def write_report(analysis: Findings, folder: PathLike, suffix: str) -> Path:
    """Write the tables, the figures and the page into a folder, and return the page's path.

    The page shows each figure as PNG, and links it to the file with the given suffix.
    """
    folder = writable_folder(folder)
    for name, table in analysis.tables.items():
        with replacing(folder / f"{name}.csv") as temporary:
            table.to_csv(temporary, index=False)

    page = folder / "index.html"
    earlier_page = page.read_text("utf-8", errors="replace") if page.is_file() else ""
    figures = {}  # the HTML of those that could be drawn
    for name, figure in FIGURES.items():
        files = {f"{name}.png", f"{name}.{suffix}"}
        try:
            _save_figure(analysis, name, [folder / file for file in files])
            figures[name] = _figure(name, suffix, fill_symbols(figure.caption, analysis))
        except NothingToDraw:
            files = set()
        # A figure of an earlier report would pass for one of this analysis. Any other file of that
        # name is the user's, and stays.
        for file in {f"{name}.{each}" for each in FORMATS} - files:
            if f'="{file}"' in earlier_page:
                (folder / file).unlink(missing_ok=True)
    with replacing(page) as temporary:
        temporary.write_text(_page(analysis, figures), encoding="utf-8")
    return page


def _save_figure(analysis: Findings, name: str, paths: list[Path]) -> None:
    ax = plot_analysis(analysis, name, ax=new_axes(_FIGURE_INCHES))
    if not ax.get_title():  # then the legend can go above the axes, where it hides no data
        columns = 2 if name == "histogram" else 3  # its entries are longer
        ax.legend(
            loc="lower center",
            bbox_to_anchor=(0.5, 1),
            ncols=columns,
            fontsize="small",
            frameon=False,
        )
    for path in paths:
        save(ax, path, dpi=_FIGURE_DPI)


def _page(analysis: Findings, figures: dict[str, str]) -> str:
    """Return the HTML of the whole page."""
    title = f"Finite-size scaling in {analysis.over}"
    facts = "".join(
        f"<dt>{label.title()}</dt><dd>{escape(text)}</dd>"
        for label, text in summary.heading(analysis)
    )
    measurements = _grid(_MEASUREMENT_FIGURES, figures)
    growth_of_time = _paragraphs(f"{text}." for text in summary.growth_of_time(analysis))
    links = ", ".join(f'<a href="{name}.csv">{name}</a>' for name in analysis.tables)
    parts = [
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1><dl>{facts}</dl>",
        f'<div class="conclusion">{_paragraphs(conclusion(analysis))}</div>',
        _advice(analysis),
        _paragraphs(f"Note: {note}." for note in analysis.notes),
        f"<h2>What was measured</h2>{measurements}{growth_of_time}",
        _exponents_section(analysis, figures),
        *_folded_sections(analysis, figures),
        "<footer><small>Errors are one standard error. "
        f"Tables as CSV: {links}. Made by triadyn {__version__}.</small></footer></html>\n",
    ]
    return "\n".join(parts)


def _advice(analysis: Findings) -> str:
    """Describe the next sweep. Its command is not typeset, so that it can be copied."""
    if not (lines := advice(analysis)):
        return ""
    return _paragraphs(lines[:1]) + "".join(f"<pre>{escape(line)}</pre>" for line in lines[1:])


def _exponents_section(analysis: Findings, figures: dict[str, str]) -> str:
    if analysis.threshold is None or analysis.threshold_method == "jump":
        return ""
    rows = summary.estimate_rows(analysis)
    header = [title.replace("chi2", "chi²") for title in summary.ESTIMATES_HEADER]
    table = _table(header, [row.cells() for row in rows])
    remarks = []
    if rows:
        remarks.append(summary.ERRORS_EXPLAINED)
        remarks.append("The drift is the change when the smallest size, bin or radius is dropped.")
    if any(row.is_effective for row in rows):
        remarks.append(f"* marks {summary.EFFECTIVE}.")
    remarks += [f"No value for {text}." for text in summary.undefined_estimates(analysis)]
    small_print = "".join(f"<p><small>{_typeset(text)}</small></p>" for text in remarks)
    return f"<h2>Estimates</h2>{_grid(_EXPONENT_FIGURES, figures)}{table}{small_print}"


def _folded_sections(analysis: Findings, figures: dict[str, str]) -> list[str]:
    """Return the sections that open on a click, apart from those that would be empty."""
    shown_above = (*_MEASUREMENT_FIGURES, *_EXPONENT_FIGURES)
    other_figures = [name for name in figures if name not in shown_above]
    sections = {
        "Scaling relations": _relations_table(analysis),
        "Crossings of the Binder cumulants": _crossings_table(analysis),
        "Freezing time: a power or a logarithm?": _time_laws_table(analysis),
        "Collapses, clusters and other methods": _grid(other_figures, figures),
    }
    return [
        f"<details><summary>{title}</summary>{body}</details>"
        for title, body in sections.items()
        if body
    ]


def _relations_table(analysis: Findings) -> str:
    return _table(("relation", "left minus right", "verdict"), summary.relations(analysis))


def _crossings_table(analysis: Findings) -> str:
    pairs = analysis.tables["crossings"]
    rows = [
        (
            f"{pair.small} and {pair.large}",
            Estimate(pair.p_c, pair.p_c_error),
            Estimate(pair.binder, pair.binder_error),
        )
        for pair in pairs.dropna(subset="p_c").itertuples()
    ]
    html = _table(("sizes", analysis.over, "U"), rows)
    if 0 < len(rows) < len(pairs):
        html += _paragraphs([f"The other {len(pairs) - len(rows)} do not cross."])
    return html


def _time_laws_table(analysis: Findings) -> str:
    rows = [
        (
            f"{getattr(fit, analysis.over):g}",
            Estimate(fit.z, fit.z_error),
            f"{fit.power_chi2_per_dof:.1f}",
            Estimate(fit.log_slope, fit.log_slope_error),
            f"{fit.log_chi2_per_dof:.1f}",
            fit.prefers,
        )
        for fit in analysis.tables["time_laws"].itertuples()
    ]
    power = f"z in T = a {analysis.subject.size_symbol}^z"
    logarithm = f"b in T = a + b ln {analysis.subject.size_symbol}"
    return _table((analysis.over, power, "chi²/dof", logarithm, "chi²/dof", "preferred"), rows)


def _figure(name: str, suffix: str, caption: str) -> str:
    return (
        f'<figure><a href="{name}.{suffix}"><img src="{name}.png" alt="{escape(caption)}"></a>'
        f"<figcaption>{_typeset(caption)}</figcaption></figure>\n"
    )


def _grid(names: Iterable[str], figures: dict[str, str]) -> str:
    """Return a grid of those named figures that were drawn, or nothing if none was."""
    html = "".join(figures[name] for name in names if name in figures)
    return f'<div class="figures">{html}</div>' if html else ""


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Return an HTML table, or nothing if it has no rows."""
    if not rows:
        return ""
    body = _table_row("th", header) + "".join(_table_row("td", row) for row in rows)
    return f'<div class="table"><table>{body}</table></div>'


def _table_row(tag: str, cells: Sequence[object]) -> str:
    html = "".join(f"<{tag}>{_typeset(str(cell))}</{tag}>" for cell in cells)
    return f"<tr>{html}</tr>\n"


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{_typeset(text)}</p>" for text in texts)


def _typeset(text: str) -> str:
    """Turn plain text into HTML, with Greek letters, subscripts and superscripts in its symbols.

    >>> _typeset("keep_c < M2, tau")
    'keep<sub>c</sub> &lt; M<sub>2</sub>, τ'
    """
    html = re.sub(rf"\b({'|'.join(_GREEK)})(?![a-z])", lambda word: _GREEK[word[0]], escape(text))
    html = html.replace("P_inf", "P<sub>∞</sub>").replace("M2", "M<sub>2</sub>")
    html = re.sub(r"_([cfsT])\b", r"<sub>\1</sub>", html)
    return html.replace("^z", "<sup>z</sup>").replace(" +/- ", "&nbsp;±&nbsp;")
