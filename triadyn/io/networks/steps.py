"""Running the three steps of reading a network, and telling the user what was decided."""

import importlib
import logging
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

from triadyn.common.checks import warn
from triadyn.common.progress import working
from triadyn.io.networks import formats, last_check, objects
from triadyn.io.networks.deciding.nodes import list_links
from triadyn.io.networks.deciding.signs import overlooked_signs, sign_column
from triadyn.io.networks.deciding.weights import link_weights
from triadyn.io.networks.decoded import FROM_MATRIX, TIMES_IGNORED, LinkList, LinkTable
from triadyn.io.networks.links import MergedLinks, merge
from triadyn.io.networks.options import NO_SIGN, Reading
from triadyn.io.text.columns import Column
from triadyn.io.text.decoding import ReadError, as_text, check_memory, read_bytes
from triadyn.io.text.names import suggests_layers, suggests_time

_PROGRESS_BYTES = 2**20  # progress is shown for a larger file


def read(source: Any, reading: Reading) -> tuple[LinkList, MergedLinks]:
    """Read the links of a file or an object. Log what was decided, and warn of any doubt."""
    path = Path(source) if isinstance(source, str | os.PathLike) else None
    where = f"{source}: " if path else ""
    with working(f"reading {source}" if path else "", shown=_is_large(path)) as status:
        try:
            listed = _decode_to_links(path or source, reading)
            status.text += f", {len(listed.ends):,} links"
            if path and reading.source is None:
                last_check.refuse_only_loops(listed)
            signs = sign_column(listed, reading)
            weights = link_weights(signs, listed, reading) if signs else None
            merged = merge(listed.ends, len(listed.labels), weights)
        except ReadError as error:
            raise ValueError(f"{where}{error}") from None
        except MemoryError:
            raise ValueError(f"{where}there is not enough memory to read it") from None

    # A graph that has its signs in the attribute "sign", or has none, needs no comment.
    if not listed.is_graph_object or (signs and signs.name != "sign"):
        logging.getLogger("triadyn").info(where + _summary(listed, merged, signs, reading))
    doubts: list[str | None] = [*listed.warnings, merged.changes()]
    if merged.repeats and _has_times(listed):
        doubts.append(TIMES_IGNORED)
    any_negative = weights is not None and bool((weights < 0).any())
    if reading.sign != NO_SIGN:
        doubts.append(overlooked_signs(listed, signs, any_negative))
    if path:
        doubts += last_check.doubts(listed, merged, reading.sign != NO_SIGN and not any_negative)
    for doubt in dict.fromkeys(filter(None, doubts)):
        warn(f"{where}{doubt}")
    return listed, merged


def _is_large(path: Path | None) -> bool:
    # Unlike Path.is_file, os.path.isfile raises no error for a path that is forbidden or too long.
    if path is None or not os.path.isfile(path):  # noqa: PTH113
        return False
    return path.stat().st_size > _PROGRESS_BYTES


def _decode_to_links(source: Any, reading: Reading) -> LinkList:
    """Decode the source, and choose the columns of the nodes if it is a table."""
    if isinstance(source, Path):
        decoded = _decode_file(source, reading)
    elif reading.format in (None, "edges", "matrix"):
        decoded = objects.decode(source, reading)
    else:
        raise ReadError(f"`format={reading.format}` says how to read a file: leave it out")
    if isinstance(decoded, LinkTable):
        decoded = list_links(decoded, reading)
    elif reading.source is not None:
        raise ReadError("there are no columns to take nodes from: leave out `source` and `target`")
    _check_one_layer(decoded)
    return decoded


def _decode_file(path: Path, reading: Reading) -> LinkTable | LinkList:
    """Recognise the file's format, binary ones first, and call that format's decoder."""
    content: str | bytes
    content = data = read_bytes(path)
    name = formats.recognise(data, reading.format)
    if name is None:
        content = as_text(data, reading.encoding, path)
        name = formats.recognise(content, reading.format) or "edges"
    check_memory(len(data) * formats.FORMATS[name].memory_per_byte)
    del data
    if reading.sheet is not None and name != "workbook":
        raise ReadError("this is not a workbook: leave out `sheet`")
    decoder = importlib.import_module(f"{formats.__name__}.{formats.FORMATS[name].module}")
    return decoder.decode(content, replace(reading, suffix=path.suffix.lower()))


def _check_one_layer(listed: LinkList) -> None:
    """Refuse links that a column assigns to several networks. For a graph object, only warn."""
    for column in listed.columns:
        count = len(column.values)
        if suggests_layers(column.name) and count > 1:
            cause = f"{column.name!r} names {count} layers or networks: keep one of them"
            if not listed.is_graph_object:
                raise ReadError(cause)
            listed.warnings.append(cause)


def _summary(listed: LinkList, merged: MergedLinks, signs: Column | None, reading: Reading) -> str:
    """Say in one line how large the network is, and where its nodes and signs were found."""
    negative = "no signs" if merged.is_negative is None else f"{merged.is_negative.sum()} negative"
    counts = f"{len(listed.labels)} nodes, {len(merged.ends)} links, {negative}"
    decisions = [listed.origin] if listed.origin else []
    if signs:
        title = "its entries" if listed.origin == FROM_MATRIX else signs.title
        decisions.append(f"signs from {title}")
    for sign, values in (("negative", reading.hostile), ("positive", reading.friendly)):
        if values:
            decisions.append(f"{sign} if {' or '.join(values)}")
    return f"{counts}; {', '.join(decisions)}" if decisions else counts


def _has_times(listed: LinkList) -> bool:
    return any(suggests_time(column.name) and column.distinct > 1 for column in listed.columns)
