"""A text file of intervals or beat times: a list, one long line, or a table."""

import re
import unicodedata
from pathlib import Path

import numpy as np

from heartstrings import limits
from heartstrings.errors import file_error
from heartstrings.read.beats.column import Column
from heartstrings.read.beats.interval_table import column_from_rows
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.delimiters import AmbiguousCommaError, delimiter_among_numbers
from heartstrings.read.text.numbers import LARGEST, MISSING, is_number, vanishing_as_zero
from heartstrings.read.text.rows import Row, check_line_count, split_rows


def column_from_text(text: str, path: Path, options: ReadOptions) -> Column:
    check_line_count(text, path)
    if options.column is None and options.decimal is None and (plain := _plain_list(text, path)):
        return plain
    text = unicodedata.normalize("NFKC", text)  # full-width digits, no-break spaces
    if rows := _one_line(text, path):
        return column_from_rows(rows, path, options)
    try:
        delimiter = delimiter_among_numbers(text, options.decimal)
    except AmbiguousCommaError as error:
        problem = (
            f"'{error}' may be a time in seconds, or a row number and an interval. Set "
            f"{setting('decimal')} to comma for the first, or to point for the second."
        )
        raise file_error(path, problem, text.count("\n", 0, text.find(str(error))) + 1) from None
    if delimiter == " ":  # a unit stays with its number
        text = re.sub(r"(?<!\S)([\d.,]+) (ms|msec|s|sec|min)(?!\S)", r"\1\2", text)
    # This is how pandas writes a missing value in a table of one column.
    text = re.sub(r'(?m)^""$', "NA", text) if '\n""' in text else text
    return column_from_rows(split_rows(text, delimiter, path), path, options)


def _plain_list(text: str, path: Path) -> Column | None:
    """The commonest export, one plain number a line, without work on each row in Python."""
    if not text.isascii() or text.encode().translate(None, b"0123456789.\n"):
        return None
    try:
        numbers = np.array(text.rstrip("\n").split("\n"), dtype=np.float64)
    except ValueError:
        return None
    # Values such as 1.012 among 812s may be grouped thousands, which the general path settles.
    if numbers.max() > LARGEST or ("." in text and 50 * numbers.min() < numbers.max() < 1000):
        return None
    return Column(path, vanishing_as_zero(numbers), range(1, len(numbers) + 1), name="1")


def _one_line(text: str, path: Path) -> list[Row]:
    """A row vector, as MATLAB and Python print it, with a title above it or without."""
    if text.strip().count("\n") > 1:
        return []
    above, _, line = text.rstrip().rpartition("\n")
    line = line.strip(" []")
    separator = next((mark for mark in (";", "\t", ", ", " ") if mark in line), ",")
    if line.count(separator) > limits.INTERVALS:
        raise file_error(path, f"is past the limit of {limits.INTERVALS:,} intervals. Split it.")
    cells = [cell.strip() for cell in line.rstrip(separator).split(separator)]
    cells = [cell or "NA" for cell in cells if cell or separator != " "]
    is_table = len(cells) <= 3 or len(above.strip().split(separator)) == len(cells)
    if is_table or is_number(above.strip(" [\n").split(separator)[0]):
        return []
    if not all(is_number(cell) or cell.lower() in MISSING for cell in cells):
        return []
    number = text.rstrip().count("\n") + 1
    title = [Row(number - 1, [above.strip()])] if above.strip() else []
    return title + [Row(number, [cell]) for cell in cells]
