"""Rows of cells, each with its line number, from delimited text or a workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from heartstrings import limits
from heartstrings.errors import InputError, file_error, suggest
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text import folded


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def is_workbook(content: bytes, path: Path) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise file_error(path, "is an old or password-protected workbook. Save it as xlsx or CSV.")
    return content.startswith(b"PK\x03\x04")


def guess_delimiter(text: str, candidates: str = "\t;|,") -> str | None:
    """The first candidate that splits most of the leading lines."""
    if declared := re.match(r'\s*"?sep=(.)"?\n', text, re.IGNORECASE):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', '""', line.strip(" ")) for line in text[:40_000].split("\n")[:300]]
    lines = [line for line in lines if line.strip() and not line.startswith("#")]
    for candidate in candidates:
        inner = sum(candidate in line.rstrip("\t") for line in lines)
        if inner and inner * 2 >= len(lines):
            return candidate
    return None


def split_rows(text: str, delimiter: str | None, path: Path) -> list[Row]:
    """Rows that hold something. With no delimiter, a line is one cell."""
    if text.count("\n") > limits.INTERVALS + 1000:
        raise file_error(path, f"is past the limit of {limits.INTERVALS:,} rows. Split it.")
    if delimiter == " ":
        text = re.sub(r"[ \t]+", " ", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter or "\x1f", skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if reader.line_num > line and "".join(cells).count("\n") > 20:
                raise csv.Error
            cells = [cell.strip() for cell in cells]
            if any(cells) and not (not rows and cells[0].lower().startswith("sep=")):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        problem = "a cell runs on and on. Close its quote, or put one value on each line."
        raise file_error(path, problem, line) from None
    return rows


def usual_width(rows: list[Row]) -> int:
    widths = Counter(max(i for i, cell in enumerate(row.cells) if cell) + 1 for row in rows)
    return widths.most_common(1)[0][0]


def workbook_rows(content: bytes, path: Path, options: ReadOptions) -> list[Row]:
    import openpyxl

    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > limits.UNPACKED_BYTES:
            limit = limits.UNPACKED_BYTES / 1e6
            raise file_error(path, f"unpacks past the limit of {limit:g} MB. Split it.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {sheet.title: _sheet_rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception:  # openpyxl raises whatever the zip and XML layers do
        raise file_error(path, "is not a readable workbook. Save it as xlsx or CSV.") from None
    if options.worksheet is not None:
        for title, rows in sheets.items():
            if folded(title) == folded(options.worksheet):
                return rows
        hint = suggest(options.worksheet, sheets)
        raise file_error(path, f"has no worksheet '{options.worksheet}'. {hint}")
    # A worksheet of a few lone cells is a note beside the data.
    filled = {title: rows for title, rows in sheets.items() if rows}
    tables = {t: rows for t, rows in filled.items() if len(rows) > 5 or usual_width(rows) > 1}
    if len(tables or filled) > 1:
        titles = ", ".join(filled)
        raise file_error(path, f"has several worksheets ({titles}). Set {setting('worksheet')}.")
    return next(iter((tables or filled).values()), [])


def _sheet_rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()
    rows = (Row(n, [_shown(cell) for cell in cells]) for n, cells in enumerate(sheet.rows, 1))
    return [row for row in rows if any(row.cells)]


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value == int(value):
        # An id such as 007 is often the number 7 with the format 000.
        padding = cell.number_format if re.fullmatch("0+", cell.number_format or "") else ""
        return str(int(value)).zfill(len(padding))
    return "" if value is None else str(value).strip()
