"""c(SQ) for one S and many Q, from their indexes.

The finished phrases of S stay as they are. From there on, the longest earlier match at a
position of Q is the longest of three: inside Q (indexed), inside S (among its sorted windows),
or from the last window of S on into Q (a few windows made for the pair). A match that fills a
window goes to the exact path. Look-ups wait on memory, so several Q advance in turn.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Ints
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.intrinsics import leading_zeros, prefetch, signed
from heartstrings.distances.lz.bits import ALL_ONES, in_symbols, window_mask, word_at
from heartstrings.distances.lz.index import (
    LONG,
    Index,
    WindowTree,
    build_tree,
    find_windows,
    long_match,
)
from heartstrings.distances.lz.long_matches import Joined, joined_word, longest_match

_TRACKS = 32
_WIDEST = 64
_MARKS = 8192
# A track is one row: the state of one Q, its windows across the seam, and a bitmap of their places.
_POSITION, _LENGTH, _BIT, _EARLIER, _COUNT, _SLOT, _SEAM = range(7)
_BITMAP = _SEAM + _WIDEST
_ROW = _BITMAP + _MARKS // 64


class Queries(NamedTuple):
    """The indexes of all Q, end to end."""

    words: Array
    earlier: Array
    long_matches: Array
    offsets: Ints
    """Where each Q starts in the three arrays above; a last row closes them."""
    longest: int


class _Scratch(NamedTuple):
    tracks: Ints
    windows: Array
    places: Ints
    hard: Ints
    borders: Array


def join_queries(indexes: Sequence[Index]) -> Queries:
    parts = [(index.words, index.earlier, index.long_matches) for index in indexes]
    offsets = np.cumsum([(0, 0, 0), *(tuple(map(len, part)) for part in parts)], axis=0)
    words, earlier, long_matches = map(np.concatenate, zip(*parts, strict=True))
    return Queries(words, earlier, long_matches, offsets, max(index.length for index in indexes))


def parse_row(s: Index, queries: Queries, columns: Ints, bits: int) -> Ints:
    """c(SQ) for the Q in `columns`."""
    scratch = _Scratch(
        tracks=np.empty((_TRACKS, _ROW), np.int64),
        windows=np.empty(max(_TRACKS, _WIDEST), np.uint64),
        places=np.empty(max(_TRACKS, _WIDEST), np.int64),
        hard=np.empty(_TRACKS, np.int64),
        borders=np.empty(s.length + queries.longest + 2, np.int32),
    )
    counts = np.empty(len(columns), np.int64)
    _parse(s, build_tree(s, bits), queries, columns, bits, scratch, counts)
    return counts


@inlined
def _joined(s: Index, queries: Queries, track: Ints, bits: int) -> Joined:
    length = s.length + track[_LENGTH]
    return Joined(s.words, s.length, s.repeated, queries.words, track[_BIT], length, bits)


@inlined
def _start(s: Index, queries: Queries, q: int, bits: int, track: Ints, borders: Array) -> Joined:
    """Put Q on a track, just after the phrase that S left open."""
    track[_BIT], track[_EARLIER] = queries.offsets[q, 0] * 64, queries.offsets[q, 1]
    track[_LENGTH] = queries.offsets[q + 1, 1] - track[_EARLIER] - 1
    track[_POSITION], track[_COUNT] = 0, s.finished
    text = _joined(s, queries, track, bits)
    if s.open_start < s.length:
        zero, size, seam = signed(0), len(s.order), s.length > 0
        match = longest_match(text, s.order, zero, size, s.open_start, zero, seam, borders)
        track[_POSITION] = s.open_start + match + 1 - s.length
        track[_COUNT] += 1
    return text


@inlined
def _mark_seam(text: Joined, tree: WindowTree, windows: Array, places: Ints, track: Ints) -> None:
    """A window across the seam can beat the keys of S only for a window with the same place."""
    width = in_symbols(64, text.bits)
    for back in range(width):
        window = joined_word(text, max(text.s_length - 1 - back, 0)) & window_mask(text.bits)
        windows[back] = track[_SEAM + back] = window
    find_windows(tree, windows, width, places)
    for word in range(_BITMAP, _ROW):
        # When S is shorter than a window its one key means nothing, and every phrase is hard.
        track[word] = -1 if text.s_length < width else 0
    for back in range(width):
        track[_BITMAP + (places[back] % _MARKS >> 6)] |= 1 << (places[back] & 63)


@inlined
def _difference(tree: WindowTree, window: np.uint64, place: int) -> np.uint64:
    """The XOR with the nearer of the keys on either side."""
    below, above = np.uint64(max(place - 1, 0)), np.uint64(min(place, tree.last))
    return np.uint64(min(tree.keys[below] ^ window, tree.keys[above] ^ window))


@inlined
def _take_easy_phrases(
    tree: WindowTree, queries: Queries, bits: int, scratch: _Scratch, active: int
) -> int:
    """Move each track on by a phrase, or list it in `hard`. Returns the length of that list."""
    tracks, windows, places, hard, _ = scratch
    mask = window_mask(bits)
    for t in range(active):
        position = tracks[t, _POSITION]
        bit = tracks[t, _BIT] + position * bits
        windows[t] = word_at(queries.words, bit) & mask
        prefetch(queries.words, (bit >> 6) + 4)
        prefetch(queries.earlier, tracks[t, _EARLIER] + position)
    find_windows(tree, windows, active, places)
    listed = 0
    for t in range(active):
        place, position = places[t], tracks[t, _POSITION]
        marked = tracks[t, _BITMAP + (place % _MARKS >> 6)] >> (place & 63) & 1
        difference = _difference(tree, windows[t], place)
        own = signed(queries.earlier[np.uint64(tracks[t, _EARLIER] + position)])
        position += max(in_symbols(leading_zeros(difference), bits), own) + 1
        tracks[t, _COUNT] += 1
        if marked or difference == 0 or own == LONG or position >= tracks[t, _LENGTH]:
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
    tracks, windows, places, hard, borders = scratch
    unindexed = len(s.order) == 0
    active = started = signed(0)
    refill = True
    while True:
        if refill:
            refill = False
            t = 0
            while t < active or (started < len(columns) and active < _TRACKS):
                if t == active:
                    text = _start(s, queries, columns[started], bits, tracks[t], borders)
                    _mark_seam(text, tree, windows, places, tracks[t])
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

        for item in range(_take_easy_phrases(tree, queries, bits, scratch, active)):
            t = hard[item]
            window, place, position = windows[t], min(places[t], tree.last), tracks[t, _POSITION]
            across = ALL_ONES
            for back in range(in_symbols(64, bits)):
                across = min(across, np.uint64(tracks[t, _SEAM + back]) ^ window)
            difference = min(_difference(tree, window, place), across)
            match = in_symbols(leading_zeros(difference), bits)
            own = signed(queries.earlier[np.uint64(tracks[t, _EARLIER] + position)])
            if own == LONG:
                q = columns[tracks[t, _SLOT]]
                first, last = queries.offsets[q, 2], queries.offsets[q + 1, 2]
                own = long_match(queries.long_matches, first, last, position)
            if difference == 0 or unindexed:
                text = _joined(s, queries, tracks[t], bits)
                low, high = signed(tree.slots[place]), signed(tree.slots[place + 1])
                at, seam = s.length + position, across == 0 or unindexed
                match = longest_match(text, s.order, low, high, at, own, seam, borders)
            tracks[t, _POSITION] += max(match, own) + 1
            refill |= tracks[t, _POSITION] >= tracks[t, _LENGTH]
