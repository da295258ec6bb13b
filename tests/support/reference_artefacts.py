"""The artefact rules in plain Python, for one unbroken stretch. The kernel is tested against it."""

from collections.abc import Sequence
from itertools import pairwise

from heartstrings.preprocess import artefact_rules as rules


def levels(intervals: Sequence[float]) -> list[float]:
    """Return the local typical interval. In means of two, an early beat and its pause cancel."""
    means = [(first + second) / 2 for first, second in pairwise(intervals)] or list(intervals)
    width = min(rules.LEVEL_PAIRS, len(means))
    starts = (min(max(i - width // 2, 0), len(means) - width) for i in range(len(intervals)))
    return [sorted(means[start : start + width])[width // 2] for start in starts]


def classify(intervals: Sequence[float], tolerances: Sequence[float]) -> list[int]:
    """Return the kind of each interval, as an index into `ARTEFACT_TYPES`."""
    level = levels(intervals)
    kinds: list[int] = []
    while len(kinds) < len(intervals):
        kinds += _next_kinds(intervals, level, tolerances[len(kinds)], kinds)
    return kinds


def _next_kinds(
    intervals: Sequence[float], level: Sequence[float], tolerance: float, kinds: list[int]
) -> list[int]:
    """Classify the first interval that has no kind yet, and those that share its artefact."""
    i = len(kinds)
    kept = [intervals[j] for j in range(max(i - rules.MEMORY, 0), i) if kinds[j] == rules.CLEAN]
    before = level[max(i - rules.LEVEL_LAG, 0)]
    after = level[min(i + rules.LEVEL_LAG, len(level) - 1)]
    expected = min([before, *kept[-1:]])
    longest = max([before, level[i], after, *kept[-1:]])
    short, long = expected * (1 - tolerance), expected * (1 + tolerance)
    ahead = intervals[i : i + 1 + rules.LONG_RUN]
    current = ahead[0]

    # One wrong beat leaves its neighbours in step. A pause after the two would mean ectopy.
    if len(ahead) > 1 and all(third <= long for third in ahead[2:3]):
        misfit = abs(current + ahead[1] - expected)
        next_fits_better = any(abs(ahead[1] + third - expected) < misfit for third in ahead[2:3])
        if misfit < rules.FIT * expected and not next_fits_better:
            return [rules.EXTRA] * 2
        spans_two = abs(current + ahead[1] - 2 * expected) < rules.FIT * expected
        if spans_two and current > long and ahead[1] < short and not any(kinds[-1:]):
            return [rules.MISPLACED] * 2

    # The first interval may be the pause of an early beat that was not recorded.
    excess = rules.LONG_TOLERANCES * tolerance if i else tolerance
    if current > min(longest * (1 + excess), level[i] * (1 + rules.ALWAYS_LONG)):
        beats = max(int(current / expected + 0.5), 2)
        return [rules.MISSED if abs(current / beats / expected - 1) < rules.FIT else rules.STRAY]

    if current >= short:
        return [rules.CLEAN]
    fall = intervals[i - 2] - intervals[i - 1] if kinds[-2:] == [rules.CLEAN] * 2 else 0
    if fall > rules.DESCENT * (expected - current):
        return [rules.CLEAN]

    is_deep = i > 0 and current < expected * (1 - rules.DEEP)
    run = next((count for count, interval in enumerate(ahead) if interval >= short), len(ahead))
    if run == len(ahead):
        if run <= rules.SHORT_RUN:
            return [rules.ECTOPIC] * run
    elif run <= (rules.LONG_RUN if is_deep else rules.SHORT_RUN):  # noqa: SIM102
        if ahead[run] - ahead[run - 1] > tolerance * expected:
            return [rules.ECTOPIC] * (run + 1)
    # The rate has jumped and stays: leaving one interval out takes the step with it.
    return [rules.STRAY if is_deep and kinds[-1] != rules.STRAY else rules.CLEAN]
