"""A whole file as one string: its text, or its bytes."""

import re
import unicodedata
from pathlib import Path

import numpy as np

from heartstrings.core import limits
from heartstrings.core.errors import InputError, file_error, no_recording
from heartstrings.core.notices import setting, warn
from heartstrings.core.records import PlainString, Reading
from heartstrings.io.text.decoding import decode, encoding_of, read_bytes, stored_bytes

_DOCUMENTS = {
    rb"%PDF-": "a PDF document",
    rb"\{\\rtf": "an RTF document",
    rb"PK\x03\x04": "a Word or OpenDocument file, or a zip archive",
    rb"\xd0\xcf\x11\xe0": "a Word or Excel file",
}
_COMPRESSED = re.compile(
    rb"\x1f\x8b\x08|PK\x03\x04|\xfd7zXZ|\x28\xb5\x2f\xfd|BZh\d1AY&SY|7z\xbc\xaf"
)
_LFS_POINTER = b"version https://git-lfs"
_FASTA = re.compile(r">.*\n[A-Za-z*-]{30,}\n")


def read_as_text(path: Path, name: str, encoding: str | None) -> PlainString:
    """Read a file as text, normalised so that encoding, line ends and Unicode form do not count."""
    content = read_bytes(path)
    _refuse_placeholder(content, path)
    for signature, description in _DOCUMENTS.items():
        if re.match(signature, content):
            cure = f"Save it as plain text, or set {setting('content', 'bytes')}."
            raise no_recording(path, f"is {description}. {cure}")
    encoding = encoding_of(content, path, encoding)
    # Some editors end the last line, and some do not.
    text = unicodedata.normalize("NFC", decode(content, path, encoding)).rstrip("\n")
    if not text.strip():
        raise _empty(path)
    try:
        size = len(text.encode())
    except UnicodeError:  # half a surrogate pair, which a few codecs let through
        raise file_error(path, f"cannot be read as {encoding}. Save it as UTF-8.") from None
    if size > limits.SYMBOLS:
        problem = f"its {size:,} bytes of UTF-8 exceed the limit of {limits.SYMBOLS:,}."
        raise file_error(path, f"{problem} Use a part of it.", code="text_too_long")
    if _FASTA.match(text + "\n"):
        warn("fasta_read_as_text", path)
    characters = np.frombuffer(text.encode("utf-32-le"), "<u4")
    narrow = characters.astype(np.min_scalar_type(characters.max()))
    return PlainString(name, narrow, "text", reading=Reading(f"text in {encoding}"))


def read_as_bytes(path: Path, name: str) -> PlainString:
    """Read a file's bytes exactly as they are. Not even gzip is unpacked."""
    content = stored_bytes(path, limits.SYMBOLS)
    _refuse_placeholder(content, path)
    if _COMPRESSED.match(content):
        warn("compressed_bytes", path)
    return PlainString(name, np.frombuffer(content, np.uint8), "bytes", reading=Reading("bytes"))


def looks_like_prose(text: str) -> bool:
    """Return whether the text is mostly letters, in any script, with hardly a digit."""
    head = "".join(text[:100_000].split())
    letters = sum(unicodedata.category(character)[0] in "LM" for character in head)
    return letters > 0.6 * len(head) > 12 * sum(map(str.isdigit, head))


def _refuse_placeholder(content: bytes, path: Path) -> None:
    """Raise an InputError for what a failed copy leaves: an empty file or a Git LFS pointer."""
    if not content:
        raise _empty(path)
    if content.startswith(_LFS_POINTER):
        raise file_error(path, "is a Git LFS pointer, not the data. Run `git lfs pull`.")


def _empty(path: Path) -> InputError:
    return file_error(path, "is empty. Copy it again, or exclude it.")
