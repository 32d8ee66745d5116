"""`check`: a user's runs, curve or log against ours, or every engine against the others."""

from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from triadyn.common import checks, counts
from triadyn.common.options import public
from triadyn.common.progress import working
from triadyn.common.wording import spell_options
from triadyn.crosscheck.columns import VARIED, Source, as_renaming
from triadyn.crosscheck.engines import SelfTest
from triadyn.crosscheck.logs import reading as logs
from triadyn.crosscheck.logs.verdict import LogCheck
from triadyn.crosscheck.report import FALSE_ALARM, MIN_ROWS, UNEXPLAINED, Check, corrected
from triadyn.crosscheck.sampling import Sampler
from triadyn.crosscheck.tables import curves
from triadyn.crosscheck.tables import final_states as tables
from triadyn.crosscheck.tables.measurements import Evidence
from triadyn.crosscheck.tables.verdict import FileCheck
from triadyn.io.output import PathLike, writable
from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import Renaming, TableLike, named_in_errors
from triadyn.model.catalogue import RULES
from triadyn.model.description import Model, make_model
from triadyn.model.options import RunOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike

_COLUMNS = "subject against observable runs mean expected effect distance p_value".split()  # noqa: SIM905
_READERS = {
    "against": (tables.WANTED, tables.table_evidence),
    "curve": (curves.WANTED, curves.curve_evidence),
}


@public
def check(
    graph: GraphLike,
    *,
    against: TableLike | None = None,
    curve: TableLike | None = None,
    log: TableLike | None = None,
    columns: Renaming | str | None = None,
    self_test: bool = False,
    runs: int | None = None,
    reference_runs: int | None = None,
    plot: PathLike | None = None,
    rng: Seed = None,
    workers: int | None = None,
    progress: bool = True,
    **options: Unpack[RunOptions[float]],
) -> Check:
    """Test your simulator's output against the model, and say why if they disagree.

    With no file, compare our own engines with each other and with the exact chain.

    Parameters
    ----------
    against
        A file or DataFrame with a row a run, and any of the columns time, flips, negative and
        largest; or with means, and their errors as NAME_error.
    curve
        One with time and any of negative_fraction, positive_fraction and frustrated_fraction:
        by run, or as means with errors.
    log
        One with the links flipped, as u and v, starting from the signs of `graph`.
    columns
        Your columns by our names, as in ``{"time": "T", "negative": 3}``. Numbers count from 1.
    self_test
        Whether to compare our engines too, though a file is given.
    runs, reference_runs
        Runs of each fast kernel, and of the reference. By default, some seconds' worth. Giving
        `reference_runs` asks for the self-test.
    plot
        A picture file to draw your results in, over ours.

    Examples
    --------
    >>> check("complete", size=4, p=0.3, runs=500, reference_runs=100, rng=1).agree
    True
    """
    for name, count in (("runs", runs), ("reference_runs", reference_runs)):
        checks.integer(name, MIN_ROWS if count is None else count, least=MIN_ROWS)
    given = {"against": against, "curve": curve, "log": log}
    files = {kind: file for kind, file in given.items() if file is not None}
    if len(files) > 1:
        raise ValueError("give one of `against`, `curve` and `log` at a time")
    if not files and (columns or plot):
        raise ValueError(f"`{'plot' if plot else 'columns'}` needs `against`, `curve` or `log`")
    picture, seed = _picture_path(plot) if plot else None, seed_from(rng)
    sampler, renamed = Sampler(seed, workers, progress), as_renaming(columns)
    theirs: LogCheck | FileCheck | None = None
    if log is not None:
        logs.check_model(model := make_model(graph, **options))
        with working("following the log", progress), named_in_errors(log):
            theirs = LogCheck(logs.read_log(log, renamed, model), model, sampler.rng)
    elif files:
        evidence = _evidence(graph, *files.popitem(), renamed, dict(options))
        model, theirs = evidence.points[0].model, FileCheck(evidence, sampler, runs)
    else:
        model = make_model(graph, **options)
    is_tested = self_test or reference_runs or not theirs
    ours = SelfTest(model, sampler, runs, reference_runs) if is_tested else None
    found = _concluded(theirs, ours, model, seed)
    if picture:
        from triadyn.plots.canvas import new_axes, save

        figure: Any = new_axes().figure
        figure.clear()
        save(found.plot(figure).axes[0], picture)
    return found


def _picture_path(plot: PathLike) -> Path:
    from triadyn.plots.canvas import PICTURES

    return writable(plot, PICTURES)


def _evidence(
    graph: GraphLike, kind: str, file: TableLike, renamed: Renaming, options: dict[str, Any]
) -> Evidence:
    wanted, read = _READERS[kind]
    with named_in_errors(file):
        source = Source.open(file, wanted, renamed, options.get("encoding"))
        # Without p or a temperature, the file is checked at each of its own.
        rule = options.get("rule") or "local"
        needed = RULES[rule].needs if isinstance(rule, str) and rule in RULES else ()
        free = [n for n in needed if n in VARIED and n in source.found and options.get(n) is None]
        firsts = parsed(source.table, {name: source.found[name] for name in free}).dropna()[:1]
    model = make_model(graph, **options | {n: float(x) for n in firsts for x in firsts[n]})
    with named_in_errors(file):
        return read(source, model, free)


def _concluded(
    theirs: LogCheck | FileCheck | None, ours: SelfTest | None, model: Model, seed: int
) -> Check:
    rows = theirs.rows() if theirs else []
    table = pd.DataFrame([*(ours.rows if ours else ()), *rows], columns=_COLUMNS)
    table["agree"] = table["p_value"] * len(table) >= FALSE_ALARM
    found: dict[str, Any] = {"agree": bool(table["agree"].all())}
    notes = theirs.notes() if theirs else []
    if theirs:
        if table["agree"].iloc[-len(rows) :].all():
            findings = theirs.confirm()
        else:
            findings = theirs.explain(corrected([row["p_value"] for row in rows]))
            notes = [UNEXPLAINED] * (not findings.is_explained) + notes
        notes += findings.notes()
        found |= theirs.details(rows) | {
            "agree": None if found["agree"] and not theirs.is_enough else found["agree"],
            "hints": [spell_options(hint) for hint in findings.hints()],
            "causes": list(dict.fromkeys(fit.cause for fit in findings.standing)),
            "fitted_p": findings.estimates.get("p"),
            "fitted_temperature": findings.estimates.get("temperature"),
            "used": list(theirs.source.used.values()),
            "ignored": theirs.source.ignored,
            "columns": theirs.source.used,
        }
    points = theirs.evidence.points if isinstance(theirs, FileCheck) else ()
    return Check(
        p_value=corrected(table["p_value"].tolist()),
        false_alarm=FALSE_ALARM,
        comparisons=table,
        notes=[spell_options(note) for note in notes + (ours.notes if ours else [])],
        seed=seed,
        geometry=_in_words(model, [point.model for point in points] or [model]),
        **found,
    )


def _in_words(model: Model, points: list[Model]) -> str:
    graph, k = model.topology, model.k
    is_own = graph.kind in ("graph", "function")
    place = graph.geometry if is_own else f"{graph.kind}, {graph.geometry}"
    if model.keep < 1:
        place += f", each link kept with probability {model.keep:g}"
    if not model.draws_graphs:
        cycles = counts.as_text(graph.count_cycles(k, model.budget))
        place += f", {graph.links} links, {cycles} {k}-cycles"
    rule = f"the {model.rule_name} rule" + f" at k = {k}" * model.draws_graphs
    for name in (name for name in VARIED if model.options[name] is not None):
        rule += f", {name} = {', '.join(f'{each.options[name]:g}' for each in points)}"
    start = (
        "given start" if model.positive is None else f"random start, {model.positive:g} positive"
    )
    return f"{place}; {rule}; {start}"
