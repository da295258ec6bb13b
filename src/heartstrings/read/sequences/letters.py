"""From a sequence as it is written to the letters of a genome."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings import limits
from heartstrings.errors import file_error
from heartstrings.records import Genome

IUPAC = "ACGTURYSWKMBDHVN"
_SPACING = " \t\n0123456789"
_IGNORED = f"{_SPACING}-.~*"
_FOREIGN = re.compile(f"[^{IUPAC}{IUPAC.lower()}Xx?{re.escape(_IGNORED)}]")
_NORMALISE = bytes.maketrans(b"UX?", b"TNN")


class Entry(NamedTuple):
    """A record as a file writes it."""

    id: str
    body: str
    line: int
    description: str = ""
    body_line: int | None = None
    """Where the body starts, if it keeps the lines of the file."""


def to_genome(entry: Entry, path: Path) -> Genome:
    letters = entry.body.encode(errors="replace").upper().translate(_NORMALISE, _IGNORED.encode())
    check_length(len(letters), path, entry.line)
    if letters.translate(None, IUPAC.encode()) and (foreign := _FOREIGN.search(entry.body)):
        line = (entry.body_line or entry.line) + entry.body.count("\n", 0, foreign.start())
        where = "" if entry.body_line else f" in '{entry.id}'"
        cure = "Give DNA or RNA, not protein." if foreign[0].isalpha() else "Delete or mend it."
        raise file_error(path, f"{foreign[0]!r}{where} is no nucleotide letter. {cure}", line)
    if not letters:
        problem = f"the record '{entry.id}' has no bases. Delete or fill it."
        raise file_error(path, problem, entry.line)
    facts = {"accession": entry.id, "description": entry.description, "line": str(entry.line)}
    return Genome(entry.id, np.frombuffer(letters, np.uint8), facts)


def columns(body: str) -> bytes:
    """The letters and gaps, without the spaces and numbers that lay them out."""
    return body.encode(errors="replace").translate(None, _SPACING.encode())


def check_length(length: int, path: Path, line: int | None) -> None:
    if length > limits.SYMBOLS:
        problem = f"{length:,} bases are past the limit of {limits.SYMBOLS:,}. Use a part."
        raise file_error(path, problem, line)
