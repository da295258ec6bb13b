"""The rows of a PHYLIP or NEXUS alignment, which states how many there are and how long."""

from collections.abc import Callable
from typing import NamedTuple

from heartstrings.read.sequences.letters import Entry, columns
from heartstrings.read.text.decoding import tidy

Split = Callable[[str], tuple[str, str]]
"""Parts a line into a name and letters."""


class Matrix(NamedTuple):
    lines: list[tuple[int, str]]
    """Those that hold something, with their numbers."""
    sequences: int
    length: int


def sequential(matrix: Matrix, split: Split) -> list[Entry]:
    """Each sequence whole, on as many lines as it takes."""
    found, rest = [], iter(matrix.lines)
    for number, line in rest:
        name, start = split(line)
        parts, size = [start], len(columns(start))
        while size < matrix.length and (part := next(rest, (0, ""))[1]):
            parts.append(part)
            size += len(columns(part))
        found.append(Entry(tidy(name), "".join(parts), number))
    return _if_whole(found, matrix)


def interleaved(matrix: Matrix, split: Split) -> list[Entry]:
    """A line of each sequence in turn, with names in the first block or in all."""
    count = matrix.sequences
    if not 0 < count <= len(matrix.lines):
        return []
    rows = [split(line) for _, line in matrix.lines]
    names = [name for name, _ in rows]
    named = [letters for _, letters in rows]
    unnamed = named[:count] + [line for _, line in matrix.lines[count:]]
    for parts in [named, unnamed] if names[count:] == names[:-count] else [unnamed]:
        found = [
            Entry(tidy(names[place]), "".join(parts[place::count]), matrix.lines[place][0])
            for place in range(count)
        ]
        if _if_whole(found, matrix):
            return found
    return []


def _if_whole(found: list[Entry], matrix: Matrix) -> list[Entry]:
    is_whole = all(len(columns(entry.body)) == matrix.length for entry in found)
    return found if is_whole and len(found) == matrix.sequences else []
