"""The unit of a column's numbers, and the reason to believe it."""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Floats
from heartstrings.core.notices import setting
from heartstrings.io.beats.column import Clock, Column
from heartstrings.io.options import ReadOptions
from heartstrings.io.text.numbers import without_nan
from heartstrings.io.text.table import Heading

HEARTBEAT_SECONDS = (0.05, 5.0)
"""The range of plausible median intervals, from a mouse's to a very slow heart's."""
_BLUETOOTH = "1/1024 s"
PER_SECOND = {
    "s": 1.0, "ms": 1e3, "µs": 1e6, "ns": 1e9, "min": 1 / 60, "days": 1 / 86400, _BLUETOOTH: 1024.0,
}  # fmt: skip
_FEW_TIMES = 100
_UNIX_YEARS, _SPREADSHEET_YEARS = (6e8, 4.2e9), (32_000, 74_000)
"""About 1990 to 2100."""


class Unit(NamedTuple):
    """The unit of a column, and the reason to believe it."""

    name: str
    reason: str
    rate: float | None = None
    """The sampling rate, if the unit is samples."""

    @property
    def per_second(self) -> float:
        return PER_SECOND.get(self.name) or self.rate or 0.0


def calendar_unit(first: float, step: float) -> str | None:
    """Return the unit of times that count from 1970, or in spreadsheet days from 1900, or None."""
    if _SPREADSHEET_YEARS[0] < first < _SPREADSHEET_YEARS[1] and step < 1e-4:
        return "days"
    for unit in ("s", "ms", "µs", "ns"):
        scale = PER_SECOND[unit]
        if _UNIX_YEARS[0] < first / scale < _UNIX_YEARS[1] and 1e-3 < step / scale < 60:
            return unit
    return None


def unit_of(column: Column, intervals: Floats, options: ReadOptions, are_times: bool) -> Unit:
    """Infer the unit of a column from its median interval, since a gap would fool the maximum."""
    median, whole = float(np.median(intervals)), bool((intervals % 1 == 0).all())
    unit = _stated_unit(column, median, options)
    if whole and not options.unit and not options.rate:
        unit = _unit_by_clock(column, unit, are_times) or unit
        unit = unit or _unit_by_stated_rate(column, intervals, are_times)
    if unit is None:
        unit = (_unit_of_times if are_times else _unit_of_intervals)(column, median, whole, options)
    if not unit.per_second:
        raise column.error(f"counts samples. Set {setting('rate')} to their rate in Hz.")
    if not HEARTBEAT_SECONDS[0] <= (seconds := median / unit.per_second) <= HEARTBEAT_SECONDS[1]:
        events = " It may be a list of events." if are_times and seconds > 1 else ""
        raise column.error(
            f"in {unit.name} ({unit.reason}), the median interval would be {seconds:g} s, which "
            f"is implausible for a heartbeat.{events} Check {setting('unit')} and "
            f"{setting('column')}.",
            code="implausible_median",
        )
    return unit


def _stated_unit(column: Column, median: float, options: ReadOptions) -> Unit | None:
    if options.unit:
        return Unit(options.unit, "the setting `unit`", _rate_of(options.unit, column, options))
    if not column.unit:
        return None
    # No heart beats every 0.8 ms, and none has RR intervals of 800 s.
    if column.unit == "ms" and 0.25 <= median <= 3:
        meant = "s"
    elif column.unit == "s" and 250 <= median <= 3000 and _names_rr(column.name):
        meant = "ms"
    else:
        return Unit(column.unit, column.unit_source, _rate_of(column.unit, column, options))
    column.warn(
        "stated_unit_overruled",
        source=column.unit_source,
        stated=column.unit,
        median=median,
        unit=meant,
    )
    return Unit(meant, f"a median of {median:g}, against {column.unit_source}")


def _rate_of(unit: str, column: Column, options: ReadOptions) -> float | None:
    return options.rate or (column.rate if unit == "samples" else None)


def _unit_by_stated_rate(column: Column, intervals: Floats, are_times: bool) -> Unit | None:
    """Take whole numbers for samples at the file's rate, where milliseconds would be in doubt."""
    rate, median = column.rate, float(np.median(intervals))
    if not rate or not 0.25 <= median / rate <= 2 or (median >= 500 and not are_times):
        return None
    ticks = intervals * rate / 1000
    if rate < 800 and (np.abs(ticks - np.rint(ticks)) < min(1.1 * rate / 1000, 0.3)).all():
        return None  # milliseconds that were measured at this rate
    if median >= 350 and rate != 1000:
        column.warn("read_at_stated_rate", rate=rate, bpm=60 * rate / median)
    return Unit("samples", f"{rate:g} Hz, as the file states", rate)


def _names_rr(name: str) -> bool:
    heading = Heading.of(name)
    return heading.names_intervals and heading.names_beats


def _unit_by_clock(column: Column, stated: Unit | None, are_times: bool) -> Unit | None:
    """Tell samples and 1/1024 s from milliseconds by a clock beside them, if there is one."""
    clock = next((clock for clock in column.clocks if clock.trust != "guess"), None)
    if clock is None:
        return None
    if are_times:
        both = np.isfinite(column.numbers + clock.seconds)
        counts, seconds = (
            series[both] - series[both][:1] for series in (column.numbers, clock.seconds)
        )
        may_count = clock.trust == "sure" and (stated is None or stated.name == "samples")
        if not may_count or len(seconds) < 10 or seconds[-1] < 5:
            return None
        rate = round(counts[-1] / seconds[-1])
        fits = rate >= 50 and np.abs(counts / rate - seconds).max() < 0.006
        return Unit("samples", f"{rate} Hz, by the file's clock", rate) if fits else None
    if clock.trust == "sure" and stated is None and (rate := _rate_of_beats(clock, column.numbers)):
        return Unit("samples", f"{rate} Hz, by the file's clock", rate)
    pace = beat_pace(clock, column.numbers, 100)
    if pace is None or abs(pace - 1024) > 9 or np.nansum(column.numbers) < 60_000:
        return None
    if stated and stated.name == "ms":
        column.warn("clock_fits_1024_hz", source=stated.reason)
    return stated or Unit(_BLUETOOTH, "the file's clock")


def _rate_of_beats(clock: Clock, intervals: Floats) -> int | None:
    """Return the rate at which the intervals are the steps of the clock, unless they are ms."""
    steps = np.diff(clock.seconds)
    rate = round(beat_pace(clock, intervals, 10) or 0)
    if len(steps) < 20 or rate < 50 or 990 < rate < 1030:
        return None
    errors = (np.abs(steps - beats / rate) for beats in (intervals[1:], intervals[:-1]))
    return rate if any((error < 0.002).mean() > 0.8 for error in errors) else None


def beat_pace(clock: Clock, intervals: Floats, stride: int) -> float | None:
    """Return the median sum of intervals per second of the clock, over `stride` rows at a time."""
    rows = np.flatnonzero(~np.isnan(clock.seconds))
    stride = min(stride, len(rows) // 2)
    if not stride:
        return None
    elapsed, counted = (
        times[stride:] - times[:-stride]
        for times in (clock.seconds[rows], np.nancumsum(intervals)[rows])
    )
    runs = elapsed > 0
    return float(np.median(counted[runs] / elapsed[runs])) if runs.mean() > 0.5 else None


def _unit_of_times(column: Column, median: float, whole: bool, options: ReadOptions) -> Unit:
    first = float(without_nan(column.numbers)[0])
    name = calendar_unit(first, median)
    if name and median / PER_SECOND[name] >= HEARTBEAT_SECONDS[0]:
        return Unit(name, "the numbers are dates")
    fine = (name for name in ("µs", "ns") if 0.25 <= median / PER_SECOND[name] <= 3)
    if not options.rate and (name := next(fine, None)):
        return Unit(name, f"a median interval of {median:g}")
    unit = _unit_by_size(column, median, whole, options)
    if whole and unit.name == "ms":
        column.warn("beat_positions_read_as_ms", bpm=60_000 / median)
    elif column.may_be_grouped and unit.name == "s":
        column.warn("beat_positions_read_as_seconds", bpm=60 / median)
    elif unit.name == "ms" and len(column.numbers) < _FEW_TIMES:
        column.warn("few_times_read_as_ms")
    return unit


def _unit_of_intervals(column: Column, median: float, whole: bool, options: ReadOptions) -> Unit:
    unit = _unit_by_size(column, median, whole, options)
    if whole and unit.name == "ms" and median < 500:
        column.warn("short_intervals_read_as_ms", bpm=60_000 / median)
    return unit


def _unit_by_size(column: Column, median: float, whole: bool, options: ReadOptions) -> Unit:
    reason = f"a median interval of {median:g}"
    if 0.25 <= median <= 3:
        return Unit("s", reason)
    if options.rate:
        return Unit("samples", "the setting `rate`", options.rate)
    if (350 if whole else 250) <= median <= 3000:
        return Unit("ms", reason)
    if 220 <= median < 350:
        doubt = "may be samples as well as milliseconds."
        code = "samples_or_ms"
    elif 25 <= median < 220:
        doubt = "may be heart rate instead of RR intervals, or samples. Export RR intervals."
        code = "heart_rate_or_samples"
    else:
        doubt = "fits neither seconds nor milliseconds."
        code = "unknown_unit"
    raise column.error(
        f"the median interval is {median:g}, which {doubt} To state the unit, set "
        f"{setting('unit')}, with {setting('rate')} for samples.",
        code=code,
    )
