"""The columns of a table that tell the time, in seconds, and the time of day at their start."""

from collections.abc import Sequence

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.read.beats.column import Clock, Start
from heartstrings.read.beats.units import PER_SECOND, calendar_unit
from heartstrings.read.text.headings import Heading
from heartstrings.read.text.numbers import loose_number
from heartstrings.read.text.shapes import is_even
from heartstrings.read.text.stamps import DAY, is_dated, is_stamp, is_utc, stamp_seconds

_TIMER_SECONDS = 300
"""A clock without a date that starts below this is taken for a stopwatch."""


def stamp_clock(cells: Sequence[str], heading: Heading) -> Clock:
    seconds = stamp_seconds(cells)
    first = next(filter(is_stamp, cells), None)
    if first is None:
        return Clock(seconds)
    time = float(seconds[cells.index(first)])
    is_of_day = first.count(":") > 1 and _TIMER_SECONDS < time < DAY and not heading.names_elapsed
    in_utc = is_utc(first) or "utc" in heading.words
    return Clock(seconds, start=Start(time % DAY, in_utc) if is_dated(first) or is_of_day else None)


def number_clock(numbers: Floats, heading: Heading) -> Clock:
    known = numbers[~np.isnan(numbers)]
    steps = np.diff(known)
    if not (steps > 0).any():
        return Clock(numbers, "guess")
    step = max(float(np.median(steps[steps > 0])), 1e-12)
    if unit := calendar_unit(known[0], step):
        return Clock((numbers - known[0]) / PER_SECOND[unit], start=calendar_start(known[0], unit))
    if heading.unit in PER_SECOND:
        return Clock(numbers / PER_SECOND[heading.unit])
    # Rows lie about a second apart.
    scale = min((1 / 60, 1, 1e3, 1e6, 1e9), key=lambda scale: abs(np.log(step / scale / 0.7)))
    start = None
    # Empatica's heading is the Unix time from which the column counts.
    if (origin := loose_number(heading.text)) and calendar_unit(origin, 1) == "s":
        start = calendar_start(origin + known[0] / scale, "s")
    is_sampling = is_even(known) and 0.1 <= step / scale <= 0.5 and scale in (1, 1e3)
    is_named = (heading.names_time and heading.unit != "samples") or is_sampling
    return Clock(numbers / scale, "named" if is_named else "guess", start)


def row_clock(numbers: Floats, rows: int) -> Clock | None:
    """A log without times shows itself by intervals that add up to a second for each row."""
    total = np.nansum(numbers)
    fits = any(abs(total / scale - rows) < 2 + rows / 200 for scale in (1, 1000))
    return Clock(np.arange(rows, dtype=np.float64), "named") if fits and rows >= 50 else None


def calendar_start(time: float, unit: str) -> Start:
    """Unix time is in UTC, and a spreadsheet's days are local."""
    return Start(round(float(time) / PER_SECOND[unit] % DAY, 3), is_utc=unit != "days")


def is_steady(clock: Clock, numbers: Floats, share: float) -> bool:
    """Whether this share of the rows come at one pace, whatever the heart does."""
    steps = np.diff(clock.seconds)
    if clock.trust == "guess" or np.isfinite(steps).sum() < 10:
        return False
    usual = np.nanmedian(steps)
    is_usual = np.abs(steps - usual) < 0.15 * usual
    if is_usual.mean() < share:
        return False
    for own in (numbers[1:], numbers[:-1]):
        both = is_usual & (own > 0)
        varies = both.sum() > 2 and np.ptp(steps[both]) > 1e-4 * usual and np.ptp(own[both]) > 0
        if varies and np.corrcoef(steps[both], own[both])[0, 1] > 0.7:
            return False
    return True
