"""Formats that we cannot read, recognised only so that a refusal can say what the file is."""

import re

_SAMPLE_CHARACTERS = 5000
_EXPORT = "export its links as CSV or GraphML"

# Each key is a pattern for the start of a file. The first one that matches counts.
_BINARY = {
    rb"PK\x03\x04.*(xl/workbook\.|opendocument\.spreadsheet)|\xd0\xcf\x11\xe0": (
        "a workbook: save it as CSV"
    ),
    rb"PK\x03\x04.*(word/document|opendocument\.text)": "a word processor's file: save it as CSV",
    rb"PK\x03\x04": "a zip archive: unpack it",
    rb".{257}ustar[\0 ]": "a tar archive: unpack it",
    rb"7z\xbc\xaf": "a 7-Zip archive: unpack it",
    rb"Rar!\x1a": "a RAR archive: unpack it",
    rb"\x28\xb5\x2f\xfd": "a Zstandard archive: unpack it",
    rb"\x80[\x02-\x05]": f"a Python pickle, which could run code: {_EXPORT}",
    rb"\x93NUMPY": "a numpy array: save it as CSV",
    rb"PAR1[\0-\x1f]": "a Parquet file: save it as CSV",
    rb"ARROW1\0|FEA1\0": "an Arrow or Feather file: save it as Parquet or CSV",
    rb"MATLAB \d\.\d MAT-file": f"a MATLAB file: {_EXPORT}",
    rb"\x89HDF": f"an HDF5 file: {_EXPORT}",
    rb"RD[XAB]\d\n|X\n\0\0\0": f"an R data file: {_EXPORT}",
    rb"SQLite format 3": f"an SQLite database: {_EXPORT}",
    rb"<stata_dta>|[\x71-\x73][\x01\x02]\x01\0": f"a Stata file: {_EXPORT}",
    rb"\$FL[23]@": f"an SPSS file: {_EXPORT}",
    rb"\xe2\x9b\xbe gt": f"a graph-tool file: {_EXPORT}",
    rb"%PDF-": "a PDF document, not a data file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture, not a data file",
}
_TEXT = {
    r"version https://git-lfs": "a Git LFS pointer: fetch the file itself with git lfs pull",
    r"(?i)(<\?xml[^>]*>\s*)?<(!doctype html|html)": "a web page: download the raw file",
    r"(?s)<\?xml.*<graph[^>]*XGMML": f"XGMML: {_EXPORT}",
    r"<(\?xml|!--|!DOCTYPE)": f"XML, but neither GraphML nor GEXF: {_EXPORT}",
    r"(?i)(/[/*].*\n\s*)*(strict\s+)?(di)?graph\b[^\n,;{]*\s*\{": f"Graphviz DOT: {_EXPORT}",
    r"(?i)nodedef>": f"GDF: {_EXPORT}",
    r"(?i)\*(node|tie) data": f"NetDraw's VNA: {_EXPORT}",
    r"(#.*\n)*LEDA\.GRAPH": f"LEDA's format: {_EXPORT}",
    r"\(tlp ": f"Tulip's format: {_EXPORT}",
    r">>(graph|sparse)6<<": f"graph6 or sparse6: {_EXPORT}",
    r"(c\b.*\n)*p (edge|sp|col|max) \d+ \d+\n": f"DIMACS: {_EXPORT}",
    r"\{\\rtf": "rich text: save it as plain text",
}


def binary_kind(data: bytes) -> str | None:
    """Say which binary format this is and what to do about it, or return None if none is known."""
    return next((kind for mark, kind in _BINARY.items() if re.match(mark, data, re.DOTALL)), None)


def text_kind(text: str) -> str | None:
    """Say which foreign text format this is and what to do about it, or return None."""
    start = text[:_SAMPLE_CHARACTERS].lstrip()
    return next((kind for mark, kind in _TEXT.items() if re.match(mark, start)), None)
