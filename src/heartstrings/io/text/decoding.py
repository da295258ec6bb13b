"""Bytes and text from a file, however it was packed and encoded."""

import codecs
import contextlib
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path

from heartstrings.core import limits
from heartstrings.core.errors import InputError, file_error, no_recording
from heartstrings.core.notices import emit, notice, setting, warn

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_GZIP, _DAMAGED_GZIP = b"\x1f\x8b", "the gzip data is cut short or damaged. Copy it again."
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """Read a file of at most `limit` bytes, and unpack it if it is gzipped."""
    content = stored_bytes(path, limit)
    if content.startswith((b"\xfd7zXZ", b"\x28\xb5\x2f\xfd")) or content[4:10] == b"1AY&SY":
        raise file_error(path, "is compressed with xz, zstd or bzip2. Unpack it, or use gzip.")
    if not content.startswith(_GZIP):
        return content
    limit = min(limit, limits.UNPACKED_BYTES)
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit + 1)
    except (OSError, EOFError, zlib.error):
        raise file_error(path, _DAMAGED_GZIP) from None
    if len(content) > limit:
        raise file_error(path, f"unpacks to more than the limit of {limit / 1e6:g} MB. Split it.")
    return content


def unpacked_head(path: Path, size: int = 4096) -> bytes:
    """Read the first bytes, unpacked, or none of an unreadable file, which its reader reports."""
    try:
        if not path.is_file():  # a pipe can be read only once
            return b""
        with path.open("rb") as stream:
            head = stream.read(size)
        if head.startswith(_GZIP):
            return zlib.decompressobj(wbits=31).decompress(head, size)
    except (OSError, zlib.error):
        return b""
    return head


def text_blocks(path: Path, encoding: str | None, size: int, limit: int) -> Iterator[str]:
    """Yield a large text in blocks of whole lines, about `size` bytes each, with \\n line ends.

    Bytes that do not fit the encoding are replaced, so this suits tables of numbers.
    """
    encoding, total, rest = _marked_encoding(unpacked_head(path)) or encoding or "utf-8", 0, ""
    try:
        decoder = codecs.getincrementaldecoder(encoding)("replace")
        with path.open("rb") as stored:
            stream = gzip.GzipFile(fileobj=stored) if stored.peek(2)[:2] == _GZIP else stored
            while content := stream.read(size):
                if (total := total + len(content)) > limit:
                    raise file_error(path, f"exceeds the limit of {limit / 1e9:g} GB. Split it.")
                text = rest + decoder.decode(content)
                end = text.rfind("\n") + 1 or text.rfind("\r", 0, -2) + 1
                if len(rest := text[end:]) > size:
                    raise file_error(path, "has an implausibly long line. Export it again.")
                yield _with_plain_line_ends(text[:end])
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise file_error(path, _DAMAGED_GZIP) from None
    except (UnicodeError, LookupError, TypeError):
        raise _undecodable(path, encoding) from None
    yield _with_plain_line_ends(rest.rstrip("\x00\x1a"))


def check_unpacked_size(size: int, path: Path, cure: str = "Split it.") -> None:
    """Raise an InputError if the size that an archive states exceeds the limit."""
    if size > limits.UNPACKED_BYTES:
        limit = limits.UNPACKED_BYTES / 1e6
        raise file_error(path, f"unpacks to more than the limit of {limit:g} MB. {cure}")


def stored_bytes(path: Path, limit: int) -> bytes:
    """Read a file of at most `limit` bytes as it is stored."""
    too_large = file_error(path, f"exceeds the limit of {limit / 1e6:g} MB. Split or shorten it.")
    try:
        if path.is_dir():
            raise file_error(path, "is a folder. Name the files in it.")
        if path.stat().st_size > limit:
            raise too_large
        with path.open("rb") as stream:
            content = stream.read(limit + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise file_error(path, "no such file. Check the path.") from None
    except OSError as error:
        raise file_error(path, f"{error.strerror}. Check the path and its permissions.") from None
    if len(content) > limit:  # a pipe has no size until it is read
        raise too_large
    return content


def decode(content: bytes, path: Path, encoding: str | None = None, *, warn: bool = False) -> str:
    """Decode to text with \\n line ends. With `warn`, say so if a code page had to be assumed."""
    if marked := _marked_encoding(content):
        encoding = _overruling(marked, encoding, content, path)
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            # Byte by byte, so that one stray byte does not spoil the accents of a UTF-8 file.
            text = content.decode("utf-8", "surrogateescape").translate(_WESTERN)
            if warn:
                emit([notice("cp1252_assumed", path)])
    except (UnicodeError, LookupError):
        raise _undecodable(path, encoding) from None
    text = text.replace("\ufeff", "").replace("\u200b", "").rstrip("\x00\x1a")
    if "\x00" in text:
        problem = (
            "has a zero byte, so it is damaged, or in none of the formats in "
            "docs/reference/inputs.md. Export as CSV."
        )
        raise file_error(path, problem, text.count("\n", 0, text.index("\x00")) + 1)
    return _with_plain_line_ends(text)


def _undecodable(path: Path, encoding: str | None) -> InputError:
    cure = f"Save it as UTF-8 or set {setting('encoding')}."
    return file_error(path, f"cannot be read as {encoding}. {cure}")


def _with_plain_line_ends(text: str) -> str:
    for line_end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    return text


def read_text(path: Path) -> str:
    """Read a text file, however it was packed and encoded."""
    return decode(read_bytes(path), path)


def _marked_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark or the zero bytes of UTF-16 show, or None."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > 0.7 * len(zeros) and others.count(0) < 0.1 * len(others):
            return encoding
    return None


def _overruling(encoding: str, stated: str | None, content: bytes, path: Path) -> str:
    """Return the encoding that the file shows, and warn if the stated one would read otherwise."""
    if stated:
        texts = {(_decoded(content, name) or "").lstrip("\ufeff") for name in (encoding, stated)}
        if len(texts) > 1:
            warn("stated_encoding_overruled", path, encoding=encoding.upper(), stated=stated)
    return encoding


def tidy(text: str) -> str:
    """Normalise accents (NFC), and leave single plain spaces between words."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def casefolded(text: object) -> str:
    """Return the form in which names are compared: case and spacing do not count."""
    return tidy(unicodedata.normalize("NFKC", str(text))).casefold()


# The encoding of a text whose every character counts, so that none is guessed in silence.

# Tabs, line ends, form feeds, backspaces and the escapes of colours occur in text.
_CONTROL = re.compile(rb"[\x00-\x07\x0e-\x19\x1c-\x1f]")
_SHIFT_TO_ASIAN = re.compile(rb"\x1b\$[@B(A)]")
_STRAY = re.compile("[\udc80-\udcff]")
_PROBED_BYTES = 100_000


def encoding_of(content: bytes, path: Path, stated: str | None) -> str:
    """Return the encoding that the file shows, or else the stated one. Warn of an assumption."""
    if marked := _marked_encoding(content):
        return _overruling(marked, stated, content, path)
    if is_plain_utf8(content):
        # A folder may hold both, and hardly any text in a code page is valid UTF-8 by chance.
        return _overruling("utf-8", stated, content, path)
    if stated:
        return stated
    if wide := _unmarked_wide(content):
        warn("byte_order_assumed", path, encoding=wide)
        return wide
    cure = f"Save it as UTF-8, or set {setting('encoding')}"
    if _has_controls(content):
        raise no_recording(
            path,
            f"is not plain text, or is damaged. {cure}. To compare the file as it is, set "
            f"{setting('content', 'bytes')}.",
        )
    text = content.decode("utf-8", "surrogateescape")
    if not _may_be_western(content, text[:_PROBED_BYTES]):
        stray = _STRAY.search(text)
        raise file_error(
            path,
            f"is not UTF-8, and does not state its encoding. {cure}, such as cp1251 for Cyrillic, "
            "cp1253 for Greek, gb18030 for Chinese or shift_jis for Japanese.",
            text.count("\n", 0, stray.start()) + 1 if stray else None,
        )
    warn("cp1252_assumed_for_text", path)
    return "cp1252"


def is_plain_utf8(content: bytes) -> bool:
    """Return whether the bytes are UTF-8 text, and not binary data or ISO 2022."""
    is_other = _has_controls(content) or _SHIFT_TO_ASIAN.search(content)
    return not is_other and _decoded(content, "utf-8") is not None


def _decoded(content: bytes, encoding: str) -> str | None:
    with contextlib.suppress(UnicodeError, LookupError):
        return content.decode(encoding)
    return None


def _has_controls(content: bytes) -> bool:
    """Return whether there are more control characters than text taken from a PDF has."""
    content = content.rstrip(b"\0")
    head = content[:_PROBED_BYTES]
    return b"\0" in content or len(_CONTROL.findall(head)) > len(head) / 50


def _unmarked_wide(content: bytes) -> str | None:
    """Return UTF-32 or UTF-16, if just one byte order gives real characters and spaces."""
    is_damaged_utf8 = content.count(0) < len(content) / 4 and is_plain_utf8(
        content.replace(b"\0", b"")
    )
    for bits in () if is_damaged_utf8 else (32, 16):
        orders = [f"utf-{bits}-{order}" for order in ("le", "be")]
        fitting = [name for name in orders if _is_writing(_decoded(content, name) or "", bits)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def _is_writing(text: str, bits: int) -> bool:
    """Return whether the text is real. Almost any bytes are UTF-16, so that needs spacing too."""
    used = set(text[:_PROBED_BYTES])
    kinds = {unicodedata.category(character) for character in used - set("\t\n\f\r")}
    has_spacing = bits == 32 or bool(used & set(" \n\r"))
    return bool(kinds) and has_spacing and not kinds & {"Cc", "Cn", "Co"}


def _may_be_western(content: bytes, as_utf8: str) -> bool:
    """Return whether the accents are few and not UTF-8. Other scripts have non-ASCII words."""
    if _SHIFT_TO_ASIAN.search(content) or _decoded(content, "cp1252") is None:
        return False
    strays, others = len(_STRAY.findall(as_utf8)), sum(not c.isascii() for c in as_utf8)
    return others <= min(2 * strays, max(0.25 * len(as_utf8), 2))
