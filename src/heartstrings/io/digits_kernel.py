"""The compiled part of the number formatting in tables.py."""

import numpy as np

from heartstrings.core.arrays import Ints, Symbols
from heartstrings.core.jit import lean_kernel

_ZERO, _POINT, _TEN = np.uint64(ord("0")), ord("."), np.uint64(10)


@lean_kernel
def write_digits(
    units: Ints, decimals: Ints, separator: int, keeps_zeros: bool, text: Symbols
) -> int:
    """Write decimal numbers into the end of `text`, and return the index where they start.

    Each number is given as a count of `units` of its last decimal place.
    """
    at = len(text)
    for cell in range(len(units) - 1, -1, -1):
        rest, fraction = np.uint64(units[cell]), decimals[cell]
        while fraction and not keeps_zeros and rest % _TEN == 0:
            rest, fraction = rest // _TEN, fraction - 1
        written = 0
        while rest or written <= fraction:
            if fraction and written == fraction:
                at -= 1
                text[at] = _POINT
            at -= 1
            text[at] = _ZERO + rest % _TEN
            rest, written = rest // _TEN, written + 1
        at -= 1
        text[at] = separator
    return at
