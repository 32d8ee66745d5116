"""The function `check`, which leads from a user's file to a verdict."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

import pandas as pd

from triadyn.common import checks, counts
from triadyn.common.options import public
from triadyn.common.progress import working
from triadyn.common.wording import spell_options
from triadyn.crosscheck.columns import VARIED, Source, as_renaming
from triadyn.crosscheck.engines import SelfTest
from triadyn.crosscheck.files import Files, JoinedFiles, expanded
from triadyn.crosscheck.logs.reading import check_model, read_log
from triadyn.crosscheck.logs.verdict import LogCheck
from triadyn.crosscheck.parameters import check_left_out, check_parameters
from triadyn.crosscheck.report import FALSE_ALARM, MIN_ROWS, UNEXPLAINED, Check
from triadyn.crosscheck.sampling import Sampler
from triadyn.crosscheck.scope import EXCLUSION_LEVEL
from triadyn.crosscheck.statistics.compare import bonferroni
from triadyn.crosscheck.tables import averages, curves, final_states
from triadyn.crosscheck.tables.measurements import Measurements
from triadyn.crosscheck.tables.verdict import TableCheck
from triadyn.io.output import PathLike, writable
from triadyn.io.tables.runs import parsed
from triadyn.io.tables.table import Renaming, TableLike, named_in_errors
from triadyn.model.catalogue import RULES
from triadyn.model.description import Model, make_model
from triadyn.model.options import RunOptions
from triadyn.model.seeds import Seed, seed_from
from triadyn.model.sources import GraphLike
from triadyn.model.words import rule_in_words, start_in_words, topology_in_words

_COLUMNS = "subject against observable runs mean expected effect distance p_value".split()  # noqa: SIM905
_Reader = Callable[[Source, Model, Collection[str]], Measurements]
_READERS: dict[str, tuple[Collection[str], _Reader]] = {
    "against": (final_states.COLUMNS, final_states.read_table),
    "averages": (averages.COLUMNS, averages.read_averages),
    "curve": (curves.COLUMNS, curves.read_curve),
}


@public
def check(
    graph: GraphLike,
    *,
    against: Files | None = None,
    curve: Files | None = None,
    log: Files | None = None,
    average: tuple[float, float] | str | None = None,
    columns: Renaming | str | None = None,
    self_test: bool = False,
    runs: int | None = None,
    reference_runs: int | None = None,
    plot: PathLike | None = None,
    rng: Seed = None,
    workers: int | None = None,
    progress: bool = True,
    on_verdict: Callable[[str], object] | None = None,
    **options: Unpack[RunOptions[float]],
) -> Check:
    """Test your simulator's output against the model, and say why if they disagree.

    Give the options of the model that you meant to simulate, and one of `against`, `curve` and
    `log`. A correct program is told that it disagrees at most once in 1000 checks. After a
    disagreement, the usual mistakes are tried, and those that fit your data are named. The verdict
    is inconclusive if a program that never flips, or one with a grossly different p or temperature,
    would give the same data.

    With no file, our own engines are compared with each other and with the exact Markov chain.

    Parameters
    ----------
    graph : str, path, graph or list of links
        The topology, as for `simulate`. For a `log`, it must hold the signs at the start.
    against : path, pandas.DataFrame or list of them, optional
        A table with a row for each run, and any of the columns time, flips, negative and largest.
        It may instead hold means, with their standard errors in columns NAME_error. With `average`,
        it holds time averages of the columns of a curve, at one or more values of p or temperature.
    curve : path, pandas.DataFrame or list of them, optional
        A table with time and any of negative_fraction, positive_fraction, frustrated_fraction,
        energy, magnetisation, and the counts negative and frustrated.
        It holds the rows of each run, with a column run, or else means with their errors.
        Here and in `against`, the tables of a list or of a pattern like "run_*.csv" are joined.
    log : path or pandas.DataFrame, optional
        A table with a row for each flip, and the nodes of its link in the columns u and v. With a
        column attempt, time is tested too.
    average : (float, float), optional
        The first and the last time over which the values in `against` were averaged.
    columns : dict or str, optional
        Your columns by our names, as in ``{"time": "T", "negative": 3}``. Numbers count from 1.
        In a curve, "run*" stands for a column for each run. The key "ignore" leaves a column out.
    self_test : bool, default False
        Whether to compare our engines with each other even though a file is given.
    runs : int, optional
        The number of runs of each fast kernel. By default, they take a few seconds.
    reference_runs : int, optional
        The number of runs of the reference. Giving it asks for the self-test.
    plot : path, optional
        A picture file in which to draw your results over ours.
    rng : int or numpy.random.Generator, optional
        The seed. By default, a new one is drawn and reported.
    workers : int, optional
        How many cores to use. By default, all of them.
    progress : bool, default True
        Whether to show progress while the check takes long.
    on_verdict : callable, optional
        A function, such as `print`, that gets the verdict before the search for causes begins.

    Returns
    -------
    Check
        The verdict, the comparisons behind it, and the causes that fit a disagreement.

    Examples
    --------
    Here our own runs stand in for those of another program.

    >>> import triadyn
    >>> model = {"graph": "complete", "size": 4, "p": 0.3}
    >>> mine = triadyn.simulate(**model, runs=500, rng=1).runs[["time", "negative"]]
    >>> triadyn.check(**model, against=mine, runs=500, rng=2).agree
    True

    A program that counts the positive links by mistake is found out. The graph has 6 links.

    >>> mine = 6 - mine[["negative"]]
    >>> found = triadyn.check(**model, against=mine, runs=500, rng=2)
    >>> found.agree, "signs" in found.causes
    (False, True)
    """
    for name, count in (("runs", runs), ("reference_runs", reference_runs)):
        if count is not None:
            checks.integer(name, count, least=MIN_ROWS)
    given = {"against": against, "curve": curve, "log": log}
    files = {kind: expanded(kind, file) for kind, file in given.items() if file is not None}
    if len(files) > 1:
        raise ValueError("give one of `against`, `curve` and `log` at a time")
    if not files and (columns or plot):
        raise ValueError(f"`{'plot' if plot else 'columns'}` needs `against`, `curve` or `log`")
    if average is not None and against is None:
        raise ValueError("`average` needs a table of time averages as `against`")
    if len(files.get("log", ())) > 1:
        raise ValueError("give one `log` at a time: with a column run, it may hold several runs")
    inputs = [graph, *(table for tables in files.values() for table in tables)]
    picture = _picture_path(plot, inputs) if plot else None
    seed = seed_from(rng)
    sampler, renamed = Sampler(seed, workers, progress), as_renaming(columns)

    of_file: LogCheck | TableCheck | None = None
    if log is not None:
        log = files["log"][0]
        model = make_model(graph, **options)
        check_model(model)
        with working("following the log", progress), named_in_errors(log):
            of_file = LogCheck(read_log(log, renamed, model), model, sampler.rng)
    elif files:
        kind, tables = files.popitem()
        measurements = _read(graph, kind, tables, renamed, {**options, "average": average})
        of_file = TableCheck(measurements, sampler, runs)
    models = of_file.models if of_file else [make_model(graph, **options)]
    of_engines = None
    if self_test or reference_runs or not of_file:
        of_engines = SelfTest(models[0], sampler, runs, reference_runs)

    result = _conclude(of_file, of_engines, models, seed, on_verdict)
    if picture:
        _save_picture(result, picture)
    return result


def _picture_path(plot: PathLike, inputs: list[Any]) -> Path:
    """Check the picture's path, before any work is done that a bad one would waste."""
    from triadyn.plots.canvas import PICTURES

    path = writable(plot, PICTURES)
    paths = [Path(each) for each in inputs if isinstance(each, str | Path)]
    if path.exists() and any(each.exists() and each.samefile(path) for each in paths):
        raise ValueError(f"{path} is already the input: choose another name for `plot`")
    return path


def _save_picture(result: Check, path: Path) -> None:
    from triadyn.plots.canvas import new_axes, save

    figure: Any = new_axes().figure
    figure.clear()
    save(result.plot(figure).axes[0], path)


def _read(
    graph: GraphLike, kind: str, tables: list[TableLike], renamed: Renaming, options: dict[str, Any]
) -> Measurements:
    """Read a table or a curve, and make its model.

    If the rule's p or temperature is left out of the options but is a column of the file, that
    option is *free*: the file is checked at each of its own values.
    """
    wanted, read = _READERS[kind if options.get("average") is None else "averages"]
    rule = options.get("rule") or "local"
    needed = RULES[rule].needs if isinstance(rule, str) and rule in RULES else ()
    files = JoinedFiles(tables, kind == "curve", wanted, renamed, options.get("encoding"))
    source = files.source
    with files.named_in_errors():
        left_out = [name for name in needed if name in VARIED and options.get(name) is None]
        free = [name for name in left_out if name in source.found]
        if left_out and not free:
            check_left_out(source, left_out[0])
        values = parsed(source.table, {name: source.found[name] for name in free}).dropna()
    first_values = {name: float(values[name].iloc[0]) for name in free} if len(values) else {}
    model = make_model(graph, **options | first_values)
    with files.named_in_errors(lambda part: read(part, model, free)):
        notes = check_parameters(source, model, kind == "curve")
        measurements = read(source, model, free)
    measurements.notes += notes
    return measurements


def _conclude(
    of_file: LogCheck | TableCheck | None,
    of_engines: SelfTest | None,
    models: list[Model],
    seed: int,
    on_verdict: Callable[[str], object] | None,
) -> Check:
    """Join all comparisons into one verdict, and then look for the cause if the file disagrees."""
    engine_rows = of_engines.rows if of_engines else []
    file_rows = of_file.rows() if of_file else []
    table = pd.DataFrame([*engine_rows, *file_rows], columns=_COLUMNS)
    table["agree"] = table["p_value"] * len(table) >= FALSE_ALARM
    result = Check(
        agree=bool(table["agree"].all()),
        p_value=bonferroni(table["p_value"].tolist()),
        false_alarm=FALSE_ALARM,
        comparisons=table,
        notes=[spell_options(note) for note in of_engines.notes] if of_engines else [],
        seed=seed,
        geometry=_assumptions(models),
    )
    if of_file:
        result = _with_verdict_on(of_file, file_rows, result)
    if on_verdict:
        on_verdict(result.verdict)
    if of_file:
        file_agrees = table["agree"].iloc[len(engine_rows) :].all()
        result = _with_findings_on(of_file, file_rows, file_agrees, result)
    return result


def _with_verdict_on(
    of_file: LogCheck | TableCheck, rows: list[dict[str, Any]], result: Check
) -> Check:
    """Add how the file was read, and withdraw an agreement that its data do not support."""
    source = of_file.source
    result = replace(
        result,
        used=list(source.used.values()),
        ignored=source.ignored,
        columns=source.used,
        **of_file.details(rows),
    )
    if not result.agree:
        return result
    if not of_file.is_enough:
        return replace(result, agree=None)
    # We would call any other model excluded by such data, so we cannot vouch for this one.
    if (p_value := bonferroni([row["p_value"] for row in rows])) < EXCLUSION_LEVEL:
        doubt = (
            f"the data nearly disagree, with a corrected p-value of {p_value:.2g}, which a correct "
            "program gets less than once in 100 checks: give new data, and four times as many. "
            "A log of flips tests the rule most sharply"
        )
        return replace(result, agree=None, scope=doubt)
    scope = of_file.scope()
    text = scope.text
    if scope.unexcluded:
        others = ", or if ".join(dict.fromkeys(other for _, other in scope.unexcluded))
        text += f". They would also have passed if {others}"
    return replace(
        result,
        agree=scope.is_decisive or None,
        scope=spell_options(text),
        unexcluded=list(dict.fromkeys(cause for cause, _ in scope.unexcluded)),
    )


def _with_findings_on(
    of_file: LogCheck | TableCheck, rows: list[dict[str, Any]], agrees: bool, result: Check
) -> Check:
    """Add the notes on a user's file, and after a disagreement the causes that fit it."""
    notes = [*of_file.source.table.notes, *of_file.notes()]
    if agrees:
        findings = of_file.confirm()
    else:
        findings = of_file.explain(bonferroni([row["p_value"] for row in rows]))
        if not findings.is_explained:
            notes.insert(0, UNEXPLAINED)
    # If a column holds several values of an option, its flag would only select other rows.
    source = of_file.source
    set_by_file = [
        name
        for name in VARIED
        if name in source.found and len(source.table.column(source.found[name]).values) > 1
    ]
    return replace(
        result,
        notes=[spell_options(note) for note in notes + findings.notes()] + result.notes,
        hints=findings.hints(set_by_file),
        remedies=findings.remedies(set_by_file),
        causes=list(dict.fromkeys(fit.cause for fit in findings.reported)),
        fitted_p=findings.estimates.get("p"),
        fitted_temperature=findings.estimates.get("temperature"),
    )


def _assumptions(models: list[Model]) -> str:
    """Describe the models, which differ in p or the temperature at most.

    The numbers of links and cycles are included, since a user can compare those at a glance.
    """
    model, graph = models[0], models[0].topology
    described = model.describe()
    for name in VARIED:
        if described.get(name) is not None:
            described[name] = [each.options[name] for each in models]
    topology = topology_in_words(described, graph.geometry)
    if not model.draws_graphs:
        cycles = counts.as_text(graph.count_cycles(model.k, model.budget))
        topology += f", {graph.links} links, {cycles} {model.k}-cycles"
    return f"{topology}; {rule_in_words(described)}; {start_in_words(described)}"
