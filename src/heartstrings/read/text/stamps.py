"""Time stamps, such as 2024-03-01T10:00:01.812, 10:00:01 or 0:01.812."""

import datetime
import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from heartstrings.arrays import Floats

DAY = 86400
_STAMP = re.compile(
    r"\[?(?:(?P<date>[\w ,./-]{6,20})[T _])?"
    r"(?:(?P<hours>\d\d?):(?=\d\d:)|(?=\d{1,3}:\d\d[.,]\d))(?P<minutes>\d{1,3}):(?P<seconds>[0-5]\d)"
    r"(?:[.,:](?P<fraction>\d+))? ?(?P<half>[AaPp][Mm])?"
    r" ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?\]?",
    re.ASCII,
)


def is_stamp(cell: str) -> bool:
    return _STAMP.fullmatch(cell) is not None


def is_dated(stamp: str) -> bool:
    return re.search(r"\d[-/.]\w+[-/.]\d|\d{4}[ T_]", stamp) is not None


def is_utc(stamp: str) -> bool:
    found = _STAMP.fullmatch(stamp)
    return bool(found and found["zone"] and not _offset(found["zone"]))


def stamp_seconds(cells: Sequence[str]) -> Floats:
    """Seconds since the first stamp's midnight, in its time zone; NaN where a cell is no stamp."""
    parts = np.array([_parts(cell) for cell in cells]).reshape(-1, 3)
    seconds = parts[:, 0].copy()
    known = ~np.isnan(seconds)
    if known.any():
        times, days, offsets = parts[known].T
        steps = np.diff(times)
        # Without a new date, midnight shows as a step back. Stamps may jitter around it, too.
        midnights = (steps < -DAY / 2) * 1 - (steps > DAY - 60)
        new_days = np.diff(days) * days.all()
        passed = np.append(0, np.cumsum(np.where(new_days == 0, midnights, new_days)))
        seconds[known] = times + DAY * passed - (offsets - offsets[0])
    return seconds


def _parts(cell: str) -> tuple[float, int, int]:
    """The time of day, the day's number or 0, and the zone's offset."""
    if not (stamp := _STAMP.fullmatch(cell)):
        return np.nan, 0, 0
    hours = int(stamp["hours"] or 0)
    if stamp["half"]:
        hours = hours % 12 + 12 * (stamp["half"].lower() == "pm")
    seconds = float(f"{stamp['seconds']}.{stamp['fraction'] or 0}")
    time = hours * 3600 + int(stamp["minutes"]) * 60 + seconds
    return time, _day(stamp["date"] or ""), _offset(stamp["zone"] or "")


@lru_cache(maxsize=64)
def _day(date: str) -> int:
    """Only where the year comes first, since 01/02/2024 may be either of two days."""
    try:
        return datetime.date.fromisoformat(date.replace("/", "-")).toordinal()
    except ValueError:
        return 0


@lru_cache(maxsize=64)
def _offset(zone: str) -> int:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if zone[:1] == "-" else 1)
