"""The ids and numbers in the cells of a matrix."""

from collections.abc import Sequence
from typing import NamedTuple

from heartstrings.arrays import Floats
from heartstrings.read.text.decoding import tidy
from heartstrings.read.text.numbers import MISSING, lenient_column
from heartstrings.read.text.rows import Row
from heartstrings.spreadsheet_text import unguard


class Grid(NamedTuple):
    rows: list[Row]
    """An id and its distances in each, in the order of the columns."""
    heading: str = ""
    """Whatever stands above the numbers and is no id."""


def record_id(cell: str) -> str:
    return tidy(unguard(cell))


def is_blank(cell: str) -> bool:
    return cell.lower() in MISSING or cell.lower() in ("x", "*", "**", "***", "---")


def numbers(cells: Sequence[str]) -> Floats:
    """NaN wherever there is none."""
    decimal = "comma" if any("," in cell and "." not in cell for cell in cells) else "point"
    return lenient_column(cells, decimal)


def words(rows: Sequence[Row]) -> str:
    return " ".join(cell for row in rows for cell in row.cells if cell)
