"""A distance matrix from a table, a PHYLIP file or a list of pairs."""

import re
from pathlib import Path

from heartstrings.arrays import Floats
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.errors import InputError, file_error
from heartstrings.read.matrices.cells import Grid
from heartstrings.read.matrices.grid import grid_values
from heartstrings.read.matrices.pairs import id_column, pair_values
from heartstrings.read.matrices.phylip import is_phylip, phylip_rows
from heartstrings.read.matrices.table import below_header
from heartstrings.read.text.decoding import decode, read_bytes
from heartstrings.read.text.delimiters import guess_delimiter
from heartstrings.read.text.numbers import is_number
from heartstrings.read.text.rows import Row, split_rows
from heartstrings.read.text.workbook import is_workbook, workbook_rows


def read_matrix(path: Path) -> DistanceMatrix:
    ids, values = _read(path)
    try:
        return DistanceMatrix(tuple(ids), values)
    except InputError as error:
        raise file_error(path, str(error)) from None


def _read(path: Path) -> tuple[list[str], Floats]:
    content = read_bytes(path)
    if is_workbook(content, path):
        rows = workbook_rows(content, path, None, _has_numbers)
    else:
        text = re.sub(r"(?m)^```.*", "", decode(content, path, warn=True))
        if is_phylip(text):
            return grid_values(Grid(phylip_rows(text, path)), path)
        rows = list(split_rows(text, guess_delimiter(text, "\t;|, "), path))
    rows = _without_empty_columns(rows)
    if (column := id_column(rows)) is not None:
        return pair_values(rows, column, path)
    return grid_values(below_header(rows, path), path)


def _without_empty_columns(rows: list[Row]) -> list[Row]:
    filled = {place for row in rows for place, cell in enumerate(row.cells) if cell}
    return [
        Row(row.line, [cell for i, cell in enumerate(row.cells[: row.width]) if i in filled])
        for row in rows
    ]


def _has_numbers(rows: list[Row]) -> bool:
    """Whether a worksheet ends as a matrix does. An upper triangle's last rows are nearly empty."""
    last = rows[-3:]
    count = sum(is_number(cell) for row in last for cell in row.cells)
    return max(row.width for row in last) > 1 and count >= min(3, len(rows) - 1)
