"""The parse of SQ for one S and many Q, from their indexes.

The finished phrases of S stay as they are. From there on, the longest earlier match at a position
of Q is the longest of three: inside Q (its longest previous factor, `lpf`), inside S (among its
sorted windows), or from the last window of S on into Q (a few crossing windows, made for the pair).
A match that fills a window goes to `long_matches`. Look-ups wait on memory, so several Q advance in
turn, each on a track.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Ints
from heartstrings.core.intrinsics import leading_zeros, prefetch, signed
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.lz.bits import ALL_ONES, in_symbols, window_mask, word_at
from heartstrings.distances.lz.index import (
    LONG,
    Index,
    WindowTree,
    build_window_tree,
    long_match,
    rank_windows,
)
from heartstrings.distances.lz.long_matches import Joined, joined_word, longest_match

_TRACKS = 32
_MAX_WIDTH = 64
_BITMAP_BITS = 8192
# A track is one row: the state of one Q, its crossing windows, and a bitmap of their ranks.
_POSITION, _LENGTH, _BIT, _LPF, _COUNT, _SLOT, _CROSSING = range(7)
_BITMAP = _CROSSING + _MAX_WIDTH
_ROW = _BITMAP + _BITMAP_BITS // 64


class Queries(NamedTuple):
    """The indexes of all Q, end to end."""

    words: Array
    lpf: Array
    long_matches: Array
    offsets: Ints
    """Where each Q starts in the three arrays above; a last row closes them."""
    longest: int


class _Scratch(NamedTuple):
    """The working arrays of `_parse`, which may not allocate."""

    tracks: Ints
    windows: Array
    ranks: Ints
    hard: Ints
    borders: Array


def join_queries(indexes: Sequence[Index]) -> Queries:
    """Concatenate the indexes of all Q."""
    parts = [(index.words, index.lpf, index.long_matches) for index in indexes]
    offsets = np.cumsum([(0, 0, 0), *(tuple(map(len, part)) for part in parts)], axis=0)
    words, lpf, long_matches = map(np.concatenate, zip(*parts, strict=True))
    return Queries(words, lpf, long_matches, offsets, max(index.length for index in indexes))


def parse_row(s: Index, queries: Queries, columns: Ints, bits: int) -> Ints:
    """Return c(SQ) for one S and the Q in `columns`."""
    scratch = _Scratch(
        tracks=np.empty((_TRACKS, _ROW), np.int64),
        windows=np.empty(max(_TRACKS, _MAX_WIDTH), np.uint64),
        ranks=np.empty(max(_TRACKS, _MAX_WIDTH), np.int64),
        hard=np.empty(_TRACKS, np.int64),
        borders=np.empty(s.length + queries.longest + 2, np.int32),
    )
    counts = np.empty(len(columns), np.int64)
    _parse(s, build_window_tree(s, bits), queries, columns, bits, scratch, counts)
    return counts


@inlined
def _joined(s: Index, queries: Queries, track: Ints, bits: int) -> Joined:
    length = s.length + track[_LENGTH]
    return Joined(s.words, s.length, s.repeated, queries.words, track[_BIT], length, bits)


@inlined
def _start_track(
    s: Index, queries: Queries, q: int, bits: int, track: Ints, borders: Array
) -> Joined:
    """Put Q on a track, just after the phrase that S left open."""
    track[_BIT], track[_LPF] = queries.offsets[q, 0] * 64, queries.offsets[q, 1]
    track[_LENGTH] = queries.offsets[q + 1, 1] - track[_LPF] - 1
    track[_POSITION], track[_COUNT] = 0, s.finished
    text = _joined(s, queries, track, bits)
    if s.open_start < s.length:
        zero, size, near_end = signed(0), len(s.order), s.length > 0
        match = longest_match(text, s.order, zero, size, s.open_start, zero, near_end, borders)
        track[_POSITION] = s.open_start + match + 1 - s.length
        track[_COUNT] += 1
    return text


@inlined
def _mark_crossing(
    text: Joined, tree: WindowTree, windows: Array, ranks: Ints, track: Ints
) -> None:
    """Store the windows that cross from S into Q, and mark their ranks in the bitmap.

    A crossing window can match better than the keys of S only for a window of the same rank.
    """
    width = in_symbols(64, text.bits)
    for back in range(width):
        window = joined_word(text, max(text.s_length - 1 - back, 0)) & window_mask(text.bits)
        windows[back] = track[_CROSSING + back] = window
    rank_windows(tree, windows, width, ranks)
    for word in range(_BITMAP, _ROW):
        # When S is shorter than a window its one key means nothing, and every phrase is hard.
        track[word] = -1 if text.s_length < width else 0
    for back in range(width):
        track[_BITMAP + (ranks[back] % _BITMAP_BITS >> 6)] |= 1 << (ranks[back] & 63)


@inlined
def _difference(tree: WindowTree, window: np.uint64, rank: int) -> np.uint64:
    """Return the XOR of a window with the nearer of the keys on either side of its rank."""
    below, above = np.uint64(max(rank - 1, 0)), np.uint64(min(rank, tree.last))
    return np.uint64(min(tree.keys[below] ^ window, tree.keys[above] ^ window))


@inlined
def _take_easy_phrases(
    tree: WindowTree, queries: Queries, bits: int, scratch: _Scratch, active: int
) -> int:
    """Move each track on by a phrase or list it in `hard`, and return the length of that list.

    A phrase is hard if it may cross from S, fills a window, is capped in `lpf`, or ends Q.
    """
    tracks, windows, ranks, hard, _ = scratch
    mask = window_mask(bits)
    for t in range(active):
        position = tracks[t, _POSITION]
        bit = tracks[t, _BIT] + position * bits
        windows[t] = word_at(queries.words, bit) & mask
        prefetch(queries.words, (bit >> 6) + 4)
        prefetch(queries.lpf, tracks[t, _LPF] + position)
    rank_windows(tree, windows, active, ranks)
    listed = 0
    for t in range(active):
        rank, position = ranks[t], tracks[t, _POSITION]
        marked = tracks[t, _BITMAP + (rank % _BITMAP_BITS >> 6)] >> (rank & 63) & 1
        difference = _difference(tree, windows[t], rank)
        in_q = signed(queries.lpf[np.uint64(tracks[t, _LPF] + position)])
        position += max(in_symbols(leading_zeros(difference), bits), in_q) + 1
        tracks[t, _COUNT] += 1
        if marked or difference == 0 or in_q == LONG or position >= tracks[t, _LENGTH]:
            hard[np.uint64(listed)] = t
            listed += 1
        else:
            tracks[t, _POSITION] = position
    return listed


@lean_kernel
def _parse(
    s: Index,
    tree: WindowTree,
    queries: Queries,
    columns: Ints,
    bits: int,
    scratch: _Scratch,
    counts: Ints,
) -> None:
    """Write c(SQ) to `counts` for each Q in `columns`."""
    tracks, windows, ranks, hard, borders = scratch
    unindexed = len(s.order) == 0
    active = started = signed(0)
    refill = True
    while True:
        # Retire the tracks whose Q has ended, and start new Q on the free ones.
        if refill:
            refill = False
            t = 0
            while t < active or (started < len(columns) and active < _TRACKS):
                if t == active:
                    text = _start_track(s, queries, columns[started], bits, tracks[t], borders)
                    _mark_crossing(text, tree, windows, ranks, tracks[t])
                    tracks[t, _SLOT] = started
                    active, started = active + 1, started + 1
                if tracks[t, _POSITION] < tracks[t, _LENGTH]:
                    t += 1
                    continue
                counts[tracks[t, _SLOT]] = tracks[t, _COUNT]
                active -= 1
                for field in range(_ROW):
                    tracks[t, field] = tracks[active, field]
            if active == 0:
                return

        # The hard phrases are already counted, but their lengths are still to be found.
        for item in range(_take_easy_phrases(tree, queries, bits, scratch, active)):
            t = hard[item]
            window, rank, position = windows[t], min(ranks[t], tree.last), tracks[t, _POSITION]
            across = ALL_ONES
            for back in range(in_symbols(64, bits)):
                across = min(across, np.uint64(tracks[t, _CROSSING + back]) ^ window)
            difference = min(_difference(tree, window, rank), across)
            match = in_symbols(leading_zeros(difference), bits)
            in_q = signed(queries.lpf[np.uint64(tracks[t, _LPF] + position)])
            if in_q == LONG:
                q = columns[tracks[t, _SLOT]]
                first, last = queries.offsets[q, 2], queries.offsets[q + 1, 2]
                in_q = long_match(queries.long_matches, first, last, position)
            if difference == 0 or unindexed:
                text = _joined(s, queries, tracks[t], bits)
                low, high = signed(tree.slots[rank]), signed(tree.slots[rank + 1])
                at, near_end = s.length + position, across == 0 or unindexed
                match = longest_match(text, s.order, low, high, at, in_q, near_end, borders)
            tracks[t, _POSITION] += max(match, in_q) + 1
            refill |= tracks[t, _POSITION] >= tracks[t, _LENGTH]
