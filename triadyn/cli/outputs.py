"""The output of the commands: the printed result, and the files written beside it."""

import json
from pathlib import Path
from typing import Any

from triadyn.io.output import replacing, writable


def print_result(result: Any, as_json: bool) -> None:
    """Print a command's result on stdout, as text or as one JSON object."""
    print(json.dumps(result.to_dict(), allow_nan=False) if as_json else result, flush=True)


def check_outputs(
    topology: str, *tables: Path | None, plot: Path | None = None, graph: Path | None = None
) -> None:
    """Refuse, before any work, a file that cannot be written or would replace the input."""
    paths = [writable(path) for path in tables if path]
    if plot:
        from triadyn.plots.canvas import PICTURES

        paths.append(writable(plot, PICTURES))
    if graph:
        from triadyn.io.networks.write import WRITERS

        paths.append(writable(graph, WRITERS))
    taken = {Path(topology).resolve()} if Path(topology).is_file() else set()
    for path in paths:
        if path.resolve() in taken:
            raise ValueError(f"{path} is already the input or another output: choose another name")
        taken.add(path.resolve())


def write_csv(table: Any, path: Path) -> None:
    """Write a DataFrame as CSV. If that fails, an existing file is left as it was."""
    with replacing(path) as temporary:
        table.to_csv(temporary, index=False)
