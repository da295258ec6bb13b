"""Seconds, milliseconds or samples."""

import numpy as np

from heartstrings.arrays import Floats
from heartstrings.read.beats.column import Column
from heartstrings.read.options import ReadOptions, setting

HEARTBEAT_SECONDS = (0.05, 5.0)
"""The median intervals that are believed: from a mouse's to a very slow heart's."""


def per_second(column: Column, intervals: Floats, options: ReadOptions) -> float:
    """The file's units in a second. Judged by the median, since a gap would fool the maximum."""
    median = float(np.median(intervals))
    unit = options.unit or _detect(column, median, bool((intervals % 1 == 0).all()), options)
    if unit == "samples" and not options.rate:
        raise column.error(f"counts samples. Set {setting('rate')} to their rate in Hz.")
    scale = {"s": 1.0, "ms": 1000.0, "samples": options.rate or 0.0}[unit]
    if not HEARTBEAT_SECONDS[0] <= median / scale <= HEARTBEAT_SECONDS[1]:
        raise column.error(
            f"in {unit}, the median interval would be {median / scale:g} s, which is no "
            f"heartbeat. Check {setting('unit')} and {setting('column')}."
        )
    return scale


def _detect(column: Column, median: float, whole: bool, options: ReadOptions) -> str:
    if column.unit == "samples":
        return "samples"
    if column.unit:
        # Seconds under a heading of ms, or the reverse, cannot be mistaken.
        return "s" if median <= 5 else "ms"
    if 0.25 <= median <= 3:
        return "s"
    if options.rate:
        return "samples"
    if (350 if whole else 250) <= median <= 3000:
        if whole and median < 500:
            column.warn(
                f"read as milliseconds, at {60_000 / median:.0f} beats a minute. If these are "
                f"samples, set {setting('rate')}; if not, set {setting('unit')} to ms."
            )
        return "ms"
    if 220 <= median < 350:
        doubt = "may be samples as well as milliseconds."
    elif 25 <= median < 220:
        doubt = "may be heart rate instead of RR intervals, or samples. Export RR intervals."
    else:
        doubt = "fits neither seconds nor milliseconds."
    raise column.error(
        f"the median interval is {median:g}, which {doubt} To settle the unit, set "
        f"{setting('unit')}, with {setting('rate')} for samples."
    )
