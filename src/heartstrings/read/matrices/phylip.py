"""The rows of a PHYLIP distance matrix: strict or relaxed names, wrapped or not."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read.matrices.cells import is_blank
from heartstrings.read.text.numbers import is_number
from heartstrings.read.text.rows import Row

_Split = Callable[[str], list[str]]


def is_phylip(text: str) -> bool:
    return re.match(r"\s*[0-9]{1,9}[ \t]*\n", text) is not None


def phylip_rows(text: str, path: Path) -> list[Row]:
    (first, count), *lines = ((n, s) for n, s in enumerate(text.split("\n"), 1) if s.strip())
    size = int(count)
    # Tabs keep the spaces in a name, unless a space is all that parts a name from its 0.
    has_tabs = all("\t" in line for _, line in lines[1:-1] or lines[1:]) and not any(
        re.match(r"[^\t]* 0[.0]*(\t|$)", line) for _, line in lines[:1]
    )
    by_spaces: list[_Split] = [str.split, _split_strictly]
    for splits in ([_split_at_tabs] if has_tabs else [], by_spaces):
        for widths in _layouts(size) if 0 < size <= len(lines) else ():
            for split in splits:
                if rows := _fit(lines, widths, split):
                    return rows
    problem = f"expected {size} PHYLIP rows, each a name and {size} distances, or a triangle."
    raise file_error(path, f"{problem} Mend it, or give a table.", first)


def _layouts(size: int) -> list[Sequence[int]]:
    """The widths of a square, and of the lower and upper triangles without and with a diagonal."""
    lower = [range(size), range(1, size + 1)]
    return [[size] * size, *lower, *(widths[::-1] for widths in lower)]


def _fit(lines: list[tuple[int, str]], widths: Sequence[int], split: _Split) -> list[Row]:
    """The rows, if each has as many distances as this layout gives it."""
    rows: list[Row] = []
    for number, line in lines:
        if rows and len(rows[-1].cells) <= widths[len(rows) - 1]:
            rows[-1].cells.extend(line.split())
        elif len(rows) < len(widths):
            rows.append(Row(number, split(line)))
        else:
            return []
    whole = [len(row.cells) - 1 for row in rows] == list(widths)
    return rows if whole and all(map(_holds_numbers, rows)) else []


def _split_at_tabs(line: str) -> list[str]:
    name, _, rest = line.strip().partition("\t")
    return [name.strip(), *rest.split()]


def _split_strictly(line: str) -> list[str]:
    """The name is the first ten characters, and may hold spaces or touch the first number."""
    return [line[:10].strip(), *line[10:].split()]


def _holds_numbers(row: Row) -> bool:
    return all(is_number(cell) or is_blank(cell) or cell.lower() == "inf" for cell in row.cells[1:])
