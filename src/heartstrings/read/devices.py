"""Device formats that are not plain tables: Polar .hrm, Suunto .sdf and Garmin .fit."""

import io
import re
import warnings
from pathlib import Path

import numpy as np

from heartstrings.errors import file_error
from heartstrings.read.beats.column import Column
from heartstrings.read.text.numbers import parse_column
from heartstrings.read.text.rows import check_line_count

_BEAT_SECTION = re.compile(
    r"^[ \t]*\[(HRData|CUSTOM1|Params|POINTS)\][ \t]*$", re.IGNORECASE | re.MULTILINE
)
_CLOCK = re.compile(r"\b([01]?\d|2[0-3]):([0-5]\d)[:.]([0-5]\d)")
_DAMAGED_FIT = "the FIT data is cut short or damaged. Export it again."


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
    clock = _CLOCK.search(settings.get("starttime", (0, ""))[1])
    start = int(clock[1]) * 3600.0 + int(clock[2]) * 60 + int(clock[3]) if clock else None
    return Column(path, numbers, lines, unit="ms", values="intervals", clock_start=start)


def is_fit(content: bytes) -> bool:
    return content[8:12] == b".FIT"


def column_from_fit(content: bytes, path: Path) -> Column:
    try:
        import fitdecode
    except ImportError:
        problem = "FIT files need the `fit` extra. Install it with `pip install fitdecode`."
        raise file_error(path, problem) from None
    seconds: list[float] = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            for frame in fitdecode.FitReader(
                io.BytesIO(content), check_crc=fitdecode.CrcCheck.RAISE
            ):
                if frame.frame_type == fitdecode.FIT_FRAME_DATA and frame.name == "hrv":
                    slots = frame.get_value("time", fallback=None)
                    slots = slots if isinstance(slots, tuple) else (slots,)
                    seconds += [float(slot) for slot in slots if slot is not None]
    except Exception:  # fitdecode also raises built-in errors on damaged frames
        raise file_error(path, _DAMAGED_FIT) from None
    if not seconds:
        raise file_error(path, "holds no RR intervals. Switch on 'Log HRV' before recording.")
    if not np.all(np.abs(seconds) < 1e6):
        raise file_error(path, _DAMAGED_FIT)
    return Column(path, np.array(seconds), [0] * len(seconds), unit="s", values="intervals")
