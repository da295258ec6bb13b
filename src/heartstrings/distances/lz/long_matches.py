"""The exact path, for matches that start in S and may outrun a window.

Positions count along the concatenation SQ. A match of length L costs O(L log n), and the parse
then moves on by at least L, so no input makes it quadratic.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Array
from heartstrings.distances.intrinsics import leading_zeros
from heartstrings.distances.lz.bits import ALL_ONES, in_symbols, word_at
from heartstrings.jit import inlined, lean_kernel


class Joined(NamedTuple):
    """SQ, never copied: the words of S, and the bit at which Q starts among other words."""

    s_words: Array
    s_length: int
    q_words: Array
    q_bit: int
    length: int
    bits: int


@inlined
def joined_word(text: Joined, position: int) -> np.uint64:
    ahead = (text.s_length - position) * text.bits
    if ahead <= 0:
        return word_at(text.q_words, text.q_bit - ahead)
    word = word_at(text.s_words, position * text.bits)
    if ahead < 64:
        word |= word_at(text.q_words, text.q_bit) >> np.uint64(ahead)
    return word


@inlined
def _symbol(text: Joined, position: int) -> np.uint64:
    return joined_word(text, position) >> np.uint64(64 - text.bits)


@inlined
def _longest_inside(text: Joined, order: Array, low: int, high: int, position: int) -> int:
    """Binary search among the suffixes of S in order[low:high]; matches stop at the seam."""
    width = 64 // text.bits
    below = above = 0
    while low < high:
        middle = (low + high) >> 1
        source, shared = order[middle], min(below, above)
        most = min(text.s_length - source, text.length - position)
        theirs = ours = ALL_ONES
        while shared < most:
            theirs = word_at(text.s_words, (source + shared) * text.bits)
            ours = joined_word(text, position + shared)
            step = in_symbols(leading_zeros(theirs ^ ours), text.bits)
            shared += step
            if step < width:
                break
        shared = min(shared, most)
        if shared == text.length - position:
            return shared
        if shared == most or theirs < ours:
            low, below = middle + 1, shared
        else:
            high, above = middle, shared
    return max(below, above)


@inlined
def _longest_across(text: Joined, first: int, position: int, borders: Array) -> int:
    """Knuth-Morris-Pratt over the starts from `first` to the seam, with borders found on demand."""
    stop, most = min(text.s_length, position), text.length - position
    borders[0] = -1
    best = matched = 0
    cursor = first
    while cursor - matched < stop and matched < most:
        if _symbol(text, cursor) == _symbol(text, position + matched):
            matched += 1
            cursor += 1
            if matched > best:
                best = matched
                border, last = borders[best - 1], _symbol(text, position + best - 1)
                while border >= 0 and _symbol(text, position + border) != last:
                    border = borders[border]
                borders[best] = border + 1
        elif matched:
            matched = borders[matched]
        else:
            cursor += 1
    return best


@lean_kernel
def longest_from_s(
    text: Joined, order: Array, low: int, high: int, position: int, seam: bool, borders: Array
) -> int:
    """The longest match for `position` that starts earlier, and in S.

    `seam` may be false when no match of a window or more can start in the last window of S.
    """
    width = 64 // text.bits
    inside = _longest_inside(text, order, low, high, position)
    # A match that crosses the seam runs through a suffix of S, which is no longer than `inside`.
    first = max(text.s_length - max(inside, width), 0)
    if not seam:
        head = joined_word(text, position)
        while first <= text.s_length - width:
            if leading_zeros(word_at(text.s_words, first * text.bits) ^ head) >= width * text.bits:
                break
            first += 1
        else:
            return inside
    return max(inside, _longest_across(text, first, position, borders))
