"""Polar's .hrm and Suunto's .sdf: text in sections such as [HRData]."""

import re
from pathlib import Path

import numpy as np

from heartstrings.errors import file_error
from heartstrings.read.beats.column import Column, Start
from heartstrings.read.beats.gaps import warn_if_short
from heartstrings.read.text.numbers import parse_column
from heartstrings.read.text.rows import check_line_count

_BEAT_SECTION = re.compile(
    r"^[ \t]*\[(HRData|CUSTOM1|Params|POINTS)\][ \t]*$", re.IGNORECASE | re.MULTILINE
)
_CLOCK = re.compile(r"\b([01]?\d|2[0-3]):([0-5]\d)[:.]([0-5]\d)")


def is_sectioned(text: str) -> bool:
    return "[" in text and _BEAT_SECTION.search(text) is not None


def column_from_sections(text: str, path: Path) -> Column:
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
