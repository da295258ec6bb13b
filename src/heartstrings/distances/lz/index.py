"""What is computed once for each string, however many pairs it is in."""

from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Ints, Symbols
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.intrinsics import (
    AHEAD,
    LANES,
    aligned,
    count_below,
    leading_zeros,
    load,
    prefetch,
    signed,
    spread,
)
from heartstrings.distances.lz.bits import (
    ALL_ONES,
    common_length,
    in_symbols,
    pack,
    window_mask,
    word_at,
)
from heartstrings.distances.lz.suffixes import suffix_order

LONG = 255


class Index(NamedTuple):
    length: int
    words: Array
    order: Array
    """Sorted starts of the suffixes that fill a window."""
    earlier: Array
    """The longest match that starts earlier, at each position, capped at LONG."""
    long_matches: Array
    """Rows of (start, end): from that start on, capped matches reach to that end."""
    finished: int
    """The phrases that stay as they are when another string follows."""
    open_start: int
    """Where the unfinished last phrase starts; `length` if there is none."""
    repeated: int
    """The length of the longest suffix that also starts earlier."""

    @property
    def complexity(self) -> int:
        return self.finished + (self.open_start < self.length)


def build_index(symbols: Symbols, codes: Symbols, bits: int) -> Index:
    length = len(symbols)
    words = pack(symbols, codes, bits)
    order = suffix_order(words, length, bits)
    neighbours = np.empty((length, 2), np.int32)
    full = _earlier_neighbours(order, length - 64 // bits, neighbours, np.empty(length + 1, "i4"))
    earlier = np.empty(length + 1, np.uint8)
    # Rows are written behind the point where `neighbours` is read, so it can hold them.
    long_matches = neighbours[: _earlier_matches(words, bits, neighbours, earlier)].copy()
    parse = _parse_alone(earlier, long_matches, length)
    return Index(length, words, order[:full], earlier, long_matches, *parse)


@lean_kernel
def _earlier_neighbours(order: Array, last_full: int, neighbours: Array, stack: Array) -> int:
    """For each suffix, the nearest on either side in suffix order that starts before it.

    Also drops the suffixes that start after `last_full` from `order`, and counts the others.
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
def _earlier_matches(words: Array, bits: int, neighbours: Array, earlier: Array) -> int:
    length = len(neighbours)
    width = 64 // bits
    before = after = rows = reach = 0
    for position in range(length):
        left, right = signed(neighbours[position, 0]), signed(neighbours[position, 1])
        word, most = word_at(words, position * bits), length - position
        # Where a neighbour is missing (-1), the start of the string is as good a source as any.
        difference = min(
            word_at(words, max(left, 0) * bits) ^ word, word_at(words, max(right, 0) * bits) ^ word
        )
        longest = in_symbols(leading_zeros(difference), bits)
        if longest < width:
            earlier[position], before, after = min(longest, most), 0, 0
            continue
        # A match is at most one shorter than the one before it, which keeps the pass linear.
        before = common_length(words, left, position, bits, max(before - 1, 0), most * (left >= 0))
        after = common_length(words, right, position, bits, max(after - 1, 0), most * (right >= 0))
        longest = max(before, after)
        earlier[position] = min(longest, LONG)
        if longest >= LONG and position + longest != reach:
            reach = position + longest
            neighbours[rows, 0], neighbours[rows, 1] = position, reach
            rows += 1
    earlier[length] = 0
    return rows


@inlined
def long_match(long_matches: Array, low: int, high: int, position: int) -> int:
    """The true length of a capped match, from rows low to high of `long_matches`."""
    while high - low > 1:
        middle = (low + high) >> 1
        if long_matches[middle, 0] <= position:
            low = middle
        else:
            high = middle
    return signed(long_matches[low, 1] - position)


@lean_kernel
def _parse_alone(earlier: Array, long_matches: Array, length: int) -> tuple[int, int, int]:
    """The last three fields of Index."""
    finished = position = last_start = signed(0)
    while position < length:
        end = _match_end(earlier, long_matches, position)
        if end == length:
            break
        finished, last_start, position = finished + 1, position, end + 1
    while last_start < length and _match_end(earlier, long_matches, last_start) < length:
        last_start += 1
    return finished, position, length - last_start


@inlined
def _match_end(earlier: Array, long_matches: Array, position: int) -> int:
    if earlier[position] == LONG:
        return position + long_match(long_matches, signed(0), len(long_matches), position)
    return signed(position + earlier[position])


# The distinct windows of S in a search tree, whose nodes are one vector each.
#
# A search takes the same steps for every window, however skewed the string, so no branch is missed.


class WindowTree(NamedTuple):
    keys: Array
    """The sorted windows, then each level above them: the last key of every node below."""
    levels: Ints
    """Where each level starts in `keys`, from the root down."""
    slots: Array
    """The suffixes that start with window i are order[slots[i]:slots[i + 1]]."""
    last: int


def build_tree(s: Index, bits: int) -> WindowTree:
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
def find_windows(tree: WindowTree, windows: Array, count: int, places: Array) -> None:
    """For each window, the first key that is no smaller; `last` + 1 if there is none.

    All descend a level together, so that their waits for memory overlap.
    """
    root = load(tree.keys, tree.levels[0])
    for item in range(count):
        places[item] = count_below(root, spread(windows[item]))
    for depth in range(1, len(tree.levels)):
        level = tree.levels[depth]
        for item in range(count):
            node = places[item] * LANES
            places[item] = node + count_below(load(tree.keys, level + node), spread(windows[item]))
