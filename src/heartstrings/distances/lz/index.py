"""The index of a string, which is computed once however many pairs the string is in.

It has the suffix array and the longest previous factor (LPF) array, from which the LZ76 parse
follows (Crochemore and Ilie 2008). A window is the symbols that fit one word, as in `bits`.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Ints, Symbols
from heartstrings.core.intrinsics import (
    AHEAD,
    LANES,
    aligned,
    broadcast,
    count_below,
    leading_zeros,
    load,
    prefetch,
    signed,
)
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.lz.bits import (
    ALL_ONES,
    common_length,
    in_symbols,
    pack,
    window_mask,
    word_at,
)
from heartstrings.distances.lz.suffixes import suffix_array

LONG = 255
"""The cap on the LPF array, so that it fits bytes."""


class Index(NamedTuple):
    """A packed string with its suffix array, its LPF array and the state of its parse."""

    length: int
    words: Array
    order: Array
    """The suffix array, without the suffixes that are shorter than a window."""
    lpf: Array
    """The length of the longest match that starts earlier, at each position, capped at `LONG`."""
    long_matches: Array
    """Rows of (start, end): from that start on, capped matches reach to that end."""
    finished: int
    """The number of phrases that stay as they are when another string follows."""
    open_start: int
    """Where the unfinished last phrase starts; `length` if there is none."""
    repeated: int
    """The length of the longest suffix that also starts earlier."""

    @property
    def complexity(self) -> int:
        return self.finished + (self.open_start < self.length)


def build_index(symbols: Symbols, codes: Symbols, bits: int) -> Index:
    """Index and parse a string, whose letters `codes` maps to numbers of `bits` bits."""
    length = len(symbols)
    words = pack(symbols, codes, bits)
    order = suffix_array(words, length, bits)
    neighbours = np.empty((length, 2), np.int32)
    full = _earlier_neighbours(order, length - 64 // bits, neighbours, np.empty(length + 1, "i4"))
    lpf = np.empty(length + 1, np.uint8)
    # Rows are written behind the point where `neighbours` is read, so the array can be reused.
    long_matches = neighbours[: _fill_lpf(words, bits, neighbours, lpf)].copy()
    parse = _parse_alone(lpf, long_matches, length)
    return Index(length, words, order[:full], lpf, long_matches, *parse)


@lean_kernel
def _earlier_neighbours(order: Array, last_full: int, neighbours: Array, stack: Array) -> int:
    """Find each suffix's nearest neighbours in suffix order that start before it.

    These are the previous and next smaller values of the suffix array. Also drop the suffixes that
    start after `last_full` from `order`, and return the number that remain.
    """
    stack[0] = -1
    height, kept, top = 0, 0, -1
    for slot in range(len(order) + 1):
        position = signed(order[slot]) if slot < len(order) else -1
        if slot + AHEAD < len(order):
            prefetch(neighbours, 2 * order[slot + AHEAD])
        while top > position:
            height -= 1
            below = stack[np.uint64(height)]
            neighbours[np.uint64(top), 0], neighbours[np.uint64(top), 1] = below, position
            top = below
        if position >= 0:
            height += 1
            stack[np.uint64(height)] = top = position
            order[np.uint64(kept)] = position
            kept += position <= last_full
    return kept


@lean_kernel
def _fill_lpf(words: Array, bits: int, neighbours: Array, lpf: Array) -> int:
    """Fill the LPF array, write the long matches over `neighbours`, and return their number."""
    length = len(neighbours)
    width = 64 // bits
    before = after = rows = reach = 0
    for position in range(length):
        left, right = signed(neighbours[position, 0]), signed(neighbours[position, 1])
        word, limit = word_at(words, position * bits), length - position
        # Where a neighbour is missing (-1), the start of the string is as good a source as any.
        difference = min(
            word_at(words, max(left, 0) * bits) ^ word, word_at(words, max(right, 0) * bits) ^ word
        )
        longest = in_symbols(leading_zeros(difference), bits)
        if longest < width:
            lpf[position], before, after = min(longest, limit), 0, 0
            continue
        # A match is at most one shorter than the one before it, which keeps the pass linear.
        before = common_length(words, left, position, bits, max(before - 1, 0), limit * (left >= 0))
        after = common_length(words, right, position, bits, max(after - 1, 0), limit * (right >= 0))
        longest = max(before, after)
        lpf[position] = min(longest, LONG)
        if longest >= LONG and position + longest != reach:
            reach = position + longest
            neighbours[rows, 0], neighbours[rows, 1] = position, reach
            rows += 1
    lpf[length] = 0
    return rows


@inlined
def long_match(long_matches: Array, low: int, high: int, position: int) -> int:
    """Return the true length of a capped match, by binary search in `long_matches[low:high]`."""
    while high - low > 1:
        middle = (low + high) >> 1
        if long_matches[middle, 0] <= position:
            low = middle
        else:
            high = middle
    return signed(long_matches[low, 1] - position)


@lean_kernel
def _parse_alone(lpf: Array, long_matches: Array, length: int) -> tuple[int, int, int]:
    """Parse the string, and return `finished`, `open_start` and `repeated` for its `Index`."""
    finished = position = last_start = signed(0)
    while position < length:
        end = _match_end(lpf, long_matches, position)
        if end == length:
            break
        finished, last_start, position = finished + 1, position, end + 1
    while last_start < length and _match_end(lpf, long_matches, last_start) < length:
        last_start += 1
    return finished, position, length - last_start


@inlined
def _match_end(lpf: Array, long_matches: Array, position: int) -> int:
    if lpf[position] == LONG:
        return position + long_match(long_matches, signed(0), len(long_matches), position)
    return signed(position + lpf[position])


class WindowTree(NamedTuple):
    """A static B+ tree of the distinct windows of a string, with one SIMD vector for each node.

    A search takes the same steps for every window, however skewed the string, so no branch is
    mispredicted.
    """

    keys: Array
    """The sorted windows, then each level above them: the last key of every node below."""
    levels: Ints
    """Where each level starts in `keys`, from the root down."""
    slots: Array
    """The suffixes that start with window i are order[slots[i]:slots[i + 1]]."""
    last: int
    """The index of the last window in `keys`."""


def build_window_tree(s: Index, bits: int) -> WindowTree:
    """Build the search tree of the windows of an indexed string."""
    # The levels add a seventh, and each is padded to whole nodes.
    keys = aligned(len(s.order) * LANES // (LANES - 1) + 32 * LANES, np.uint64)
    slots = np.zeros(len(s.order) + 2, np.uint32)
    last = max(_distinct_windows(s.words, s.order, bits, keys, slots) - 1, 0)
    # One more key, of all ones, stops every search.
    size, levels = last + 2, [0]
    keys[last + 1] = ALL_ONES
    while True:
        start, nodes = levels[-1], -(-size // LANES)
        end = start + nodes * LANES
        keys[start + size : end] = ALL_ONES
        if nodes == 1:
            return WindowTree(keys, np.array(levels[::-1]), slots, last)
        keys[end : end + nodes] = keys[start + LANES - 1 : end : LANES]
        levels.append(end)
        size = nodes


@lean_kernel
def _distinct_windows(words: Array, order: Array, bits: int, keys: Array, slots: Array) -> int:
    """Write the sorted distinct windows and their first slots, and return their number."""
    mask = window_mask(bits)
    size, previous = 0, ALL_ONES
    for slot in range(len(order)):
        key = word_at(words, order[slot] * bits) & mask
        keys[np.uint64(size)], slots[np.uint64(size)] = key, slot
        size += (key != previous) | (slot == 0)
        previous = key
    slots[size] = len(order)
    return size


@inlined
def rank_windows(tree: WindowTree, windows: Array, count: int, ranks: Array) -> None:
    """Write each window's rank: the index of the first key that is no smaller, or `last` + 1.

    All windows descend a level together, so that their waits for memory overlap.
    """
    root = load(tree.keys, tree.levels[0])
    for item in range(count):
        ranks[item] = count_below(root, broadcast(windows[item]))
    for depth in range(1, len(tree.levels)):
        level = tree.levels[depth]
        for item in range(count):
            node = ranks[item] * LANES
            ranks[item] = node + count_below(
                load(tree.keys, level + node), broadcast(windows[item])
            )
