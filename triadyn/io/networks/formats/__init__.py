"""The file formats, and how each is recognised from a file's contents.

A format is an entry of `FORMATS` and a module of this package. The module has a function
``decode(content, reading)``, which takes the file's text or bytes and the checked options, and
returns a `LinkTable` or a `LinkList`. It is imported only when a file needs it, because ``--help``
lists the formats and must start quickly.
"""

import re
from typing import NamedTuple


class Format(NamedTuple):
    """How a format is recognised, and what reading it takes."""

    module: str
    signature: str | bytes | None  # a pattern for the start of the file; bytes for a binary format
    memory_per_byte: int  # the bytes of memory that reading needs for each byte of the file


_SAMPLE_CHARACTERS = 2**16  # a text format must show itself within these
_DOCTYPE = r"<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>"
_XML_UP_TO_ROOT = rf"(?s)\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|{_DOCTYPE}\s*)*+<(?:\w+:)?"
_PAJEK_TITLE = r"\s*+(?:[%#].*\n\s*+)*+\*network(?!\S)"  # as the first line that is no comment
_PAJEK_VERTICES = r"(.*\n)*?[ \t]*\*vertices\b"  # on any line
_ZIP = rb"(?s)PK\x03\x04"

# The signatures are tried in this order. Text that has none of them is an edge list or a matrix.
FORMATS = {
    "edges": Format("delimited", None, 15),
    "matrix": Format("delimited", None, 15),
    "graphml": Format("graphml", _XML_UP_TO_ROOT + "graphml", 10),
    "gexf": Format("gexf", _XML_UP_TO_ROOT + "gexf", 10),
    "json": Format("node_link", r'\s*(\{\s*"|\[\s*[\[{"])', 20),
    "mtx": Format("matrix_market", r"(?i)(\s*+[%#].*\n)*?\s*+%+ ?Matrix ?Market\s+matrix\b", 20),
    "dl": Format("ucinet", r"(?i)\s*dl([\s,]+(n[rcm]?[ \t]*[=\d]|format\b)|[ \t]*\n)", 50),
    "pajek": Format("pajek", rf"(?i){_PAJEK_TITLE}|{_PAJEK_VERTICES}", 60),
    "gml": Format("gml", r'(.*\n)*?[ \t]*(\w+ +("[^"\n]*"|[\d.]+) +)*graph\s*\[', 20),
    "sif": Format("sif", None, 60),
    # An .npz file is a ZIP archive, in which the first member's name follows 26 bytes of header.
    "numpy": Format("npy", _ZIP + rb".{26}[^\0]{1,200}?\.npy|\x93NUMPY", 10),
    # The three alternatives are .xlsx, .ods and the old .xls.
    "workbook": Format(
        "workbook", _ZIP + rb".*(xl/workbook\.|opendocument\.spreadsheet)|\xd0\xcf\x11\xe0", 100
    ),
    "parquet": Format("parquet", rb"PAR1[\x00-\x1f]", 50),
}


def recognise(content: str | bytes, requested: str | None) -> str | None:
    """Return the binary format of these bytes, or the text format of this text, or None.

    A `requested` format wins. But "edges" and "matrix" only say how a table is laid out, so the
    table may still be held in a binary format, or in the nested lists of JSON.
    """
    if isinstance(content, str):
        content = content[:_SAMPLE_CHARACTERS]
    if requested and (signature := FORMATS[requested].signature):
        return requested if type(signature) is type(content) else None
    if requested and isinstance(content, str) and not content.lstrip().startswith("[["):
        return requested
    for name, (_, signature, _) in FORMATS.items():
        if type(signature) is type(content) and re.match(signature, content):  # type: ignore[arg-type]
            return name
    return None
