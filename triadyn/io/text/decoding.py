"""From a file to a string. Only this module deals with compression, encodings and line ends."""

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
from triadyn.common.memory import copies_in_memory
from triadyn.io.text import foreign

MAX_BYTES = 2**30
_COPIES_TO_DECODE = 2  # of the data, in addition to the bytes themselves
_BLOCK_BYTES = 2**24  # read at a time, so that unpacking stops soon after the limit
_SAMPLE_BYTES = 2000  # enough to recognise UTF-16

_COMPRESSION_SIGNATURES = {rb"\x1f\x8b": gzip, rb"BZh\d1AY": bz2, rb"\xfd7zXZ": lzma}
_BYTE_ORDER_MARKS = {  # UTF-32 comes first, because one of its marks begins like one of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DOS_END_OF_FILE = "\x1a"


class ReadError(ValueError):
    """A file or object cannot be read. The public readers put the file's name before the cause."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause if line is None else f"line {line}: {cause}")


def read_bytes(path: Path) -> bytes:
    """Read a file, and unpack it if it is compressed."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = _read_within_limit(file, size)
    except OSError as error:
        raise ReadError(f"cannot read it: {error.strerror}") from None
    for signature, module in _COMPRESSION_SIGNATURES.items():
        if re.match(signature, data):
            try:
                data = _read_within_limit(module.open(io.BytesIO(data)))
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise ReadError(f"the {module.__name__} data is damaged or cut short") from None
    return data


def as_text(data: bytes, encoding: str | None, path: Path) -> str:
    """Decode the bytes to text with Unix line ends. The `path` is only named in a warning."""
    if kind := foreign.binary_kind(data):
        raise ReadError(f"this is {kind}")
    encoding = encoding or _detect_encoding(data)
    is_binary = not encoding and b"\0" in data
    # Latin-1 decodes any bytes, so a binary file reaches the refusal below without a warning.
    text = data.decode("latin-1") if is_binary else _decode(data, encoding, path)
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise ReadError("a zero byte shows a binary file, or damaged text: save it as CSV", line)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = normalise(text.rstrip(_DOS_END_OF_FILE))
    if not text or text.isspace():
        raise ReadError("the file is empty")
    return text


def normalise(text: str) -> str:
    """Remove invisible marks and spell each accent in one way, so that equal names are equal."""
    return unicodedata.normalize("NFC", text.replace("\ufeff", "").replace("\u200b", ""))


def check_unpacked_size(size: int, memory: int) -> None:
    """Refuse data that unpack to a `size` past the limit, or need more `memory` than is left."""
    if size > MAX_BYTES:
        raise ReadError(f"it is larger than the limit of {MAX_BYTES >> 30} GiB, unpacked")
    check_memory(memory)


def check_memory(needed: int) -> None:
    """Refuse to go on reading if that needs more bytes than this process may use."""
    try:
        copies_in_memory("reading it", needed)
    except ValueError as error:
        raise ReadError(str(error)) from None


def check_archive_size(data: bytes) -> None:
    """Refuse a zip archive, such as a workbook, that is too large once it is unpacked."""
    size = 0  # if the data are no archive
    with suppress(zipfile.BadZipFile):
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    check_unpacked_size(size, memory=size)


def _read_within_limit(file: IO[bytes], known_size: int = 0) -> bytes:
    check_unpacked_size(known_size, known_size)
    data = io.BytesIO()
    while data.write(file.read(_BLOCK_BYTES)):
        check_unpacked_size(data.tell(), _COPIES_TO_DECODE * data.tell())
    return data.getvalue()


def _decode(data: bytes, encoding: str | None, path: Path) -> str:
    """Decode in the given encoding. Without one, try UTF-8 and then Windows-1252."""
    try:
        return data.decode(encoding or "utf-8")
    except LookupError:
        raise ReadError(f"the encoding {encoding!r} is unknown") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    # If a file that is partly UTF-8 were read as one code page, a name would get two spellings.
    if encoding or _is_partly_utf8(data):
        cause = f"this is not {encoding or 'UTF-8'} text: save it so, or give `encoding`"
        raise ReadError(cause, line)
    warn(
        f"{path}: line {line} is not UTF-8, so the file is read as Windows-1252; "
        "`encoding` names another code page"
    )
    # Windows-1252 leaves five bytes undefined. Escaping them keeps different names different.
    return data.decode("cp1252", errors="backslashreplace")


def _is_partly_utf8(data: bytes) -> bool:
    """Return whether most bytes beyond ASCII belong to accented Latin letters in UTF-8."""
    in_letters = 2 * len(re.findall(rb"[\xc3-\xc5][\x80-\xbf]", data))
    return in_letters > len(re.findall(rb"[\x80-\xff]", data)) / 2


def _detect_encoding(data: bytes) -> str | None:
    """Return the encoding shown by a byte-order mark, by zero bytes or by an XML declaration."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if unmarked := _unmarked_utf16(data[:_SAMPLE_BYTES]):
        return unmarked
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", data)
    if declared and not declared[1].upper().startswith(b"UTF"):
        return declared[1].decode()
    return None


def _unmarked_utf16(sample: bytes) -> str | None:
    """Recognise UTF-16 by its many zero bytes, nearly all at even places or nearly all at odd."""
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) <= max(len(sample) / 8, 10 * min(even, odd)):
        return None
    encoding = "utf-16-be" if even > odd else "utf-16-le"
    # An array of small 16-bit integers has the same zeros, but is not printable.
    without_spaces = "".join(sample.decode(encoding, "replace").split())
    return encoding if without_spaces.isprintable() else None
