"""The artefact rules, compiled. tests/support/reference_artefacts.py explains each of them.

`bounds` holds the first index of every unbroken stretch, and then the number of intervals.
"""

import numpy as np

from heartstrings.core.arrays import Floats, Ints, Symbols
from heartstrings.core.jit import inlined, kernel
from heartstrings.preprocess import artefact_rules as rules


@inlined
def _exchange(window: Floats, width: int, old: float, new: float) -> None:
    """Swap a value of a sorted window, without the branches that noise would mispredict."""
    below = -np.inf
    for k in range(width):
        above = window[k] if window[k] < old else window[k + 1]
        window[k] = max(below, min(above, new))
        below = above


@kernel
def levels(intervals: Floats, bounds: Ints) -> Floats:
    level = np.empty(len(intervals))
    window = np.empty(rules.LEVEL_PAIRS + 1)
    for stretch in range(len(bounds) - 1):
        start, stop = bounds[stretch], bounds[stretch + 1]
        width = min(rules.LEVEL_PAIRS, stop - start - 1)
        for k in range(len(window)):
            window[k] = np.inf
        done, median = start, intervals[start]
        for i in range(start, stop - 1):
            first = i - width
            old = intervals[first] + intervals[first + 1] if first >= start else np.inf
            _exchange(window, width, old, intervals[i] + intervals[i + 1])
            if first + 1 >= start:
                median = window[width // 2] / 2
                while done <= first + 1 + width // 2:
                    level[done] = median
                    done += 1
        for i in range(done, stop):
            level[i] = median
    return level


@inlined
def _spoiled_run(intervals: Floats, i: int, stop: int, most: int, short: float, step: float) -> int:
    """How many intervals a run of at most `most` early beats spoils; 0 if there is none."""
    end = i + 1
    while end < stop and end - i <= most and intervals[end] < short:
        end += 1
    if end == stop:
        return end - i if end - i <= rules.SHORT_RUN else 0
    return end - i + 1 if end - i <= most and intervals[end] - intervals[end - 1] > step else 0


@kernel
def judge(intervals: Floats, level: Floats, tolerances: Floats, bounds: Ints) -> Symbols:
    kinds = np.empty(len(intervals), np.uint8)
    for stretch in range(len(bounds) - 1):
        start, stop = bounds[stretch], bounds[stretch + 1]
        i, last_kept = start, start - rules.MEMORY - 1
        while i < stop:
            this, tolerance = intervals[i], tolerances[i]
            expected = level[max(i - rules.LEVEL_LAG, start)]
            longest = max(expected, level[i], level[min(i + rules.LEVEL_LAG, stop - 1)])
            if i - last_kept <= rules.MEMORY:
                expected = min(expected, intervals[last_kept])
                longest = max(longest, intervals[last_kept])
            short, long = expected * (1 - tolerance), expected * (1 + tolerance)
            excess = rules.LONG_TOLERANCES * tolerance if i > start else tolerance
            second = intervals[i + 1] if i + 1 < stop else np.inf
            third = intervals[i + 2] if i + 2 < stop else -np.inf
            misfit = abs(this + second - expected)

            kind, count = rules.CLEAN, 1
            if (
                misfit < rules.FIT * expected
                and third <= long
                and misfit <= abs(second + third - expected)
            ):
                kind, count = rules.EXTRA, 2
            elif (
                this > long
                and second < short
                and third <= long
                and abs(this + second - 2 * expected) < rules.FIT * expected
                and (i == start or last_kept == i - 1)
            ):
                kind, count = rules.MISPLACED, 2
            elif this > min(longest * (1 + excess), level[i] * (1 + rules.ALWAYS_LONG)):
                beats = max(int(this / expected + 0.5), 2)
                is_whole = abs(this / beats / expected - 1) < rules.FIT
                kind = rules.MISSED if is_whole else rules.STRAY
            elif this < short and not (
                i - 2 >= start
                and last_kept == i - 1
                and kinds[i - 2] == rules.CLEAN
                and intervals[i - 2] - intervals[i - 1] > rules.DESCENT * (expected - this)
            ):
                is_deep = i > start and this < expected * (1 - rules.DEEP)
                most = rules.LONG_RUN if is_deep else rules.SHORT_RUN
                spoiled = _spoiled_run(intervals, i, stop, most, short, tolerance * expected)
                if spoiled:
                    kind, count = rules.ECTOPIC, spoiled
                elif is_deep and kinds[i - 1] != rules.STRAY:
                    kind = rules.STRAY

            if kind == rules.CLEAN:
                last_kept = i
            for j in range(i, i + count):
                kinds[j] = kind
            i += count
    return kinds
