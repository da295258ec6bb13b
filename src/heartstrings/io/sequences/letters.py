"""The alphabets of DNA and protein, and the letters of a sequence as a file writes it."""

import re
import string
from pathlib import Path
from typing import NamedTuple

import numpy as np

from heartstrings.core import limits
from heartstrings.core.arrays import Symbols
from heartstrings.core.errors import file_error
from heartstrings.core.notices import setting, warn

IUPAC = "ACGTURYSWKMBDHVN"
_SPACING = " \t\n0123456789"
_IGNORED = f"{_SPACING}-.~*"


class Alphabet(NamedTuple):
    """The letters of DNA or of protein."""

    name: str
    residues: str
    """The word for its letters in messages."""
    letters: str
    unambiguous: str
    """The letters that are not ambiguity codes."""
    unknown: str
    synonyms: dict[str, str]

    def cure(self) -> str:
        """Return the advice for a letter that is not in the alphabet."""
        if self is DNA:
            return f"Give DNA or RNA, not protein, or set {setting('content', 'protein')}."
        return f"Correct it, or set {setting('content', 'text')}."


DNA = Alphabet("nucleotide", "bases", IUPAC, "ACGTU", "N", {"U": "T", "X": "N", "?": "N"})
PROTEIN = Alphabet(
    "amino-acid", "amino acids", string.ascii_uppercase, "ACDEFGHIKLMNPQRSTVWY", "X", {"?": "X"}
)


class Entry(NamedTuple):
    """A record as a file writes it."""

    id: str
    body: str
    line: int
    description: str = ""
    body_line: int | None = None
    """The line on which the body starts, if it keeps the lines of the file."""

    def line_at(self, index: int) -> int:
        """Return the line of the character at this index of the body."""
        return (self.body_line or self.line) + self.body.count("\n", 0, index)


def letters_of(entry: Entry, alphabet: Alphabet, path: Path) -> Symbols:
    """Return an entry's letters in upper case, without gaps. Refuse any outside the alphabet."""
    written, meant = "".join(alphabet.synonyms), "".join(alphabet.synonyms.values())
    table = bytes.maketrans(written.encode(), meant.encode())
    letters = entry.body.encode(errors="replace").upper().translate(table, _IGNORED.encode())
    check_length(len(letters), alphabet, path, entry.line)
    if letters.translate(None, alphabet.letters.encode()):
        known = alphabet.letters + written + _IGNORED
        foreign = re.search(f"[^{re.escape(known + known.lower())}]", entry.body)
        assert foreign
        where = "" if entry.body_line else f" in '{entry.id}'"
        code, cure = "stray_character", "Delete or correct it."
        if foreign[0].isalpha():
            code = "not_a_nucleotide" if alphabet is DNA else "not_an_amino_acid"
            cure = alphabet.cure()
        problem = f"{foreign[0]!r}{where} is not a {alphabet.name} letter. {cure}"
        raise file_error(path, problem, entry.line_at(foreign.start()), code=code)
    if not letters:
        problem = f"the record '{entry.id}' has no {alphabet.residues}. Delete or fill it."
        raise file_error(path, problem, entry.line, code="empty_sequence")
    return np.frombuffer(letters, np.uint8)


def columns(body: str) -> bytes:
    """Return the letters and gaps, without the spaces and numbers that lay them out."""
    return body.encode(errors="replace").translate(None, _SPACING.encode())


def check_length(length: int, alphabet: Alphabet, path: Path, line: int | None) -> None:
    """Raise an InputError if a sequence is longer than the limit."""
    if length > limits.SYMBOLS:
        problem = f"{length:,} {alphabet.residues} exceed the limit of {limits.SYMBOLS:,}."
        raise file_error(path, f"{problem} Use a part of it.", line, code="sequence_too_long")


# Match characters: in some alignments, a dot stands for the letter of a reference sequence.


def fill_matches(entries: list[Entry], reference: Entry, mark: str, path: Path) -> list[Entry]:
    """Replace each match character `mark` by the reference's letter in its column."""
    model, filled = _row(reference), []
    for entry in entries:
        if mark in entry.body:
            row = _row(entry).copy()
            indices = np.flatnonzero(row == ord(mark.upper()))
            if entry is reference or (indices >= len(model)).any():
                problem = f"'{entry.id}' has a {mark!r} with no letter to match. Write it out."
                raise file_error(path, problem, entry.line, code="unmatched_match_character")
            row[indices] = model[indices]
            entry = entry._replace(body=row.tobytes().decode(errors="replace"), body_line=None)
        filled.append(entry)
    return filled


def resolve_dots(entries: list[Entry], alphabet: Alphabet, path: Path) -> list[Entry]:
    """Fill in dots as matches unless they are gaps, for a format that does not say which.

    Rows with match characters never repeat the reference's letter.
    """
    dotted = [entry for entry in entries if "." in entry.body]
    reference = next((entry for entry in entries if "." not in entry.body), None)
    if not dotted or reference is None:
        return entries
    model = _row(reference)
    is_definite = np.isin(model, list(alphabet.unambiguous.encode()))
    for row in map(_row, dotted):
        size = min(len(row), len(model))
        if ((row[:size] == model[:size]) & is_definite[:size]).any():
            return entries
    warn("dots_read_as_matches", path, reference=reference.id)
    return fill_matches(entries, reference, ".", path)


def _row(entry: Entry) -> Symbols:
    return np.frombuffer(columns(entry.body).upper(), np.uint8)


# Every letter is an amino acid, so DNA and stray words pass for protein. These are their signs.

_MIN_LETTERS = 20
_WORDS = re.compile(r"[a-z]{2} [A-Za-z]|[A-Za-z] [a-z]{2}|\b[A-Z][a-z]{3,}\b")


def warn_if_unlike_protein(entries: list[Entry], path: Path) -> None:
    """Warn of entries that look like DNA, or that hold a stop or words."""
    dna = [entry for entry in entries if _is_dna(entry.body)]
    if dna and len(entries) == 1:
        warn("protein_like_dna", path, dna[0].line)
    elif dna:
        warn("proteins_like_dna", path, dna[0].line, ids=[entry.id for entry in dna])
    stopped = [entry for entry in entries if re.search(r"\*[^A-Za-z*]*[A-Za-z]", entry.body)]
    if stopped and len(entries) == 1:
        warn("stop_in_protein", path, stopped[0].line)
    elif stopped:
        warn("stop_in_proteins", path, stopped[0].line, ids=[entry.id for entry in stopped])
    for entry in entries:
        if (words := _WORDS.search(entry.body)) and re.search("[A-Z]{10}", entry.body):
            warn("words_in_protein", path, entry.line_at(words.start()))
            break


def _is_dna(body: str) -> bool:
    letters = re.sub("[^A-WYZ]", "", body[:100_000].upper())
    bases = sum(map(letters.count, "ACGTUN"))
    return len(letters) >= _MIN_LETTERS and bases >= 0.9 * len(letters)
