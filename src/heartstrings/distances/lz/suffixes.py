"""Suffix order of a packed string.

One vectorised sort of the leading symbols settles nearly every suffix of a real recording or
genome. Prefix doubling settles the rest, in at most log2(n) further sorts.
"""

import numpy as np

from heartstrings.arrays import Array
from heartstrings.distances.lz.bits import word_at
from heartstrings.jit import lean_kernel


def suffix_order(words: Array, length: int, bits: int) -> Array:
    position_bits = max(length.bit_length(), 1)
    depth = (64 - position_bits) // bits
    keys = np.empty(length, np.uint64)
    _prefix_keys(words, bits, depth, keys)
    keys.sort()
    order, rank, tied = (np.empty(length, np.int32) for _ in range(3))
    count = _first_ranks(keys, 64 - depth * bits, order, rank, tied)
    while count:
        keys = keys[:count]
        _doubled_keys(order, rank, tied, depth, keys)
        count = _refine(keys, keys.argsort(), order[tied[:count]], order, rank, tied)
        depth *= 2
    return order


@lean_kernel
def _prefix_keys(words: Array, bits: int, depth: int, keys: Array) -> None:
    spare = np.uint64(64 - depth * bits)
    for position in range(len(keys)):
        keys[position] = word_at(words, position * bits) >> spare << spare | np.uint64(position)


@lean_kernel
def _first_ranks(keys: Array, spare_bits: int, order: Array, rank: Array, tied: Array) -> int:
    """Rank each suffix by the first slot of its group, and list the slots still tied."""
    spare = np.uint64(spare_bits)
    count = group = 0
    for slot in range(len(keys)):
        prefix = keys[slot] >> spare
        position = keys[slot] ^ prefix << spare
        if prefix != keys[group] >> spare:
            group = slot
        order[slot], rank[position] = position, group
        if group != slot or (slot + 1 < len(keys) and keys[slot + 1] >> spare == prefix):
            tied[count] = slot
            count += 1
    return count


@lean_kernel
def _doubled_keys(order: Array, rank: Array, tied: Array, depth: int, keys: Array) -> None:
    length = len(order)
    for item in range(len(keys)):
        position = order[tied[item]]
        # Suffixes that end within `depth` tie only through their padding: shortest first.
        ahead = position + depth
        second = length + rank[ahead] if ahead < length else length - 1 - position
        keys[item] = np.int64(rank[position]) << 32 | second


@lean_kernel
def _refine(
    keys: Array, by_key: Array, positions: Array, order: Array, rank: Array, tied: Array
) -> int:
    count = first = group = 0
    for item in range(len(keys)):
        key, slot = keys[by_key[item]], tied[item]
        if item == 0 or key != keys[by_key[first]]:
            first, group = item, slot
        position = positions[by_key[item]]
        order[slot], rank[position] = position, group
        if first != item or (item + 1 < len(keys) and keys[by_key[item + 1]] == key):
            tied[count] = slot
            count += 1
    return count
