"""A sweep's manifest: which model and seed its folder belongs to, and what was asked for."""

import hashlib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from triadyn.model.description import Model
from triadyn.sweeps.blocks import BLOCK_RUNS
from triadyn.version import __version__

FORMAT = 1
NAME = "manifest.json"
_LIMIT_WORDS = {None: "default", math.inf: "none"}

Manifest = dict[str, Any]


def describe(models: Mapping[int, Model], family: bool, seed: int) -> Manifest:
    """The manifest of a new sweep. A `family` has a graph of the user's for each size."""
    model = next(iter(models.values()))
    graphs = {str(size): _digest(each) for size, each in models.items() if _is_own(each, family)}
    kind = "family" if family else "graph" if graphs else model.topology.kind
    return {
        "format": FORMAT,
        "version": __version__,
        "seed": seed,
        "parameters": {
            "topology": kind,
            "k": model.k,
            "keep": model.keep,
            "start": "given" if model.positive is None else "random",
            "positive": model.positive,
            "max_time": _LIMIT_WORDS.get(model.max_time, model.max_time),
            "engine": model.engine,
        },
        "graphs": graphs,
        "block_runs": BLOCK_RUNS,
        "points": [],
    }


def identity(manifest: Manifest) -> Manifest:
    """All but the points. Each file of runs carries it, so a lost manifest can be rebuilt."""
    return {key: value for key, value in manifest.items() if key != "points"}


def read(folder: Path) -> Manifest | None:
    """The manifest, or None if it is missing or damaged."""
    try:
        manifest = json.loads((folder / NAME).read_bytes())
    except (OSError, ValueError):
        return None
    return manifest if _is_whole(manifest, folder) else None


def rebuild(folder: Path) -> Manifest | None:
    """The manifest as the stored runs tell it, without the points that were asked for."""
    found: Manifest | None = None
    for path in sorted((folder / "runs").glob("*.parquet")):
        try:
            carried = json.loads(pq.read_schema(path).metadata[b"triadyn"]) | {"points": []}
        except (OSError, ValueError, TypeError, KeyError, pa.ArrowException):
            continue
        if _is_whole(carried, folder):
            found = found or carried
            found["graphs"] |= carried["graphs"]
    return found


def extend(stored: Manifest, asked: Manifest, folder: Path) -> Manifest:
    """The stored manifest with the graphs asked for; an error if they are of another sweep."""
    was, now = ({"seed": side["seed"], **side["parameters"]} for side in (stored, asked))
    differences = [f"{key} {was[key]}, not {now[key]}" for key in now if was[key] != now[key]]
    graphs = stored["graphs"] | asked["graphs"]
    replaced = any(graphs[size] != digest for size, digest in stored["graphs"].items())
    if replaced or (now["topology"] == "graph" and len(graphs) > 1):
        differences.append("another graph")
    if differences:
        raise ValueError(
            f"{folder} holds a sweep with {'; '.join(differences)}: "
            "use the same settings, or another folder"
        )
    return stored | {"graphs": graphs}


def with_points(manifest: Manifest, asked: Mapping[tuple[int, float], int]) -> Manifest:
    points = {(point["size"], point["p"]): point["runs"] for point in manifest["points"]}
    points |= {point: max(runs, points.get(point, 0)) for point, runs in asked.items()}
    listed = [{"size": size, "p": p, "runs": runs} for (size, p), runs in sorted(points.items())]
    return manifest | {"points": listed}


def _is_whole(manifest: Any, folder: Path) -> bool:
    if not isinstance(manifest, dict) or not isinstance(manifest.get("format"), int):
        return False
    if manifest["format"] > FORMAT:
        raise ValueError(
            f"{folder} is in format {manifest['format']}, and this triadyn reads up to "
            f"{FORMAT}: upgrade it"
        )
    parameters = {"topology", "k", "keep", "start", "positive", "max_time", "engine"}
    try:
        return (
            isinstance(manifest["seed"], int)
            and isinstance(manifest["graphs"], dict)
            and manifest["parameters"].keys() == parameters
            and manifest["block_runs"] > 0
            and all(point.keys() == {"size", "p", "runs"} for point in manifest["points"])
        )
    except (KeyError, TypeError, AttributeError):
        return False


def _is_own(model: Model, family: bool) -> bool:
    return family or model.topology.kind == "graph" or model.positive is None


def _digest(model: Model) -> str:
    topology = model.topology
    own = topology.network if topology.network and topology.kind == "graph" else topology
    content = own.ends.astype("<i4").tobytes() + str(topology.nodes).encode()
    if model.positive is None and topology.given is not None:
        content += topology.given.tobytes()
    return hashlib.sha256(content).hexdigest()[:16]
