"""From a file to the decoder of its format."""

import importlib
import re
from pathlib import Path

from triadyn.common.memory import copies_in_memory
from triadyn.io.networks.decoded import Listing, Table
from triadyn.io.networks.formats import FORMATS
from triadyn.io.networks.options import Reading
from triadyn.io.text import decoding as text

_HEAD = 2**16  # characters in which a text format shows itself


def decode(path: Path, reading: Reading) -> Table | Listing:
    data = text.read_bytes(path)
    content: str | bytes = data
    if (name := _recognised(data, reading)) is None:
        content = text.as_text(data, reading.encoding, path)
        name = _recognised(content[:_HEAD], reading) or "edges"
    copies_in_memory(f"reading {path}", len(data) * FORMATS[name].memory)
    del data
    if reading.sheet is not None and name != "workbook":
        raise text.FileFault("this is not a workbook: leave out `sheet`")
    return importlib.import_module(f"{__package__}.{FORMATS[name].module}").decode(content, reading)


def _recognised(start: str | bytes, reading: Reading) -> str | None:
    """The options edges and matrix say how a table is laid out, whichever format holds it."""
    if reading.format and (mark := FORMATS[reading.format].mark):
        return reading.format if type(mark) is type(start) else None
    if reading.format and isinstance(start, str) and not start.lstrip().startswith("[["):
        return reading.format
    for name, (_, mark, _) in FORMATS.items():
        if type(mark) is type(start) and re.match(mark, start):  # type: ignore[arg-type]
            return name
    return None
