"""A distance matrix from a table or a PHYLIP file, square or as a lower triangle."""

import re
from collections import Counter
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.distances.matrix import DistanceMatrix
from heartstrings.errors import InputError, file_error
from heartstrings.read.matrices.phylip import is_phylip, phylip_rows
from heartstrings.read.text.decoding import decode, folded, read_bytes, tidy
from heartstrings.read.text.delimiters import guess_delimiter
from heartstrings.read.text.numbers import is_number, lenient_column
from heartstrings.read.text.rows import Row, split_rows
from heartstrings.read.text.workbook import is_workbook, workbook_rows
from heartstrings.spreadsheet_text import unguard


def read_matrix(path: Path) -> DistanceMatrix:
    rows = _rows(path)
    ids = [_id(row.cells[0]) for row in rows]
    if repeated := [name for name, count in Counter(ids).items() if count > 1 or not name]:
        line = [row.line for row, name in zip(rows, ids, strict=True) if name == repeated[0]][-1]
        problem = f"the id '{repeated[0]}' is empty or repeated. Give each record its own."
        raise file_error(path, problem, line)
    values = _values(rows, path)
    if len(ids) > 1 and values.diagonal().min() > 0 and (values.argmax(1) == range(len(ids))).all():
        problem = "is largest on its diagonal, so it holds similarities. Give distances."
        raise file_error(path, problem)
    try:
        return DistanceMatrix(tuple(ids), values)
    except InputError as error:
        raise file_error(path, str(error)) from None


def _id(cell: str) -> str:
    return tidy(unguard(cell))


def _rows(path: Path) -> list[Row]:
    """An id and its distances in each, in the order of the columns."""
    content = read_bytes(path)
    if is_workbook(content, path):
        return _below_header(workbook_rows(content, path, None, _has_numbers), path)
    text = re.sub(r"(?m)^```.*", "", decode(content, path, warn=True))
    if is_phylip(text):
        return phylip_rows(text, path)
    return _below_header(list(split_rows(text, guess_delimiter(text, "\t;|, "), path)), path)


def _has_numbers(rows: list[Row]) -> bool:
    return rows[-1].width > 1 and sum(map(is_number, rows[-1].cells)) >= min(2, len(rows) - 2)


def _below_header(rows: list[Row], path: Path) -> list[Row]:
    margin = min((next(i for i, c in enumerate(row.cells) if c) for row in rows), default=0)
    rows = [Row(row.line, row.cells[margin : row.width]) for row in rows]
    # Titles may stand above the header, which has an id for each row below it.
    for place, header in enumerate(rows[: min(len(rows) - 1, 100)]):
        size = len(rows) - place - 1
        corner = header.cells[:-size]
        fits = len(header.cells) - size in (0, 1) and not any(map(is_number, corner))
        if fits and len(rows[-1].cells) <= size + 1:
            columns = [folded(_id(cell)) for cell in header.cells[-size:]]
            if set(columns) & {folded(_id(row.cells[0])) for row in rows[place + 1 :]}:
                return _in_order(rows[place + 1 :], header.cells[-size:], path)
    if not rows or (width := max(len(row.cells) for row in rows)) < 2:
        raise file_error(path, "is no matrix. Give the output of `heartstrings distance`.")
    start = next(place for place, row in enumerate(rows) if len(row.cells) >= max(width - 1, 2))
    problem = (
        f"has {width - 1} columns of distances and {len(rows) - start - 1} rows below this one. It "
        "must be square, with ids in the first column and the same ids in the header."
    )
    raise file_error(path, problem, rows[start].line)


def _in_order(rows: list[Row], header: list[str], path: Path) -> list[Row]:
    ids = [_id(cell) for cell in header]
    spelling = {folded(name): name for name in ids} | {name: name for name in ids}
    places = {name: place for place, name in enumerate(ids)}
    found = {}
    for row in rows:
        name = spelling.get(_id(row.cells[0])) or spelling.get(folded(_id(row.cells[0])))
        if name is None or places[name] in found:
            fault = "is not in the header" if name is None else "is repeated"
            raise file_error(path, f"the id {row.cells[0]!r} {fault}. Mend it.", row.line)
        found[places[name]] = row
    return [found[place] for place in sorted(found)]


def _values(rows: list[Row], path: Path) -> Floats:
    size = len(rows)
    is_triangle = all(len(row.cells) - place in (1, 2) for place, row in enumerate(rows))
    for row in rows:
        if not is_triangle and len(row.cells) != size + 1:
            problem = f"'{row.cells[0]}' has {len(row.cells) - 1} distances, not {size}. Mend it."
            raise file_error(path, problem, row.line)
    values = np.zeros((size, size))
    for place, row in enumerate(rows):
        cells = row.cells[1:]
        decimal = "comma" if any("," in cell and "." not in cell for cell in cells) else "point"
        values[place, : len(cells)] = lenient_column(cells, decimal)
        if (unread := np.isnan(values[place])).any():
            column = int(unread.argmax())
            pair = f"from {row.cells[0]!r} to {rows[column].cells[0]!r}"
            problem = (
                f"the distance {pair} is {cells[column][:40]!r}, not a number. Mend that cell."
            )
            raise file_error(path, problem, row.line)
    return values + np.tril(values, -1).T if is_triangle else values
