"""The commands that only pass their options to the API and print its answer."""

import logging
from pathlib import Path
from typing import Annotated

import typer

import triadyn
from triadyn.cli import options as o
from triadyn.cli.outputs import check_outputs, write_csv
from triadyn.files.output import writable, writable_folder


def exact(
    topology: o.Topology,
    p: o.P,
    size: o.Size = None,
    k: o.K = None,
    start: o.Start = None,
    positive: o.Positive = None,
    as_json: o.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write each frozen state's probability.")] = None,
    sign: o.Sign = None,
    format: o.Format = None,
    header: o.Header = None,
    encoding: o.Encoding = None,
) -> None:
    """Solve the Markov chain of a graph of up to 21 links."""
    check_outputs(topology, csv)
    graph = o.graph_of(topology, sign, format, header, encoding)
    solution = triadyn.exact(
        graph, p=o.number("p", p), size=size, k=k, start=start, positive=positive
    )
    o.report(solution, as_json)
    if csv:
        write_csv(solution.states, csv)


def check(
    topology: o.Topology,
    p: o.P,
    size: o.Size = None,
    k: o.K = None,
    against: Annotated[
        Path | None, typer.Option(help="Your runs, with columns time, negative or largest.")
    ] = None,
    runs: Annotated[int | None, typer.Option(help="Of each fast kernel.")] = None,
    reference_runs: Annotated[int | None, typer.Option(help="Of the reference.")] = None,
    keep: o.Keep = 1.0,
    seed: o.Seed = None,
    start: o.Start = None,
    positive: o.Positive = None,
    max_time: o.MaxTime = None,
    workers: o.Workers = None,
    budget: o.Budget = None,
    as_json: o.Json = False,
    sign: o.Sign = None,
    format: o.Format = None,
    header: o.Header = None,
    encoding: o.Encoding = None,
) -> None:
    """Compare the engines, the exact chain and your own runs. Exit 1 if they disagree."""
    from triadyn.checking.run import COLUMNS

    found = triadyn.check(
        o.graph_of(topology, sign, format, header, encoding),
        p=o.number("p", p),
        size=size,
        k=k,
        against=against and triadyn.read_runs(against, columns=COLUMNS, encoding=encoding),
        runs=runs,
        reference_runs=reference_runs,
        keep=keep,
        rng=seed,
        start=start,
        positive=positive,
        max_time=max_time,
        workers=workers,
        **o.given(budget=budget),
    )
    o.report(found, as_json)
    if found.agree is None:
        raise ValueError(found.verdict)
    raise typer.Exit(0 if found.agree else 1)


def sweep(
    topology: o.Topology,
    p: o.Ps,
    out: Annotated[Path, typer.Option(help="The folder that stores the sweep.")],
    size: Annotated[str | None, typer.Option(help="A list such as 17,33,65, or a range.")] = None,
    runs: Annotated[str, typer.Option(help="At each point: one number, or one a size.")] = "100",
    k: o.K = None,
    keep: o.Keep = 1.0,
    seed: Annotated[int | None, typer.Option(help="By default the folder's, or a new one.")] = None,
    engine: o.Engine = "auto",
    start: o.Start = None,
    positive: o.Positive = None,
    max_time: o.MaxTime = None,
    workers: o.Workers = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler, tcp://HOST:PORT.")
    ] = None,
    budget: o.Budget = None,
    as_json: o.Json = False,
    csv: Annotated[Path | None, typer.Option(help="Write all the stored runs.")] = None,
    plot: Annotated[Path | None, typer.Option(help="Draw P_inf against p.")] = None,
    sign: o.Sign = None,
    format: o.Format = None,
    header: o.Header = None,
    encoding: o.Encoding = None,
) -> None:
    """Run a grid of sizes and p into a folder. The same command again does what is missing."""
    check_outputs(topology, csv, plot=plot)
    stored = triadyn.sweep(
        o.graph_of(topology, sign, format, header, encoding),
        p=o.numbers("p", p),
        out=out,
        size=None if size is None else o.integers("size", size),
        runs=o.integers("runs", runs),
        k=k,
        keep=keep,
        rng=seed,
        engine=engine,
        start=start,
        positive=positive,
        max_time=max_time,
        workers=workers,
        scheduler=scheduler,
        **o.given(budget=budget),
    )
    o.report(stored, as_json)
    if csv:
        write_csv(stored.runs, csv)
    if plot:
        from triadyn.plots.canvas import new_axes, save
        from triadyn.sweeps.overview import plot_overview

        save(plot_overview(stored.runs, new_axes()), plot)


def analyse(
    data: Annotated[
        Path, typer.Argument(help="A sweep's folder, or a table with size, p, links, largest.")
    ],
    at: Annotated[str | None, typer.Option(help="Fix p_c at this value.")] = None,
    report: Annotated[
        Path | None, typer.Option(help="Write tables, figures and a page here.")
    ] = None,
    size: Annotated[str | None, typer.Option(help="Use only these sizes.")] = None,
    window: Annotated[str | None, typer.Option(help="LOW,HIGH: p for the paper's quintic.")] = None,
    resamples: Annotated[int | None, typer.Option(help="Of the bootstrap. By default 400.")] = None,
    seed: Annotated[int, typer.Option(help="Of the bootstrap.")] = 0,
    as_json: o.Json = False,
) -> None:
    """Estimate p_c and the critical exponents by finite-size scaling."""
    options = o.given(
        at=at and o.number("at", at),
        sizes=size and o.integers("size", size),
        window=window and o.numbers("window", window),
        resamples=resamples,
    )
    if report:
        writable_folder(report)
    analysis = triadyn.analyse(data, rng=seed, **options)
    o.report(analysis, as_json)
    if report:
        logging.getLogger("triadyn").info(f"wrote {analysis.report(report)}")


def inspect(
    file: Annotated[Path, typer.Argument(help="A signed network.")],
    k: o.K = None,
    budget: o.Budget = None,
    as_json: o.Json = False,
    sign: o.Sign = None,
    format: o.Format = None,
    header: o.Header = None,
    encoding: o.Encoding = None,
) -> None:
    """Print a signed network's census of cycles, frustrated share and factions."""
    graph = triadyn.read_graph(file, sign=sign, format=format, header=header, encoding=encoding)
    o.report(triadyn.inspect(graph, k=k, **o.given(budget=budget)), as_json)


def show(
    topology: o.Topology,
    p: o.Ps,
    size: Annotated[int | None, typer.Option(help="As for run. By default 6.")] = None,
    k: o.K = None,
    out: Annotated[Path | None, typer.Option(help="A .gif or .html file.")] = None,
    frames: Annotated[int | None, typer.Option(help="Thin a run to this many flips.")] = None,
    keep: o.Keep = 1.0,
    seed: o.Seed = None,
    start: o.Start = None,
    positive: o.Positive = None,
    max_time: o.MaxTime = None,
    sign: o.Sign = None,
    format: o.Format = None,
    header: o.Header = None,
    encoding: o.Encoding = None,
) -> None:
    """Watch a small graph move: narrated here, or as an animation or a page."""
    if out:
        writable(out, (".gif", ".html"))
    graph = o.graph_of(topology, sign, format, header, encoding)
    movie = triadyn.show(
        graph,
        p=o.numbers("p", p),
        size=6 if size is None and isinstance(graph, str) else size,
        k=k,
        frames=frames,
        keep=keep,
        rng=seed,
        start=start,
        positive=positive,
        max_time=max_time,
    )
    if out:
        movie.save(out)
    else:
        print(movie)
