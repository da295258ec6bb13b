"""Text, bytes or integers from a caller become the byte arrays that kernels take."""

from collections.abc import Sequence

import numpy as np

from heartstrings import limits
from heartstrings.arrays import Array, Symbols
from heartstrings.errors import InputError


def as_symbols(strings: Sequence[object]) -> list[Symbols]:
    """Equal letters get equal bytes across all the strings. A character counts as its number."""
    arrays = [_as_integers(string) for string in strings]
    if all(a.dtype == np.uint8 or not len(a) or 0 <= a.min() <= a.max() <= 255 for a in arrays):
        return [np.require(array, np.uint8, ["C", "W"]) for array in arrays]
    distinct = [np.unique(array, return_inverse=True) for array in arrays]
    letters = sorted({letter for values, _ in distinct for letter in values.tolist()})
    if len(letters) > limits.LETTERS:
        raise InputError(
            f"There are {len(letters)} distinct letters, and the limit is {limits.LETTERS}. "
            "Code the values into fewer letters first."
        )
    code = {letter: number for number, letter in enumerate(letters)}
    return [
        np.array([code[letter] for letter in values.tolist()], np.uint8)[places]
        for values, places in distinct
    ]


def _as_integers(string: object) -> Array:
    if hasattr(string, "__len__") and len(string) > limits.SYMBOLS:
        raise InputError(f"{len(string):,} symbols are past the limit of {limits.SYMBOLS:,}.")
    if isinstance(string, str):
        if string.isascii():
            return np.frombuffer(string.encode(), np.uint8)
        return np.frombuffer(string.encode("utf-32-le", "surrogatepass"), "<u4")
    if isinstance(string, bytes | bytearray):
        return np.frombuffer(string, np.uint8)
    array = np.asarray(string)
    if array.ndim != 1:
        raise TypeError("A string is text, bytes, or a one-dimensional array of integers.")
    if len(array) and array.dtype.kind not in "iub":
        raise TypeError(
            f"Symbols must be integers, not {array.dtype}. Floats are refused, since rounding "
            "would decide which are equal: code them first, as in `np.diff(rr) <= 0`."
        )
    return array
