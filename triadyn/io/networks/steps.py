"""The three steps of reading: decode, decide on nodes and signs, build the links."""

import logging
import os
import unicodedata
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

from triadyn.common.checks import warn
from triadyn.common.progress import working
from triadyn.io.networks import objects
from triadyn.io.networks.deciding.ends import list_links
from triadyn.io.networks.deciding.signs import overlooked, sign_column
from triadyn.io.networks.deciding.weights import weigh
from triadyn.io.networks.decoded import MATRIX, TIMED, Listing, Table
from triadyn.io.networks.formats import dispatch
from triadyn.io.networks.links import Merged, merge
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.text import names
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import FileFault


def read(source: Any, reading: Reading) -> tuple[Listing, Merged]:
    """The links of a file or an object. What was decided is logged, and any doubt is a warning."""
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    where = f"{source}: " if path else ""
    with working(f"reading {source}" if path else "", shown=_is_large(path)) as status:
        try:
            listing = _listing(path or source, reading)
            status.text += f", {len(listing.ends):,} links"
            signs = sign_column(listing, reading)
            weights = weigh(signs, listing, reading) if signs else None
        except FileFault as error:
            raise ValueError(f"{where}{error}") from None
        links = merge(listing.ends, len(listing.labels), weights)
    if not listing.in_memory or (signs and signs.name != "sign"):
        said = filter(None, [_counts(listing, links), _decision(listing, signs, reading)])
        logging.getLogger("triadyn").info(where + "; ".join(said))
    any_hostile = weights is not None and bool((weights < 0).any())
    doubts = [
        *listing.notes,
        links.changes(),
        links.repeats and _times(listing),
        reading.sign != NO_SIGN and overlooked(listing, signs, any_hostile),
        path and _near_twins(listing.labels),
    ]
    for doubt in dict.fromkeys(filter(None, doubts)):
        warn(f"{where}{doubt}")
    return listing, links


def _is_large(path: Path | None) -> bool:
    return path is not None and os.path.isfile(path) and path.stat().st_size > 2**20  # noqa: PTH113


def _listing(source: Any, reading: Reading) -> Listing:
    if not isinstance(source, Path) and reading.format not in (None, "edges", "matrix"):
        raise FileFault(f"`format={reading.format}` says how to read a file: leave it out")
    decoded = (dispatch if isinstance(source, Path) else objects).decode(source, reading)
    if isinstance(decoded, Table):
        decoded = list_links(decoded, reading)
    elif reading.source is not None:
        raise FileFault("there are no columns to take nodes from: leave out `source` and `target`")
    for column in decoded.columns:
        if names.tells_of_layers(column.name) and (count := len(column.values)) > 1:
            cause = f"{column.name!r} tells of {count} layers or networks: keep one of them"
            if not decoded.in_memory:
                raise FileFault(cause)
            decoded.notes.append(cause)
    return decoded


def _counts(listing: Listing, links: Merged) -> str:
    signs = "no signs" if links.is_negative is None else f"{links.is_negative.sum()} negative"
    return f"{len(listing.labels)} nodes, {len(links.ends)} links, {signs}"


def _decision(listing: Listing, signs: Column | None, reading: Reading) -> str:
    parts = [listing.origin]
    if signs:
        parts.append(f"signs from {'its entries' if listing.origin == MATRIX else signs.title}")
    for kind, values in (("hostile", reading.hostile), ("friendly", reading.friendly)):
        parts.append(f"{kind} if {' or '.join(values)}" if values else "")
    return ", ".join(filter(None, parts))


def _times(listing: Listing) -> str | None:
    timed = (c for c in listing.columns if names.tells_of_time(c.name) and c.distinct > 1)
    return TIMED if any(timed) else None


def _near_twins(labels: Sequence[Hashable]) -> str | None:
    seen: dict[str, str] = {}
    for label in labels:
        if not isinstance(label, str):
            break
        plain = " ".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if (twin := seen.setdefault(plain, label)) != label:
            return (
                f"{twin!r} and {label!r} differ only in case, spacing or form, and stay two nodes"
            )
    return None
