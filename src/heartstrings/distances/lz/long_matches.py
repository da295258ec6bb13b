"""The search for matches that start in S and may be longer than a window (one word of symbols).

Positions count along the concatenation SQ. A match of length L costs O(L log n), and the parse
then moves on by at least L, so no input makes it quadratic.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array
from heartstrings.core.intrinsics import leading_zeros
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.lz.bits import ALL_ONES, in_symbols, window_mask, word_at


class Joined(NamedTuple):
    """The concatenation SQ without a copy: the words of S, and the bit at which Q starts."""

    s_words: Array
    s_length: int
    s_repeated: int
    q_words: Array
    q_bit: int
    length: int
    bits: int


@inlined
def joined_word(text: Joined, position: int) -> np.uint64:
    """Return the 64 bits of SQ from this position on."""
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
def _longest_inside(
    text: Joined, order: Array, low: int, high: int, position: int
) -> tuple[int, int]:
    """Return the longest match inside S, and the longest that the end of S stopped.

    It is a binary search in the part `order[low:high]` of the suffix array.
    """
    width = in_symbols(64, text.bits)
    below = above = stopped = 0
    while low < high:
        middle = (low + high) >> 1
        source, shared = order[middle], min(below, above)
        limit = min(text.s_length - source, text.length - position)
        candidate = pattern = ALL_ONES
        while shared < limit:
            candidate = word_at(text.s_words, (source + shared) * text.bits)
            pattern = joined_word(text, position + shared)
            step = in_symbols(leading_zeros(candidate ^ pattern), text.bits)
            shared += step
            if step < width:
                break
        shared = min(shared, limit)
        if shared == text.length - position:
            return shared, stopped
        if shared == limit:
            stopped = max(stopped, shared)
        if shared == limit or candidate < pattern:
            low, below = middle + 1, shared
        else:
            high, above = middle, shared
    return max(below, above), stopped


@inlined
def _longest_across(text: Joined, first: int, position: int, borders: Array) -> int:
    """Return the longest match that starts in S from `first` on, and may run on into Q.

    It is a Knuth-Morris-Pratt search, whose borders (the failure function) are found on demand.
    """
    stop, limit = min(text.s_length, position), text.length - position
    borders[0] = -1
    best = matched = 0
    cursor = first
    while cursor - matched < stop and matched < limit:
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


@inlined
def _may_cross(text: Joined, first: int, stop: int, position: int, size: int) -> bool:
    """Return False only if no start in range(first, stop) matches `size` symbols.

    `size` is a window or more. The last window filters the starts, since it contains the symbol
    that ended the best match so far.
    """
    width, mask = in_symbols(64, text.bits), window_mask(text.bits)
    last = size - width
    ending = joined_word(text, position + last)
    budget = size
    for source in range(first, stop):
        if (joined_word(text, source + last) ^ ending) & mask:
            continue
        shared = 0
        while (
            not (joined_word(text, source + shared) ^ joined_word(text, position + shared)) & mask
        ):
            shared += width
            budget -= 1
            if shared >= last or budget == 0:
                return True
    return False


@lean_kernel
def longest_match(
    text: Joined,
    order: Array,
    low: int,
    high: int,
    position: int,
    known: int,
    near_end: bool,
    borders: Array,
) -> int:
    """Return the longest match for `position` that starts earlier and in S, or `known` if more.

    `near_end` may be false when no match of a window or more can start in the last window of S.
    """
    width = in_symbols(64, text.bits)
    inside, stopped = _longest_inside(text, order, low, high, position)
    best = max(inside, known)
    if position + best == text.length:
        return best
    # A match that crosses into Q runs through a suffix of S, which is no longer than `inside`.
    # Either that suffix occurs twice in S, or the search has met it.
    first = max(text.s_length - max(min(inside, text.s_repeated), stopped, width - 1), 0)
    stop = min(text.s_length if near_end else text.s_length - width + 1, position)
    if best >= width and not _may_cross(text, first, stop, position, best + 1):
        return best
    return max(best, _longest_across(text, first, position, borders))
