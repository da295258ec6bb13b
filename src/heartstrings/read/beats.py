"""A column of numbers becomes a recording: intervals or times, in which unit, with which gaps."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Bools, Floats, Ints
from heartstrings.errors import InputError, file_error
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.ticks import printed_step, sampling_rate, to_ticks
from heartstrings.records import Recording


@dataclass(frozen=True)
class Column:
    path: Path
    numbers: Floats
    lines: Sequence[int]
    unit: str | None = None
    values: str | None = None
    """`unit` and `values` are what the file itself says; the user's settings come first."""
    dropout: Bools | None = None
    clock: Floats | None = None
    """A running time beside the intervals, which shows where beats are missing."""
    clock_start: float | None = None

    def error(self, problem: str, row: int | None = None) -> InputError:
        return file_error(self.path, problem, None if row is None else self.lines[row])


def to_recording(column: Column, name: str, options: ReadOptions) -> Recording:
    numbers = column.numbers
    if len(numbers) > limits.INTERVALS:
        raise column.error(f"is past the limit of {limits.INTERVALS:,} intervals. Split it.")
    known = ~np.isnan(numbers)
    if known.sum() < 2:
        raise column.error("holds fewer than two RR intervals. Check that it is the right export.")
    if (huge := np.abs(numbers) > 1e18).any():
        raise column.error("this number is far too large. Mend the row.", int(huge.argmax()))
    kind = options.values or ("times" if rises(numbers[known]) else "intervals")
    if options.values is None and column.values == "intervals" and known.sum() < 20:
        kind = "intervals"
    if kind == "times":
        return _from_times(column, name, options)
    if options.values is None and column.values is None and _is_waveform(numbers[known]):
        raise column.error(
            "looks like a waveform, not beats. Detect the beats first and give their intervals; "
            f"if these are intervals, set {setting('values')} to intervals."
        )
    if (negative := numbers < 0).any():
        problem = "an interval cannot be negative. Mend the row, or write NA."
        raise column.error(problem, int(negative.argmax()))
    seconds = np.nan_to_num(numbers) / _per_second(column, numbers[numbers > 0], options)
    keep = (seconds > 0) & (True if column.dropout is None else ~column.dropout)
    return _assemble(column, name, options, seconds, keep, _missing_time(column, seconds), 0.5)


def rises(numbers: Floats) -> bool:
    """Whether these are running times or counts, rather than a series that happens to climb."""
    steps = np.diff(numbers)
    if not len(steps) or (steps > 0).mean() < 0.8 or (steps < 0).mean() > 0.1:
        return False
    first, step = numbers[0], np.median(steps)
    return bool(
        numbers[-1] > 4 * first or step >= 200 or (0.2 <= step <= 3 and not 200 < first < 3e3)
    )


def _from_times(column: Column, name: str, options: ReadOptions) -> Recording:
    rows = np.flatnonzero(~np.isnan(column.numbers))
    steps = np.diff(column.numbers[rows])
    if (back := steps < 0).any():
        raise column.error(
            f"these look like beat times, but this one goes back. Sort or mend the rows; if they "
            f"are intervals, set {setting('values')} to intervals.",
            int(rows[back.argmax() + 1]),
        )
    if options.values is None and len(steps) > 10 and np.ptp(steps) < 1e-5 * steps[0]:
        raise column.error(
            "rises in even steps, like a row number or a clock, so it holds no beats. Choose the "
            f"intervals with {setting('column')}, or set {setting('values')} to times."
        )
    # A repeated time is one beat written twice.
    rows = rows[np.append(True, steps > 0)]
    steps = steps[steps > 0]
    seconds = np.zeros(len(column.numbers))
    seconds[rows[1:]] = steps / _per_second(column, steps, options)
    unbroken = np.diff(np.cumsum(np.isnan(column.numbers))[rows]) == 0
    dropped = len(column.numbers) - len(rows)
    seconds = seconds[rows[1:]]
    lines = [column.lines[row] for row in rows[1:]]
    intervals = Column(column.path, seconds, lines, clock_start=column.clock_start)
    return _assemble(intervals, name, options, seconds, unbroken, seconds * 0, 1.0, dropped)


def _per_second(column: Column, intervals: Floats, options: ReadOptions) -> float:
    """Judged by the median, since one long gap would fool the maximum."""
    if not len(intervals):
        raise column.error("holds no interval above zero. Check that it is the right export.")
    median = float(np.median(intervals))
    stated = options.unit or ("samples" if options.rate else None)
    detected = "s" if 0.25 <= median <= 3 else "ms" if 300 <= median <= 3000 else None
    unit = stated or ("samples" if column.unit == "samples" else detected or column.unit)
    if unit is None:
        cause = (
            "heart rate instead of RR intervals, or samples" if 25 <= median < 220 else "samples"
        )
        raise column.error(
            f"the median interval is {median:g}, which fits neither seconds nor milliseconds. It "
            f"may be {cause}. Export RR intervals, or set {setting('unit')}, with "
            f"{setting('rate')} for samples."
        )
    if unit == "samples" and not options.rate:
        raise column.error(f"counts samples. Set {setting('rate')} to their rate in Hz.")
    per_second = {"s": 1.0, "ms": 1000.0, "samples": options.rate or 0.0}[unit]
    if not 0.05 <= median / per_second <= 5:
        raise column.error(
            f"in {unit}, the median interval would be {median / per_second:g} s, which is no "
            f"heartbeat. Check {setting('unit')} and {setting('column')}."
        )
    return per_second


def _is_waveform(numbers: Floats) -> bool:
    """Often negative, or smooth between evenly spaced spikes."""
    if (numbers < 0).mean() > 0.1:
        return True
    head = numbers[:20_000]
    steps = np.abs(np.diff(head))
    if len(head) < 500 or np.mean(steps**2) > 0.6 * head.var():
        return False
    steep = np.flatnonzero(steps > np.percentile(steps, 99.7) / 2)
    spacing = np.diff(steep[np.diff(steep, prepend=-99) > 25])
    if len(spacing) < 5:
        return False
    low, middle, high = np.percentile(spacing, [25, 50, 75])
    return bool(middle >= 50 and high - low < 0.25 * middle and len(steep) < 0.15 * len(head))


def _missing_time(column: Column, seconds: Floats) -> Floats:
    """Seconds lost before each interval, if the clock column keeps step with the intervals."""
    missing = np.zeros(len(seconds))
    if column.clock is not None:
        steps = np.diff(column.clock)
        # A row's time is that of its closing beat or of its opening one, in s or in ms.
        lags = [steps / scale - own for scale in (1, 1000) for own in (seconds[1:], seconds[:-1])]
        lag = np.nan_to_num(max(lags, key=lambda lag: int((np.abs(lag) < 0.002).sum())))
        if (np.abs(lag) < 0.011).mean() >= 0.5:
            missing[1:] = np.where(lag > np.median(seconds) / 2, lag, 0)
    return missing


def _assemble(
    column: Column,
    name: str,
    options: ReadOptions,
    seconds: Floats,
    keep: Bools,
    missing: Floats,
    rounding: float,
    dropped: int | None = None,
) -> Recording:
    if keep.sum() < 2:
        raise column.error("holds fewer than two RR intervals. Check that it is the right export.")
    if (stray := keep & (seconds < np.median(seconds[keep]) / 400)).any():
        problem = "this value is in another unit than the rest. Mend the row, or write NA."
        raise column.error(problem, int(stray.argmax()))
    if (late := np.cumsum(seconds + missing) > limits.RECORDING_DAYS * 86400).any():
        problem = f"runs past the limit of {limits.RECORDING_DAYS} days here. Mend or split it."
        raise column.error(problem, int(late.argmax()))
    ticks: Ints
    if options.rate and np.allclose(seconds * options.rate, np.rint(seconds * options.rate), 0):
        ticks, rate = np.rint(seconds[keep] * options.rate).astype(np.int64), float(options.rate)
    else:
        ticks, rate = to_ticks(seconds[keep], rounding * printed_step(seconds[keep]))
    elapsed = np.rint((np.where(keep, 0, seconds) + missing) * rate).astype(np.int64)
    elapsed[keep] += ticks
    return Recording(
        id=name,
        intervals=ticks,
        ends=np.cumsum(elapsed)[keep],
        normal=np.ones(len(ticks), np.bool_),
        follows=(np.append(False, keep[:-1]) & (missing == 0))[keep],
        rate=rate,
        sampling_hz=sampling_rate(ticks, rate),
        clock_start=column.clock_start,
        dropped_rows=int((~keep).sum()) if dropped is None else dropped,
    )
