"""The suffix array of a packed string.

One sort of the leading symbols settles most suffixes of a real recording or genome. Prefix doubling
(Manber and Myers 1993) settles the rest, in at most log2(n) further sorts.
"""

import numpy as np

from heartstrings.core.arrays import Array
from heartstrings.core.intrinsics import AHEAD, HAS_AVX512, prefetch, signed
from heartstrings.core.jit import lean_kernel
from heartstrings.distances.lz.bits import ALL_ONES, word_at

_DIGIT_BITS = 12


def suffix_array(words: Array, length: int, bits: int) -> Array:
    """Return the starts of all suffixes, in lexicographic order."""
    position_bits = max(length.bit_length(), 1)
    depth = (64 - position_bits) // bits
    keys, spare = np.empty(length, np.uint64), np.empty(length, np.uint64)
    order, rank, tied = (np.empty(length, np.uint32) for _ in range(3))
    _prefix_keys(words, bits, depth, keys)
    if HAS_AVX512:
        keys.sort()
    else:
        keys, spare = _radix_sort(keys, spare, 64 - depth * bits, 64)
    count = _first_ranks(keys, 64 - depth * bits, order, rank, tied)
    while count:
        _second_keys(order, rank, tied, depth, keys[:count])
        by_second, _ = _radix_sort(keys[:count], spare[:count], 32, 33 + position_bits)
        _scatter_to_groups(by_second, rank, order)
        _second_keys(order, rank, tied, depth, keys[:count])
        count = _split_groups(keys[:count], rank, tied)
        depth *= 2
    return order


def _radix_sort(keys: Array, spare: Array, low: int, high: int) -> tuple[Array, Array]:
    """Sort on bits `low` to `high`, and return the array with the result, then the spare one.

    Without AVX-512, numpy's sort can take five times as long.
    """
    passes = -((low - high) // _DIGIT_BITS)
    digit_bits = -((low - high) // passes)
    for shift in range(low, high, digit_bits):
        _radix_pass(keys, shift, np.zeros(2**digit_bits, np.uint32), spare)
        keys, spare = spare, keys
    return keys, spare


@lean_kernel
def _radix_pass(keys: Array, low: int, slots: Array, result: Array) -> None:
    """Run a stable counting sort on the digit that starts at bit `low`."""
    shift, mask = np.uint64(low), np.uint64(len(slots) - 1)
    for key in keys:
        slots[key >> shift & mask] += 1
    total = 0
    for digit in range(len(slots)):
        slots[digit], total = total, total + slots[digit]
    for key in keys:
        slot = slots[key >> shift & mask]
        slots[key >> shift & mask] = slot + 1
        result[slot] = key


@lean_kernel
def _prefix_keys(words: Array, bits: int, depth: int, keys: Array) -> None:
    """Write each suffix's key: its first `depth` symbols (high bits) and its start (low bits)."""
    spare = np.uint64(64 - depth * bits)
    for position in range(len(keys)):
        keys[position] = word_at(words, position * bits) >> spare << spare | np.uint64(position)


@lean_kernel
def _first_ranks(keys: Array, spare_bits: int, order: Array, rank: Array, tied: Array) -> int:
    """Rank each suffix by the first slot of its group, and list and count the slots still tied."""
    spare, last = np.uint64(spare_bits), len(keys) - 1
    positions = ~(ALL_ONES << spare)
    count = group = 0
    same = False
    for slot in range(len(keys)):
        prefetch(rank, keys[min(slot + AHEAD, last)] & positions)
        prefix, position = keys[slot] >> spare, keys[slot] & positions
        group = group if same else slot
        order[slot], rank[position] = position, group
        same_next = slot < last and keys[slot + 1] >> spare == prefix
        tied[np.uint64(count)] = slot
        count += same | same_next
        same = same_next
    return count


@lean_kernel
def _second_keys(order: Array, rank: Array, tied: Array, depth: int, keys: Array) -> None:
    """Key each tied suffix by the rank `depth` symbols on (high half) and its start (low half)."""
    length = len(order)
    for item in range(len(keys)):
        position = order[tied[item]]
        # Suffixes that end within `depth` tie only through their padding: shortest first.
        ahead = position + depth
        second = length + rank[np.uint64(ahead)] if ahead < length else length - 1 - position
        keys[item] = second << 32 | position


@lean_kernel
def _scatter_to_groups(keys: Array, rank: Array, order: Array) -> None:
    """Put the tied suffixes back into their groups in `order`, in the order of `keys`.

    Each group is refilled from its end. Its first slot counts the free ones, until it is taken.
    """
    for key in keys:
        order[rank[np.uint32(key)]] = 0
    for key in keys:
        order[rank[np.uint32(key)]] += 1
    for item in range(len(keys) - 1, -1, -1):
        position = np.uint32(keys[np.uint64(item)])
        group = rank[position]
        order[group] -= 1
        order[group + order[group]] = position


@lean_kernel
def _split_groups(keys: Array, rank: Array, tied: Array) -> int:
    """Split the groups where the second keys differ, and list and count the slots still tied."""
    last = len(keys) - 1
    count = group = 0
    same = False
    for item in range(len(keys)):
        slot, key, following = tied[item], keys[item], keys[min(item + 1, last)]
        position = np.uint32(key)
        same_next = (
            (item < last)
            & ((key ^ following) >> np.uint64(32) == 0)
            & (rank[position] == rank[np.uint32(following)])
        )
        group = group if same else signed(slot)
        rank[position] = group
        tied[np.uint64(count)] = slot
        count += same | same_next
        same = same_next
    return count
