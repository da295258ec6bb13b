"""PHYLIP alignments. A file does not state its layout, so each is tried against the stated size.

Biopython must be told the layout, does not hold interleaved files to that size, and refuses
match characters.
"""

import re
from collections.abc import Callable
from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read.sequences.letters import Entry, check_length, columns
from heartstrings.read.sequences.matches import fill_matches
from heartstrings.read.text.decoding import tidy

_SIZES = re.compile(r"\s*([0-9]{1,9})[ \t]+([0-9]{1,12})(?:[ \t]+[A-Za-z])*[ \t]*\n")
_Lines = list[tuple[int, str]]
_Split = Callable[[str], tuple[str, str]]


def is_phylip(head: str) -> bool:
    """A table may open with two whole numbers too, but goes on with more digits than bases."""
    if not (sizes := _SIZES.match(head)):
        return False
    rest = head[sizes.end() :].upper()
    goes_on_with_numbers = re.match(r"\s*[\d.]+[ \t]+\d", rest) is not None
    return not goes_on_with_numbers and sum(map(rest.count, "ACGTU-")) > sum(map(str.isdigit, rest))


def entries(text: str, path: Path) -> list[Entry]:
    (first, sizes), *lines = (
        (n, line) for n, line in enumerate(text.split("\n"), 1) if line.strip()
    )
    count, length = map(int, sizes.split()[:2])
    check_length(length, path, first)
    fits = []
    for split in (_split_at_space, _split_at_ten, _split_at_wide_space):
        for layout in (_interleaved, _sequential):
            found = layout(lines, count, length, split) if 0 < count <= len(lines) else []
            if len(found) == count and all(len(columns(e.body)) == length for e in found):
                fits.append(found)
    # A wrong layout that fits has parts of names among its bases, such as the 1 of "Seq 1".
    found = min(fits, key=_other_letters, default=[])
    if not found:
        problem = (
            f"expected {count:,} PHYLIP sequences of {length:,} columns. The file is cut short, "
            "or holds more. Mend it, or export it as FASTA."
        )
        raise file_error(path, problem, first)
    # Dots in the first sequence have nothing to match, so there they are gaps.
    return found if "." in found[0].body else fill_matches(found, found[0], ".", path)


def _interleaved(lines: _Lines, count: int, length: int, split: _Split) -> list[Entry]:
    """A line of each sequence in turn. Some programs repeat the names in every block."""
    found = []
    for place in range(count):
        (number, line), *later = lines[place::count]
        name, start = split(line)
        is_repeated = all(split(line)[0] == name for _, line in later)
        parts = [split(line)[1] if is_repeated else line for _, line in later]
        if is_repeated and len(columns("".join([start, *parts]))) != length:
            parts = [line for _, line in later]
        found.append(Entry(tidy(name), "".join([start, *parts]), number))
    return found


def _sequential(lines: _Lines, count: int, length: int, split: _Split) -> list[Entry]:
    """Each sequence whole, on as many lines as it takes."""
    found, rest = [], iter(lines)
    for number, line in rest:
        name, start = split(line)
        parts, size = [start], len(columns(start))
        while size < length and (part := next(rest, (0, ""))[1]):
            parts.append(part)
            size += len(columns(part))
        found.append(Entry(tidy(name), "".join(parts), number))
        if len(found) > count:
            break
    return found


def _split_at_space(line: str) -> tuple[str, str]:
    name, *rest = line.split(None, 1)
    return name, "".join(rest)


def _split_at_ten(line: str) -> tuple[str, str]:
    return line[:10].strip(), line[10:]


def _split_at_wide_space(line: str) -> tuple[str, str]:
    """As PAML has it: a name may hold single spaces."""
    name, *rest = re.split(r"\t|  ", line.strip(), maxsplit=1)
    return name, "".join(rest)


def _other_letters(found: list[Entry]) -> int:
    return sum(len(e.body.encode().upper().translate(None, b"ACGTUN-.? \t")) for e in found)
