"""A sweep's manifest says which model and seed its folder belongs to, and what was asked for.

It is a dictionary that is stored as JSON, and docs/reference/sweep.md lists its keys. Each file
of runs holds a copy for its own point, so the functions here serve to compare files too.
"""

import json
import math
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from triadyn.common.options import declared_options
from triadyn.engines.observables import Observables
from triadyn.model.description import Model
from triadyn.model.options import DESCRIBED, ModelOptions
from triadyn.sweeps import digests
from triadyn.sweeps.points import KEYS, Point, point_of, size_at, values_among, values_at
from triadyn.version import __version__

FORMAT = 2
NAME = "manifest.json"
BLOCK_RUNS = 10
OTHER_GRAPHS = "another function for its graphs, or one that has changed"

_MAX_TIME_AS_JSON = {None: "default", math.inf: "none"}
_FORMAT_1_PARAMETERS = {"topology", "k", "keep", "start", "positive", "max_time", "engine"}
_FORMAT_1_BOUNDARIES = {"triangular": "staggered", "square": "periodic"}

Manifest = dict[str, Any]


def describe(
    models: Mapping[Point, Model], is_family: bool, observables: Observables, seed: int
) -> Manifest:
    """Return the manifest of a new sweep, with no points yet.

    A *family* is a dictionary that has a graph of the user's own for each size.
    """
    by_size = {size_at(point): model for point, model in models.items()}
    first = next(iter(by_size.values()))
    has_function = first.topology.kind == "function"
    has_given_signs = first.start == "given"
    has_own_graphs = is_family or has_function or has_given_signs or first.topology.kind == "graph"

    parameters = first.describe()
    parameters["max_time"] = _MAX_TIME_AS_JSON.get(first.max_time, first.max_time)
    graphs = {}
    if has_own_graphs:
        for size, model in by_size.items():
            graphs[str(size)] = digests.of_graph(model.topology, has_given_signs, model.update)
        if not has_function:  # the digest identifies the graph, even if it is a known lattice
            parameters |= {"topology": "family" if is_family else "graph", "boundary": None}
    identifier = secrets.token_hex(8)  # see `origin_of`
    return {
        "format": FORMAT,
        "version": __version__,
        "seed": seed,
        "parameters": json.loads(json.dumps(parameters)),  # as they will be when read back
        "graphs": graphs,
        "function": identifier if has_function else None,
        "observables": dict.fromkeys(observables, identifier),
        "block_runs": BLOCK_RUNS,
        "points": [],
    }


def origin_of(manifest: Manifest) -> str:
    """Return a name that runs have in common if they are known to come from the same functions.

    A new folder gives the user's functions a random identifier, and keeps it for as long as they
    pass its checks. Older folders have digests of the functions' code there, which serve as well.
    """
    identifiers = [manifest["function"], manifest["observables"]]
    return digests.of_bytes(json.dumps(identifiers, sort_keys=True).encode())


def at_point(manifest: Manifest, point: Point) -> Manifest:
    """Narrow a manifest down to one point, for the copy that goes into a file of runs."""
    size = str(size_at(point))
    return {key: value for key, value in manifest.items() if key != "points"} | {
        "format": FORMAT,
        "parameters": manifest["parameters"] | values_at(point),
        "graphs": {size: manifest["graphs"][size]} if manifest["graphs"] else {},
    }


def points_of(manifest: Manifest) -> dict[Point, int]:
    """Return the number of runs that have been asked for at each point."""
    return {point_of(entry): entry["runs"] for entry in manifest["points"]}


def with_points(manifest: Manifest, asked: Iterable[tuple[Point, int]]) -> Manifest:
    """Return the manifest with further points and their numbers of runs, which never decrease."""
    points = points_of(manifest)
    for point, runs in asked:
        points[point] = max(runs, points.get(point, 0))
    return manifest | {
        "parameters": manifest["parameters"] | values_among(points),
        "points": [values_at(point) | {"runs": runs} for point, runs in sorted(points.items())],
    }


def settings(manifest: Manifest) -> dict[str, Any]:
    """Return what must be the same for all the runs of a sweep, apart from a user's graphs."""
    fixed = {name: value for name, value in manifest["parameters"].items() if name not in KEYS}
    return {
        "seed": manifest["seed"],
        **fixed,
        "observables": sorted(manifest["observables"]) or None,
        "block_runs": manifest["block_runs"],
    }


def differences(one: Manifest, other: Manifest) -> list[str]:
    """List what sets `one` apart from `other`, as far as is known without calling a function.

    Each item completes the phrase "a sweep with ...", as does "seed 1, not 2".
    """
    ours, theirs = settings(one), settings(other)
    if keys := [key for key in ours | theirs if ours.get(key) != theirs.get(key)]:
        return [f"{key} {_shown(ours.get(key))}, not {_shown(theirs.get(key))}" for key in keys]
    graphs = one["graphs"] | other["graphs"]
    if any(graphs[size] != digest for size, digest in one["graphs"].items()):
        return [OTHER_GRAPHS if one["function"] else "another graph"]
    if theirs["topology"] == "graph" and len(graphs) > 1:  # a single graph has a single size
        return ["another graph"]
    return []


def read(folder: Path) -> Manifest | None:
    """Return the folder's manifest, or None if it is missing or damaged."""
    try:
        return parsed((folder / NAME).read_bytes(), folder)
    except OSError:
        return None


def parsed(text: bytes, source: Path) -> Manifest | None:
    """Parse a manifest, and fill in what an older one lacks. Return None if it is damaged.

    A manifest in a later format than ours is an error, whose message names `source`.
    """
    try:
        manifest = json.loads(text)
        if manifest["format"] <= FORMAT:
            return _completed(manifest) if _is_well_formed(manifest) else None
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
    raise ValueError(
        f"{source} is in format {manifest['format']}, and this triadyn reads up to {FORMAT}: "
        "upgrade it"
    )


def _is_well_formed(manifest: Manifest) -> bool:
    return (
        isinstance(manifest["seed"], int)
        and all(isinstance(digest, str) for digest in manifest["graphs"].values())
        and isinstance(manifest.get("observables", {}), dict)
        and manifest["parameters"].keys() >= _FORMAT_1_PARAMETERS
        and manifest["block_runs"] > 0
        and all(entry["size"] > 0 and entry["runs"] > 0 for entry in manifest.get("points", ()))
    )


def _completed(manifest: Manifest) -> Manifest:
    """Give its default to each option that did not exist when the manifest was written."""
    written = manifest["parameters"]
    defaults = {name: declared_options(ModelOptions)[name].default for name in DESCRIBED}
    if manifest["format"] == 1:
        defaults["boundary"] = _FORMAT_1_BOUNDARIES.get(written["topology"])
    parameters = {"topology": written["topology"]} | defaults | written  # in the usual order
    points = [(point_of(parameters | entry), entry["runs"]) for entry in manifest.get("points", ())]
    completed: Manifest = {"function": None, "observables": {}} | manifest
    completed |= {"parameters": parameters, "points": []}
    return with_points(completed, points) if points else completed


def _shown(value: Any) -> Any:
    return "none" if value is None else value
