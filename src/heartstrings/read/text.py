"""Bytes and text from a file, however it was packed and encoded."""

import codecs
import gzip
import io
import unicodedata
import warnings
import zlib
from pathlib import Path

from heartstrings import limits
from heartstrings.errors import file_error
from heartstrings.read.options import setting

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """The content, unpacked if it is gzipped."""
    if path.is_dir():
        raise file_error(path, "is a folder. Name the files in it.")
    if not path.exists():
        raise file_error(path, "no such file. Check the path.")
    too_large = file_error(path, f"is past the limit of {limit / 1e6:g} MB. Split or shorten it.")
    if path.stat().st_size > limit:
        raise too_large
    with path.open("rb") as stream:
        content = stream.read(limit + 1)
    if len(content) > limit:
        raise too_large
    if not content.startswith(b"\x1f\x8b"):
        return content
    limit = min(limit, limits.UNPACKED_BYTES)
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise file_error(path, "the gzip data is cut short or damaged. Copy it again.") from None
    if len(content) > limit:
        raise file_error(path, f"unpacks past the limit of {limit / 1e6:g} MB. Split it.")
    return content


def decode(content: bytes, path: Path, encoding: str | None = None, *, warn: bool = False) -> str:
    """Text with \\n line ends. With `warn`, say so when a legacy code page had to be assumed."""
    encoding = _marked_encoding(content) or encoding
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = content.decode("cp1252", "replace")
            if warn:
                warnings.warn(
                    f"{path} is not UTF-8 and was read as Western European (cp1252). If accents "
                    f"look wrong, save it as UTF-8 or set {setting('encoding')}.",
                    stacklevel=2,
                )
    except (UnicodeError, LookupError):
        raise file_error(
            path, f"cannot be read as {encoding}. Save it as UTF-8 or set {setting('encoding')}."
        ) from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise file_error(path, "is not text, nor a format listed in docs/inputs.md. Export as CSV.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and others.count(0) < 0.1 * len(others):
            return encoding
    return None


def tidy(text: str) -> str:
    """One spelling for accents, and single plain spaces between words."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def folded(text: object) -> str:
    """The form in which names are compared: case and spacing do not count."""
    return tidy(str(text)).casefold()
