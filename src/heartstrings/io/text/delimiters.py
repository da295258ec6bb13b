"""The detection of the delimiter of a text table."""

import re

import numpy as np

from heartstrings.io.text.numbers import are_independent, is_even, is_number, rises
from heartstrings.io.text.table import Heading


class AmbiguousCommaError(Exception):
    """Lines such as 1,812 may hold one number or two."""


def guess_delimiter(text: str, candidates: str = "\t;|,") -> str | None:
    """Return the first candidate that splits most of the leading lines, or None."""
    if declared := re.match(r'\s*"?sep=([^\w"\n])"?\n', text, re.IGNORECASE):
        return declared[1]
    lines = _leading_lines(text)
    # Lines with digits are the data, where there are enough to judge by.
    lines = [line for line in lines[-100:] if len(lines) < 4 or re.search(r"\d", line)] or lines
    lines = [re.sub(r'"[^"]*"', '""', line) for line in lines]
    for candidate in candidates:
        inner = sum(candidate in line.rstrip("\t") for line in lines)
        if inner and inner * 2 >= len(lines):
            return candidate
    return None


def delimiter_among_numbers(text: str, decimal: str | None) -> str | None:
    """Guess the delimiter of a table in which a comma or a space may also be part of a number."""
    lines = [line.strip() for line in _leading_lines(text)]
    if delimiter := guess_delimiter(text, "\t;|"):
        is_inner = _only_joins_intervals(delimiter, lines) or _is_not_in_header(delimiter, lines)
        return "," if is_inner else delimiter
    data = [line for line in lines if re.match(r"""["']?[-+]?[.,]?\d""", line)]
    if len(data) * 2 < len(lines):
        data = [line for line in lines if re.search(r"\d", line)]
    above = lines[max(lines.index(data[0]) - 1, 0)] if data else ""
    # Below an empty first cell, ,812 would pass for a fraction.
    headers = [above, lines[0]] if data and data[0].startswith(",") else [above]
    if decimal != "comma" and any(_is_comma_header(header, data) for header in headers):
        return ","
    if mark := next((mark for mark in ", " if _separates_series(mark, data, decimal)), None):
        return mark
    if sum(is_number(line.strip('"')) for line in data) * 2 < len(data):
        return " " if sum(map(_is_spaced, data)) * 2 > len(data) else ","
    if _spaces_separate(above, data):
        return " "
    return "," if decimal != "comma" and _commas_separate(above, data, decimal) else None


def _only_joins_intervals(mark: str, lines: list[str]) -> bool:
    """Return whether `mark` only joins a cell's intervals, as | does in 09:00:01,89,657|642."""
    data = [line for line in lines[-100:] if re.search(r"\d", line)]
    commas = int(np.median([line.count(",") for line in data] or [0]))
    if (
        mark == "\t"
        or not commas
        or sum(line.count(",") == commas for line in data) < 0.9 * len(data)
    ):
        return False
    cells = (cell for line in data for cell in line.split(",") if mark in cell)
    parts = [part.strip() for cell in cells for part in cell.split(mark) if part.strip()]
    like_rr = sum(bool(re.fullmatch(r"[1-9]\d{2,3}(\.\d+)?|\d\.\d+", part)) for part in parts)
    return like_rr > 0.95 * len(parts) and len({line.count(mark) for line in data[1:]}) > 1


def _is_not_in_header(mark: str, lines: list[str]) -> bool:
    """Return whether the header has no `mark`, and as many commas as each row below it."""
    header, commas = lines[0], lines[0].count(",")
    if mark == "\t" or mark in header or not commas or re.search(r"(^|,) ?\d", header):
        return False
    if ", " in header and ", " not in lines[-1]:
        return False  # a title
    # One comma may be a decimal mark, unless there are points for that.
    return all(line.count(",") == commas and (commas > 1 or "." in line) for line in lines[1:])


def _separates_series(mark: str, data: list[str], decimal: str | None) -> bool:
    """Return whether lines such as 810,900,690 are columns of intervals, and not one number."""
    rows = [line.split(mark) for line in data[1:] or data]  # the first may hold ids
    if not rows or (mark, decimal) == (",", "comma") or not all(map(str.isdecimal, rows[0][:9])):
        return False
    width = min(map(len, rows[:19]))
    if width > 8 or width < 2 or len(rows) < 19:
        return width > 8  # no number has so many groups
    cells = [row[:width] for row in rows if len(row) >= width]
    grid = np.array([[int(c[:9]) if c.isdecimal() else np.nan for c in row] for row in cells])
    grid = grid[:, 1:] if width > 2 and is_even(grid[:, 0]) else grid
    is_like_ms = ((grid > 250) & (grid < 3000)).mean() > 0.97
    # Decimals take all values, or few, or else they follow from the whole number.
    is_varied = len({*grid[:, 1]}) > 8 and len(np.unique(grid, axis=0)) > len({*grid[:, 0]})
    return bool(is_like_ms and is_varied and are_independent(grid))


def _is_comma_header(above: str, data: list[str]) -> bool:
    """Return whether `above` is comma-separated headings, for rows with as many commas."""
    cells = above.split(",")
    is_named = any(Heading.of(cell).is_known for cell in cells)
    has_index = (
        len(cells) > 1 and cells[0] in ("", '""') and bool(cells[1])
    )  # as pandas and R write
    is_worded = ", " not in above and all(re.search(r"[^\W\d]", cell) for cell in cells)
    if is_worded and len(cells) > 2 and {line.count(",") for line in data} == {len(cells) - 1}:
        return True
    if not has_index and not (is_named and (len(cells) > 2 or _is_two_headings(above))):
        return False
    return sum(line.count(",") >= len(cells) - 1 for line in data) >= 0.9 * len(data)


def _spaces_separate(above: str, data: list[str]) -> bool:
    """Return whether lines such as 12 812 are two columns, though they pass for one number."""
    split = [line for line in data if _is_spaced(line)]
    if not split or len(split) < 0.9 * len(data):
        return False
    return (
        any(Heading.of(word).names_heart_rate for word in above.split())
        or any(all(map(is_number, line.split())) and not is_number(line) for line in split)
        or _two_columns(_pairs(data, " "), len(data))
    )


def _commas_separate(above: str, data: list[str], decimal: str | None) -> bool:
    """Return whether lines such as 12,812 are two columns, though they pass for one number."""
    split = [line for line in data if line.count(",") == 1 and '"' not in line]
    if not split or len(split) < 0.9 * len(data):
        return False
    if _is_two_headings(above):
        return True
    for line in split:
        left, right = line.split(",")
        if is_number(left) and (not right or (is_number(right) and not is_number(line))):
            return True
    pairs = _pairs(data, ",")
    if "," not in above and Heading.of(above).names_time and len(above.split()) <= 2:
        return False
    if not _two_columns(pairs, len(data)):
        return False
    if decimal is None and len(pairs) < 20 and _could_be_seconds(pairs):
        raise AmbiguousCommaError(data[0])
    return True


def _leading_lines(text: str) -> list[str]:
    lines = (line[:500].strip(" ") for line in text[:200_000].split("\n")[:300])
    return [line for line in lines if line.strip() and not line.startswith(("#", "```"))]


def _is_spaced(line: str) -> bool:
    """Return whether spaces separate the line's cells, and any comma is a decimal one."""
    words = line.replace('"', "").split()
    decimal = (is_number(word) and word.strip(",") == word for word in words if "," in word)
    return len(words) > 1 and all(decimal)


def _is_two_headings(line: str) -> bool:
    cells = [Heading.of(cell) for cell in line.split(",")]
    worded = len(cells) == 2 and all(re.search("[a-z]", cell.words) for cell in cells)
    # "RR, ms" is one heading, and so is a title with a comma in it.
    return worded and not cells[1].is_unit and (", " not in line or cells[1].is_known)


def _pairs(lines: list[str], mark: str) -> list[tuple[str, str]]:
    part = r"(\d{1,15}(?:\.\d*)?)"
    matches = (re.fullmatch(part + mark + part, line) for line in lines)
    return [(match[1], match[2]) for match in matches if match]


def _two_columns(pairs: list[tuple[str, str]], lines: int) -> bool:
    """Return whether both parts make sense alone, so that the right one is not a fraction."""
    if len(pairs) < max(0.9 * lines, 2):
        return False
    if any(re.match(r"0\d", right) for _, right in pairs):
        return False
    left, right = np.array(pairs, np.float64).T
    if len(pairs) >= 10 and (np.abs(left * right / 60_000 - 1) < 0.03).mean() > 0.9:
        return True  # an interval in ms beside its heart rate
    if len(pairs) >= 10 and np.median(left) > 250 and (np.diff(right) > 0).all():
        return not rises(left) or bool(np.median(np.diff(left)) > 250)
    like_ms = ((right == 0) | ((right > 250) & (right < 3000))).mean() >= 0.9
    like_seconds = all(re.fullmatch(r"\d(\.\d*)?", right) for _, right in pairs) and any(right % 1)
    return rises(left) and bool(like_ms or like_seconds)


def _could_be_seconds(pairs: list[tuple[str, str]]) -> bool:
    if any("." in left + right or len(right) > 3 for left, right in pairs):
        return False
    steps = np.diff([float(f"{left}.{right}") for left, right in pairs])
    return bool(0.25 < steps.min() <= steps.max() < 3)
