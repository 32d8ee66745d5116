"""The options that commands share, and the parsing of numbers, lists and ranges."""

import json
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

import typer

import triadyn

MAX_RANGE = 10_000

_FILE = "Reading a file"

Topology = Annotated[
    str, typer.Argument(help="triangular, square, complete, or a file.", show_default=False)
]
Size = Annotated[int | None, typer.Option(help="L of a lattice, or the nodes of a complete graph.")]
P = Annotated[str, typer.Option("--p", help="The propensity, such as 0.4625 or 1/3.")]
Ps = Annotated[
    str, typer.Option("--p", help="A value, a list 0.4,1/2 or a range 0.45:0.475:0.005.")
]
K = Annotated[int | None, typer.Option("--k", help="Cycle length. By default 4 on square, else 3.")]
Keep = Annotated[
    float, typer.Option(help="Keep each link with this probability, anew in each run.")
]
Seed = Annotated[int | None, typer.Option(help="By default one is drawn, and printed.")]
Engine = Annotated[str, typer.Option(help="auto, reference or fast.")]
Start = Annotated[
    str | None, typer.Option(help="random, or given (the default for a signed file).")
]
Positive = Annotated[
    float | None, typer.Option(help="Positive share of a random start. By default 1/2.")
]
MaxTime = Annotated[
    float | None,
    typer.Option(
        help="Cut runs off here. By default 1000, or 10^7 attempts if that is later; "
        "on lattices, hundreds of times the mean freezing time."
    ),
]
Workers = Annotated[int | None, typer.Option(help="Threads. By default one a core.")]
Budget = Annotated[
    float | None, typer.Option(help="Steps allowed for listing cycles. By default 1e8.")
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Sign = Annotated[
    str | None,
    typer.Option(help="Column or attribute with the signs, or none.", rich_help_panel=_FILE),
]
Format = Annotated[
    str | None, typer.Option(help="edges, matrix, graphml, gml or pajek.", rich_help_panel=_FILE)
]
Header = Annotated[
    bool | None,
    typer.Option(
        "--header/--no-header", help="Whether an edge list has one.", rich_help_panel=_FILE
    ),
]
Encoding = Annotated[str | None, typer.Option(help="Such as cp1251.", rich_help_panel=_FILE)]


def number(name: str, text: str) -> float:
    """A decimal or a fraction. The API judges its range."""
    try:
        top, slash, bottom = text.partition("/")
        return float(top) / float(bottom) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"{name} must be a number such as 0.5 or 1/3, not {text!r}") from None


def numbers(name: str, text: str) -> list[float]:
    """A list of numbers and ranges. A range includes both ends.

    >>> numbers("p", "1/4,0.45:0.46:0.005")
    [0.25, 0.45, 0.455, 0.46]
    """
    values = []
    for part in text.split(","):
        if ":" not in part:
            values.append(number(name, part))
            continue
        try:
            low, high, step = (
                Fraction(number(name, end)).limit_denominator(10**10) for end in part.split(":")
            )
        except (ValueError, OverflowError):
            raise ValueError(f"a range of {name} is FIRST:LAST:STEP, not {part!r}") from None
        if step <= 0 or high < low or (high - low) % step:
            raise ValueError(
                f"the range {part} must rise from its first value to its last in whole steps"
            )
        if (high - low) / step >= MAX_RANGE:
            raise ValueError(f"the range {part} has more than {MAX_RANGE} values")
        values += [float(low + i * step) for i in range((high - low) // step + 1)]
    return values


def integers(name: str, text: str) -> list[int]:
    values = numbers(name, text)
    if not all(value.is_integer() for value in values):
        raise ValueError(f"{name} must be whole numbers, not {text!r}")
    return [int(value) for value in values]


def graph_of(
    topology: str, sign: str | None, format: str | None, header: bool | None, encoding: str | None
) -> Any:
    """A file's graph; or the name as it is, for the API to build or refuse."""
    from triadyn.model.topology import NAMES

    if topology in NAMES or not Path(topology).exists():
        if topology in NAMES and (sign, format, header) != (None, None, None):
            raise ValueError(f"sign, format and header are for files, not for {topology}")
        return topology
    return triadyn.read_graph(topology, sign=sign, format=format, header=header, encoding=encoding)


def given(**options: Any) -> dict[str, Any]:
    """The options that were set, so that the API's defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}


def report(result: Any, as_json: bool) -> None:
    print(json.dumps(result.to_dict(), allow_nan=False) if as_json else result, flush=True)
