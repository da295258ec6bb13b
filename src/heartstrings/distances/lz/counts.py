"""The LZ76 complexity, or phrase count, of many strings and of their concatenations."""

from collections.abc import Sequence

import numpy as np

from heartstrings.core.arrays import Bools, Ints, Symbols
from heartstrings.core.intrinsics import BYTE_LANES
from heartstrings.core.jit import lean_kernel
from heartstrings.core.progress import MEASURING, advance, counted_map, thread_map
from heartstrings.distances.lz.index import build_index
from heartstrings.distances.lz.lanes import join_texts, parse_lanes
from heartstrings.distances.lz.parse import join_queries, parse_row

# Within these limits on length and bits per symbol, a thread's automaton takes at most 100 MB.
_MAX_SHORT, _MAX_BITS = 4096, 5
# What the lanes cost, in symbols of Q parsed after one S: for each symbol of an S, and of a Q.
_INDEXING_COST, _READING_COST = 100, 10
# Fewer pairs take under 0.1 s by rows, and would not repay compiling the lanes.
_MIN_PAIRS = 50_000


def phrase_counts(strings: Sequence[Symbols], wanted: Bools, threads: int = 1) -> tuple[Ints, Ints]:
    """Return c(S) of each string, and c(SQ) with S by row where `wanted` is true (else 0)."""
    codes, bits = _dense_codes(strings)
    lengths = np.array([len(string) for string in strings], np.int64)
    longest_first = np.argsort(-lengths, kind="stable")
    is_short = (lengths <= _MAX_SHORT) & (bits <= _MAX_BITS)
    # Indexing a short string is mostly Python code, so threads would only contend for the GIL.
    workers = 1 if is_short.all() else threads
    built = thread_map(lambda row: build_index(strings[row], codes, bits), longest_first, workers)
    indexes = [built[rank] for rank in np.argsort(longest_first)]
    joint = np.zeros(wanted.shape, np.int64)
    if wanted.any():
        queries, pending = join_queries(indexes), wanted.copy()

        def fill_lanes(rows: Ints) -> None:
            counts = parse_lanes(indexes, rows, wanted[rows] & is_short, queries, texts, bits)
            joint[rows], pending[rows] = counts, wanted[rows] & (counts == 0)
            advance(MEASURING, int(np.count_nonzero(counts)))

        def fill_row(row: int) -> None:
            columns = np.flatnonzero(pending[row])
            joint[row, columns] = parse_row(indexes[row], queries, columns, bits)
            advance(MEASURING, len(columns))

        if groups := _lane_groups(wanted, lengths, is_short):
            texts = join_texts(strings, is_short, codes, queries, bits)
            thread_map(fill_lanes, groups, threads)
        thread_map(fill_row, [row for row in longest_first if pending[row].any()], threads)
    return np.array([index.complexity for index in indexes], np.int64), joint


def _lane_groups(wanted: Bools, lengths: Ints, is_short: Bools) -> list[Ints]:
    """Return the groups of short rows that share enough short columns to repay an automaton."""
    if np.count_nonzero(wanted) < _MIN_PAIRS:
        return []
    rows, sizes = np.flatnonzero(is_short & wanted.any(axis=1)), lengths * is_short
    groups = []
    for start in range(0, len(rows), BYTE_LANES):
        group = rows[start : start + BYTE_LANES]
        demand = wanted[group].sum(axis=0)
        cost = _INDEXING_COST * sizes[group].sum() + _READING_COST * sizes[demand > 0].sum()
        if cost < demand @ sizes:
            groups.append(group)
    return groups


def complexity(string: Symbols) -> int:
    """Return c(S) of one string."""
    return build_index(string, *_dense_codes([string])).complexity


def complexities(strings: Sequence[Symbols], threads: int = 1) -> Ints:
    """Return c(S) of each string, with one index in memory for each thread."""
    return np.array(counted_map(complexity, strings, threads, "Counting phrases"), np.int64)


def normalised_complexity(count: int, length: int, letters: int) -> float:
    """Return c(S) log(n) / n, to the base of the alphabet size: near 1 for a long random string."""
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
