"""Phrase counts of many strings and their concatenations."""

from collections.abc import Sequence

import numpy as np

from heartstrings.core.arrays import Bools, Ints, Symbols
from heartstrings.core.jit import lean_kernel
from heartstrings.core.progress import MEASURING, advance, counted_map, thread_map
from heartstrings.distances.intrinsics import BYTE_LANES
from heartstrings.distances.lz.index import build_index
from heartstrings.distances.lz.lanes import join_texts, parse_lanes
from heartstrings.distances.lz.parse import join_queries, parse_row

# Within these limits, a thread's automaton takes at most 100 MB.
_SHORT, _MOST_BITS = 4096, 5
# What the lanes cost, in symbols of Q parsed after one S: for each symbol of an S, and of a Q.
_INDEXING_COST, _READING_COST = 100, 10
# Fewer pairs take under 0.1 s by rows, and would not repay compiling the lanes.
_LEAST_PAIRS = 50_000


def phrase_counts(strings: Sequence[Symbols], wanted: Bools, threads: int = 1) -> tuple[Ints, Ints]:
    """c(S) of each string, and c(SQ) with S by row wherever `wanted` is true (0 elsewhere)."""
    codes, bits = _dense_codes(strings)
    lengths = np.array([len(string) for string in strings], np.int64)
    longest_first = np.argsort(-lengths, kind="stable")
    is_short = (lengths <= _SHORT) & (bits <= _MOST_BITS)
    # A short index is mostly Python's work, over which threads would only contend.
    indexers = 1 if is_short.all() else threads
    built = thread_map(lambda row: build_index(strings[row], codes, bits), longest_first, indexers)
    indexes = [built[place] for place in np.argsort(longest_first)]
    joint = np.zeros(wanted.shape, np.int64)
    if wanted.any():
        queries, left = join_queries(indexes), wanted.copy()

        def fill_lanes(rows: Ints) -> None:
            counts = parse_lanes(indexes, rows, wanted[rows] & is_short, queries, texts, bits)
            joint[rows], left[rows] = counts, wanted[rows] & (counts == 0)
            advance(MEASURING, int(np.count_nonzero(counts)))

        def fill(row: int) -> None:
            columns = np.flatnonzero(left[row])
            joint[row, columns] = parse_row(indexes[row], queries, columns, bits)
            advance(MEASURING, len(columns))

        if groups := _lane_groups(wanted, lengths, is_short):
            texts = join_texts(strings, is_short, codes, queries, bits)
            thread_map(fill_lanes, groups, threads)
        thread_map(fill, [row for row in longest_first if left[row].any()], threads)
    return np.array([index.complexity for index in indexes], np.int64), joint


def _lane_groups(wanted: Bools, lengths: Ints, is_short: Bools) -> list[Ints]:
    """The groups of short rows that want enough of the same short columns to repay an automaton."""
    if np.count_nonzero(wanted) < _LEAST_PAIRS:
        return []
    rows, sizes = np.flatnonzero(is_short & wanted.any(axis=1)), lengths * is_short
    groups = []
    for start in range(0, len(rows), BYTE_LANES):
        group = rows[start : start + BYTE_LANES]
        askers = wanted[group].sum(axis=0)
        cost = _INDEXING_COST * sizes[group].sum() + _READING_COST * sizes[askers > 0].sum()
        if cost < askers @ sizes:
            groups.append(group)
    return groups


def complexities(strings: Sequence[Symbols], threads: int = 1) -> Ints:
    """c(S) of each string, with one index in memory for each thread."""

    def alone(string: Symbols) -> int:
        return build_index(string, *_dense_codes([string])).complexity

    return np.array(counted_map(alone, strings, threads, "Counting phrases"), np.int64)


def normalised_complexity(count: int, length: int, letters: int) -> float:
    """c(S) log(n) / n, with the alphabet's size as the base: near 1 for a long random string."""
    return float(count * np.log(length) / np.log(max(letters, 2)) / length) if length else 0.0


def _dense_codes(strings: Sequence[Symbols]) -> tuple[Symbols, int]:
    """Number the letters in use from 0, so that they pack into the fewest bits."""
    used = np.zeros(256, np.bool_)
    for string in strings:
        _mark_used(string, used)
    codes: Symbols = (np.cumsum(used) - used).astype(np.uint8)
    return codes, max(int(used.sum() - 1).bit_length(), 1)


@lean_kernel
def _mark_used(string: Symbols, used: Bools) -> None:
    for symbol in string:
        used[symbol] = True
