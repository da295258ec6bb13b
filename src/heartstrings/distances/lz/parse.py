"""c(SQ) for one S and many Q, from their indexes.

The finished phrases of S stay as they are. From there on, the longest earlier match at a
position of Q is the longest of three: inside Q (indexed), inside S (among its sorted windows),
or from the last window of S on into Q (a few windows made for the pair). A match that fills a
window goes to the exact path. Look-ups wait on memory, so several Q advance in turn.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.arrays import Array, Ints
from heartstrings.distances.intrinsics import (
    LANES,
    closer,
    leading_zeros,
    load,
    prefetch,
    smallest,
    spread,
)
from heartstrings.distances.lz.bits import ALL_ONES, in_symbols, window_mask, word_at
from heartstrings.distances.lz.index import LONG, Index, long_match
from heartstrings.distances.lz.long_matches import Joined, joined_word, longest_from_s
from heartstrings.jit import inlined, lean_kernel

_TRACKS = 16
_SCAN = 2 * LANES
_SEAM = 64
_POSITION, _LENGTH, _BIT, _EARLIER, _COUNT, _SLOT, _LOW, _HIGH = range(8)


class Queries(NamedTuple):
    """The indexes of all Q, end to end."""

    words: Array
    earlier: Array
    long_matches: Array
    offsets: Ints
    """Where each Q starts in the three arrays above; a last row closes them."""


class _Target(NamedTuple):
    words: Array
    length: int
    order: Array
    keys: Array
    """The window at each entry of `order`, between repeats of the first and last."""
    buckets: Array
    """The first entry of `order` for each value of a window's leading bits."""
    shift: int
    finished: int
    open_start: int


def join_queries(indexes: Sequence[Index]) -> Queries:
    parts = [(index.words, index.earlier, index.long_matches) for index in indexes]
    offsets = np.cumsum([(0, 0, 0), *(tuple(map(len, part)) for part in parts)], axis=0)
    words, earlier, long_matches = map(np.concatenate, zip(*parts, strict=True))
    return Queries(words, earlier, long_matches, offsets)


def parse_row(s: Index, queries: Queries, columns: Ints, bits: int) -> Ints:
    """c(SQ) for the Q in `columns`."""
    bucket_bits = min(max(s.length.bit_length() - 1, 1), 22)
    keys = np.empty(len(s.order) + _SCAN + 1, np.uint64)
    buckets = np.zeros(2**bucket_bits + 1, np.uint32)
    target = _Target(
        s.words, s.length, s.order, keys, buckets, 64 - bucket_bits, s.finished, s.open_start
    )
    _fill_target(target, bits)
    counts = np.empty(len(columns), np.int64)
    tracks = np.empty((_TRACKS, 8), np.int64)
    windows = np.empty(_TRACKS, np.uint64)
    seams = np.empty(_TRACKS * _SEAM, np.uint64)
    borders = np.empty(s.length + np.diff(queries.offsets[:, 1]).max() + 1, np.int32)
    _parse(target, queries, columns, bits, tracks, windows, seams, borders, counts)
    return counts


@lean_kernel
def _fill_target(s: _Target, bits: int) -> None:
    mask, shift, size = window_mask(bits), np.uint64(s.shift), len(s.order)
    for slot in range(size):
        key = word_at(s.words, s.order[slot] * bits) & mask
        s.keys[slot + 1] = key
        s.buckets[(key >> shift) + np.uint64(1)] = slot + 1
    highest = np.uint32(0)
    for bucket in range(len(s.buckets)):
        highest = max(highest, s.buckets[bucket])
        s.buckets[bucket] = highest
    s.keys[0] = s.keys[1]
    for slot in range(size + 1, len(s.keys)):
        s.keys[slot] = s.keys[size]


@inlined
def _joined(s: _Target, queries: Queries, track: Ints, bits: int) -> Joined:
    return Joined(s.words, s.length, queries.words, track[_BIT], s.length + track[_LENGTH], bits)


@inlined
def _start(
    s: _Target, queries: Queries, q: int, bits: int, track: Ints, seam: Array, borders: Array
) -> None:
    track[_BIT], track[_EARLIER] = queries.offsets[q, 0] * 64, queries.offsets[q, 1]
    track[_LENGTH] = queries.offsets[q + 1, 1] - track[_EARLIER] - 1
    track[_POSITION], track[_COUNT] = 0, s.finished
    text = _joined(s, queries, track, bits)
    if s.open_start < s.length:
        match = longest_from_s(text, s.order, 0, len(s.order), s.open_start, s.length > 0, borders)
        track[_POSITION] = s.open_start + match + 1 - s.length
        track[_COUNT] += 1
    for back in range(_SEAM):
        seam[back] = joined_word(text, max(s.length - 1 - back, 0)) & window_mask(bits)


@lean_kernel
def _parse(
    s: _Target,
    queries: Queries,
    columns: Ints,
    bits: int,
    tracks: Ints,
    windows: Array,
    seams: Array,
    borders: Array,
    counts: Ints,
) -> None:
    mask, shift, width = window_mask(bits), np.uint64(s.shift), 64 // bits
    keys, buckets = s.keys, s.buckets
    unindexed = len(s.order) == 0
    active = started = 0
    refill = True
    while True:
        if refill:
            refill = False
            t = 0
            while t < active or (started < len(columns) and active < _TRACKS):
                if t == active:
                    seam = seams[t * _SEAM :]
                    _start(s, queries, columns[started], bits, tracks[t], seam, borders)
                    tracks[t, _SLOT] = started
                    active, started = active + 1, started + 1
                if tracks[t, _POSITION] < tracks[t, _LENGTH]:
                    t += 1
                    continue
                counts[tracks[t, _SLOT]] = tracks[t, _COUNT]
                active -= 1
                for field in range(tracks.shape[1]):
                    tracks[t, field] = tracks[active, field]
                for back in range(_SEAM):
                    seams[t * _SEAM + back] = seams[active * _SEAM + back]
            if active == 0:
                return

        for t in range(active):
            position = tracks[t, _POSITION]
            window = word_at(queries.words, tracks[t, _BIT] + position * bits) & mask
            windows[t] = window
            prefetch(buckets, window >> shift)
            prefetch(queries.earlier, tracks[t, _EARLIER] + position + 64)

        for t in range(active):
            bucket = windows[t] >> shift
            low, high = np.int64(buckets[bucket]), np.int64(buckets[bucket + np.uint64(1)])
            tracks[t, _LOW], tracks[t, _HIGH] = low, high
            prefetch(keys, low)
            prefetch(keys, low + LANES)
            prefetch(keys, low + _SCAN - 1)

        for t in range(active):
            window, position = windows[t], tracks[t, _POSITION]
            low, span = tracks[t, _LOW], tracks[t, _HIGH] - tracks[t, _LOW]
            while span > _SCAN - 2:
                half = span >> 1
                low += half * (keys[np.uint64(low + half)] < window)
                span -= half
            # The scan covers the window's place in the order and a neighbour on each side.
            wanted = spread(window)
            across = spread(ALL_ONES)
            for back in range(0, width, LANES):
                across = closer(across, load(seams, t * _SEAM + back), wanted)
            nearest = closer(
                closer(across, load(keys, low), wanted), load(keys, low + LANES), wanted
            )
            difference = smallest(nearest)
            match = in_symbols(leading_zeros(difference), bits)
            own = np.int64(queries.earlier[np.uint64(tracks[t, _EARLIER] + position)])
            if difference == 0 or own == LONG or unindexed:
                if own == LONG:
                    q = columns[tracks[t, _SLOT]]
                    first, last = queries.offsets[q, 2], queries.offsets[q + 1, 2]
                    own = long_match(queries.long_matches, first, last, position)
                if difference == 0 or unindexed:
                    text = _joined(s, queries, tracks[t], bits)
                    crosses = smallest(across) == 0 or unindexed
                    high = tracks[t, _HIGH]
                    at = s.length + position
                    match = longest_from_s(text, s.order, low, high, at, crosses, borders)
            position += max(match, own) + 1
            tracks[t, _POSITION] = position
            tracks[t, _COUNT] += 1
            refill |= position >= tracks[t, _LENGTH]
