"""Readers of sports watches' files: Garmin's FIT, Polar's .hrm and Suunto's .sdf."""

import io
import re
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from heartstrings.core.errors import file_error
from heartstrings.io.beats.clocks import warn_if_short
from heartstrings.io.beats.column import Clock, Column, Start
from heartstrings.io.text.numbers import DAY, parse_column
from heartstrings.io.text.rows import check_line_count

# Garmin's FIT files: RR intervals between the timestamped records of an activity.

_DAMAGED = "the FIT data is cut short or damaged. Export it again."
_FIRST_DATE = 0x10000000
"""Smaller timestamps count from when the device was switched on."""


@dataclass
class _Activity:
    seconds: list[float] = field(default_factory=list)
    timestamps: list[float] = field(default_factory=list)
    """For each interval, the time of the record that came just before it, or NaN."""
    records: list[float] = field(default_factory=list)
    last_timestamp: float = np.nan
    zone: float | None = None

    def add(self, message: Any) -> None:
        if message.name == "hrv":
            slots = message.get_value("time", fallback=None)
            slots = [
                float(s) for s in (slots if isinstance(slots, tuple) else (slots,)) if s is not None
            ]
            if slots:
                self.seconds += slots
                self.timestamps += [np.nan] * (len(slots) - 1) + [self.last_timestamp]
                self.last_timestamp = np.nan
        elif isinstance(timestamp := message.get_raw_value("timestamp", fallback=None), int):
            if message.name == "record":
                self.records.append(timestamp)
                self.last_timestamp = timestamp
            elif isinstance(local := message.get_raw_value("local_timestamp", fallback=None), int):
                self.zone = local - timestamp if message.name == "activity" else self.zone


def is_fit(content: bytes) -> bool:
    """Return whether the bytes are a FIT file."""
    return content[8:12] == b".FIT"


def column_from_fit(content: bytes, path: Path) -> Column:
    """Read the RR intervals of a FIT file, with the timestamps of its records as a clock."""
    activity = _read_activity(content, path)
    if not activity.seconds:
        raise file_error(path, "holds no RR intervals. Switch on 'Log HRV' before recording.")
    seconds, timestamps = np.array(activity.seconds), np.array(activity.timestamps)
    if not np.all(np.abs(seconds) < 1e6):
        raise file_error(path, _DAMAGED)
    known = timestamps[~np.isnan(timestamps)]
    first = (known if len(known) > 1 else activity.records or [0])[0]
    start = Start((first + (activity.zone or 0)) % DAY, activity.zone is None)
    column = Column(
        path,
        seconds,
        [0] * len(seconds),
        name="hrv",
        unit="s",
        values="intervals",
        unit_source="the format",
        clocks=[Clock(timestamps)],
        start=start if first >= _FIRST_DATE else None,
    )
    # Some devices write all intervals at the end, so that only the sums can be compared.
    if len(known) < 2:
        warn_if_short(column, float(seconds.sum()), float(np.ptp(activity.records or [0])))
    return column


def _read_activity(content: bytes, path: Path) -> _Activity:
    try:
        with warnings.catch_warnings(action="ignore"):
            import fitdecode
    except ImportError:
        problem = "FIT files need the `fit` extra. Install it with `pip install fitdecode`."
        raise file_error(path, problem) from None
    activity = _Activity()
    try:
        with warnings.catch_warnings(action="ignore"):
            for frame in fitdecode.FitReader(
                io.BytesIO(content), check_crc=fitdecode.CrcCheck.RAISE
            ):
                if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                    activity.add(frame)
    except Exception:  # fitdecode also raises built-in errors on damaged frames
        raise file_error(path, _DAMAGED) from None
    return activity


# Polar's .hrm and Suunto's .sdf: text in sections such as [HRData].

_BEAT_SECTION = re.compile(
    r"^[ \t]*\[(HRData|CUSTOM1|Params|POINTS)\][ \t]*$", re.IGNORECASE | re.MULTILINE
)
_CLOCK = re.compile(r"\b([01]?\d|2[0-3]):([0-5]\d)[:.]([0-5]\d)")


def is_sectioned(text: str) -> bool:
    """Return whether the text has the sections of a Polar or Suunto file."""
    return "[" in text and _BEAT_SECTION.search(text) is not None


def column_from_sections(text: str, path: Path) -> Column:
    """Read the RR intervals of a Polar or Suunto file."""
    check_line_count(text, path)
    settings: dict[str, tuple[int, str]] = {}
    beats: dict[str, list[tuple[int, str]]] = {}
    section = ""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith("["):
            section = line.lower().replace(" ", "")
        elif section in ("[hrdata]", "[custom1]") and line:
            beats.setdefault(section, []).append((number, line.split()[0]))
        elif "=" in line:
            key, value = line.split("=", 1)
            settings.setdefault(key.strip().lower(), (number, value.strip()))
    line_number, interval = settings.get("interval", (0, ""))
    if "[custom1]" not in beats and "[hrdata]" in beats and interval != "238":
        problem = "holds heart rate, not RR intervals (Interval is not 238). Record in R-R mode."
        raise file_error(path, problem, line_number)
    rows = beats.get("[custom1]") or beats.get("[hrdata]")
    if not rows:
        problem = "has no RR intervals under [HRData] or [CUSTOM1]. Record in R-R mode."
        raise file_error(path, problem)
    lines = [number for number, _ in rows]
    numbers = parse_column([cell for _, cell in rows], lines, path)
    clock = _seconds(settings.get("starttime", (0, ""))[1])
    start = None if clock is None else Start(clock)
    name = "CUSTOM1" if "[custom1]" in beats else "HRData"
    column = Column(path, numbers, lines, name, "ms", "intervals", "the format", start=start)
    if length := _seconds(settings.get("length", (0, ""))[1]):
        warn_if_short(column, float(np.nansum(numbers)) / 1000, length)
    return column


def _seconds(text: str) -> float | None:
    clock = _CLOCK.search(text)
    return int(clock[1]) * 3600.0 + int(clock[2]) * 60 + int(clock[3]) if clock else None
