"""A column of beat times becomes intervals in ticks."""

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Floats, Ints
from heartstrings.read.beats.column import Column
from heartstrings.read.beats.ticks import on_coarse_decimal_grid, to_ticks
from heartstrings.read.beats.time_grid import accounts, find_samples
from heartstrings.read.beats.units import Unit
from heartstrings.read.options import ReadOptions, setting
from heartstrings.read.text.shapes import is_even

TOO_FEW = "holds fewer than two RR intervals. Check that it is the right export."
TOO_LONG = f"runs past the limit of {limits.RECORDING_DAYS} days here. Mend or split it."


def beat_rows(column: Column, options: ReadOptions) -> Ints:
    """The rows that hold a beat. A repeated time is one beat written twice."""
    rows = np.flatnonzero(~np.isnan(column.numbers))
    steps = np.diff(column.numbers[rows])
    if (back := steps < 0).any():
        raise column.error(
            "these look like beat times, but this one goes back. Sort or mend the rows; if they "
            f"are intervals, set {setting('values')} to intervals.",
            int(rows[back.argmax() + 1]),
        )
    if options.values is None and len(steps) > 10 and is_even(column.numbers[rows]):
        raise column.error(
            "rises in even steps, like a row number or a clock, so it holds no beats. Choose the "
            f"intervals with {setting('column')}, or set {setting('values')} to times."
        )
    rows = rows[np.append(True, steps > 0)]
    if len(rows) < 3:
        raise column.error(TOO_FEW)
    return np.asarray(rows, np.int64)


def ticks_between(
    column: Column, rows: Ints, unit: Unit, options: ReadOptions
) -> tuple[Ints, float]:
    """The intervals between the beats in these rows, and their rate."""
    numbers, scale = column.numbers[rows], unit.per_second
    column.refuse(column.numbers - numbers[0] > limits.RECORDING_DAYS * 86400 * scale, TOO_LONG)
    seconds = np.diff(numbers) / scale
    if scale == (unit.rate or options.rate) and (numbers % 1 == 0).all():
        return np.diff(numbers).astype(np.int64), scale
    ways = accounts(numbers, scale)
    if options.rate or not on_coarse_decimal_grid(seconds):
        for times in ways:
            if found := find_samples(times, options.rate):
                return np.diff(found[0]), float(found[1])
    _check_precision(column, rows, ways[-1].error, options)
    return to_ticks(seconds, options.rate)


def _check_precision(column: Column, rows: Ints, error: Floats, options: ReadOptions) -> None:
    """Times lose their last digits as they grow, if printed or stored with too few."""
    lost = (error > 0.02) | ((error > 0.0009) & (error > 3 * error.min()))
    if len(rows) < 50 or not lost.any():
        return
    problem = (
        f"from here on, beat times are rounded to as much as {error.max() * 2000:.0f} ms, which "
        "changes the order of intervals. Export the intervals, or the times with more digits"
    )
    row = int(rows[lost.argmax()])
    if options.values is None and error.max() > 0.006:
        raise column.error(
            f"{problem}; to read them anyway, set {setting('values')} to times.", row
        )
    column.warn(f"{problem}.", row)
