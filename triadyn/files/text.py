"""A file's bytes as text: the one place that deals with gzip, encodings and line ends."""

import codecs
import gzip
import io
import re
import unicodedata
import warnings
import zlib
from pathlib import Path

from triadyn.common.checks import TriadynWarning

MAX_BYTES = 2**28
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BINARY = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook",
    b"BZh9": "a bzip2 archive",
    b"PAR1": "a Parquet file",
}


class FileFault(ValueError):
    """What is wrong in a file. The public readers put the file's name in front."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


def read_text(path: Path, encoding: str | None = None) -> str:
    data = _read_bytes(path)
    for mark, kind in _BINARY.items():
        if data.startswith(mark):
            raise FileFault(f"this is {kind}: unpack it, or save it as CSV")
    text = _decode(data, encoding, path)
    if "\0" in text:
        raise FileFault("this is not a text file: save it as CSV")
    text = re.sub("\r\r?\n|\r", "\n", text).rstrip("\x1a")
    text = unicodedata.normalize("NFC", re.sub("[\ufeff\u200b]", "", text))
    if not text.strip():
        raise FileFault("the file is empty")
    return text


def _read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        if data.startswith(b"\x1f\x8b") and len(data) <= MAX_BYTES:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise FileFault("the gzip data is damaged or cut short") from None
    except OSError as error:
        raise FileFault(f"cannot read it: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise FileFault(f"it is larger than the limit of {MAX_BYTES >> 20} MiB")
    return data


def _decode(data: bytes, encoding: str | None, path: Path) -> str:
    encoding = encoding or _marked_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise FileFault(f"the encoding {encoding!r} is unknown") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        # Read as one code page, a mixed file would spell one name in two ways.
        mixed = len(re.findall(rb"[\xc3-\xc5][\x80-\xbf]", data)) * 4 > len(
            re.findall(rb"[\x80-\xff]", data)
        )
        if encoding or mixed:
            cause = (
                f"this is not {encoding or 'UTF-8'} text: save it so, or give the option encoding"
            )
            raise FileFault(cause, line) from None
    message = (
        f"{path}: line {line} is not UTF-8, so the file is read as Windows-1252; "
        "the option encoding names another code page"
    )
    warnings.warn(message, TriadynWarning, stacklevel=4)
    # The five bytes that Windows-1252 leaves out must still tell names apart.
    return data.decode("cp1252", errors="backslashreplace")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
    return declared[1].decode() if declared and not declared[1].upper().startswith(b"UTF") else None
