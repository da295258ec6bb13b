"""The parse of SQ for up to 64 short S at once, each in one byte lane of a SIMD vector.

Q is read symbol by symbol. A phrase takes in the next symbol if the two together occur inside S
(from the automaton), earlier inside Q, or across the boundary of S and Q. The last is so if the
phrase, at some point, was a suffix of S: it then goes on for as long as Q repeats its own start
from that point.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Bools, Ints, Symbols
from heartstrings.core.intrinsics import (
    BYTE_LANES,
    add,
    broadcast,
    leading_zeros,
    load,
    maximum,
    minimum,
    prefetch,
    signed,
    store,
    where_less,
    where_set,
)
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.lz.automaton import CAP, Automaton, build_automaton
from heartstrings.distances.lz.bits import common_length, in_symbols
from heartstrings.distances.lz.index import Index
from heartstrings.distances.lz.long_matches import Joined, longest_match
from heartstrings.distances.lz.parse import Queries

# The number of Q that are scanned together, and the prefetch distance in symbols.
_BATCH, _AHEAD = 32, 40
# The length that stands for the phrase that S left open. No capped match can extend it.
_OPEN = CAP + 1


class Texts(NamedTuple):
    """The short strings end to end, with what each position has in common with its own string."""

    symbols: Symbols
    behind: Array
    """The length of the longest substring that ends at each position, and also earlier."""
    ahead: Array
    """The Z-array: how far the string repeats its start from each position; 0 at the start."""
    starts: Ints
    lengths: Ints
    letters: int


def join_texts(
    strings: Sequence[Symbols], is_short: Bools, codes: Symbols, queries: Queries, bits: int
) -> Texts:
    """Concatenate the short strings, and find the repeats within each."""
    lengths = np.array([len(string) for string in strings]) * is_short
    # The scans of one batch all go as far as the longest, and so may run past the last string.
    padding = np.zeros(lengths.max() + 1, np.uint8)
    symbols = codes[np.concatenate([*itertools.compress(strings, is_short), padding])]
    behind, ahead = np.zeros((2, len(symbols)), np.uint8)
    texts = Texts(
        symbols, behind, ahead, lengths.cumsum() - lengths, lengths, int(symbols.max()) + 1
    )
    _fill_repeats(queries, bits, texts)
    return texts


@lean_kernel
def _fill_repeats(queries: Queries, bits: int, texts: Texts) -> None:
    """Fill `texts.behind` and `texts.ahead`, capped at `CAP`."""
    for q, start in enumerate(texts.starts):
        words, offset = queries.words[queries.offsets[q, 0] :], queries.offsets[q, 1]
        zero = source = signed(0)
        for position in range(1, texts.lengths[q]):
            while source <= position and source + queries.lpf[offset + source] <= position:
                source += 1
            texts.behind[start + position] = min(position + 1 - source, CAP)
            limit = min(texts.lengths[q] - position, CAP)
            texts.ahead[start + position] = common_length(words, zero, position, bits, zero, limit)


def parse_lanes(
    indexes: Sequence[Index], rows: Ints, wanted: Bools, queries: Queries, texts: Texts, bits: int
) -> Ints:
    """Return c(SQ) for the S in `rows`, in the shape of `wanted`, which has a row for each S.

    It is 0 where it is not wanted, and where a phrase is too long for a byte.
    """
    columns = np.flatnonzero(wanted.any(axis=0))
    by_head = columns[np.argsort(queries.words[queries.offsets[columns, 0]])]
    longest = texts.lengths.max()
    openings = np.zeros((wanted.shape[1], BYTE_LANES), np.uint8)
    borders, initial = np.empty(2 * longest + 2, np.int32), np.zeros(BYTE_LANES, np.uint8)
    for lane, s in enumerate(indexes[row] for row in rows):
        if s.open_start < s.length:
            initial[lane] = _OPEN
            _fill_openings(s, queries, by_head, bits, borders, openings, lane)

    strings = [texts.symbols[texts.starts[row] :][: texts.lengths[row]] for row in rows]
    automaton = build_automaton(strings, texts.letters)
    by_length = columns[np.argsort(-texts.lengths[columns])]
    traces = np.zeros((_BATCH, longest + 1 + _AHEAD), np.uint64)
    cursors = np.empty((_BATCH, 3), np.uint64)
    added, spill = np.zeros(openings.shape, np.int32), np.empty(2 * BYTE_LANES, np.uint8)
    _parse(automaton, texts, by_length, initial, openings.ravel(), cursors, traces, spill, added)
    added, finished = added.T[: len(rows)], np.array([[indexes[row].finished] for row in rows])
    return np.where(wanted & (added >= 0), finished + added, 0)


@lean_kernel
def _fill_openings(
    s: Index, queries: Queries, by_head: Ints, bits: int, borders: Array, openings: Array, lane: int
) -> None:
    """Find how far into each Q the phrase that S left open reaches.

    `by_head` sorts the Q by their first word, so that those that start alike share one search.
    """
    zero = reach = known = signed(0)
    previous = np.uint64(0)
    for q in by_head:
        word, length = queries.offsets[q, 0], queries.offsets[q + 1, 1] - queries.offsets[q, 1] - 1
        shared = in_symbols(leading_zeros(queries.words[word] ^ previous), bits)
        if reach >= min(shared, length, known):
            end = s.length + length
            text = Joined(s.words, s.length, s.repeated, queries.words, word * 64, end, bits)
            size, near_end = len(s.order), s.length > 0
            match = longest_match(text, s.order, zero, size, s.open_start, zero, near_end, borders)
            reach, previous, known = s.open_start + match - s.length, queries.words[word], length
        openings[q, lane] = min(reach, _OPEN)


@inlined
def _scan(edges: Array, texts: Texts, batch: Ints, cursors: Array, traces: Array) -> None:
    """Run a batch of Q through the automaton, with a trace before each symbol and at the end.

    A trace packs the state's rows in `inside` and `at_end` with the match length. A cursor is the
    state, the match length and the start of Q. Every transition waits on memory, so the Q take
    turns.
    """
    inside, at_end = np.uint64(texts.letters), np.uint64(texts.letters + 1)
    for slot in range(len(batch)):
        cursors[slot, 0], cursors[slot, 1], cursors[slot, 2] = 0, 0, texts.starts[batch[slot]]
    for position in range(texts.lengths[batch[0]] + 1):
        for slot in range(len(batch)):
            state, matched = cursors[slot, 0], cursors[slot, 1]
            rows = np.uint64(edges[state, inside]) << 32 | np.uint64(edges[state, at_end]) << 2
            traces[slot, position] = np.uint64(rows) | matched
            edge = np.uint64(edges[state, texts.symbols[cursors[slot, 2] + np.uint64(position)]])
            cursors[slot, 0], cursors[slot, 1] = edge >> 8, min(matched + np.uint64(1), edge & 255)
            prefetch(edges, (edge >> 8) * edges.shape[1])


@lean_kernel
def _parse(
    automaton: Automaton,
    texts: Texts,
    by_length: Ints,
    initial: Array,
    openings: Array,
    cursors: Array,
    traces: Array,
    spill: Array,
    added: Array,
) -> None:
    """Count in `added` the phrases from the open one on, by Q and lane; -1 past the cap."""
    edges, inside, at_end = automaton
    zeros, ones, minus1 = broadcast(np.uint8(0)), broadcast(np.uint8(1)), broadcast(np.uint8(255))
    for item, q in enumerate(by_length):
        slot = item % _BATCH
        if slot == 0:
            _scan(edges, texts, by_length[item : item + _BATCH], cursors, traces)
        # The phrase's length so far, and the symbols that it is sure to take in yet.
        length, sure = load(initial, 0), load(openings, q * BYTE_LANES)
        peak, start, size = sure, texts.starts[q], texts.lengths[q]
        # Phrases are counted in bytes, so the counts are emptied every 255 symbols.
        for chunk in range(0, size, 255):
            ended = zeros
            for position in range(np.uint64(chunk), np.uint64(min(chunk + 255, size))):
                at = np.uint64(start) + position
                before, after = traces[slot, position], traces[slot, position + np.uint64(1)]
                prefetch(inside, traces[slot, position + np.uint64(_AHEAD)] >> 32)
                # A phrase that is a suffix of S goes on across the boundary.
                row = np.uint32(before) >> 8 << 6
                suffix = minimum(load(at_end, row), broadcast(np.uint8(before)))
                sure = where_less(suffix, length, sure, maximum(sure, broadcast(texts.ahead[at])))
                # It also goes on if it occurs, with the next symbol, inside S or earlier in Q.
                whole, state_lane = broadcast(np.uint8(after)), np.uint64(after >> 32 & 63)
                match = minimum(load(inside, after >> 32 & ~np.uint64(63)), whole)
                match = where_set(np.uint64(1) << state_lane, whole, match)
                grows = where_less(length, maximum(match, broadcast(texts.behind[at])), ones, sure)
                longer = add(minimum(length, broadcast(np.uint8(CAP))), ones)
                length = where_less(grows, ones, zeros, longer)
                ended = where_less(grows, ones, add(ended, ones), ended)
                sure = add(maximum(sure, ones), minus1)
                peak = maximum(peak, add(length, ones))
            store(spill, 0, ended)
            for lane in range(BYTE_LANES):
                added[q, lane] += spill[lane]
        store(spill, 0, length)
        store(spill, BYTE_LANES, peak)
        for lane in range(BYTE_LANES):
            count = added[q, lane] + (spill[lane] > 0)
            added[q, lane] = -1 if spill[BYTE_LANES + lane] == 255 else count
