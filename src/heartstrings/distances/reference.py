"""The definitions, written plainly. They are slow, and the kernels are tested against them."""

import math
from collections.abc import Sequence


def complexity(text: bytes) -> int:
    """The phrases of the LZ76 exhaustive parse.

    >>> complexity(b"1001111011000010")
    6
    """
    phrases = start = 0
    while start < len(text):
        end = start + 1
        while end <= len(text) and text[start:end] in text[: end - 1]:
            end += 1
        phrases, start = phrases + 1, end
    return phrases


def dtw(a: Sequence[float], b: Sequence[float], band: int | None = None) -> float:
    total = {(-1, -1): 0.0}
    reach = math.inf if band is None else band
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            if -reach - max(len(a) - len(b), 0) <= j - i <= reach + max(len(b) - len(a), 0):
                steps = ((i - 1, j - 1), (i - 1, j), (i, j - 1))
                total[i, j] = abs(x - y) + min(total.get(step, math.inf) for step in steps)
    return total[len(a) - 1, len(b) - 1]
