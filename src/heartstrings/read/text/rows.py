"""Rows of cells, each with its line number, from delimited text."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from heartstrings import limits
from heartstrings.errors import file_error

_END = "\ufffe"
_SUMMARY = re.compile(
    r"((grand )?total|sum(me|mary)?|mean|average|avg|mittelwert|moyenne|median|sd|std(ev)?"
    r"|min(imum)?|max(imum)?|count|sdnn|rmssd|pnn50)"
    r"([ _]?(rr|nn|hr|ibi)( intervals?)?)?( ?[(\[].*[)\]])?([:=\t,].*)?",
    re.IGNORECASE,
)


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def width(self) -> int:
        """The cells up to the last that holds something."""
        return max((place + 1 for place, cell in enumerate(self.cells) if cell), default=0)

    @property
    def is_summary(self) -> bool:
        """Whether it opens with a word such as Total or Mean."""
        return _SUMMARY.fullmatch(next(filter(None, self.cells), "")) is not None


def check_line_count(text: str, path: Path) -> None:
    if text.count("\n") > limits.INTERVALS + 1000:
        raise file_error(path, f"is past the limit of {limits.INTERVALS:,} rows. Split it.")


def split_rows(text: str, delimiter: str | None, path: Path) -> Iterator[Row]:
    """Rows that hold something. With no delimiter, a line is one cell."""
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
        problem = "a cell runs on and on. Close its quote, or put one value on each line."
        raise file_error(path, problem, line) from None


def _without_framing(line: str) -> str:
    """A code fence, and Excel's line that names the separator, are no part of the table."""
    return "\n" if line.startswith(("```", "sep=", '"sep=', "SEP=")) else line
