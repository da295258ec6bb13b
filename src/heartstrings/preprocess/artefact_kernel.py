"""The artefact rules, compiled. tests/support/reference_artefacts.py has them in plain Python.

`bounds` lists the first index of every unbroken stretch, and then the number of intervals.
"""

import numpy as np

from heartstrings.core.arrays import Floats, Ints, Symbols
from heartstrings.core.jit import inlined, kernel
from heartstrings.preprocess import artefact_rules as rules


@inlined
def _replace_sorted(window: Floats, width: int, old: float, new: float) -> None:
    """Replace `old` by `new` in a sorted window, without branches that noise would mispredict."""
    below = -np.inf
    for k in range(width):
        above = window[k] if window[k] < old else window[k + 1]
        window[k] = max(below, min(above, new))
        below = above


@kernel
def levels(intervals: Floats, bounds: Ints) -> Floats:
    """Return the level at each interval: the running median of the means of two neighbours.

    In such a mean, an early beat and the pause after it cancel.
    """
    level = np.empty(len(intervals))
    window = np.empty(rules.LEVEL_PAIRS + 1)
    for stretch in range(len(bounds) - 1):
        start, stop = bounds[stretch], bounds[stretch + 1]
        width = min(rules.LEVEL_PAIRS, stop - start - 1)
        # The window has the sorted sums of two neighbours. Infinity marks a free slot.
        for k in range(len(window)):
            window[k] = np.inf
        done, median = start, intervals[start]
        for i in range(start, stop - 1):
            first = i - width
            old = intervals[first] + intervals[first + 1] if first >= start else np.inf
            _replace_sorted(window, width, old, intervals[i] + intervals[i + 1])
            # A full window gives the level at its centre, and at the stretch's ends beyond it.
            if first + 1 >= start:
                median = window[width // 2] / 2
                while done <= first + 1 + width // 2:
                    level[done] = median
                    done += 1
        for i in range(done, stop):
            level[i] = median
    return level


@inlined
def _ectopic_run(
    intervals: Floats, i: int, stop: int, max_run: int, short: float, step: float
) -> int:
    """Count the intervals of a run of early beats from `i`, with its pause; 0 if there is none.

    The run must end within `max_run` intervals by a rise of over `step`, or be short and end the
    stretch.
    """
    end = i + 1
    while end < stop and end - i <= max_run and intervals[end] < short:
        end += 1
    if end == stop:
        return end - i if end - i <= rules.SHORT_RUN else 0
    return end - i + 1 if end - i <= max_run and intervals[end] - intervals[end - 1] > step else 0


@kernel
def classify(intervals: Floats, level: Floats, tolerances: Floats, bounds: Ints) -> Symbols:
    """Return each interval's index into `ARTEFACT_TYPES`. The first rule that fits wins."""
    kinds = np.empty(len(intervals), np.uint8)
    for stretch in range(len(bounds) - 1):
        start, stop = bounds[stretch], bounds[stretch + 1]
        i, last_kept = start, start - rules.MEMORY - 1
        while i < stop:
            current, tolerance = intervals[i], tolerances[i]
            # Early is judged against the lower of the earlier level and the last kept interval,
            # and too long against the highest of those and the levels here and ahead.
            expected = level[max(i - rules.LEVEL_LAG, start)]
            longest = max(expected, level[i], level[min(i + rules.LEVEL_LAG, stop - 1)])
            if i - last_kept <= rules.MEMORY:
                expected = min(expected, intervals[last_kept])
                longest = max(longest, intervals[last_kept])
            short, long = expected * (1 - tolerance), expected * (1 + tolerance)
            # The first interval may be the pause of an early beat that was not recorded.
            excess = rules.LONG_TOLERANCES * tolerance if i > start else tolerance
            # Past the end, a missing second fails the two-interval rules, and a third passes them.
            second = intervals[i + 1] if i + 1 < stop else np.inf
            third = intervals[i + 2] if i + 2 < stop else -np.inf
            misfit = abs(current + second - expected)

            kind, count = rules.CLEAN, 1
            # An extra beat: two intervals add up to one, and the next two do not fit better.
            # Here and in the next rule, a pause after the two would mean ectopy instead.
            if (
                misfit < rules.FIT * expected
                and third <= long
                and misfit <= abs(second + third - expected)
            ):
                kind, count = rules.EXTRA, 2
            # A misplaced beat: a long and an early interval add up to two, after a kept one.
            elif (
                current > long
                and second < short
                and third <= long
                and abs(current + second - 2 * expected) < rules.FIT * expected
                and (i == start or last_kept == i - 1)
            ):
                kind, count = rules.MISPLACED, 2
            # Too long: beats were missed if it is near a multiple of the expected one.
            elif current > min(longest * (1 + excess), level[i] * (1 + rules.ALWAYS_LONG)):
                beats = max(int(current / expected + 0.5), 2)
                is_whole = abs(current / beats / expected - 1) < rules.FIT
                kind = rules.MISSED if is_whole else rules.STRAY
            # An early beat, unless the two kept intervals before it were falling, as in breathing.
            elif current < short and not (
                i - 2 >= start
                and last_kept == i - 1
                and kinds[i - 2] == rules.CLEAN
                and intervals[i - 2] - intervals[i - 1] > rules.DESCENT * (expected - current)
            ):
                is_deep = i > start and current < expected * (1 - rules.DEEP)
                max_run = rules.LONG_RUN if is_deep else rules.SHORT_RUN
                run = _ectopic_run(intervals, i, stop, max_run, short, tolerance * expected)
                if run:
                    kind, count = rules.ECTOPIC, run
                # The rate has jumped and stays: leaving one interval out takes the step with it.
                elif is_deep and kinds[i - 1] != rules.STRAY:
                    kind = rules.STRAY

            if kind == rules.CLEAN:
                last_kept = i
            for j in range(i, i + count):
                kinds[j] = kind
            i += count
    return kinds
