"""The public interface as data: names, keywords, attributes, flags, JSON keys and columns."""

import inspect
import json
import tempfile
from pathlib import Path

import networkx as nx
import typer

import triadyn
from tests.support import ROOT
from triadyn.cli.commands import app


def keywords(function):
    """Each parameter with its default, and its position if it can be given by position."""
    return {
        name: {
            "position": i if each.kind is each.POSITIONAL_OR_KEYWORD else None,
            "default": "required" if each.default is each.empty else repr(each.default),
        }
        for i, (name, each) in enumerate(inspect.signature(function).parameters.items())
    }


def public(thing):
    return [name for name in dir(thing) if not name.startswith("_")]


def results(folder):
    model = {"size": 4, "p": 0.6}
    stored = triadyn.sweep("square", size=[4, 6], p=[0.4, 0.5, 0.6], runs=20, rng=1, out=folder)
    return {
        "Result": triadyn.simulate("complete", **model, runs=3, rng=1, times=[0, 1]),
        "Solution": triadyn.exact("complete", **model),
        "Theory": triadyn.theory("triangular", p=0.4),
        "Check": triadyn.check("complete", **model, runs=50, reference_runs=50, rng=1),
        "Sweep": stored,
        "Analysis": triadyn.analyse(stored, resamples=50),
        "Inspection": triadyn.inspect(nx.Graph([(0, 1, {"sign": -1})])),
        "Movie": triadyn.show("complete", **model, rng=1),
        "Estimate": triadyn.Estimate(1.0, 0.1),
        "Event": next(triadyn.events(triadyn.random_signs(triadyn.complete(3), positive=0), p=1)),
    }


def describe(folder):
    found = results(folder)
    functions = {
        name: each for name in triadyn.__all__ if inspect.isfunction(each := getattr(triadyn, name))
    } | {
        f"{kind}.{name}": getattr(result, name)
        for kind, result in found.items()
        for name in public(result)
        if inspect.ismethod(getattr(result, name))
    }
    tables = {
        f"{kind}.{name}": getattr(result, name)
        for kind, result in found.items()
        for name in public(result)
        if hasattr(getattr(result, name), "columns")
    } | {f"Analysis.tables.{name}": table for name, table in found["Analysis"].tables.items()}
    tables["Solution.time_distribution"] = found["Solution"].time_distribution(1)
    printed = {kind: each.to_dict() for kind, each in found.items() if hasattr(each, "to_dict")}
    printed["Sweep.parameters"] = printed["Sweep"]["parameters"]
    printed["Sweep.manifest"] = found["Sweep"].manifest
    printed["Sweep.manifest.points"] = found["Sweep"].manifest["points"][0]
    printed["Check.comparisons"] = printed["Check"]["comparisons"][0]
    return {
        "keywords": {name: keywords(function) for name, function in functions.items()},
        "names": {"triadyn": sorted(triadyn.__all__)},
        "attributes": {kind: public(result) for kind, result in found.items()},
        "columns": {name: list(table.columns) for name, table in tables.items()},
        "json": {kind: sorted(keys) for kind, keys in printed.items()},
        "flags": {
            name: sorted(
                flag
                for each in command.params
                for flag in (*each.opts, *each.secondary_opts)
                if flag.startswith("-")
            )
            for name, command in typer.main.get_command(app).commands.items()
        },
    }


def record_release():
    """Write the record of the current version, with a line for each function, class or command."""
    with tempfile.TemporaryDirectory() as folder:
        interface = describe(Path(folder))
    parts = []
    for part, owners in interface.items():
        lines = [f"  {json.dumps(owner)}: {json.dumps(names)}" for owner, names in owners.items()]
        parts.append(f' "{part}": {{\n' + ",\n".join(lines) + "\n }")
    path = ROOT / "tests/data/interface" / f"{triadyn.__version__}.json"
    with path.open("x", encoding="utf-8") as record:  # "x" refuses to overwrite a release
        record.write("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    record_release()
