"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.errors import file_error
from heartstrings.read.options import setting

MISSING = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "--", "–", "—", "?", "."}
)
LARGEST = 1e19
_SMALLEST = 1e-50
_GROUPING = "'’ \u00a0\u202f\u2009"
_GROUPED = (
    rf"[1-9]\d{{0,2}}(?P<mark>[.,{_GROUPING}])\d{{3}}((?P=mark)\d{{3}})*((?!(?P=mark))[.,]\d*)?"
)
_NUMBER = re.compile(rf"'?[-+−]?(\d+([.,]\d*)?|[.,]\d+|{_GROUPED})([eE][-+]?\d+)?", re.ASCII)
_MISTYPED = re.compile(r"[-+]?(inf(inity)?|∞)|#[A-Z/0]+[!?A]|\d[\d.,]*[a-z]?[\d.,]*", re.IGNORECASE)
_PLAIN = {ord(mark): None for mark in _GROUPING} | {ord("−"): "-"}


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def is_mistyped(cell: str) -> bool:
    """Meant as a number, such as 81o or a formula that failed."""
    return _MISTYPED.fullmatch(cell) is not None


def are_few(strays: int, rows: int) -> bool:
    """Few enough to be dropped with a warning. More mean that the file is misunderstood."""
    return 50 * strays <= rows


def commas_may_group(cells: Sequence[str]) -> bool:
    """Whether every number reads as well with its comma between thousands as with a decimal one.

    >>> commas_may_group(["1,000", "NA", "2,670"]), commas_may_group(["0,812", "1,657"])
    (True, False)
    """
    return all(_may_group(",", cell) for cell in cells if is_number(cell))


def _may_group(mark: str, cell: str) -> bool:
    return re.fullmatch(rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}", cell) is not None


def loose_number(cell: str) -> float | None:
    """One cell of a sheet, such as an age; None if it holds no number.

    >>> loose_number("31,5"), loose_number("old")
    (31.5, None)
    """
    number = lenient_column([unicodedata.normalize("NFKC", cell).strip()])[0]
    return None if np.isnan(number) else float(number)


def parse_column(
    cells: Sequence[str], lines: Sequence[int], path: Path, decimal: str | None = None
) -> Floats:
    """The values of a column, NaN where one is marked as missing or is a stray remark."""
    values = lenient_column(cells, decimal)
    empty = np.flatnonzero(np.isnan(values)).tolist()
    unread = [row for row in empty if cells[row].lower() not in MISSING]
    for row in unread:
        cell = cells[row]
        if are_few(len(unread), len(cells)) and not is_number(cell) and not is_mistyped(cell):
            continue
        if not is_number(cell):
            fault = "is not a number. Mend or delete the row, or write NA."
        elif loose_number(cell) is None and cell.count(".") + cell.count(",") < 2:
            fault = "is far too large. Mend the row."
        else:
            fault = f"does not fit the decimal mark. Mend it, or set {setting('decimal')}."
        raise file_error(path, f"{cell[:40]!r} {fault}", lines[row])
    if unread:
        problem = f"{cells[unread[0]][:40]!r} is not a number. {len(unread)} dropped."
        warnings.warn(str(file_error(path, problem, lines[unread[0]])), stacklevel=2)
    return values


def lenient_column(cells: Sequence[str], decimal: str | None = None) -> Floats:
    """The values of a column, NaN wherever there is no number."""
    plain = [cell.translate(_PLAIN) if is_number(cell) else "nan" for cell in cells]
    grouping = {"point": ",", "comma": "."}.get(decimal or "") or _grouping_mark(plain)
    values = np.array([_value(cell, grouping) for cell in plain], np.float64)
    return vanishing_as_zero(np.where(np.abs(values) <= LARGEST, values, np.nan))


def vanishing_as_zero(values: Floats) -> Floats:
    """Nothing measured is this small, and dividing by it would overflow."""
    return np.where(np.abs(values) < _SMALLEST, 0.0, values)


def _value(cell: str, grouping: str) -> float:
    if grouping and grouping in cell:
        if not re.fullmatch(
            rf"[-+]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([^\d{grouping}].*)?", cell
        ):
            return np.nan
        cell = cell.replace(grouping, "")
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return np.nan


def _grouping_mark(cells: Sequence[str]) -> str:
    """The mark that groups thousands, if the column shows that one does."""
    for cell in cells:
        if cell.count(".") + cell.count(",") > 1:
            return cell.lstrip("+-0123456789")[0]
    for mark in ".,":
        marked = [cell for cell in cells if mark in cell]
        if marked and all(_may_group(mark, cell) for cell in marked):
            # 1,012 among 812s is a thousand and twelve; among 1s it is about one.
            bare = [value for cell in cells if mark not in cell if (value := _value(cell, "")) > 0]
            smallest = min(_value(cell, "") for cell in marked)
            if bare and max(bare) < 1000 and np.median(bare) > 50 * smallest:
                return mark
    return ""
