"""A file's bytes as text: the one place that deals with compression, encodings and line ends."""

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import unicodedata
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import IO

from triadyn.common.checks import warn
from triadyn.io.text import foreign

MAX_BYTES = 2**30
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COMPRESSED = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
_TOO_LARGE = f"it is larger than the limit of {MAX_BYTES >> 30} GiB, unpacked"


class FileFault(ValueError):
    """What is wrong in a file. The public readers put the file's name in front."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


def read_text(path: Path, encoding: str | None = None) -> str:
    return as_text(read_bytes(path), encoding, path)


def read_bytes(path: Path) -> bytes:
    """The contents, unpacked if they are compressed."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = _within_limit(file, size)
    except OSError as error:
        raise FileFault(f"cannot read it: {error.strerror}") from None
    for mark, module in _COMPRESSED.items():
        if re.match(mark, data):
            try:
                data = _within_limit(module.open(io.BytesIO(data)))
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise FileFault(f"the {module.__name__} data is damaged or cut short") from None
    return data


def as_text(data: bytes, encoding: str | None, path: Path) -> str:
    if kind := foreign.binary_kind(data):
        raise FileFault(f"this is {kind}")
    encoding = encoding or _marked_encoding(data)
    is_binary = not encoding and b"\0" in data
    text = data.decode("latin-1") if is_binary else _decode(data, encoding, path)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FileFault("a zero byte shows a binary file, or damaged text: save it as CSV", line)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = tidy(text.rstrip("\x1a"))
    if not text or text.isspace():
        raise FileFault("the file is empty")
    return text


def tidy(text: str) -> str:
    """With one spelling of each accent, and no invisible marks."""
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))


def refuse_large_archive(data: bytes) -> None:
    """Workbooks and .npz files are zip archives, and the limit counts what they unpack to."""
    with suppress(zipfile.BadZipFile):
        if sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise FileFault(_TOO_LARGE)


def _within_limit(file: IO[bytes], size: int = 0) -> bytes:
    data = io.BytesIO()
    while max(size, data.tell()) <= MAX_BYTES:
        if not data.write(file.read(2**24)):
            return data.getvalue()
    raise FileFault(_TOO_LARGE)


def _decode(data: bytes, encoding: str | None, path: Path) -> str:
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
            cause = f"this is not {encoding or 'UTF-8'} text: save it so, or give `encoding`"
            raise FileFault(cause, line) from None
    message = (
        f"{path}: line {line} is not UTF-8, so the file is read as Windows-1252; "
        "`encoding` names another code page"
    )
    warn(message)
    # The five bytes that Windows-1252 leaves out must still tell names apart.
    return data.decode("cp1252", errors="backslashreplace")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(len(data[:2000]) / 8, 10 * min(even, odd)):
        encoding = "utf-16-be" if even > odd else "utf-16-le"
        if "".join(data[:2000].decode(encoding, "replace").split()).isprintable():
            return encoding
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
    return declared[1].decode() if declared and not declared[1].upper().startswith(b"UTF") else None
