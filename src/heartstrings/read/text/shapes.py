"""What a column of numbers looks like: running times, a counter or a waveform."""

import numpy as np

from heartstrings.arrays import Floats


def rises(numbers: Floats) -> bool:
    """Whether these are running times or counts, rather than a series that happens to climb."""
    steps = np.diff(numbers)
    if not len(steps) or (steps > 0).mean() < 0.4:
        return False
    if (steps < 0).sum() > (max(0.1 * len(steps), 1) if len(steps) > 5 else 0):
        return False
    first, last, step = numbers[0], numbers[-1], np.median(steps[steps > 0])
    if len(steps) < 20:
        # A few intervals may well rise one after another, but not by a beat's length each.
        by_seconds = 0.2 <= step <= 3 and not 200 < first < 3000
        return bool(last > 4 * first or step >= 200 or by_seconds)
    climbs = np.median(numbers[-5:]) - np.median(numbers[:5]) > step * len(steps) / 5
    by_seconds = 0.05 <= step <= 3 and (steps > 0).mean() > 0.9
    return bool(climbs and (last > 4 * first or first > 3000 or len(steps) > 100 or by_seconds))


def is_even(numbers: Floats) -> bool:
    """Whether these climb in equal steps, like row numbers or a sampling clock."""
    steps = np.diff(numbers)
    return bool(len(steps) and steps[0] > 0 and np.ptp(steps) < 1e-4 * steps[0])


def is_waveform(numbers: Floats) -> bool:
    if len(numbers) >= 50 and (numbers < 0).mean() > 0.1:
        return True
    head = numbers[:20_000]
    if len(head) < 500:
        return False
    # At a high sampling rate, noise hides the shape until neighbours are averaged.
    coarser = (head[: len(head) // n * n].reshape(-1, n).mean(axis=1) for n in (1, 2, 4, 8))
    return is_smooth(head, 0.97) or any(_is_spiky(part) for part in coarser if len(part) >= 500)


def _is_spiky(numbers: Floats) -> bool:
    """Quiet between spikes, as an ECG is. An odd beat makes a spike too, but only of one value."""
    steps = np.diff(numbers)
    energy = np.mean(steps**2)
    usual, steepest = np.percentile(np.abs(steps), [50, 99.7])
    if steepest < 8 * usual:
        return False
    steep = np.flatnonzero(np.abs(steps) > steepest / 2)
    spacing = np.diff(steep[np.diff(steep, prepend=-99) > 25])
    if len(spacing) < 5 or len(steep) > 0.15 * len(steps) or np.median(spacing) < 40:
        return False
    keeps_direction = np.mean(steps[1:] * steps[:-1]) / energy
    is_regular = (np.abs(spacing / np.median(spacing) - 1) < 0.2).mean() > 0.75
    return bool(keeps_direction > 0.65 or (is_regular and len(spacing) > 9 and keeps_direction > 0))


def is_smooth(numbers: Floats, least_correlation: float) -> bool:
    """Small steps that keep their direction, as in a pulse wave. A heart's steps do so less."""
    steps = np.diff(numbers)
    energy = np.mean(steps**2)
    keeps_direction = np.mean(steps[1:] * steps[:-1]) > least_correlation * energy
    return bool(energy < 0.1 * numbers.var() and keeps_direction)
