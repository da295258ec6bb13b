"""Strings packed into 64-bit words, first symbol in the highest bits.

A window is the 64 // bits symbols from some position on, as one word. Two windows share as many
leading symbols as their XOR has leading zeros, divided by the bits of a symbol.
"""

import numpy as np

from heartstrings.core.arrays import Array, Symbols
from heartstrings.core.intrinsics import leading_zeros, signed
from heartstrings.core.jit import inlined, lean_kernel

ALL_ONES = np.uint64(2**64 - 1)
_RECIPROCALS = 1024 // np.arange(9).clip(1) + 1


def pack(symbols: Symbols, codes: Symbols, bits: int) -> Array:
    """Pack `codes[symbols]`. Zero words follow, so that a window may reach past the end."""
    words = np.zeros(len(symbols) * bits // 64 + 3, np.uint64)
    _pack(symbols, codes, bits, words)
    return words


@lean_kernel
def _pack(symbols: Symbols, codes: Symbols, bits: int, words: Array) -> None:
    word, free, filled = np.uint64(0), 64, 0
    for symbol in symbols:
        code = np.uint64(codes[symbol])
        free -= bits
        if free < 0:
            words[filled] = word | code >> np.uint64(-free)
            word, free, filled = np.uint64(0), free + 64, filled + 1
        word |= code << np.uint64(free)
    words[filled] = word


@inlined
def window_mask(bits: int) -> np.uint64:
    """Return the mask of the bits of a word that belong to whole symbols."""
    return ALL_ONES << np.uint64(64 - in_symbols(64, bits) * bits)


@inlined
def word_at(words: Array, bit: int) -> np.uint64:
    """Return the 64 bits that start at this bit offset."""
    index, shift = np.uint64(bit) >> np.uint64(6), np.uint64(bit) & np.uint64(63)
    rest = words[index + np.uint64(1)] >> np.uint64(1) >> (np.uint64(63) - shift)
    return np.uint64(words[index] << shift | rest)


@inlined
def in_symbols(bit_count: int, bits: int) -> int:
    """Return bit_count // bits for counts up to 64, without the cost of a division."""
    return signed(bit_count * _RECIPROCALS[np.uint64(bits)] >> 10)


@inlined
def common_length(words: Array, first: int, second: int, bits: int, known: int, limit: int) -> int:
    """Return the length of the longest common prefix (LCP) of two suffixes, up to `limit`.

    Their first `known` symbols are taken to match.
    """
    width = in_symbols(64, bits)
    while known < limit:
        difference = word_at(words, (first + known) * bits) ^ word_at(
            words, (second + known) * bits
        )
        shared = in_symbols(leading_zeros(difference), bits)
        known += shared
        if shared < width:
            break
    return min(known, limit)
