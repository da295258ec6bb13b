"""LZW coding, and counting its chains."""

import numpy as np
import pytest

from heartstrings.measures.lzw import Dictionary, Occurrences, decompress, desensitise

STRINGS = [
    *(np.random.default_rng(n).integers(n, size=300).tolist() for n in (1, 2, 3, 9)),
    [0, 1, 2] * 70,
    [0],
]


def chains_of(dictionary):
    return [dictionary.chain(code) for code in range(1, len(dictionary) + 1)]


def test_the_papers_dictionary():
    dictionary = Dictionary(3)
    codes = dictionary.compress([0, 1, 0, 1, 2, 1, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0])
    added = ["".join("789"[symbol] for symbol in chain) for chain in chains_of(dictionary)[3:]]
    assert added == ["78", "87", "789", "98", "878", "8787", "77", "777", "7777"]
    assert codes.tolist() == [1, 2, 4, 3, 5, 8, 1, 10, 11, 1]


def plain_lzw(symbols, known):
    """Return one pass's codes, and add its chains to `known`, which maps chains to codes."""
    codes, chain = [], ()
    for symbol in symbols:
        if (*chain, symbol) not in known:
            codes.append(known[chain])
            known[*chain, symbol], chain = len(known) + 1, ()
        chain += (symbol,)
    return [*codes, known[chain]]


@pytest.mark.parametrize("symbols", STRINGS)
def test_the_kernel_equals_plain_lzw_in_every_pass(symbols):
    letters = max(symbols) + 1
    dictionary, known = Dictionary(letters), {(symbol,): symbol + 1 for symbol in range(letters)}
    for _ in range(3):
        assert dictionary.compress(symbols).tolist() == plain_lzw(symbols, known)
        assert chains_of(dictionary) == list(map(list, known))


@pytest.mark.parametrize("symbols", STRINGS)
def test_every_pass_decodes_from_the_dictionary_before_it(symbols):
    dictionary = Dictionary(max(symbols) + 1)
    for _ in range(4):
        known = chains_of(dictionary)
        assert decompress(dictionary.compress(symbols), known) == symbols


@pytest.mark.parametrize("symbols", STRINGS)
def test_occurrences_are_those_of_a_plain_search(symbols):
    dictionary = Dictionary(max(symbols) + 1)
    for _ in range(2):
        dictionary.compress(symbols)
    found = Occurrences(dictionary, symbols)
    earliest = found.earliest_starts(3)
    for code, chain in enumerate(chains_of(dictionary), 1):
        starts = [n for n in range(len(symbols)) if symbols[n : n + len(chain)] == chain]
        assert found.counts[code] == len(starts)
        assert found.starts(code).tolist() == starts
        assert earliest[code] == starts[:3]


def test_a_constant_series_of_300_million_occurrences_is_counted():
    symbols, dictionary = [0] * 400_000, Dictionary(1)
    dictionary.compress(symbols)
    found = Occurrences(dictionary, symbols)
    assert found.earliest_starts(8)[len(dictionary)] == list(range(8))
    assert found.counts.sum() > 300_000_000
    assert (found.counts[1:] == len(symbols) - found.lengths[1:] + 1).all()


def test_desensitising_moves_no_interval_by_more_than_half_a_step():
    intervals = np.random.default_rng(0).integers(400, 1200, 500)
    levels, step = desensitise(intervals, 5)
    assert np.abs(intervals.min() + levels * step - intervals).max() <= step / 2 + 1e-9
    assert (desensitise(intervals, 0)[0] == intervals - intervals.min()).all()
