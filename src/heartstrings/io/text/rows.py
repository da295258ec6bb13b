"""Rows of cells with their line numbers, from delimited text or an xlsx workbook."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

from heartstrings.core import limits
from heartstrings.core.errors import InputError, file_error
from heartstrings.core.notices import listing, setting, suggest
from heartstrings.io.text.decoding import casefolded, check_unpacked_size

_END = "\ufffe"
_SUMMARY = re.compile(
    r"((grand )?total|sum(me|mary)?|mean|average|avg|mittelwert|moyenne|median|sd|std(ev)?"
    r"|min(imum)?|max(imum)?|count|sdnn|rmssd|pnn50)"
    r"([ _]?(rr|nn|hr|ibi)( intervals?)?)?( ?[(\[].*[)\]])?([:=\t,].*)?",
    re.IGNORECASE,
)


class Row(NamedTuple):
    """The cells of one row, and its line number."""

    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """Return a cell, or "" beyond the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The number of cells up to the last that holds something."""
        return max((index + 1 for index, cell in enumerate(self.cells) if cell), default=0)

    @property
    def is_summary(self) -> bool:
        """Whether it opens with a word such as Total or Mean."""
        return _SUMMARY.fullmatch(next(filter(None, self.cells), "")) is not None


def check_line_count(text: str, path: Path) -> None:
    """Raise an InputError if the text has more lines than a recording may have intervals."""
    if text.count("\n") > limits.INTERVALS + 1000:
        raise file_error(path, f"exceeds the limit of {limits.INTERVALS:,} rows. Split it.")


def check_interval_count(count: int, path: Path) -> None:
    """Raise an InputError if a file holds more intervals than a recording may have."""
    if count > limits.INTERVALS:
        raise file_error(path, f"exceeds the limit of {limits.INTERVALS:,} intervals. Split it.")


def split_rows(text: str, delimiter: str | None, path: Path) -> Iterator[Row]:
    """Yield the rows that hold something. With no delimiter, a line is one cell."""
    check_line_count(text, path)
    if delimiter == " ":
        text = re.sub(r"[ \t]+", " ", text)
    # An open quote swallows the added last line, and so gives itself away.
    lines = chain(map(_without_framing, io.StringIO(text)), [_END])
    reader = csv.reader(lines, delimiter=delimiter or "\x1f", skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if reader.line_num > line and (reader.line_num > line + 20 or _END in cells[-1]):
                raise csv.Error
            cells = [cell.strip() for cell in cells]
            if any(cells) and cells != [_END]:
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        problem = "a cell is implausibly long. Close its quote, or put one value on each line."
        raise file_error(path, problem, line) from None


def _without_framing(line: str) -> str:
    """Blank a code fence, or Excel's line that names the separator."""
    return "\n" if line.startswith(("```", "sep=", '"sep=', "SEP=")) else line


# Workbooks.

_EXCEL_ROWS = 1_048_576
_MAX_CELLS = 4 * limits.INTERVALS


def is_workbook(content: bytes, path: Path) -> bool:
    """Return whether the bytes are a zip archive, as xlsx is. Refuse the old xls format."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise file_error(path, "is an old or password-protected workbook. Save it as xlsx or CSV.")
    return content.startswith(b"PK\x03\x04")


def workbook_rows(
    content: bytes,
    path: Path,
    worksheet: str | None,
    suits: Callable[[list[Row]], bool],
    decimal: str | None = None,
) -> list[Row]:
    """Read the named worksheet, or else the one whose leading rows `suits` accepts.

    Numeric cells are written with the `decimal` mark, so that they are parsed like cells of text.
    """
    with warnings.catch_warnings(action="ignore"):
        import openpyxl

    try:
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        check_unpacked_size(sum(part.file_size for part in parts), path)
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = {sheet.title: sheet for sheet in book.worksheets}
            title = (
                _named_sheet(sheets, worksheet, path)
                if worksheet
                else _suited_sheet(sheets, suits, path)
            )
            return list(_rows(sheets[title], path, decimal))
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl raises whatever the zip and XML layers do
        problem = "is not a readable xlsx workbook. Save it as xlsx or CSV; unpack a zip archive."
        raise file_error(path, problem) from None


def _named_sheet(sheets: dict[str, Any], worksheet: str, path: Path) -> str:
    for title in sheets:
        if casefolded(title) == casefolded(worksheet):
            return title
    problem = f"has no worksheet '{worksheet}'. {suggest(worksheet, sheets)}"
    raise file_error(path, problem, code="no_such_worksheet")


def _suited_sheet(sheets: dict[str, Any], suits: Callable[[list[Row]], bool], path: Path) -> str:
    visible = [title for title, sheet in sheets.items() if sheet.sheet_state == "visible"]
    heads = {title: list(islice(_rows(sheets[title], path), 60)) for title in visible}
    filled = [title for title in visible if heads[title]]
    titles = [title for title in filled if suits(heads[title])] or filled or visible[:1]
    if len(titles) > 1:
        problem = f"has several worksheets ({listing(titles)}). Set {setting('worksheet')}."
        raise file_error(path, problem, code="several_worksheets")
    return titles[0]


def _rows(sheet: Any, path: Path, decimal: str | None = None) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly
    count = 0
    for line, cells in enumerate(sheet.rows, 1):
        count += len(cells)
        if line > _EXCEL_ROWS or count > _MAX_CELLS:
            limit = f"{_EXCEL_ROWS:,} rows or {_MAX_CELLS:,} cells"
            raise file_error(path, f"exceeds the limit of {limit} a worksheet. Save it as CSV.")
        if any(shown := [_cell_text(cell, decimal) for cell in cells]):
            yield Row(line, shown)


def _cell_text(cell: Any, decimal: str | None) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and value % 1 == 0:
        # An id such as 007 is often the number 7 with the format 000.
        padding = cell.number_format if re.fullmatch("0+", cell.number_format or "") else ""
        return str(int(value)).zfill(len(padding))
    if isinstance(value, float) and decimal == "comma":
        return str(value).replace(".", ",")
    return "" if value is None else str(value).strip()
