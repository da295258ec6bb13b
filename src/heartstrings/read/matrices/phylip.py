"""The rows of a PHYLIP distance matrix: strict or relaxed names, wrapped or not."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from heartstrings.errors import file_error
from heartstrings.read.text.numbers import is_number
from heartstrings.read.text.rows import Row


def is_phylip(text: str) -> bool:
    return re.match(r"\s*[0-9]{1,9}[ \t]*\n", text) is not None


def phylip_rows(text: str, path: Path) -> list[Row]:
    (first, count), *lines = ((n, s) for n, s in enumerate(text.split("\n"), 1) if s.strip())
    size = int(count)
    # Square, or a lower triangle without or with its diagonal.
    layouts = ([size] * size, range(size), range(1, size + 1)) if 0 < size <= len(lines) else ()
    for widths in layouts:
        for split in (str.split, _split_strictly):
            if rows := _fit(lines, widths, split):
                return rows
    problem = f"expected {size} PHYLIP rows, each a name and {size} distances, or a lower triangle."
    raise file_error(path, f"{problem} Mend it, or give a table.", first)


def _fit(
    lines: list[tuple[int, str]], widths: Sequence[int], split: Callable[[str], list[str]]
) -> list[Row]:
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


def _split_strictly(line: str) -> list[str]:
    """The name is the first ten characters, and may hold spaces or touch the first number."""
    return [line[:10].strip(), *line[10:].split()]


def _holds_numbers(row: Row) -> bool:
    return all(is_number(cell) or cell.lower() in ("nan", "na", "inf") for cell in row.cells[1:])
