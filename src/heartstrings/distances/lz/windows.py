"""The distinct windows of S in a search tree, whose nodes are one vector each.

A search takes the same steps for every window, however skewed the string, so no branch is missed.
"""

from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Array, Ints
from heartstrings.distances.intrinsics import LANES, aligned, count_below, load, spread
from heartstrings.distances.lz.bits import ALL_ONES, window_mask, word_at
from heartstrings.distances.lz.index import Index
from heartstrings.jit import inlined, lean_kernel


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
