"""How far printing and storage may have moved a file's numbers."""

import numpy as np

from heartstrings.arrays import Floats

_ENOUGH = 20


def printed_step(numbers: Floats) -> float:
    """The last decimal place in use, or 0 if there are as many as a float can hold."""
    noise = 4 * float(np.spacing(np.abs(numbers).max()))
    for places in range(-3, 10):
        step = 10.0**-places
        if step < 20 * noise:
            break
        if np.abs(numbers - np.rint(numbers / step) * step).max() <= noise:
            return step
    return 0.0


def printed_steps(times: Floats) -> Floats:
    """The step for each time. It grows where only so many significant digits were printed."""
    steps = np.full(len(times), printed_step(times))
    decades = np.floor(np.log10(np.maximum(np.abs(times), 1e-9)))
    for decade in np.unique(decades):
        inside = decades == decade
        if inside.sum() >= _ENOUGH:
            steps[inside] = printed_step(times[inside])
    return steps


def float32_steps(times: Floats, printed: Floats) -> Floats | None:
    """The spacing of float32 at each time, if the times may have been stored as such."""
    single = times.astype(np.float32)
    noise = 4 * np.spacing(np.abs(times))
    printed_in_full = (np.abs(times - single) <= printed / 2 + noise).all()
    printed_short = (single[-500:].astype(str).astype(np.float64) == times[-500:]).all()
    if not (printed_in_full or printed_short):
        return None
    return np.spacing(np.abs(single)).astype(np.float64)


def binary_step(seconds: Floats) -> float:
    """The step of the last intervals, if they are differences of float32 times; else 0."""
    last = seconds[-_ENOUGH:]
    for step in (2.0**-bits for bits in range(10, 17)):
        if np.abs(last - np.rint(last / step) * step).max() <= 6e-7:
            return step
    return 0.0
