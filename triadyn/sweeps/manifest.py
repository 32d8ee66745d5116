"""A sweep's manifest: which model and seed its folder belongs to, and what was asked for.

Each file of runs carries the manifest of its one point, so all of this serves files too.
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

_LIMIT_WORDS = {None: "default", math.inf: "none"}
_FORMAT_1_PARAMETERS = {"topology", "k", "keep", "start", "positive", "max_time", "engine"}
_FORMAT_1_BOUNDARIES = {"triangular": "staggered", "square": "periodic"}

Manifest = dict[str, Any]


def describe(
    models: Mapping[Point, Model], family: bool, observables: Observables, seed: int
) -> Manifest:
    """The manifest of a new sweep. A `family` has a graph of the user's for each size."""
    by_size = {size_at(point): model for point, model in models.items()}
    first = next(iter(by_size.values()))
    function, given = getattr(first.topology, "function", None), first.start == "given"
    own = bool(family or function or given or first.topology.kind == "graph")
    parameters = first.describe()
    parameters["max_time"] = _LIMIT_WORDS.get(first.max_time, first.max_time)
    if own and not function:  # the digest says all that there is to say about the graph
        parameters |= {"topology": "family" if family else "graph", "boundary": None}
    identifier = secrets.token_hex(8)  # see `origin_of`
    return {
        "format": FORMAT,
        "version": __version__,
        "seed": seed,
        "parameters": json.loads(json.dumps(parameters)),
        "graphs": {str(n): digests.of_graph(m.topology, given) for n, m in by_size.items() if own},
        "function": identifier if function else None,
        "observables": dict.fromkeys(observables, identifier),
        "block_runs": BLOCK_RUNS,
        "points": [],
    }


def origin_of(manifest: Manifest) -> str:
    """Return a name that runs share if they are known to come from the same user's functions.

    A new folder gives the functions a random identifier, and keeps it for as long as they pass its
    checks. Older folders have digests of the functions' code there, which serve equally well.
    """
    identifiers = [manifest["function"], manifest["observables"]]
    return digests.of_bytes(json.dumps(identifiers, sort_keys=True).encode())


def at_point(manifest: Manifest, point: Point) -> Manifest:
    """What a file of runs carries."""
    size = str(size_at(point))
    return {key: value for key, value in manifest.items() if key != "points"} | {
        "format": FORMAT,
        "parameters": manifest["parameters"] | values_at(point),
        "graphs": {size: manifest["graphs"][size]} if manifest["graphs"] else {},
    }


def points_of(manifest: Manifest) -> dict[Point, int]:
    return {point_of(point): point["runs"] for point in manifest["points"]}


def with_points(manifest: Manifest, asked: Iterable[tuple[Point, int]]) -> Manifest:
    points = points_of(manifest)
    for point, runs in asked:
        points[point] = max(runs, points.get(point, 0))
    return manifest | {
        "parameters": manifest["parameters"] | values_among(points),
        "points": [values_at(point) | {"runs": runs} for point, runs in sorted(points.items())],
    }


def settings(manifest: Manifest) -> dict[str, Any]:
    """What all the runs of a sweep have in common."""
    fixed = {name: value for name, value in manifest["parameters"].items() if name not in KEYS}
    return {
        "seed": manifest["seed"],
        **fixed,
        "observables": sorted(manifest["observables"]) or None,
        "block_runs": manifest["block_runs"],
    }


def differences(one: Manifest, other: Manifest) -> list[str]:
    """List what sets `one` apart from `other`, as far as is known without calling a function."""
    was, now = settings(one), settings(other)
    if keys := [key for key in was | now if was.get(key) != now.get(key)]:
        return [f"{key} {_shown(was.get(key))}, not {_shown(now.get(key))}" for key in keys]
    graphs = one["graphs"] | other["graphs"]
    replaced = any(graphs[size] != digest for size, digest in one["graphs"].items())
    if one["function"] and replaced:
        return [OTHER_GRAPHS]
    if replaced or (now["topology"] == "graph" and len(graphs) > 1):
        return ["another graph"]
    return []


def read(folder: Path) -> Manifest | None:
    """The folder's manifest, or None if it is missing or damaged."""
    try:
        return parsed((folder / NAME).read_bytes(), folder)
    except OSError:
        return None


def parsed(text: bytes, source: Path) -> Manifest | None:
    """A manifest of any format in today's shape; None if it is damaged."""
    try:
        manifest = json.loads(text)
        if manifest["format"] <= FORMAT:
            return _completed(manifest) if _is_whole(manifest) else None
    except (ValueError, KeyError, TypeError, AttributeError):
        return None
    raise ValueError(
        f"{source} is in format {manifest['format']}, and this triadyn reads up to {FORMAT}: "
        "upgrade it"
    )


def _is_whole(manifest: Manifest) -> bool:
    return (
        isinstance(manifest["seed"], int)
        and all(isinstance(digest, str) for digest in manifest["graphs"].values())
        and isinstance(manifest.get("observables", {}), dict)
        and manifest["parameters"].keys() >= _FORMAT_1_PARAMETERS
        and manifest["block_runs"] > 0
        and all(point["size"] > 0 and point["runs"] > 0 for point in manifest.get("points", ()))
    )


def _completed(manifest: Manifest) -> Manifest:
    """An option that did not exist when the manifest was written had its default."""
    parameters = manifest["parameters"]
    defaults = {name: declared_options(ModelOptions)[name].default for name in DESCRIBED}
    if manifest["format"] == 1:
        defaults["boundary"] = _FORMAT_1_BOUNDARIES.get(parameters["topology"])
    parameters = {"topology": None} | defaults | parameters
    manifest = {"function": None, "observables": {}} | manifest | {"parameters": parameters}
    points = [(point_of(parameters | at), at["runs"]) for at in manifest.get("points", ())]
    return with_points(manifest | {"points": []}, points) if points else manifest | {"points": []}


def _shown(value: Any) -> Any:
    return "none" if value is None else value
