"""An analysis as a folder: CSV tables, figures, and one page that leads with the conclusion."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from triadyn.engines.estimates import Estimate
from triadyn.io.output import PathLike, replacing, writable_folder
from triadyn.plots.canvas import new_axes, save
from triadyn.scaling import summary
from triadyn.scaling.drawing import NothingToDraw
from triadyn.scaling.figures import FIGURES, plot_analysis
from triadyn.scaling.findings import Findings
from triadyn.version import __version__

_INCHES = 4.8, 3.6
_MEASURED = (
    *("binder", "p_inf", "susceptibility", "negative_fraction"),
    *("frustrated_fraction", "outcomes", "time", "time_spread"),
)
_EXPONENTS = "inverse_nu", "beta_over_nu", "gamma_over_nu"
_GREEK = {"beta": "β", "gamma": "γ", "nu": "ν", "tau": "τ", "sigma": "σ", "chi": "χ"}  # noqa: RUF001
_STYLE = """
body{font:16px/1.45 system-ui,sans-serif;color:#222;max-width:72em;margin:1.5em auto;padding:0 1em}
h1{font-size:1.6em;margin:0 0 .5em}h2{font-size:1.2em;margin:1.2em 0 .4em}p{margin:.3em 0}
dl{display:grid;grid-template-columns:auto 1fr;gap:.1em 1em;margin:0}dt{color:#555}
dd{margin:0;overflow-wrap:anywhere}sub{line-height:0}small,figcaption{font-size:.88em;color:#444}
.conclusion{background:#eef5fa;border-left:4px solid #0072B2;padding:.6em 1em;margin:1em 0}
.conclusion p:first-child{font-size:1.15em;font-weight:600}
.figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(20em,100%),1fr));gap:1em}
figure{margin:0}img{width:100%;aspect-ratio:4/3}.table{overflow-x:auto;margin:.6em 0}
table{border-collapse:collapse;font-size:.92em;font-variant-numeric:tabular-nums}
td,th{padding:.1em 1.4em .1em 0;text-align:left;border-bottom:1px solid #ddd;white-space:nowrap}
summary{font-weight:600;cursor:pointer;margin:.6em 0}footer{margin-top:1.5em}
"""


def write_report(analysis: Findings, folder: PathLike) -> Path:
    folder = writable_folder(folder)
    for name, table in analysis.tables.items():
        with replacing(folder / f"{name}.csv") as temporary:
            table.to_csv(temporary, index=False)
    page, captions = folder / "index.html", {}
    earlier = page.read_text("utf-8", errors="replace") if page.is_file() else ""
    for name, figure in FIGURES.items():
        try:
            _draw(analysis, name, folder / f"{name}.png")
            captions[name] = summary.worded(figure.caption, analysis)
        except NothingToDraw:
            if f'<img src="{name}.png"' in earlier:  # it would pass for one of this analysis
                (folder / f"{name}.png").unlink(missing_ok=True)
    with replacing(page) as temporary:
        temporary.write_text(_page(analysis, captions), encoding="utf-8")
    return page


def _draw(analysis: Findings, name: str, path: Path) -> None:
    ax = plot_analysis(analysis, name, ax=new_axes(_INCHES))
    if not ax.get_title():  # above the axes, a legend hides no data
        ax.legend(
            loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize="small", frameon=False
        )
    save(ax, path, dpi=150)


def _page(analysis: Findings, captions: dict[str, str]) -> str:
    def figures(names: Iterable[str]) -> str:
        return _figures({name: captions[name] for name in names if name in captions})

    title = f"Finite-size scaling in {analysis.over}"
    facts = (f"<dt>{k.title()}</dt><dd>{escape(v)}</dd>" for k, v in summary.heading(analysis))
    notes = [f"Note: {note}." for note in analysis.notes]
    laws = [f"{law}." for law in summary.time_laws(analysis)]
    links = ", ".join(f'<a href="{name}.csv">{name}</a>' for name in analysis.tables)
    others = (name for name in captions if name not in (*_MEASURED, *_EXPONENTS))
    folded = {
        "Scaling relations": _table(
            ("relation", "left less right", "within 3 errors"),
            [(*row[:2], "yes" if row[2] else "no") for row in summary.relations(analysis)],
        ),
        "Crossings of each pair of sizes": _crossings(analysis),
        "Freezing time: a power or a logarithm?": _time_laws(analysis),
        "Collapses, clusters and other methods": figures(others),
    }
    parts = [
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width,initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1><dl>{''.join(facts)}</dl>",
        f'<div class="conclusion">{_paragraphs(summary.conclusion(analysis))}</div>',
        _paragraphs(notes),
        f"<h2>What was measured</h2>{figures(_MEASURED)}{_paragraphs(laws)}",
        _estimates(analysis, figures(_EXPONENTS)),
        *(f"<details><summary>{k}</summary>{v}</details>" for k, v in folded.items() if v),
        "<footer><small>Errors are one standard error, and statistical only. "
        f"Tables as CSV: {links}. Made by triadyn {__version__}.</small></footer></html>\n",
    ]
    return "\n".join(parts)


def _estimates(analysis: Findings, figures: str) -> str:
    if analysis.threshold is None:
        return ""
    rows = list(summary.rows(analysis))
    table = _table(
        ("", "from", "value", "chi²/dof", "drift", "range"),
        [(*row[:2], row.value + " *" * row.effective, *row[3:6]) for row in rows],
    )
    remarks = ["The drift is the change when the smallest size, bin or radius is dropped."] * bool(
        rows
    )
    remarks += [f"* marks {summary.EFFECTIVE}."] * any(row.effective for row in rows)
    remarks += [f"No value for {text}." for text in summary.missing(analysis)]
    small = "".join(f"<p><small>{_typeset(text)}</small></p>" for text in remarks)
    return f"<h2>Exponents</h2>{figures}{table}{small}"


def _crossings(analysis: Findings) -> str:
    pairs = analysis.tables["crossings"]
    rows = [
        (
            f"{pair.small} and {pair.large}",
            Estimate(pair.p_c, pair.p_c_error),
            Estimate(pair.binder, pair.binder_error),
        )
        for pair in pairs.dropna(subset="p_c").itertuples()
    ]
    rest = [f"The other {len(pairs) - len(rows)} do not cross."] * (0 < len(rows) < len(pairs))
    return _table(("sizes", analysis.over, "U"), rows) + _paragraphs(rest)


def _time_laws(analysis: Findings) -> str:
    length = analysis.subject.length
    rows = [
        (
            f"{getattr(law, analysis.over):g}",
            Estimate(law.z, law.z_error),
            f"{law.power_chi2_per_dof:.1f}",
            Estimate(law.log_slope, law.log_slope_error),
            f"{law.log_chi2_per_dof:.1f}",
            law.prefers,
        )
        for law in analysis.tables["time_laws"].itertuples()
    ]
    power, logarithm = f"z in T = a {length}^z", f"b in T = a + b ln {length}"
    return _table((analysis.over, power, "chi²/dof", logarithm, "chi²/dof", "preferred"), rows)


def _figures(captions: dict[str, str]) -> str:
    figures = "".join(
        f'<figure><a href="{name}.png"><img src="{name}.png" alt="{escape(text)}"></a>'
        f"<figcaption>{_typeset(text)}</figcaption></figure>\n"
        for name, text in captions.items()
    )
    return f'<div class="figures">{figures}</div>' * bool(figures)


def _table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        return f"<tr>{''.join(f'<{tag}>{_typeset(str(cell))}</{tag}>' for cell in cells)}</tr>\n"

    body = line("th", header) + "".join(line("td", row) for row in rows)
    return f'<div class="table"><table>{body}</table></div>' * bool(rows)


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{_typeset(text)}</p>" for text in texts)


def _typeset(text: str) -> str:
    """The terminal's spelling of symbols, as HTML.

    >>> _typeset("keep_c < M2, tau")
    'keep<sub>c</sub> &lt; M<sub>2</sub>, τ'
    """
    text = re.sub(rf"\b({'|'.join(_GREEK)})(?![a-z])", lambda word: _GREEK[word[0]], escape(text))
    text = re.sub(r"_([cfsT∞])\b", r"<sub>\1</sub>", text.replace("P_inf", "P<sub>∞</sub>"))
    text = text.replace("M2", "M<sub>2</sub>").replace("^z", "<sup>z</sup>")
    return text.replace(" +/- ", "&nbsp;±&nbsp;")
