"""Rows of numbers as text, exactly as Python's % writes them, but several times as fast.

The files of a matrix of 10,000 records hold 300 million numbers.
"""

import numpy as np

from heartstrings.arrays import Floats, Ints

_FEWEST_FOR_KERNEL = 500
_POWERS = np.array([float(f"1e{power}") for power in range(-3, 3)])
_SCALES = 10 ** np.arange(14)


def with_ten_digits(row: Floats) -> str:
    """Each after a tab, as by %.10g."""
    if not _suits_kernel(row):
        return "\t%.10g" * len(row) % tuple(row.tolist())
    return _written(row, 13 - np.searchsorted(_POWERS, row, "right"), "\t", keeps_zeros=False)


def with_nine_decimals(row: Floats) -> str:
    """Each after a space, as by %.9f."""
    if not _suits_kernel(row):
        return " %.9f" * len(row) % tuple(row.tolist())
    return _written(row, np.full(len(row), 9), " ", keeps_zeros=True)


def _suits_kernel(row: Floats) -> bool:
    """It writes no sign, exponent or NaN."""
    is_plain = ((row >= 1e-4) & (row < 1000)) | ((row == 0) & ~np.signbit(row))
    return len(row) >= _FEWEST_FOR_KERNEL and bool(is_plain.all())


def _written(row: Floats, decimals: Ints, separator: str, keeps_zeros: bool) -> str:
    from heartstrings.digits_kernel import write_digits  # loads numba

    scaled = row * _SCALES[decimals]
    units = np.rint(scaled).astype(np.int64)
    # The product is itself rounded, so near a half it cannot tell which way to go.
    for place in np.flatnonzero(np.abs(scaled - units) > 0.499).tolist():
        units[place] = int(f"{row[place]:.{decimals[place]}f}".replace(".", ""))
    text = np.empty(20 * len(row), np.uint8)
    start = write_digits(units, decimals, ord(separator), keeps_zeros, text)
    return text[start:].tobytes().decode()
