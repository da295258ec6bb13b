"""A square distance matrix from a table or a PHYLIP file."""

from pathlib import Path

import numpy as np

from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.errors import InputError, file_error
from heartstrings.read.numbers import parse_column
from heartstrings.read.options import ReadOptions
from heartstrings.read.rows import Row, guess_delimiter, is_workbook, split_rows, workbook_rows
from heartstrings.read.text import decode, read_bytes, tidy
from heartstrings.spreadsheet_text import unguard


def read_matrix(path: Path) -> DistanceMatrix:
    rows = _rows(path)
    rows = [
        Row(row.line, row.cells[: max(i for i, c in enumerate(row.cells) if c) + 1]) for row in rows
    ]
    width = max((len(row.cells) for row in rows), default=0)
    start = next((n for n, row in enumerate(rows) if len(row.cells) >= max(width - 1, 2)), None)
    if start is None:
        raise file_error(path, "is no matrix. Give the output of `heartstrings distance`.")
    header, body = rows[start], rows[start + 1 :]
    ids = [tidy(unguard(cell)) for cell in header.cells[-(width - 1) :]]
    if len(body) != len(ids):
        problem = f"has {len(ids)} columns of distances but {len(body)} rows. It must be square."
        raise file_error(path, problem, header.line)
    values = []
    for row, name in zip(body, ids, strict=True):
        if tidy(unguard(row.cells[0])) != name:
            problem = f"expected the row of '{name}'. Put rows and columns in the same order."
            raise file_error(path, problem, row.line)
        cells = [row.cell(column) for column in range(1, width)]
        decimal = "comma" if any("," in cell for cell in cells) else "point"
        values.append(parse_column(cells, [row.line] * len(cells), path, decimal))
    try:
        return DistanceMatrix(tuple(ids), np.array(values))
    except InputError as error:
        raise file_error(path, str(error)) from None


def _rows(path: Path) -> list[Row]:
    content = read_bytes(path)
    if is_workbook(content, path):
        return workbook_rows(content, path, ReadOptions())
    text = decode(content, path, warn=True)
    first, _, rest = text.strip().partition("\n")
    if not (first.strip().isdecimal() and len(first) < 10):
        return split_rows(text, guess_delimiter(text), path)
    size, words = int(first), rest.split()
    if len(words) != size * (size + 1):
        raise file_error(path, f"expected {size} PHYLIP rows of a name and {size} distances.", 1)
    rows = [Row(n + 2, words[n * (size + 1) :][: size + 1]) for n in range(size)]
    return [Row(1, ["id", *(row.cells[0] for row in rows)]), *rows]
