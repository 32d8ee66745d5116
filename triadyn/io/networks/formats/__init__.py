"""The formats, and how each is told from a file's contents.

A format is a module here with ``decode(content, reading)``, and an entry of `FORMATS`.
--help lists them, so this loads none.
"""

from typing import NamedTuple


class Format(NamedTuple):
    module: str
    mark: str | bytes | None  # a pattern that its text, or its bytes, begin with
    memory: int  # the bytes needed for each of the file's


_XML = r"(?s)\s*(?:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+<(?:\w+:)?"
_ZIP = rb"(?s)PK\x03\x04"
FORMATS = {
    "edges": Format("delimited", None, 15),
    "matrix": Format("delimited", None, 15),
    "graphml": Format("graphml", _XML + "graphml", 50),
    "gexf": Format("gexf", _XML + "gexf", 20),
    "json": Format("node_link", r'\s*(\{\s*"|\[\s*[\[{"])', 20),
    "mtx": Format("matrix_market", r"(?i)\s*%%MatrixMarket", 20),
    "dl": Format("ucinet", r"(?i)\s*dl([\s,]+(n[rcm]?[ \t]*[=\d]|format\b)|[ \t]*\n)", 50),
    "pajek": Format("pajek", r"(?i)(.*\n)*?[ \t]*\*vertices\b", 60),
    "gml": Format("gml", r"(.*\n)*?[ \t]*graph\s*\[", 30),
    "numpy": Format("npy", _ZIP + rb".{26}[^\0]{1,200}?\.npy|\x93NUMPY", 10),
    "workbook": Format(
        "workbook", _ZIP + rb".*(xl/workbook\.|opendocument\.spreadsheet)|\xd0\xcf\x11\xe0", 100
    ),
    "parquet": Format("parquet", rb"PAR1[\x00-\x1f]", 50),
}
