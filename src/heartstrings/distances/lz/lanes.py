"""c(SQ) for up to 64 short S at once, each in one byte of a vector, as Q is read symbol by symbol.

A phrase takes in the next symbol if the two together occur inside S (from the automaton), earlier
inside Q, or across the seam. The last holds if the phrase, at some point, was an ending of S: it
then goes on for as long as Q repeats its own start from that point.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from heartstrings.core.arrays import Array, Bools, Ints, Symbols
from heartstrings.core.jit import inlined, lean_kernel
from heartstrings.distances.intrinsics import (
    BYTE_LANES,
    add,
    leading_zeros,
    load,
    maximum,
    minimum,
    prefetch,
    signed,
    spread,
    store,
    where_less,
    where_set,
)
from heartstrings.distances.lz.automaton import CAP, Automaton, build_automaton
from heartstrings.distances.lz.bits import common_length, in_symbols
from heartstrings.distances.lz.index import Index
from heartstrings.distances.lz.long_matches import Joined, longest_match
from heartstrings.distances.lz.parse import Queries

_WALKS, _AHEAD = 32, 40
# The length that stands for the phrase that S left open. No capped match can extend it.
_OPEN = CAP + 1


class Texts(NamedTuple):
    """The short strings end to end, with what each position has in common with its own string."""

    symbols: Symbols
    behind: Array
    """The longest string that ends here, and also earlier."""
    ahead: Array
    """How far the string repeats its start from here on; 0 at the start itself."""
    starts: Ints
    lengths: Ints
    letters: int


def join_texts(
    strings: Sequence[Symbols], is_short: Bools, codes: Symbols, queries: Queries, bits: int
) -> Texts:
    lengths = np.array([len(string) for string in strings]) * is_short
    # The walks of one batch all go as far as the longest, and so may run past the last string.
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
    for q, start in enumerate(texts.starts):
        words, earlier = queries.words[queries.offsets[q, 0] :], queries.offsets[q, 1]
        zero = source = signed(0)
        for position in range(1, texts.lengths[q]):
            while source <= position and source + queries.earlier[earlier + source] <= position:
                source += 1
            texts.behind[start + position] = min(position + 1 - source, CAP)
            most = min(texts.lengths[q] - position, CAP)
            texts.ahead[start + position] = common_length(words, zero, position, bits, zero, most)


def parse_lanes(
    indexes: Sequence[Index], rows: Ints, wanted: Bools, queries: Queries, texts: Texts, bits: int
) -> Ints:
    """c(SQ) for the S in `rows`, in the shape of `wanted`, which has a row for each of them.

    It is 0 where it is not wanted, and where a phrase is too long for a byte.
    """
    columns = np.flatnonzero(wanted.any(axis=0))
    by_head = columns[np.argsort(queries.words[queries.offsets[columns, 0]])]
    longest = texts.lengths.max()
    openings = np.zeros((wanted.shape[1], BYTE_LANES), np.uint8)
    borders, first = np.empty(2 * longest + 2, np.int32), np.zeros(BYTE_LANES, np.uint8)
    for lane, s in enumerate(indexes[row] for row in rows):
        if s.open_start < s.length:
            first[lane] = _OPEN
            _open_phrases(s, queries, by_head, bits, borders, openings, lane)

    strings = [texts.symbols[texts.starts[row] :][: texts.lengths[row]] for row in rows]
    automaton = build_automaton(strings, texts.letters)
    by_length = columns[np.argsort(-texts.lengths[columns])]
    trails = np.zeros((_WALKS, longest + 1 + _AHEAD), np.uint64)
    heads = np.empty((_WALKS, 3), np.uint64)
    added, spill = np.zeros(openings.shape, np.int32), np.empty(2 * BYTE_LANES, np.uint8)
    _parse(automaton, texts, by_length, first, openings.ravel(), heads, trails, spill, added)
    added, finished = added.T[: len(rows)], np.array([[indexes[row].finished] for row in rows])
    return np.where(wanted & (added >= 0), finished + added, 0)


@lean_kernel
def _open_phrases(
    s: Index, queries: Queries, by_head: Ints, bits: int, borders: Array, openings: Array, lane: int
) -> None:
    """How far into each Q the phrase that S left open reaches. Q that start alike share that."""
    zero = reach = known = signed(0)
    previous = np.uint64(0)
    for q in by_head:
        word, length = queries.offsets[q, 0], queries.offsets[q + 1, 1] - queries.offsets[q, 1] - 1
        shared = in_symbols(leading_zeros(queries.words[word] ^ previous), bits)
        if reach >= min(shared, length, known):
            end = s.length + length
            text = Joined(s.words, s.length, s.repeated, queries.words, word * 64, end, bits)
            size, seam = len(s.order), s.length > 0
            match = longest_match(text, s.order, zero, size, s.open_start, zero, seam, borders)
            reach, previous, known = s.open_start + match - s.length, queries.words[word], length
        openings[q, lane] = min(reach, _OPEN)


@inlined
def _walk(moves: Array, texts: Texts, batch: Ints, heads: Array, trails: Array) -> None:
    """Before each symbol of each Q and after the last: the state's two rows, and the match.

    Every move waits on memory, so the Q move in turn.
    """
    inside, endings = np.uint64(texts.letters), np.uint64(texts.letters + 1)
    for walk in range(len(batch)):
        heads[walk, 0], heads[walk, 1], heads[walk, 2] = 0, 0, texts.starts[batch[walk]]
    for position in range(texts.lengths[batch[0]] + 1):
        for walk in range(len(batch)):
            state, matched = heads[walk, 0], heads[walk, 1]
            rows = np.uint64(moves[state, inside]) << 32 | np.uint64(moves[state, endings]) << 2
            trails[walk, position] = np.uint64(rows) | matched
            move = np.uint64(moves[state, texts.symbols[heads[walk, 2] + np.uint64(position)]])
            heads[walk, 0], heads[walk, 1] = move >> 8, min(matched + np.uint64(1), move & 255)
            prefetch(moves, (move >> 8) * moves.shape[1])


@lean_kernel
def _parse(
    automaton: Automaton,
    texts: Texts,
    by_length: Ints,
    first: Array,
    openings: Array,
    heads: Array,
    trails: Array,
    spill: Array,
    added: Array,
) -> None:
    """The phrases from the open one on, by Q and lane; negative where a length met the cap."""
    moves, inside, endings = automaton
    zeros, ones, full = spread(np.uint8(0)), spread(np.uint8(1)), spread(np.uint8(255))
    for item, q in enumerate(by_length):
        walk = item % _WALKS
        if walk == 0:
            _walk(moves, texts, by_length[item : item + _WALKS], heads, trails)
        # The phrase's length so far, and the symbols that it is sure to take in yet.
        length, sure = load(first, 0), load(openings, q * BYTE_LANES)
        peak, start, size = sure, texts.starts[q], texts.lengths[q]
        for stretch in range(0, size, 255):
            ended = zeros
            for position in range(np.uint64(stretch), np.uint64(min(stretch + 255, size))):
                at = np.uint64(start) + position
                before, after = trails[walk, position], trails[walk, position + np.uint64(1)]
                prefetch(inside, trails[walk, position + np.uint64(_AHEAD)] >> 32)
                row = np.uint32(before) >> 8 << 6
                ending = minimum(load(endings, row), spread(np.uint8(before)))
                sure = where_less(ending, length, sure, maximum(sure, spread(texts.ahead[at])))
                whole, own = spread(np.uint8(after)), np.uint64(after >> 32 & 63)
                match = minimum(load(inside, after >> 32 & ~np.uint64(63)), whole)
                match = where_set(np.uint64(1) << own, whole, match)
                goes_on = where_less(length, maximum(match, spread(texts.behind[at])), ones, sure)
                longer = add(minimum(length, spread(np.uint8(CAP))), ones)
                length = where_less(goes_on, ones, zeros, longer)
                ended = where_less(goes_on, ones, add(ended, ones), ended)
                sure = add(maximum(sure, ones), full)
                peak = maximum(peak, add(length, ones))
            store(spill, 0, ended)
            for lane in range(BYTE_LANES):
                added[q, lane] += spill[lane]
        store(spill, 0, length)
        store(spill, BYTE_LANES, peak)
        for lane in range(BYTE_LANES):
            count = added[q, lane] + (spill[lane] > 0)
            added[q, lane] = -1 if spill[BYTE_LANES + lane] == 255 else count
