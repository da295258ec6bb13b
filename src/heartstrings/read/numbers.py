"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.errors import file_error
from heartstrings.read.options import setting

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "–", "?", "."})
_GROUPING = "'’ \u00a0\u202f\u2009"
_NUMBER = re.compile(
    rf"'?[-+−]?(\d{{1,3}}([.,{_GROUPING}]\d{{3}})+([.,]\d*)?|\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?",
    re.ASCII,
)
_PLAIN = {ord(mark): None for mark in _GROUPING} | {ord("−"): "-"}


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def loose_number(cell: str) -> float | None:
    """One cell of a sheet, such as an age; None if it holds no number."""
    try:
        return float(cell.translate(_PLAIN).replace(",", ".")) if is_number(cell) else None
    except ValueError:
        return None


def parse_column(
    cells: Sequence[str], lines: Sequence[int], path: Path, decimal: str | None = None
) -> Floats:
    """The values of a column, NaN where one is marked as missing."""
    for cell, line in zip(cells, lines, strict=True):
        if not is_number(cell) and cell.lower() not in MISSING:
            problem = f"'{cell[:40]}' is not a number. Mend or delete the row, or write NA."
            raise file_error(path, problem, line)
    plain = ["nan" if cell.lower() in MISSING else cell.translate(_PLAIN) for cell in cells]
    grouping = {"point": ",", "comma": "."}.get(decimal or "") or _grouping_mark(plain)
    values = np.empty(len(plain))
    for row, cell in enumerate(plain):
        try:
            if grouping and grouping in cell:
                if re.search(rf"[{grouping}](?!\d{{3}}(?!\d))", cell):
                    raise ValueError
                cell = cell.replace(grouping, "")
            values[row] = float(cell.replace(",", "."))
        except ValueError:
            problem = (
                f"'{cells[row][:40]}' mixes decimal marks. Mend it, or set {setting('decimal')}."
            )
            raise file_error(path, problem, lines[row]) from None
    return values


def _grouping_mark(cells: Sequence[str]) -> str:
    """The mark that groups thousands, if the column shows that one does."""
    for cell in cells:
        marks = [character for character in cell if character in ".,"]
        if len(marks) > 1:
            return marks[0]
    for mark in ".,":
        marked = [cell for cell in cells if mark in cell]
        bare = [float(cell.replace(",", ".")) for cell in cells if mark not in cell]
        bare = [value for value in bare if value > 0]
        grouped = all(re.fullmatch(rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}", cell) for cell in marked)
        if marked and bare and grouped and max(bare) < 1000:
            # 1,012 among 812s is a thousand and twelve; among 1s it is about one.
            smallest = min(float(cell.replace(",", ".")) for cell in marked)
            if np.median(bare) > 50 * smallest:
                return mark
    return ""
