"""The names of nodes, where a file has two sets of them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from triadyn.io.networks.decoded import Data, Listing
from triadyn.io.text.values import as_labels


def counts_up(names: Sequence[str], prefix: str = "") -> bool:
    return any(list(names) == [f"{prefix}{i + k}" for i in range(len(names))] for k in (0, 1))


def matched_labels(above: list[str], beside: list[str]) -> list[str] | None:
    """A matrix's labels, if one side is only counted or R has respelled the one above.

    >>> matched_labels(["V1", "V2"], ["a", "b"]), matched_labels(["X7", "a.b"], ["7", "a b"])
    (['a', 'b'], ['7', 'a b'])
    """
    respelled = (
        top.removeprefix("X") == re.sub(r"\W", ".", side).removeprefix("X")
        for top, side in zip(above, beside, strict=True)
    )
    if any(counts_up(above, prefix) for prefix in ("", "V", "X")) or all(respelled):
        return beside
    return above if counts_up(beside) else None


def with_labels(listing: Listing) -> Listing:
    """Nodes by their label or name where the ids are mere counters, with ``pos`` from x and y."""
    names = [str(node) for node in listing.labels]
    if all(re.fullmatch(r"n?\d+", name) for name in names):
        for attribute in ("name", "label"):
            given = [str(d[attribute]) for d in listing.node_data if d.get(attribute) is not None]
            if len(set(given)) == len(names):
                names = given
    distinct = (each for each in (as_labels(names), names) if len(set(each)) == len(names))
    labels = next(distinct, listing.labels)
    return replace(listing, labels=labels, node_data=list(map(_with_position, listing.node_data)))


def _with_position(data: Data) -> Data:
    if not all(isinstance(data.get(axis), int | float) for axis in "xy"):
        return data
    return {key: data[key] for key in data if key not in ("x", "y")} | {
        "pos": (data["x"], data["y"])
    }
