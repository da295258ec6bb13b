"""Numbers and timestamps as people and spreadsheets write them, and the shape of a column."""

import datetime
import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.errors import file_error
from heartstrings.core.notices import setting, warn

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
    """Return whether the cell is a number, with any decimal mark and grouping of thousands."""
    return _NUMBER.fullmatch(cell) is not None


def is_mistyped(cell: str) -> bool:
    """Return whether the cell was meant as a number, such as 81o or a formula that failed."""
    return _MISTYPED.fullmatch(cell) is not None


def are_few(strays: int, rows: int) -> bool:
    """Return whether stray values are few enough to drop. More mean that the file is misread."""
    return 50 * strays <= rows


def commas_may_group(cells: Sequence[str]) -> bool:
    """Return whether every number's comma could separate thousands as well as decimals.

    >>> commas_may_group(["1,000", "NA", "2,670"]), commas_may_group(["0,812", "1,657"])
    (True, False)
    """
    return all(_may_group(",", cell) for cell in cells if is_number(cell))


def _may_group(mark: str, cell: str) -> bool:
    return re.fullmatch(rf"[1-9]\d{{0,2}}[{mark}]\d{{3}}", cell) is not None


def parse_number(cell: str) -> float | None:
    """Parse one cell of a sheet, such as an age, or return None if it holds no number.

    >>> parse_number("31,5"), parse_number("old")
    (31.5, None)
    """
    number = lenient_column([unicodedata.normalize("NFKC", cell).strip()])[0]
    return None if np.isnan(number) else float(number)


def parse_column(
    cells: Sequence[str], lines: Sequence[int], path: Path, decimal: str | None = None
) -> Floats:
    """Parse a column, with NaN for missing values and a few stray remarks. Refuse anything else."""
    values = lenient_column(cells, decimal)
    empty = np.flatnonzero(np.isnan(values)).tolist()
    unread = [row for row in empty if cells[row].lower() not in MISSING]
    for row in unread:
        cell = cells[row]
        if are_few(len(unread), len(cells)) and not is_number(cell) and not is_mistyped(cell):
            continue
        if not is_number(cell):
            code, fault = "not_a_number", "is not a number. Correct or delete the row, or write NA."
        elif parse_number(cell) is None and cell.count(".") + cell.count(",") < 2:
            code, fault = "number_too_large", "is far too large. Correct the row."
        else:
            code = "wrong_decimal_mark"
            fault = f"does not fit the decimal mark. Correct it, or set {setting('decimal')}."
        raise file_error(path, f"{cell[:40]!r} {fault}", lines[row], code=code)
    if unread:
        warn(
            "non_numbers_dropped",
            path,
            lines[unread[0]],
            cell=cells[unread[0]][:40],
            count=len(unread),
        )
    return values


def lenient_column(cells: Sequence[str], decimal: str | None = None) -> Floats:
    """Parse a column, with NaN wherever there is no number."""
    if decimal != "comma" and (numbers := plain_numbers(cells)) is not None:
        return numbers
    plain = [cell.translate(_PLAIN) if is_number(cell) else "nan" for cell in cells]
    grouping = {"point": ",", "comma": "."}.get(decimal or "") or _grouping_mark(plain)
    values = np.array([_value(cell, grouping) for cell in plain], np.float64)
    return vanishing_as_zero(np.where(np.abs(values) <= LARGEST, values, np.nan))


def plain_numbers(cells: Sequence[str]) -> Floats | None:
    """Parse cells of digits and a point alone, with no Python loop; for others, return None."""
    text = "".join(cells)
    if not text or not text.isascii() or text.encode().translate(None, b"0123456789."):
        return None
    try:
        numbers = np.array(cells, np.float64)
    except ValueError:
        return None
    # Values such as 1.012 among 812s may be grouped thousands.
    if numbers.max() > LARGEST or ("." in text and 50 * numbers.min() < numbers.max() < 1000):
        return None
    return vanishing_as_zero(numbers)


def without_nan(numbers: Floats) -> Floats:
    """Return the numbers that are not NaN, in one dimension."""
    return numbers[~np.isnan(numbers)]


def vanishing_as_zero(values: Floats) -> Floats:
    """Set to 0 the values that are too small to be measured, and would overflow a division."""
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
    """Return the mark that groups thousands, if the column shows that one does."""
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


# Timestamps, such as 2024-03-01T10:00:01.812, 10:00:01 or 0:01.812.

DAY = 86400
_TIMESTAMP = re.compile(
    r"\[?(?:(?P<date>[\w ,./-]{6,20})[T _/@-])?"
    r"(?:(?P<hours>\d\d?):(?=\d\d:)|(?=\d{1,3}:\d\d[.,]\d))(?P<minutes>\d{1,3}):(?P<seconds>[0-5]\d)"
    r"(?:[.,:](?P<fraction>\d+))? ?(?P<half>[AaPp][Mm])?"
    r" ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?\]?",
    re.ASCII,
)


def is_timestamp(cell: str) -> bool:
    """Return whether the cell is a time of day, with or without a date, or a stopwatch's time."""
    return _TIMESTAMP.fullmatch(cell) is not None


def is_dated(timestamp: str) -> bool:
    """Return whether the timestamp has a date."""
    return re.search(r"\d[-/.]\w+[-/.]\d|\d{4}[ T_]", timestamp) is not None


def is_utc(timestamp: str) -> bool:
    """Return whether the timestamp states a time zone with no offset from UTC."""
    match = _TIMESTAMP.fullmatch(timestamp)
    return bool(match and match["zone"] and not _offset(match["zone"]))


def timestamp_seconds(cells: Sequence[str]) -> Floats:
    """Return the seconds since the first timestamp's midnight, in its zone; NaN for other cells."""
    parts = np.array([_parts(cell) for cell in cells]).reshape(-1, 3)
    seconds = parts[:, 0].copy()
    known = ~np.isnan(seconds)
    if known.any():
        times, days, offsets = parts[known].T
        steps = np.diff(times)
        # Without a new date, midnight shows as a step back. Times may jitter around it, too.
        midnights = (steps < -DAY / 2) * 1 - (steps > DAY - 60)
        new_days = np.diff(days) * days.all()
        passed = np.append(0, np.cumsum(np.where(new_days == 0, midnights, new_days)))
        seconds[known] = times + DAY * passed - (offsets - offsets[0])
    return seconds


def _parts(cell: str) -> tuple[float, int, int]:
    """Return a timestamp's time of day, its day's number or 0, and its zone's offset."""
    if not (match := _TIMESTAMP.fullmatch(cell)):
        return np.nan, 0, 0
    hours = int(match["hours"] or 0)
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].lower() == "pm")
    seconds = float(f"{match['seconds']}.{match['fraction'] or 0}")
    time = hours * 3600 + int(match["minutes"]) * 60 + seconds
    return time, _day(match["date"] or ""), _offset(match["zone"] or "")


@lru_cache(maxsize=64)
def _day(date: str) -> int:
    """Return the day's number if the year comes first, or else 0: 01/02/2024 is ambiguous."""
    try:
        return datetime.date.fromisoformat(date.replace("/", "-")).toordinal()
    except ValueError:
        return 0


@lru_cache(maxsize=64)
def _offset(zone: str) -> int:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if zone[:1] == "-" else 1)


# What a column of numbers looks like: running times, a counter or a waveform.


def rises(numbers: Floats) -> bool:
    """Return whether these are running times or counts, and not a series that happens to climb."""
    steps = np.diff(numbers)
    if not len(steps) or (steps > 0).mean() < 0.4:
        return False
    if (steps < 0).sum() > (max(0.1 * len(steps), 1) if len(steps) > 5 else 0):
        return False
    first, last, step = numbers[0], numbers[-1], np.median(steps[steps > 0])
    if len(steps) < 20:
        # A few intervals may well rise one after another, but not by a beat's length each.
        by_seconds = 0.2 <= step <= 3 and not 200 < first < 3000
        return bool(last > 4 * first or step >= 200 or by_seconds)
    climbs = np.median(numbers[-5:]) - np.median(numbers[:5]) > step * len(steps) / 5
    by_seconds = 0.05 <= step <= 3 and (steps > 0).mean() > 0.9
    return bool(climbs and (last > 4 * first or first > 3000 or len(steps) > 100 or by_seconds))


def is_like_rr(numbers: Floats) -> bool:
    """Return whether the values fit intervals in s or ms, unlike flags or scores."""
    middle = np.median(numbers)
    return bool(250 <= middle <= 3000 or (0.25 <= middle <= 3 and (numbers % 1).any()))


def changes_often(numbers: Floats) -> bool:
    """Return whether the values change as beats do, unlike a subject's number or age."""
    return bool(20 * np.count_nonzero(np.diff(numbers)) >= len(numbers))


def are_independent(grid: Floats) -> bool:
    """Return whether most neighbouring columns rise and fall each in its own way."""
    signs = np.nan_to_num(np.sign(np.diff(grid, axis=0)))
    products = signs[:, 1:] * signs[:, :-1]
    counts = np.abs(products).sum(axis=0)
    agreement = np.abs(products.sum(axis=0)) / np.maximum(counts, 1)
    return bool(np.median(counts) >= 5 and np.median(agreement - 1 / np.sqrt(counts + 1)) < 0.45)


def is_even(numbers: Floats) -> bool:
    """Return whether the numbers climb in equal steps, like row numbers or a sampling clock."""
    steps = np.diff(numbers)
    return bool(len(steps) and steps[0] > 0 and np.ptp(steps) < 1e-4 * steps[0])


def is_waveform(numbers: Floats) -> bool:
    """Return whether the numbers look like a sampled signal, such as an ECG or a pulse wave."""
    if len(numbers) >= 50 and (numbers < 0).mean() > 0.1:
        return True
    head = numbers[:20_000]
    if len(head) < 500:
        return False
    # At a high sampling rate, noise hides the shape until neighbours are averaged.
    coarser = (head[: len(head) // n * n].reshape(-1, n).mean(axis=1) for n in (1, 2, 4, 8))
    return is_smooth(head, 0.97) or any(_is_spiky(part) for part in coarser if len(part) >= 500)


def _is_spiky(numbers: Floats) -> bool:
    """Return whether it is quiet between spikes, as an ECG is. An odd beat's spike is one value."""
    steps = np.diff(numbers)
    energy = np.mean(steps**2)
    usual, steepest = np.percentile(np.abs(steps), [50, 99.7])
    if steepest < 8 * usual:
        return False
    steep = np.flatnonzero(np.abs(steps) > steepest / 2)
    spacing = np.diff(steep[np.diff(steep, prepend=-99) > 25])
    if len(spacing) < 5 or len(steep) > 0.15 * len(steps) or np.median(spacing) < 40:
        return False
    keeps_direction = np.mean(steps[1:] * steps[:-1]) / energy
    is_regular = (np.abs(spacing / np.median(spacing) - 1) < 0.2).mean() > 0.75
    return bool(keeps_direction > 0.65 or (is_regular and len(spacing) > 9 and keeps_direction > 0))


def is_smooth(numbers: Floats, min_correlation: float) -> bool:
    """Return whether the steps are small and autocorrelated, as in a pulse wave."""
    steps = np.diff(numbers)
    energy = np.mean(steps**2)
    keeps_direction = np.mean(steps[1:] * steps[:-1]) > min_correlation * energy
    return bool(energy < 0.1 * numbers.var() and keeps_direction)
