"""Sample entropy (SampEn) with m = 2 and r = 0.2 SD, and multiscale entropy.

The matching pairs of templates are counted exactly, in a time of order n log n log r. Comparing
every pair, even through SciPy's KDTree, takes seconds for a day's beats.
"""

import math

import numpy as np

from heartstrings.core.arrays import Bools, Ints
from heartstrings.core.jit import inlined, kernel
from heartstrings.core.records import Recording

_TOLERANCE, _SCALES = 0.2, 5
_FEW_TEMPLATES = 4000
_EARLIER, _LATER, _BOTH = 1, 2, 3
"""The roles of a template in a pair, as bits."""


def entropies(recording: Recording) -> dict[str, float]:
    """Return sample entropy, and its sum over the scales 1 to 5 (Costa's complexity index).

    At each scale, a value is the mean of so many successive intervals. Sample entropy is -ln of the
    proportion of matching two-value templates whose next values match too, or NaN if none do.
    Values match within 0.2 SD of the single intervals. No template crosses a removed beat.
    """
    intervals, by_scale = recording.intervals, []
    sd = intervals.std(ddof=1)
    for scale in range(1, _SCALES + 1):
        first, second, third = _templates(intervals, recording.follows, scale)
        count = _count_all_pairs if len(first) <= _FEW_TEMPLATES else count_matches
        shorter, longer = count(first, second, third, int(_TOLERANCE * scale * sd))
        by_scale.append(math.log(shorter / longer) if longer else math.nan)
    return {"sample_entropy": by_scale[0], "multiscale_entropy": sum(by_scale)}


@kernel
def _templates(intervals: Ints, follows: Bools, scale: int) -> Ints:
    """Return the templates as columns. Sums of whole ticks stand for means, and compare exactly."""
    templates = np.empty((3, len(intervals) // scale), np.int64)
    first = second = total = run = count = 0
    for index in range(len(intervals)):
        if not follows[index]:
            total = run = 0
        total, run = total + intervals[index], run + 1
        if run % scale == 0:
            templates[0, count], templates[1, count], templates[2, count] = first, second, total
            first, second, total = second, total, 0
            count += run >= 3 * scale
    return templates[:, :count]


@kernel
def _count_all_pairs(first: Ints, second: Ints, third: Ints, tolerance: int) -> tuple[int, int]:
    """Do the work of `count_matches` pair by pair, which is quicker for few templates."""
    shorter = longer = 0
    for i in range(len(first)):
        for j in range(i):
            is_near = max(abs(first[j] - first[i]), abs(second[j] - second[i])) <= tolerance
            shorter += is_near
            longer += is_near & (abs(third[j] - third[i]) <= tolerance)
    return shorter, longer


def count_matches(first: Ints, second: Ints, third: Ints, tolerance: int) -> tuple[int, int]:
    """Count the pairs of templates that match in their first two values, and in all three."""
    strips, offsets = np.divmod(first - first.min(), tolerance + 1)
    values, ranks = np.unique(third, return_inverse=True)
    # For each rank of a third value, the range of the ranks that it matches.
    reach = np.searchsorted(values, [values - tolerance, values + tolerance + 1])
    # Each template enters twice: in its own strip, and in the one before it.
    keys = np.concatenate([strips + 1, strips]) * (second.max() + 1) + np.tile(second, 2)
    later, template = np.divmod(np.argsort(keys), len(first))
    entries = np.column_stack([strips + 1, offsets, second, ranks])[template]
    entries[:, 0] -= later
    return _count_by_strip(entries, later + _EARLIER, reach, tolerance)


@kernel
def _count_by_strip(entries: Ints, roles: Ints, reach: Ints, tolerance: int) -> tuple[int, int]:
    """Count the matches among entries of strip, offset, second value and the third's rank.

    Strips divide the first values, and are `tolerance` + 1 wide. So all pairs within a strip match
    in the first value, and a pair in neighbouring strips does if the later one's offset is smaller.
    The highest bit in which the offsets differ decides that, so each bit takes one sweep.
    """
    tree, size, bits = np.zeros(reach.shape[1] + 1, np.int64), len(entries), 0
    while tolerance >> bits:
        bits += 1
    order, spare, chosen = np.arange(size), np.empty(size, np.int64), np.empty((size, 4), np.int64)
    shorter = longer = 0
    for bit in range(bits, -1, -1):
        count = zeros = ones = 0
        for index in range(size):
            entry = order[index]
            role, offset = roles[entry], entries[entry, 1]
            is_set = (offset >> bit) & 1
            chosen[count, 0] = entries[entry, 0] << bits | offset >> (bit + 1)
            chosen[count, 1], chosen[count, 2] = entries[entry, 2], entries[entry, 3]
            chosen[count, 3] = _BOTH if bit == bits else role
            count += (role == _EARLIER) if bit == bits else (role == _EARLIER) == is_set
            # A stable partition by this bit keeps each group together, in order of second value.
            order[zeros] = spare[ones] = entry
            zeros, ones = zeros + 1 - is_set, ones + is_set
        for index in range(ones):
            order[zeros + index] = spare[index]
        two, three = _sweep(chosen, count, reach, tree, tolerance)
        if bit == bits:  # within a strip, each pair was met twice, and each template met itself
            two, three = (two - count) // 2, (three - count) // 2
        shorter, longer = shorter + two, longer + three
    return shorter, longer


@inlined
def _sweep(rows: Ints, count: int, reach: Ints, tree: Ints, tolerance: int) -> tuple[int, int]:
    """Count the matches within groups, among rows of group, second value, rank and role.

    A Fenwick tree holds the ranks of the earlier templates whose second values match.
    """
    two = three = held = start = end = 0
    for row in range(count):
        if rows[row, 3] & _LATER:
            group, second, rank = rows[row, 0], rows[row, 1], rows[row, 2]
            while end <= row or (
                end < count and rows[end, 0] == group and rows[end, 1] <= second + tolerance
            ):
                held += _add(tree, rows[end, 2], rows[end, 3] & _EARLIER)
                end += 1
            while rows[start, 0] != group or rows[start, 1] < second - tolerance:
                held += _add(tree, rows[start, 2], -(rows[start, 3] & _EARLIER))
                start += 1
            low, high, two = reach[0, rank], reach[1, rank], two + held
            while high > low:
                three, high = three + tree[high], high & (high - 1)
            while low > high:
                three, low = three - tree[low], low & (low - 1)
    for row in range(start, end):
        _add(tree, rows[row, 2], -(rows[row, 3] & _EARLIER))
    return two, three


@inlined
def _add(tree: Ints, rank: int, change: int) -> int:
    """Add to a rank's count in a Fenwick tree, and return the change."""
    node = rank + 1
    while change and node < len(tree):
        tree[node] += change
        node += node & -node
    return change
