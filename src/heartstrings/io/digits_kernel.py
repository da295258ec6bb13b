"""The compiled part of digits.py."""

import numpy as np

from heartstrings.core.arrays import Ints, Symbols
from heartstrings.core.jit import lean_kernel

_ZERO, _POINT, _TEN = np.uint64(ord("0")), ord("."), np.uint64(10)


@lean_kernel
def write_digits(
    units: Ints, decimals: Ints, separator: int, keeps_zeros: bool, text: Symbols
) -> int:
    """A number is `units` of its last decimal. Fills `text` from its end; gives the start."""
    at = len(text)
    for cell in range(len(units) - 1, -1, -1):
        rest, behind = np.uint64(units[cell]), decimals[cell]
        while behind and not keeps_zeros and rest % _TEN == 0:
            rest, behind = rest // _TEN, behind - 1
        written = 0
        while rest or written <= behind:
            if behind and written == behind:
                at -= 1
                text[at] = _POINT
            at -= 1
            text[at] = _ZERO + rest % _TEN
            rest, written = rest // _TEN, written + 1
        at -= 1
        text[at] = separator
    return at
