"""Readers of alignments: Clustal, Stockholm, MSF, NEXUS, MEGA and PHYLIP.

Each `is_*` function recognises its format by the start of the text.
"""

import io
import re
import warnings
from collections.abc import Callable
from itertools import dropwhile
from pathlib import Path
from typing import NamedTuple

from heartstrings.core.errors import InputError, file_error, no_recording
from heartstrings.io.sequences.letters import (
    DNA,
    Alphabet,
    Entry,
    check_length,
    columns,
    fill_matches,
    resolve_dots,
)
from heartstrings.io.text.decoding import tidy

# Clustal, Stockholm and MSF alignments, through Biopython.
#
# Its parsers are strict about spacing and about notes that do not matter here, so they are given a
# tidied text with the same line numbers.

# Biopython's time grows with the square of an alignment's length.
ALIGNMENT_BYTES = 20_000_000
_PROGRAMS = r"CLUSTAL|(MUSCLE|PROBCONS|MSAPROBS|Kalign|Biopython)\b.*\d.* alignment"


def is_clustal(head: str) -> bool:
    """Return whether the text opens with the title of Clustal or of a program that imitates it."""
    return re.match(_PROGRAMS, head, re.IGNORECASE) is not None


def is_stockholm(head: str) -> bool:
    """Return whether the text opens with Stockholm's header."""
    return re.match(r"#[ \t]*STOCKHOLM 1", head, re.IGNORECASE) is not None


def is_msf(head: str) -> bool:
    """Return whether the text has MSF's line of length and type."""
    return re.search(r"\bMSF:[ \t]*\d+[ \t]+Type:", head) is not None


def read_clustal(text: str, alphabet: Alphabet, path: Path) -> list[Entry]:
    """Read the rows of a Clustal alignment."""
    lines = _lines(text, path)
    title = next(index for index, line in enumerate(lines) if line)
    # A row may end in a count of its bases, and the marks below a block show conserved columns.
    rows = [
        re.sub(r"(?<=\D) \d+$", "", line).split() if line.strip("*:. ") else [] for line in lines
    ]
    width = max((len(row[0]) for row in rows[title + 1 :] if row), default=0)
    if width > 1000:
        raise _damaged("Clustal", path, title + 1)
    body = (f"{row[0]:<{width}} {''.join(row[1:])}" if row else "" for row in rows[title + 1 :])
    tidied = ["CLUSTAL", *[""] * title, *body]
    if not any(tidied[1:]):
        raise _damaged("Clustal", path, title + 1)
    entries = _parse(tidied, "Clustal", path)
    if len(entries) < 2:
        raise _damaged("Clustal", path, title + 1)
    return resolve_dots(entries, alphabet, path)


def read_stockholm(text: str, alphabet: Alphabet, path: Path) -> list[Entry]:
    """Read the rows of all alignments in a Stockholm file."""
    lines = _lines(text, path)
    marks = [n for n, line in enumerate(lines, 1) if line == "//" or is_stockholm(line)]
    entries = []
    for start, end in zip(marks[::2], [*marks[1::2], 0], strict=False):
        if not end or lines[end - 1] != "//":
            raise _damaged("Stockholm", path, start)
        body = ["" if line.startswith("#") else line for line in lines[start:end]]
        entries += _parse(["# STOCKHOLM 1.0", *body], "Stockholm", path, start)
    if any(lines[marks[-1] :]):
        raise _damaged("Stockholm", path, marks[-1] + 1)
    return entries


def read_msf(text: str, alphabet: Alphabet, path: Path) -> list[Entry]:
    """Read an MSF alignment with Biopython's Stockholm parser: its MSF one needs 50 columns."""
    lines = _lines(text, path)
    start = next(number for number, line in enumerate(lines, 1) if is_msf(line))
    if "//" not in lines[start:]:
        raise _damaged("MSF", path, start)
    end = lines.index("//", start) + 1
    lengths = dict(re.findall(r"(?m)^Name: ?(\S++).* Len: ?(\d+)", "\n".join(lines[start:end])))
    rows = (line.split() for line in lines[end:])
    body = [
        f"{row[0]} {''.join(row[1:])}" if row[1:] and not "".join(row).isdigit() else ""
        for row in rows
    ]
    entries = _parse(["# STOCKHOLM 1.0", *body], "MSF", path, end, "stockholm")
    if {entry.id: str(len(entry.body)) for entry in entries} != lengths:
        raise _damaged("MSF", path, start)
    return entries


def _damaged(kind: str, path: Path, line: int | None) -> InputError:
    problem = f"the {kind} alignment is cut short or damaged. Copy it again, or export it as FASTA."
    return file_error(path, problem, line)


def _check_size(text: str, path: Path) -> None:
    if len(text) > ALIGNMENT_BYTES:
        limit = f"{ALIGNMENT_BYTES / 1e6:g} MB"
        raise file_error(path, f"exceeds the limit of {limit} for its format. Export it as FASTA.")


def _lines(text: str, path: Path) -> list[str]:
    _check_size(text, path)
    return [" ".join(line.split()) for line in text.split("\n")]


def _parse(
    lines: list[str], kind: str, path: Path, first: int = 1, parser: str | None = None
) -> list[Entry]:
    with warnings.catch_warnings(action="ignore"):
        from Bio import AlignIO

    text = "\n".join([*lines, ""])
    stream = io.StringIO(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            alignment = AlignIO.read(stream, parser or kind.lower())
            rows = [(record.id, str(record.seq)) for record in alignment]
    except MemoryError:
        raise
    except Exception:  # Biopython has no error type of its own for bad files
        line = first + text.count("\n", 0, len(text[: stream.tell()].rstrip()))
        raise _damaged(kind, path, line) from None
    numbers: dict[str, int] = {}
    for number, row in enumerate(lines, first):
        numbers.setdefault(row.partition(" ")[0], number)
    return [Entry(tidy(name), body, numbers.get(name, first)) for name, body in rows]


# The rows of a PHYLIP or NEXUS alignment, which states how many there are and how long.

_Split = Callable[[str], tuple[str, str]]
"""A function that splits a line into a name and letters."""


class _Matrix(NamedTuple):
    lines: list[tuple[int, str]]
    """The lines that hold something, with their numbers."""
    sequences: int
    length: int


def _sequential(matrix: _Matrix, split: _Split) -> list[Entry]:
    """Read each sequence whole, on as many lines as it takes, or return none if that misfits."""
    entries, rest = [], iter(matrix.lines)
    for number, line in rest:
        name, start = split(line)
        parts, size = [start], len(columns(start))
        while size < matrix.length and (part := next(rest, (0, ""))[1]):
            parts.append(part)
            size += len(columns(part))
        entries.append(Entry(tidy(name), "".join(parts), number))
    return _if_whole(entries, matrix)


def _interleaved(matrix: _Matrix, split: _Split) -> list[Entry]:
    """Read a line of each sequence in turn, with names in the first block or in all."""
    count = matrix.sequences
    if not 0 < count <= len(matrix.lines):
        return []
    rows = [split(line) for _, line in matrix.lines]
    names = [name for name, _ in rows]
    named = [letters for _, letters in rows]
    unnamed = named[:count] + [line for _, line in matrix.lines[count:]]
    for parts in [named, unnamed] if names[count:] == names[:-count] else [unnamed]:
        entries = [
            Entry(tidy(names[index]), "".join(parts[index::count]), matrix.lines[index][0])
            for index in range(count)
        ]
        if _if_whole(entries, matrix):
            return entries
    return []


def _if_whole(entries: list[Entry], matrix: _Matrix) -> list[Entry]:
    is_whole = all(len(columns(entry.body)) == matrix.length for entry in entries)
    return entries if is_whole and len(entries) == matrix.sequences else []


# The sequences of a NEXUS file.
#
# Biopython never returns from an open quote, and takes seconds for a long row of matches.

# A comment may hold a comment, and a name in quotes may hold brackets.
_COMMENT = re.compile(r"""((?<!\w)'[^'\n]*')|\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]""")
_COMMAND = re.compile(r"""(?:(?<!\w)'[^'\n]*'|[^;])*+;?""")
_SETTING = re.compile(r"""(\w+)(?:\s*=\s*("[^"]*"|'[^']*'|[^\s;]+))?""")
_CHOICE = re.compile(r"[({](?:[ACGTU][ ,]?){2,4}[)}]", re.IGNORECASE)
_MARKS = {"missing": "?", "gap": "-", "indel": "-", "matchchar": ".", "identical": "."}
_DISTANCES = "holds {} distances, not sequences. Give it to `heartstrings tree`."


class Block(NamedTuple):
    """The data of a NEXUS or MEGA file, without its comments."""

    settings: dict[str, str]
    """The stated dimensions and format, by lower-case name."""
    lines: list[tuple[int, str]]
    """The lines that hold something, with their numbers."""
    line: int
    """The line on which it starts."""


def _settings(command: str) -> dict[str, str]:
    return {key.lower(): value.strip("'\"") for key, value in _SETTING.findall(command)}


def numbered_lines(text: str, first: int = 1) -> list[tuple[int, str]]:
    """List the lines that hold something, with their numbers."""
    return [row for row in enumerate(text.split("\n"), first) if row[1].strip()]


def _line_ends(match: re.Match[str]) -> str:
    return "\n" * match[0].count("\n") or " "


def is_nexus(head: str) -> bool:
    """Return whether the text opens with #NEXUS."""
    return head[:6].upper() == "#NEXUS"


def read_nexus(text: str, alphabet: Alphabet, path: Path) -> list[Entry]:
    """Read the one matrix of sequences in a NEXUS file."""
    _check_size(text, path)
    blocks = nexus_blocks(text, ("data", "characters"), path)
    if not blocks and nexus_blocks(text, ("distances",), path):
        raise no_recording(path, _DISTANCES.format("NEXUS"))
    if len(blocks) != 1:
        problem = f"holds {len(blocks)} matrices of sequences, not one. Export one as FASTA."
        raise file_error(path, problem, code="not_one_nexus_matrix")
    settings, lines, line = blocks[0]
    _check_datatype(settings, alphabet, path, line)
    if unusual := {"transpose", "equate", "nolabels", "tokens"} & set(settings):
        problem = f"uses the NEXUS option {min(unusual)}, which is not read. Export it as FASTA."
        raise file_error(path, problem, line)
    sizes = [settings.get(key, "") for key in ("ntax", "nchar")]
    if not all(re.fullmatch("[0-9]{1,12}", size) for size in sizes):
        raise file_error(path, "states no NTAX and NCHAR above this matrix. Add them.", line)
    if alphabet is DNA:
        lines = [(number, _CHOICE.sub(_ambiguity_letter, row)) for number, row in lines]
    layout = _sequential if settings.get("interleave", "no").lower() == "no" else _interleaved
    entries = layout(_Matrix(lines, *map(int, sizes)), split_nexus_row)
    if not entries:
        raise _damaged("NEXUS", path, line)
    return _with_marks_read(entries, settings, path)


def _check_datatype(settings: dict[str, str], alphabet: Alphabet, path: Path, line: int) -> None:
    kind = settings.get("datatype", "dna")
    if kind.lower() == "protein" and alphabet is DNA:
        raise file_error(path, f"has the datatype {kind}. {alphabet.cure()}", line)
    if kind.lower() not in ("dna", "rna", "nucleotide", "protein"):
        raise file_error(path, f"has the datatype {kind}. Give DNA, RNA or protein.", line)


def _with_marks_read(entries: list[Entry], settings: dict[str, str], path: Path) -> list[Entry]:
    marks = {ord(settings[key][0]): to for key, to in _MARKS.items() if settings.get(key)}
    entries = [entry._replace(body=entry.body.translate(marks)) for entry in entries]
    # A dot that is declared as nothing else is a match, as most programs take it.
    return fill_matches(entries, entries[0], ".", path)


def nexus_blocks(text: str, kinds: tuple[str, ...], path: Path) -> list[Block]:
    """Return the matrices in blocks of these kinds. The setting `taxlabels` has the taxa."""
    text = _COMMENT.sub(lambda match: match[1] or _line_ends(match), text)
    settings: dict[str, str] = {}
    blocks, kind, line = [], "", 1
    for command in (part for part in _COMMAND.findall(text) if part.endswith(";")):
        word, rest = [*command[:-1].split(None, 1), "", ""][:2]
        line += command.count("\n")
        if begin := re.search(r"(?i)\bbegin\s+(\w+)\s*;$", command[-200:]):
            kind = begin[1].lower()
        elif kind in ("taxa", *kinds):
            if word.lower() in ("dimensions", "format"):
                settings |= _settings(rest)
            elif word.lower() == "taxlabels":
                settings["taxlabels"] = rest
            elif word.lower() == "matrix":
                start = line - rest.count("\n")
                blocks.append(Block(settings, numbered_lines(rest, start), start))
    if not blocks and kind in kinds:
        raise _damaged("NEXUS", path, line)
    return blocks


def split_nexus_row(line: str) -> tuple[str, str]:
    """Split off the name that opens a line, which may be in quotes."""
    if quoted := re.match(r"\s*'((?:[^']|'')*+)'", line):
        return quoted[1].replace("''", "'"), line[quoted.end() :]
    return _split_at_space(line)


def _ambiguity_letter(choice: re.Match[str]) -> str:
    """Return IUPAC's letter for a choice of bases such as {AG}."""
    with warnings.catch_warnings(action="ignore"):
        from Bio.Data.IUPACData import ambiguous_dna_values

    bases = set(choice[0].upper().replace("U", "T")) & set("ACGT")
    return next(str(code) for code, meant in ambiguous_dna_values.items() if set(meant) == bases)


# MEGA files: commands from ! to ;, and a # before each name.

_MEGA_NOTE = re.compile(r'\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]|"[^"]*+"')
# A command that lacks its ; ends before the next name.
_MEGA_COMMAND = re.compile(r"!(?:(?!\n[ \t]*+(?:\[[ \d]*+\][ \t]*+)?[#!])[^;])*+;?")


def is_mega(head: str) -> bool:
    """Return whether the text opens with #mega. A comment above FASTA may go on after that word."""
    return re.match(r"#mega\b[ \t]*(?![ \t]*[^\s!])", head, re.IGNORECASE) is not None


def mega_block(text: str) -> Block:
    """Return the settings of a MEGA file, and its lines from the first name on."""
    commands = _MEGA_COMMAND.findall(text)
    stated = " ".join(command[7:] for command in commands if command[:7].lower() == "!format")
    data = _MEGA_NOTE.sub(_line_ends, _MEGA_COMMAND.sub(_line_ends, text))
    # Older files have a title without a ! above the names.
    lines = list(
        dropwhile(lambda row: not row[1].lstrip().startswith("#"), numbered_lines(data)[1:])
    )
    return Block(_settings(stated), lines, lines[0][0] if lines else 1)


def split_mega_row(line: str) -> tuple[str, str]:
    """Split off the name after a line's #, without the group that may follow it in braces."""
    name, rest = _split_at_space(line.strip()[1:].strip() or "#")
    return tidy(re.sub(r"_?\{.*\}$", "", name)), rest


def read_mega(text: str, alphabet: Alphabet, path: Path) -> list[Entry]:
    """Read the sequences of a MEGA file, whole or in blocks."""
    settings, lines, line = mega_block(text)
    is_numeric = bool(lines) and re.fullmatch(r"[\s.]*\d[\d\s.]*", lines[-1][1]) is not None
    if settings.get("datatype", "distance" * is_numeric).lower() == "distance":
        raise no_recording(path, _DISTANCES.format("MEGA"))
    _check_datatype(settings, alphabet, path, line)
    name, parts = "", dict[str, list[tuple[int, str]]]()
    for number, row in lines:
        name, letters = split_mega_row(row) if row.lstrip().startswith("#") else (name, row)
        parts.setdefault(name, []).append((number, letters))
    entries = [Entry(n, "".join(row for _, row in own), own[0][0]) for n, own in parts.items()]
    # Equal lengths show that no name is used twice, that no word is among the letters, and no cut.
    lengths = {str(len(columns(entry.body))) for entry in entries}
    lengths |= {settings["nsites"]} if "nsites" in settings else set()
    count = settings.get("nseqs") or settings.get("ntaxa") or str(len(entries))
    if not entries or len(lengths) > 1 or count != str(len(entries)):
        problem = (
            "its MEGA sequences differ in length, or from the stated NSeqs or NSites. Copy the "
            "file again if it is cut short, or else export it as FASTA."
        )
        raise file_error(path, problem, line)
    return _with_marks_read(entries, settings, path)


# PHYLIP alignments. A file does not state its layout, so each is tried against the stated size.
#
# Biopython must be told the layout, does not hold interleaved files to that size, and refuses match
# characters.

_SIZES = re.compile(r"\s*([0-9]{1,9})[ \t]+([0-9]{1,12})(?:[ \t]+[A-Za-z])*[ \t]*\n")


def is_phylip(head: str) -> bool:
    """Return whether two sizes are followed by more bases than digits, unlike in a table."""
    rest = head.lstrip().partition("\n")[2].upper()
    has_bases = sum(map(rest.count, "ACGTU-")) > sum(map(str.isdigit, rest))
    return has_bases and opens_with_sizes(head)


def opens_with_sizes(head: str) -> bool:
    """Return whether the text opens with two whole numbers, and the next line is not a row of
    data."""
    sizes = _SIZES.match(head)
    return sizes is not None and not re.match(r"\s*[\d.]+[ \t]+\d", head[sizes.end() :])


def read_phylip(text: str, alphabet: Alphabet, path: Path) -> list[Entry]:
    """Read a PHYLIP alignment, strict or relaxed, sequential or interleaved."""
    (first, sizes), *lines = numbered_lines(text)
    count, length = map(int, sizes.split()[:2])
    check_length(length, alphabet, path, first)
    matrix, splits = (
        _Matrix(lines, count, length),
        (_split_at_space, _split_at_ten, _split_at_two_spaces),
    )
    fits = (layout(matrix, split) for split in splits for layout in (_interleaved, _sequential))
    # A wrong layout that fits has parts of names among its bases, such as the 1 of "Seq 1".
    entries = min(filter(None, fits), key=lambda fit: _other_letters(fit, alphabet), default=[])
    if not entries:
        problem = (
            f"expected {count:,} PHYLIP sequences of {length:,} columns. The file is cut short, "
            "or holds more. Correct it, or export it as FASTA."
        )
        raise file_error(path, problem, first, code="wrong_phylip_size")
    # Dots in the first sequence have nothing to match, so there they are gaps.
    return entries if "." in entries[0].body else fill_matches(entries, entries[0], ".", path)


def _split_at_space(line: str) -> tuple[str, str]:
    name, *rest = line.split(None, 1)
    return name, "".join(rest)


def _split_at_ten(line: str) -> tuple[str, str]:
    return line[:10].strip(), line[10:]


def _split_at_two_spaces(line: str) -> tuple[str, str]:
    """Split as PAML does, where a name may hold single spaces."""
    name, *rest = re.split(r"\t|  ", line.strip(), maxsplit=1)
    return name, "".join(rest)


def _other_letters(entries: list[Entry], alphabet: Alphabet) -> int:
    usual = f"{alphabet.unambiguous}{alphabet.unknown}-.? \t".encode()
    return sum(len(entry.body.encode().upper().translate(None, usual)) for entry in entries)
