"""Time stamps beside the intervals, such as 2024-03-01T10:00:01.812 or 10:00:01."""

import re
from collections.abc import Sequence

import numpy as np

from heartstrings.arrays import Floats

_STAMP = re.compile(
    r"(?:[\w ,./-]{6,20}[T ])?([01]?\d|2[0-3]):([0-5]\d):([0-5]\d(?:[.,]\d+)?)"
    r" ?(Z|[-+][\d:]{2,5})?",
    re.ASCII,
)


def is_stamp(cell: str) -> bool:
    return _STAMP.fullmatch(cell) is not None


def stamp_seconds(cells: Sequence[str]) -> Floats:
    """Seconds since the first day's midnight; NaN where a cell is no stamp."""
    seconds = np.array([_time_of_day(cell) for cell in cells])
    known = ~np.isnan(seconds)
    seconds[known] = np.unwrap(seconds[known], period=86400)
    return seconds


def local_time(cell: str) -> float | None:
    """Seconds after midnight, if the stamp has a date, unlike a timer, and is not in UTC."""
    stamp = _STAMP.fullmatch(cell)
    is_local = stamp and stamp.start(1) > 0 and stamp[4] not in ("Z", "+00:00", "+0000")
    return _time_of_day(cell) if is_local else None


def _time_of_day(cell: str) -> float:
    if not (stamp := _STAMP.fullmatch(cell)):
        return np.nan
    return int(stamp[1]) * 3600 + int(stamp[2]) * 60 + float(stamp[3].replace(",", "."))
